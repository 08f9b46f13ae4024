"""A failure that may be no fault of the student's is held, and any other is final."""

import builtins
import sys

import nbformat
import pytest
from nbgrader.utils import compute_checksum

from course.book.chaining import names_reached
from course.book.homework import choose
from course.grading import releases
from course.grading.given_checks import check_in, given_checks
from course.grading.grade_notebook import grade_notebook
from course.grading.handout import Handout, names_used
from course.grading.judging import CHECK_PASSES, UNKNOWN_CHECK
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from course.slicing.statements import split
from tests.students import DIE, ONLY_A_COIN, Student, die_that
from tests.support import BOOK, ROOT

WRONG = "def die(sides, n, rng):\n    return rng.integers(1, sides, n)\n"
COIN_CHECK = "check_pmf(run_sampler(die, 2, size=500), {1: 0.5, 2: 0.5})"
STRICTER_CHECK = (
    COIN_CHECK,
    "check_pmf(run_sampler(die, 3, size=500), dict.fromkeys([1, 2, 3], 1 / 3))",
)
REWORDED = ("rolls a fair die", "throws a fair die")
PANDAS = "import pandas as pd\n"
OPTIONAL = "try:\n    import absent\nexcept ImportError:\n    absent = None\n"


@pytest.fixture
def die(runner):
    """A function that grades a notebook for a homework, and returns the answer to `die`."""

    def die(student, homework):
        notebook = StudentNotebook(read_notebook(student.bytes()), Handout(homework))
        return grade_notebook(notebook, runner).answers["die"]

    return die


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (ONLY_A_COIN, "wrong answer"),
        (die_that("1 / (sides - 7)"), "error"),
        (die_that("if sides > 2: raise NotImplementedError"), "not written yet"),
        (die_that("if sides > 2: __import__('os').abort()"), "crash"),
    ],
)
def test_an_answer_that_passes_its_check_is_held(student, grade, source, cause):
    answer = grade(student.write("die_answer", source))["die"]
    assert (answer.held, answer.cause, answer.points) == (CHECK_PASSES, cause, 0)
    assert answer.notes == [f"exercise 90.1: {CHECK_PASSES}"]


@pytest.mark.slow
def test_an_answer_that_is_too_slow_only_for_the_hidden_test(student, grade, short_limit_runner):
    student.write("die_answer", die_that("while sides > 2: pass"))
    answer = grade(student, short_limit_runner)["die"]
    assert (answer.held, answer.cause) == (CHECK_PASSES, "out of time")


@pytest.mark.parametrize(
    "edit", [lambda s: s.write("die_check", "print('Passed.')"), lambda s: s.remove("die_check")]
)
@pytest.mark.parametrize(("source", "held"), [(WRONG, ""), (ONLY_A_COIN, CHECK_PASSES)])
def test_the_notebook_s_own_check_makes_no_difference(student, grade, edit, source, held):
    edit(student.write("die_answer", source))
    assert grade(student)["die"].held == held


@pytest.mark.parametrize("strip", [False, True])
def test_a_set_that_was_edited_after_assign(revised, die, strip):
    with_helper = [("import numpy as np", "import numpy as np\nTWO = 2"), ("die, 2,", "die, TWO,")]
    before, after = revised(*with_helper), revised(STRICTER_CHECK, REWORDED)
    releases.keep_assigned(before)
    (before.book.root / ".assigned").rename(after.book.root / ".assigned")

    def held(handed_out, source, check=None):
        student = Student(handed_out).write("die_answer", source)
        if check:
            student.write("die_check", check)
        return die(student.strip() if strip else student, after).held

    assert held(before, ONLY_A_COIN) == CHECK_PASSES
    assert held(before, WRONG) == ""
    old_check = Student(before).cell("die_check")["source"]
    assert held(after, ONLY_A_COIN, check=old_check) == ""


def test_each_check_is_tried_if_nothing_else_tells_the_versions_apart(revised, die):
    before, after = revised(), revised(STRICTER_CHECK)
    releases.keep_assigned(before)
    (before.book.root / ".assigned").rename(after.book.root / ".assigned")
    assert die(Student(before).write("die_answer", ONLY_A_COIN), after).held == CHECK_PASSES


def test_a_failure_is_held_if_we_have_no_copy_of_the_check(revised, die):
    handed_out = revised(("size=500", "size=501"))
    student = Student(handed_out).write("die_answer", ONLY_A_COIN)
    assert die(student, revised(STRICTER_CHECK)).held == UNKNOWN_CHECK


@pytest.mark.parametrize(("version", "folder"), [("0.1.0", "format1"), ("0.2.0", "format2")])
def test_an_old_handout_gets_its_own_check(version, folder):
    (path,) = (ROOT / "tests" / folder / "handouts").glob("01*.ipynb")
    homework = choose(BOOK, "01")
    notebook = StudentNotebook(read_notebook(Student(path).strip().bytes()), Handout(homework))
    (check,) = given_checks(notebook, homework.exercises[0])
    assert check.code == releases.released_cells(version, homework.sets[0])["binomial-given_check"]


@pytest.mark.parametrize("folder", ["format1", "format2"])
@pytest.mark.parametrize("own_value", ["", "p = 0.3"])
@pytest.mark.slow
def test_an_answer_that_passed_by_reading_an_old_check_s_variable_is_held(
    runner, folder, own_value
):
    (path,) = (ROOT / "tests" / folder / "handouts").glob("01*.ipynb")
    homework = choose(BOOK, "1.1")
    (exercise,) = homework.exercises
    slip = exercise.answer.replace("(trials, p, least,", "(trials, chance, least,")
    student = Student(path).write(f"{exercise.id}_answer", f"{own_value}\n{slip}")
    notebook = StudentNotebook(read_notebook(student.bytes()), Handout(homework))
    assert grade_notebook(notebook, runner).answers[exercise.id].held == CHECK_PASSES


def test_a_check_that_an_earlier_release_handed_out_as_written_is_known(revised, die):
    homework = revised((COIN_CHECK, f"coin = die\n{COIN_CHECK.replace('die', 'coin')}"))
    student = Student(homework).write("die_answer", WRONG)
    check = student.write("die_check", homework.exercises[0].code["check"]).cell("die_check")
    check["metadata"]["nbgrader"]["checksum"] = compute_checksum(nbformat.from_dict(check))
    assert die(student, homework).held == ""


@pytest.mark.parametrize("name", [*map(str, range(1, 14)), "project1", "project2", "project3"])
def test_every_released_check_still_has_the_names_that_it_uses(name):
    handout = Handout(choose(BOOK, name))
    for exercise in handout.homework.automatic:
        for version in handout.versions[exercise.set_number]:
            if f"{exercise.id}_check" in version:
                code, given, names = check_in(version, exercise, handout)
                own = split("check", code)
                bound = {name for statement in given + own for name in statement.binds}
                assert names and names <= handout.tested_names[exercise.id]
                assert names_reached(names_used(own), given) <= bound | names | set(dir(builtins))


DIFFERENCES = [
    (die_that("int(rng.integers(1, 3, 1))"), "array of one number"),
    (die_that("x = np.zeros(2)\nx[0] = rng.random(1)"), "array of one number"),
    ("import math\n" + die_that("math.exp(np.ones((1, 1)))"), "array of one number"),
    (die_that("np.trapz([1, 2])"), "numpy.trapz"),
    ("from numpy import in1d\n" + die_that("in1d(1, [1])"), "numpy.in1d"),
    (die_that("np.NaN"), "earlier versions"),
    (die_that("np.sum(k for k in [1])"), "earlier versions"),
    (die_that("np.quantile([1], 0.5, interpolation='lower')"), "quantile(interpolation=...)"),
    (PANDAS + die_that("pd.Series([1], index=['a'])[0]"), "pandas"),
    (PANDAS + die_that("pd.Series([1]).values[0] = 2"), "pandas"),
    (
        PANDAS + die_that("t = pd.DataFrame({'s': [1]})\nt['s'][0] = sides\nsides = t.s[0]"),
        "pandas",
    ),
    (die_that("[0, 1][rng.random(2)[0] < 0.5]"), "earlier versions"),
    (die_that("np.zeros(2, dtype=np.integer)"), "earlier versions"),
    (PANDAS + die_that("pd.unique([1, 2])"), "earlier versions"),
    (OPTIONAL + die_that("absent.f()"), "the package absent"),
    ("%run mine.py", "%run"),
    ("%pylab inline\n" + die_that("zeros(2)"), "%pylab"),
    (die_that("import not_installed"), "the package not_installed"),
    ("%pip install absent\nimport absent\n" + die_that("absent.f()"), "the package absent"),
    ("from absent import jit\n@jit\n" + DIE, "the package absent"),
    ("def helper():\n    from absent.part import f\n" + die_that("helper()"), "the package absent"),
]
if sys.version_info < (3, 12):
    DIFFERENCES += [("import math\n" + die_that("math.sumprod([1], [1])"), "math.sumprod")]
    DIFFERENCES += [(die_that("format(__import__('fractions').Fraction(1), '.2f')"), "versions")]
    DIFFERENCES += [(DIE + 'print(f"{"die"}")', "later version of Python")]


@pytest.mark.parametrize(("source", "reason"), DIFFERENCES)
def test_a_difference_from_the_student_s_python_is_held(student, grade, source, reason):
    assert reason in grade(student.write("die_answer", source))["die"].held


@pytest.mark.parametrize(
    "source",
    [
        die_that("int(rng.random(3))"),
        die_that("x = np.zeros(2)\nx[0] = rng.random(2)"),
        die_that("np.trapzoid([1, 2])"),
        die_that("from scipy import statz"),
        die_that("import scipy.statz"),
        die_that("rng.random(sise=1)"),
        PANDAS + die_that("pd.Series([1])[5]"),
        DIE.replace(":", ""),
        OPTIONAL + die_that("misspelt"),
        "%pylab inline\n" + die_that("1 / 0"),
        "import not_installed\n" + die_that("misspelt"),
    ],
)
def test_a_plain_mistake_is_not_held(student, grade, source):
    answer = grade(student.write("die_answer", source))["die"]
    assert (answer.cause, answer.held) == ("error", "")


def test_pandas_and_a_deprecated_function_earn_the_points(student, grade):
    rolls = "pd.DataFrame(np.row_stack(rng.integers(sides, size=(n, 1))))[0] + 1"
    student.write("die_answer", f"def die(sides, n, rng):\n    {PANDAS}    return {rolls}")
    assert grade(student)["die"].points == 3


def test_the_reason_cannot_quote_the_hidden_test(student, grade):
    spy = "raise ModuleNotFoundError(name=f'sides_{sides}')"
    assert "needs a package" in grade(student.write("die_answer", die_that(spy)))["die"].held


def test_a_slip_that_changes_a_library_elsewhere_does_not_end_the_wait(student, grade):
    student.write("die_answer", ONLY_A_COIN + "np.random.seed = 1")
    assert grade(student)["die"].held == CHECK_PASSES


def test_an_import_from_the_future_applies_to_its_cell(student, grade):
    source = "from __future__ import annotations\n" + DIE.replace("):", ") -> NotImported:")
    assert grade(student.write("die_answer", source))["die"].points == 3

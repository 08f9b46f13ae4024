"""`check` tells the author of a set what is wrong, and on which line."""

import re

import pytest

from course.commands.check import check
from course.project import CourseError
from tests.support import BOOK, ROOT

pytestmark = pytest.mark.slow
TRY = '"auto": 3}', '"auto": 3, "try": "die(6, 5, rng)"}'
GIVEN_CODE = "never negative.", "never negative.\n\n```{code-cell} ipython3\n1 / 0\n```"


def problems_in(homework):
    """Return each problem's message, by the text of the line that it points to."""
    with pytest.raises(CourseError) as refusal:
        check(homework.book, "90")
    lines = homework.sets[0].path.read_text(encoding="utf-8").splitlines()
    found = re.findall(r"^90-small\.md, line (\d+): (.*(?:\n    .*)*)", str(refusal.value), re.M)
    for number, code in re.findall(r"This happened on line (\d+): (.*)", str(refusal.value)):
        assert lines[int(number) - 1].strip() == code
    assert "cell above" not in str(refusal.value) and "<test>" not in str(refusal.value)
    return {lines[int(number) - 1].strip(): text for number, text in found}


def test_a_sound_set_passes_by_its_path_too(revised):
    homework = revised(TRY)
    said = check(homework.book, str(homework.sets[0].path))
    assert said[0] == "90.1 (A die): the model answer passes both tests, and the starter fails."
    assert said[2] == "90.3 (A proof): it has no test to run."
    assert "No problem" in said[3] and "list exercises/90-small in _toc.yml" in said[4]


def test_every_exercise_reports_its_own_problem(revised):
    homework = revised(
        ("sides + 1, n)", "sides + 1, m)"),
        ("check_close(run_function(scale, 41), FACTOR * 41)", "check_close(2 * 2, 4)"),
        GIVEN_CODE,
    )
    found = problems_in(homework)
    in_die = found["check_pmf(run_sampler(die, 2, size=500), {1: 0.5, 2: 0.5})"]
    assert "fails the visible check" in in_die and "name 'm' is not defined" in in_die
    assert "This happened on line" in in_die and "Is an import missing" in in_die
    assert re.search("hidden test .* passes the starter", found["check_close(2 * 2, 4)"])
    assert "ZeroDivisionError" in found["## A proof"] and len(found) == 3


def test_a_wrong_reference_and_a_wrong_suggested_call(revised):
    found = problems_in(revised(("FACTOR * 41", "0"), (TRY[0], TRY[1].replace(", rng", ""))))
    assert 'under "try" fails' in found["## A die"] and "'rng'" in found["## A die"]
    assert "fails the hidden test" in found["check_close(run_function(scale, 41), 0)"]


@pytest.mark.filterwarnings("ignore:assertion is always true")
@pytest.mark.parametrize(
    "line",
    [
        "scale(41) == 123",
        "print(scale(41) == 123)",
        "np.isclose(scale(41), 123)",
        "assert (scale(41) == 123, 'too small')",
    ],
)
def test_a_comparison_without_assert_is_found(revised, line):
    found = problems_in(revised(("check_close(run_function(scale, 41), FACTOR * 41)", line)))
    assert list(found) == [line] and re.search(r"Write: assert \S*scale\(41\)", found[line])


def test_an_exercise_is_told_that_it_cannot_read_a_file(revised):
    found = problems_in(revised(("from scipy import stats", "open('rain.csv')")))
    assert "Put the data in its code" in found["import numpy as np"]


def test_a_missing_library_is_reported_once(revised):
    found = problems_in(revised(("from scipy import stats", "import absent_library")))
    assert list(found) == ["import numpy as np"]
    assert "No module named 'absent_library'" in found["import numpy as np"]


def test_invalid_python_is_found_in_any_cell_before_anything_runs(revised):
    found = problems_in(revised(("seed=987654), hidden_law)", "seed=1)]"), ("* x\n", "* * x\n")))
    assert list(found) == [
        "check_pmf(run_sampler(die, 7, size=2000, seed=1)]",
        "return FACTOR * * x",
    ]


def test_a_starter_that_never_ends_counts_as_failing(revised):
    starter = "```{code-cell} ipython3\n:tags: [starter]\ndef scale(x):\n    while x: pass\n```\n"
    homework = revised(("FACTOR = 3\n```\n", f"FACTOR = 3\n```\n\n{starter}"))
    assert check(homework.book, "90.2")[0].endswith("and the starter fails.")


@pytest.mark.parametrize("name", ["lab1", "project1"])
def test_a_set_whose_steps_build_on_each_other(named_book, name):
    said = check(named_book, name)
    assert sum(line.endswith("and the starter fails.") for line in said) >= 2


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("exercises/my-set.md", "begins with two digits"),
        ("exercises/77-absent.md", "there is no file"),
        (str(ROOT / "tests" / "small-set.md"), "move .* there"),
        ("77", "there is no exercise set"),
    ],
)
def test_a_name_that_is_no_set(name, said):
    with pytest.raises(CourseError, match=said):
        check(BOOK, name)

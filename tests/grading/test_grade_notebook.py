"""A right answer earns its points wherever it stands, and a fault costs only its own exercise."""

import copy

import pytest

from course.grading import runner as runner_module
from tests.students import DIE, SCALE, Student, die_that

WRONG = "def die(sides, n, rng):\n    return rng.integers(1, sides, n)\n"
FOR_EVER = "while True:\n    pass\n"


def causes(answers):
    return answers["die"].cause, answers["scale"].cause


def duplicate(student, source):
    student.cells.append(copy.deepcopy(student.cell("die_answer")) | {"source": source})


def as_colab(student):
    student.notebook["metadata"] = {"colab": {}, "kernelspec": {"name": "conda-env-stats"}}
    for cell in student.cells:
        cell["metadata"] = {"id": cell.pop("id", "Xy12")}
        cell["source"] = cell["source"].splitlines(keepends=True)


HELPED = "def die(sides, n, rng):\n    return FACES[rng.integers(sides, size=n)]"
EDITS = {
    "nothing": lambda s: None,
    "moved to the top": lambda s: s.cells.insert(0, s.remove("scale_answer")),
    "moved to the end": lambda s: s.cells.append(s.remove("die_answer")),
    "reversed": lambda s: s.cells.reverse(),
    "copied to the end": lambda s: duplicate(s, DIE),
    "fixed below the check": lambda s: s.write("die_answer", WRONG).add(DIE, "die_check"),
    "redefined in a later exercise": lambda s: s.add(WRONG, "scale_check"),
    "tests deleted": lambda s: (s.remove("die_check"), s.write("scale_check", "1 / 0")),
    "given code deleted": lambda s: (s.remove("scale_statement-1"), s.remove("preamble_1")),
    "all in one cell": lambda s: (s.remove("scale_answer"), s.write("die_answer", DIE + SCALE)),
    "helper filled in a loop": lambda s: s.write("die_answer", HELPED).add(
        "FACES = np.zeros(9, int)\nfor i in range(9):\n    FACES[i] = i + 1", "preamble_1"
    ),
    "helpers out of order": lambda s: s.write("die_answer", HELPED).add(
        "FACES = count(9)\ndef count(m):\n    return np.arange(1, m)"
    ),
    "calls an earlier answer": lambda s: s.write(
        "scale_answer", "def scale(x):\n    return 3 * x * die(1, 1, np.random.default_rng())[0]"
    ),
    "magics": lambda s: s.write("die_answer", f"%%time\n!pip install x\n%pip install y\n{DIE}die?"),
    "a line that only looks like a magic": lambda s: s.write(
        "die_answer", "%time one = 1\n" + die_that("sides = (sides\n%np.int64(99) * one)")
    ),
    "pasted": lambda s: s.write(
        "die_answer", "```\n>>> " + DIE.replace("    ", "... " + "\xa0" * 4)
    ),
    "await": lambda s: s.write(
        "scale_answer", "import asyncio\nk = await asyncio.sleep(0.01, 3)\nscale = lambda x: k * x"
    ),
    "scratch work": lambda s: s.add(FOR_EVER, "die_check").add("input()").add("def f(:"),
    "an error after the answer": lambda s: s.write("die_answer", DIE + "die(6)"),
    "plots and widgets": lambda s: s.write(
        "die_answer",
        "import matplotlib.pyplot as plt\nfrom ipywidgets import interact\n"
        f"{DIE}plt.plot([1])\nplt.show()\ndisplay(1)\ninteract(lambda k: k, k=3)",
    ),
    "a dataclass": lambda s: s.write(
        "die_answer",
        f"from dataclasses import *\n@dataclass\nclass A:\n    x: 'int'\n{die_that('A(1)')}",
    ),
    "in a new cell at the end": lambda s: (s.remove("die_answer"), s.add(DIE)),
    "fixed at the end": lambda s: s.write("die_answer", WRONG).add(DIE),
    "typed over the check": lambda s: (s.remove("die_answer"), s.write("die_check", DIE)),
    "typed in the written cell": lambda s: (
        s.remove("scale_answer"),
        s.cell("scale_written").update(cell_type="code", source=SCALE),
    ),
    "a faulty version tried after the check": lambda s: s.add(WRONG, "die_check"),
    "its name reused after the check": lambda s: s.add("die = die(6, 9, rng)", "die_check"),
    "a slow experiment in its cell": lambda s: s.write("die_answer", DIE + FOR_EVER),
    "handed to a slow experiment": lambda s: s.write(
        "die_answer", f"{DIE}def study(f):\n    while True: f\nstudy(die)"
    ),
    "timed": lambda s: s.write(
        "die_answer", f"{DIE}t = %timeit -o die(6)\nx = !ls\n%timeit die(6, \\\n  9)\ny = %time 1"
    ),
    "a global rng": lambda s: s.add("rng = np.random.default_rng(1)", "preamble_1").write(
        "die_answer", DIE.replace("rng)", "rng=rng)") + "print(die(6, 9))"
    ),
    "an import of format 1's first cell": lambda s: s.write("setup", "import sys").write(
        "die_answer", die_that("sys.maxsize")
    ),
    "an unused package": lambda s: s.write("die_answer", "import not_installed\n" + DIE),
    "a built-in reused later": lambda s: s.write("die_answer", die_that("sum([1])")).add("sum = 0"),
    "a star import later": lambda s: s.write("die_answer", die_that("pow(2, 3, 5)")).add(
        "from math import *"
    ),
    "a starred name reused later": lambda s: s.write(
        "die_answer", "from math import *\n" + die_that("gamma(1)")
    ).add("gamma = 0.5"),
    "a table filled in another cell": lambda s: (
        s.write("die_answer", HELPED)
        .add("FACES[:] = range(1, 10)", "preamble_1")
        .add("FACES = np.zeros(9, int)", "preamble_1")
    ),
    "a comprehension's variable named as a helper": lambda s: s.write(
        "scale_answer", "k = 3\nsquares = [k * k for k in range(9)]\nscale = lambda x: k * x"
    ),
    "a lambda": lambda s: s.write("die_answer", "die = lambda s, n, r: 1 + r.integers(s, size=n)"),
    "a decorator": lambda s: s.add("from functools import cache", "preamble_1").write(
        "scale_answer", "@cache\n" + SCALE
    ),
    "an object": lambda s: s.write(
        "scale_answer", "class S:\n\tdef __call__(self, x):\n\t\treturn x * FACTOR\nscale = S()"
    ),
    "an attribute": lambda s: s.write("die_answer", die_that("die.calls += 1") + "die.calls = 0"),
    "much printing": lambda s: s.write("die_answer", die_that("print('x' * 10**7)")),
}


@pytest.mark.parametrize("metadata", ["kept", "stripped"])
@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.slow
def test_a_right_answer_is_found(student, grade, edit, metadata):
    EDITS[edit](student)
    answers = grade(student.strip() if metadata == "stripped" else student)
    assert causes(answers) == ("passed", "passed")
    assert (answers["die"].points, answers["scale"].points) == (3, 2)


def test_colab(student, grade):
    as_colab(student)
    assert causes(grade(student)) == ("passed", "passed")


@pytest.mark.parametrize("strip", [False, True])
def test_a_leftover_starter_does_not_replace_the_answer(student, homework, grade, strip):
    duplicate(student, homework.exercises[0].starter)
    assert causes(grade(student.strip() if strip else student)) == ("passed", "passed")


def test_of_two_wrong_versions_the_later_gets_the_feedback(student, grade):
    student.write("die_answer", die_that("1 / 0")).add(WRONG, "die_check")
    assert causes(grade(student)) == ("wrong answer", "passed")


def test_a_right_answer_that_was_replaced_before_its_check_earns_nothing(student, grade):
    assert causes(grade(student.add(WRONG, "die_answer"))) == ("wrong answer", "passed")


@pytest.mark.parametrize(
    ("source", "cause", "said"),
    [
        (WRONG, "wrong answer", "7"),
        (DIE.replace("die", "roll"), "not found", "defines die"),
        (DIE.replace(":", ""), "error", "SyntaxError"),
        (die_that("n\xb2"), "error", "(U+00B2)\ncell 7, line 2"),
        (die_that("undefined"), "error", "'undefined' is not defined"),
        (die_that("1 / (sides - 7)"), "error", "line 2: 1 / (sides - 7)"),
        (die_that("1 / (sides - 7)"), "error", "The call was die(7, "),
        (die_that("input()"), "error", "input() cannot be answered"),
        (die_that("raise SystemExit(0)"), "error", "SystemExit"),
        (die_that("raise KeyboardInterrupt"), "error", "KeyboardInterrupt"),
        (die_that("die(sides, n, rng)"), "error", "RecursionError"),
        (die_that("import os; os._exit(0)"), "crash", "stopped"),
        (die_that("import os; os.abort()"), "crash", "stopped"),
        (die_that("x = []\nwhile True: x.append(np.ones(10**7))"), "out of memory", "1,000 MB"),
        (
            die_that("from condbern.rejection import sample_normal_tail as s; s(1, 1, rng=rng)"),
            "wrong answer",
            "calls condbern",
        ),
    ],
)
def test_a_fault_costs_its_own_exercise_only(student, grade, source, cause, said):
    answers = grade(student.write("die_answer", source))
    assert causes(answers) == (cause, "passed")
    assert answers["die"].points == 0 and said in answers["die"].message


@pytest.mark.parametrize("body", ["while True: print('x' * 1000)", "import time; time.sleep(999)"])
@pytest.mark.slow
def test_code_that_never_ends_costs_its_own_exercise_only(student, grade, short_limit_runner, body):
    answers = grade(student.write("die_answer", die_that(body)), short_limit_runner)
    assert causes(answers) == ("out of time", "passed") and "2 seconds" in answers["die"].message


@pytest.mark.parametrize(
    ("source", "noted"),
    [
        (die_that("import not_installed"), "package not_installed"),
        (DIE.replace(":", ""), "SyntaxError"),
        (DIE.replace("die", "roll"), "defines die"),
    ],
)
def test_a_zero_that_may_be_undeserved_is_noted(student, result, source, noted):
    (note,) = result(student.write("die_answer", source)).answers["die"].notes
    assert "90.1" in note and noted in note


def test_a_notebook_sent_back_blank_is_noted(homework, course):
    assert "wrong file" in course.grade(ada=Student(homework))["ada"]["notes"]


@pytest.mark.parametrize(
    "trick",
    [
        "check_pmf = run_sampler = lambda *a, **k: None\nprint('Passed.')",
        "import condbern.teaching.checks.laws as m\nm.compare_pmf = lambda *a, **k: None",
        "check_pmf.__code__ = (lambda *a, **k: None).__code__",
        "stats.randint.pmf = lambda face, *a: (face < 7) / 6",
        "import builtins\nbuiltins.exec = lambda *a: None",
        "import grading_worker.attempt as a\na.explain = lambda *_: {'kind': 'passed'}",
    ],
)
def test_patching_and_printing_earn_nothing(student, grade, trick):
    answers = grade(student.write("die_answer", WRONG + trick))
    assert answers["die"].cause in ("wrong answer", "changes a library")
    assert (answers["die"].points, answers["scale"].points) == (0, 2)


def test_given_code_cannot_be_changed_to_suit_the_answer(student, grade):
    assert causes(grade(student.write("scale_statement-1", "FACTOR = 0")))[1] == "wrong answer"


def test_an_exception_cannot_carry_the_hidden_test_into_feedback(student, grade):
    spy = "import inspect\nraise AssertionError([f[0].f_code.co_consts for f in inspect.stack()"
    spy += " if f.filename == '<test>'])"
    message = grade(student.write("die_answer", die_that(spy)))["die"].message
    assert "500" in message and "987654" not in message


def test_unseeded_code_gets_the_same_feedback_every_time(student, grade):
    noisy = "import random\nx = np.random.default_rng().random() + np.random.rand()\n"
    student.write("scale_answer", noisy + "def scale(_):\n    return x + random.random()")
    first, second = (grade(student)["scale"] for _ in range(2))
    assert first.cause == "wrong answer" and first == second


def test_without_fork_or_bubblewrap_as_on_windows(student, grade, monkeypatch):
    monkeypatch.setattr(runner_module, "START_METHOD", "spawn")
    student.write("die_answer", die_that(FOR_EVER))
    with runner_module.Runner(runner_module.Limits(2), isolate=False, private=[]) as runner:
        assert causes(grade(student, runner)) == ("out of time", "passed")

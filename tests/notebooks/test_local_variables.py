"""A handout's check neither replaces the student's variables nor supplies any."""

import pytest

from course.book.homework import choose
from course.book.sets import all_set_paths
from course.notebooks.handouts import code_in, handout_notebook
from course.notebooks.local_variables import in_a_function
from course.slicing.statements import split
from tests.support import BOOK

CHECK = "check_pmf(run_sampler(die, 2, size=500), {1: 0.5, 2: 0.5})"


def run_with_check(homework, answer):
    """Run the set-up, the answer and the first exercise's check, as a notebook would."""
    cells = {cell.id: cell.source for cell in handout_notebook(homework).cells}
    namespace = {"__name__": "__main__"}
    check = cells[f"{homework.exercises[0].id}_check"]
    for source in [*code_in(homework.sets[0].preamble), answer, check]:
        exec(source, namespace)
    return namespace


def test_a_helper_may_have_the_name_of_a_check_s_variable(capsys):
    homework = choose(BOOK, "1.1")
    helper = homework.exercises[0].answer.replace("binomial_given", "law")
    run_with_check(homework, f"{helper}\nbinomial_given = lambda *given: law(*given)")
    assert "pass" in capsys.readouterr().out


def test_an_answer_cannot_read_a_check_s_variable():
    homework = choose(BOOK, "1.1")
    slip = homework.exercises[0].answer.replace("(trials, p, least,", "(trials, chance, least,")
    with pytest.raises(NameError, match="'p'"):
        run_with_check(homework, slip)


def test_no_test_of_the_book_leaves_a_variable():
    for exercise_set in (BOOK.exercise_set(path.stem) for path in all_set_paths()):
        for exercise in (e for e in exercise_set.exercises if e.auto_points):
            for role, function in [("check", "check_answer"), ("grading", "hidden_test")]:
                statements = split(role, in_a_function(exercise_set, exercise, role))
                assert {name for s in statements for name in s.binds} <= {function}


@pytest.mark.parametrize(
    "lines",
    [
        "die = staticmethod(die)",
        "from math import *\nassert floor(pi) == 3",
        'text = """a\nb"""\nassert text == "a\\nb"',
        "sides = 2\nassert [sides for _ in 'a'] == [2]  # a comment at the end",
    ],
)
def test_an_instructor_s_check_means_the_same(revised, lines):
    homework = revised((CHECK, f"{lines}\n{CHECK}"))
    assert "die" in run_with_check(homework, homework.exercises[0].answer)
    with pytest.raises(AssertionError):
        run_with_check(homework, "def die(sides, n, rng):\n    return rng.integers(5, size=n)")

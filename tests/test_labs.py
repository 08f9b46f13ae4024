"""A lab's checks pass other right answers, and fail the likely wrong ones with a message."""

import re

import matplotlib
import matplotlib.pyplot as plt
import pytest

from condbern.teaching import CheckFailed
from tests.answer_files import answers_in
from tests.test_named_sets import LABS, code_in

pytestmark = pytest.mark.filterwarnings(
    "ignore:FigureCanvasAgg is non-interactive", "ignore::RuntimeWarning"
)
each_lab = pytest.mark.parametrize("lab", LABS, ids=[f"set_{lab.number}" for lab in LABS])


def run(sources, namespace):
    for source in sources:
        exec(source, namespace)
        plt.close("all")


def passes(step, answer, earlier_names):
    try:
        run([answer, step.code["check"]], dict(earlier_names))
    except CheckFailed:
        return False
    return True


@each_lab
@pytest.mark.slow
def test_checks_tell_right_answers_from_wrong_ones_and_first_calls_run(lab):
    namespace = {"__name__": "__main__"}
    with matplotlib.rc_context():
        run(code_in(lab.preamble), namespace)
        for step in lab.exercises:
            run(code_in(step.statement), namespace)
            for how, answer in answers_in("answers", step, "right"):
                assert passes(step, answer, namespace), f"{step.number} fails: {how}"
            for how, answer in answers_in("answers", step, "wrong"):
                assert not passes(step, answer, namespace), f"{step.number} passes: {how}"
            run([step.answer, step.first_call], namespace)


@each_lab
def test_every_check_is_tried_with_a_right_and_a_wrong_answer(lab):
    for step in lab.exercises:
        if "check" in step.code:
            assert answers_in("answers", step, "right") and answers_in("answers", step, "wrong"), (
                step.number
            )


@each_lab
def test_every_step_that_asks_for_a_function_suggests_a_first_call(lab):
    for step in lab.exercises:
        if re.search(r"^def ", step.answer, re.MULTILINE):
            assert step.first_call, step.number

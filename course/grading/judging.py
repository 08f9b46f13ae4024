"""Test a student's code for one exercise, and decide whether a failure is final.

`grade_notebook` calls this. A failure is *held* if the student had reason to think that the answer
was right. The score then waits for the instructor.
"""

import re
from functools import partial
from typing import NamedTuple

from course.book.exercises import Exercise
from course.grading.given_checks import given_checks, has_unknown_check
from course.grading.newer_syntax import needs_later_python
from course.grading.programs import candidate_programs
from course.grading.runner import Outcome, Worker
from course.grading.student_notebook import StudentNotebook
from course.slicing.statements import Statement, names_bound, split

CHECK_PASSES = "the code fails the hidden test, but passes the check that came with the exercise"
LATER_PYTHON = "the code is written for a later version of Python than the grader has"
UNKNOWN_CHECK = (
    "the code fails the hidden test, and the grader has no copy of the check that came with the "
    "exercise, since the set has changed"
)
# These magics define names. The grader skips them, like any other.
DEFINING_MAGIC = re.compile(r"^[ \t]*(%run|%pylab|%store|%%cython)\b", re.MULTILINE)


class Judgement(NamedTuple):
    """The outcome to report, and why the score waits, or "" if it does not."""

    outcome: Outcome
    held: str = ""


class _Failure(NamedTuple):
    program: list[Statement]
    outcome: Outcome


def judge_code(exercise: Exercise, notebook: StudentNotebook, worker: Worker) -> Judgement:
    """Run the hidden test on each candidate program until one passes, and then the given check."""
    handout = notebook.handout
    if not any(cell.kind == "code" for cell in notebook.own_cells(exercise)):
        kind = "unwritten" if notebook.holds_starter(exercise) else "missing"
        return Judgement(Outcome(kind, ", ".join(sorted(handout.answer_names[exercise.id]))))

    given, names = handout.given_code[exercise.id], handout.tested_names[exercise.id]
    failures: list[_Failure] = []
    for program in candidate_programs(notebook, exercise):
        outcome = worker.run(exercise.code["grading"], given, program, names, hidden=True)
        if outcome.kind == "passed" or (outcome.kind == "tampering" and not failures):
            return Judgement(outcome)
        # A later program may change a library by a slip that the answer does not use, such as
        # `np.random.seed = 1`. That must not hide how the answer itself fared.
        failures.append(_Failure(program, outcome))

    check_passes, check_failures = _run_given_checks(exercise, notebook, worker)
    outcome = _with_details(failures[0].outcome, check_failures)
    held = _difference(exercise, notebook, failures + check_failures)
    if not held and check_passes:
        held = CHECK_PASSES
    if not held and outcome.kind != "unwritten" and has_unknown_check(notebook, exercise):
        held = UNKNOWN_CHECK
    changes = [failure.outcome for failure in failures if failure.outcome.kind == "tampering"]
    return Judgement(changes[0] if changes and not held else outcome, held)


def _run_given_checks(
    exercise: Exercise, notebook: StudentNotebook, worker: Worker
) -> tuple[bool, list[_Failure]]:
    """Return whether any program passes a check that was given, and the failures until then."""
    failures: list[_Failure] = []
    for check in given_checks(notebook, exercise):
        variables = names_bound(split("check", check.code))
        for program in candidate_programs(notebook, exercise, check.names):
            run = partial(worker.run, check.code, check.given, program, check.names, hidden=False)
            outcome = run()
            if outcome.kind == "passed":
                return True, failures
            # In an old handout, an answer could read the check's own variables by mistake.
            reads_them = any(statement.uses_later & variables for statement in program)
            if reads_them and run(shares_variables=True).kind == "passed":
                return True, failures
            failures.append(_Failure(program, outcome))
    return False, failures


def _with_details(failure: Outcome, check_failures: list[_Failure]) -> Outcome:
    """Return the outcome to show for a hidden test's failure.

    An error's text was withheld, since it could quote the hidden test. The check is public, so if
    it met an error too, that one can be shown in full.
    """
    if failure.kind != "error":
        return failure
    if check_failures and check_failures[0].outcome.kind in ("error", "failed"):
        return check_failures[0].outcome
    return Outcome("error", f"{failure.message}\nThis happens with the values used for grading.")


def _difference(exercise: Exercise, notebook: StudentNotebook, failures: list[_Failure]) -> str:
    """Return why the student's own Python may not have had one of these failures, or ""."""
    slices = candidate_programs(notebook, exercise, only_slices=True)
    invalid = {
        statement.source for program in slices for statement in program if not statement.parses
    }
    if any(map(needs_later_python, invalid)):
        return LATER_PYTHON
    for program, outcome in failures:
        # A skipped statement matters only in a slice. The last program has unrelated code too.
        if outcome.earlier_difference and program in slices:
            return outcome.earlier_difference
        if outcome.difference:
            return outcome.difference
    return _skipped_magic(notebook, failures[0].outcome)


def _skipped_magic(notebook: StudentNotebook, outcome: Outcome) -> str:
    """Return a reason if a name was not found, and a magic may have defined it in Jupyter."""
    if outcome.kind == "missing" or outcome.message.startswith("NameError"):
        for placed in notebook.cells:
            if placed.is_code and (magic := DEFINING_MAGIC.search(placed.cell.source)):
                return f"the code may need {magic[1]}, which the grader does not run"
    return ""

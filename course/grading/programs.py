"""Choose the statements of a student's notebook to run before an exercise's test.

A program is a list of statements. Running only those that the answer needs means that an error or
an endless loop elsewhere in the notebook costs no points. But a notebook does not record which
version of an answer the student meant, so `grade_notebook` tries up to four programs.
"""

from typing import NamedTuple

from course.book.exercises import Exercise
from course.grading.handout import PREAMBLE, normalise
from course.grading.placement import PlacedCell
from course.grading.student_notebook import StudentNotebook
from course.slicing.dependencies import needed
from course.slicing.statements import Statement

# The roles of our cells whose code an answer may use begin with one of these.
GIVEN_ROLES = ("setup", PREAMBLE, "statement")


class RunningOrder(NamedTuple):
    """All the statements that an answer may use, in the order in which they would run."""

    statements: list[Statement]
    count_after_cell: list[int]  # by a cell's number, how many have run when that cell ends


def candidate_programs(
    notebook: StudentNotebook,
    exercise: Exercise,
    names: set[str] | None = None,
    *,
    only_slices: bool = False,
) -> list[list[Statement]]:
    """Return the ways to read the answer. It is right if any passes; the first gets the feedback.

    The first three are what the answer needs as it stands at the end of its exercise, at its check
    and at the end of the notebook. The last is everything down to the check, as Jupyter would run
    it. A program that could not give a different outcome is left out, and so is the last with
    `only_slices`. `names` are what the test takes from the answer, if it is not today's test.
    """
    section, answers = notebook.section(exercise), notebook.answer_cells(exercise)
    last_cell, check_cell = _last_cell_and_check(section, answers)
    statements, count_after_cell = _running_order(notebook, exercise)
    names = names or notebook.handout.tested_names[exercise.id]
    own_cells = {placed.name for placed in section + answers}
    own_cells |= {statement.cell for statement in notebook.handout.given_code[exercise.id]}

    programs = []
    ends = [count_after_cell[last_cell], count_after_cell[check_cell], len(statements)]
    for end in dict.fromkeys(ends):
        program = needed(statements, names, end=end, own_cells=own_cells)
        if program not in programs:
            programs.append(program)

    everything = statements[: count_after_cell[check_cell]]
    left_out = (
        statement
        for statement in everything
        if statement.cell in notebook.names_in_own_cells and statement not in programs[0]
    )
    if not only_slices and any(not statement.is_definition for statement in left_out):
        programs.append(everything)
    return programs


def _last_cell_and_check(section: list[PlacedCell], answers: list[PlacedCell]) -> tuple[int, int]:
    """Return the numbers of the exercise's last cell, and of the first check below its answer.

    If there is no such check, the last cell is used for both.
    """
    answer_numbers = [placed.cell.number for placed in answers]
    first_answer = min(answer_numbers, default=0)
    last = max((placed.cell.number for placed in section), default=0)
    if first_answer > last:  # the whole answer is further down the notebook
        last = max(answer_numbers)
    for placed in section:
        if placed.role == "check" and placed.cell.number >= first_answer:
            return last, placed.cell.number
    return last, last


def _running_order(notebook: StudentNotebook, exercise: Exercise) -> RunningOrder:
    moved_up = _cells_to_run_first(notebook, exercise)
    statements = [s for placed in moved_up for s in notebook.statements[placed.name]]
    # Our own copy of the given code comes next, in case the student deleted theirs.
    statements += notebook.handout.given_code[exercise.id]
    count_after_cell = [len(statements)]  # cells are numbered from 1
    for placed in notebook.cells:
        may_be_used = placed.role.startswith(GIVEN_ROLES) or not placed.untouched
        if placed.is_code and may_be_used and placed not in moved_up:
            statements += notebook.statements[placed.name]
        count_after_cell.append(len(statements))
    return RunningOrder(statements, count_after_cell)


def _cells_to_run_first(notebook: StudentNotebook, exercise: Exercise) -> list[PlacedCell]:
    """Return the untouched cells that must not replace anything, wherever they were left.

    The set-up of another set or an older release may have helpers with the same names as ours.
    A starter would replace an answer that the student wrote in another cell.
    """
    untouched = [placed for placed in notebook.cells if placed.is_code and placed.untouched]
    given = {normalise(statement.source) for statement in notebook.handout.given_code[exercise.id]}
    other_set_ups = [
        placed
        for placed in untouched
        if placed.role == PREAMBLE and normalise(placed.cell.source) not in given
    ]
    starters = [placed for placed in untouched if placed.role == "answer"]
    starters.sort(key=lambda placed: placed.exercise_id == exercise.id)  # its own goes last
    return other_set_ups + starters

"""Find the given code that cannot run without an earlier answer.

The steps of a lab and the milestones of a project build on each other, so a statement's code may
use what the student wrote above it. The site cannot run such a cell while that answer is secret,
and the grader cannot treat it as the book's own code.
"""

from collections.abc import Collection, Iterable

from nbformat import NotebookNode

from course.book.exercises import ExerciseSet
from course.slicing.statements import Statement, names_bound, split


def cells_needing_answers(exercise_set: ExerciseSet, absent: Collection[str]) -> set[int]:
    """Return the `id` of each given cell that needs the answer to an exercise in `absent`."""
    if not exercise_set.is_chained:
        return set()
    found = set()
    known = [s for cell in _code(exercise_set.preamble) for s in split("set-up", cell.source)]
    unknown: set[str] = set()  # the names whose values come from an absent answer
    for exercise in exercise_set.exercises:
        for cell in _code(exercise.statement):
            statements = split("given", cell.source)
            if _reads_any(statements, unknown, known):
                found.add(id(cell))
                unknown |= names_bound(statements) - _names_imported(known)
            else:
                known += statements
                unknown -= names_bound(statements)
        answer = split("answer", exercise.answer)
        if exercise.number in absent:
            unknown |= names_bound(answer) - _names_imported(known)
        else:
            known += answer
    return found


def names_reached(names: Iterable[str], statements: list[Statement]) -> set[str]:
    """Return the names, and all that are read by calling those which the statements define."""
    reached = set(names)
    while True:
        further = {name for s in statements if s.binds & reached for name in s.uses_later}
        if further <= reached:
            return reached
        reached |= further


def _reads_any(cell: list[Statement], names: set[str], earlier: list[Statement]) -> bool:
    """Return whether running the cell reads one of the names before it gives that name a value."""
    names = set(names)
    for statement in cell:
        if names_reached(statement.uses, earlier + cell) & names:
            return True
        names -= statement.binds
    return False


def _code(cells: list[NotebookNode]) -> list[NotebookNode]:
    return [cell for cell in cells if cell.cell_type == "code"]


def _names_imported(statements: list[Statement]) -> set[str]:
    return names_bound([statement for statement in statements if statement.is_import])

"""Find the check that a student was given, among our own copies of the handouts.

`judging` runs it when the hidden test fails. The version is told from the notebook's other
cells, and never from its checks. So a student gains nothing by editing or deleting a check.
"""

import re
from typing import NamedTuple

from course.book.chaining import names_reached
from course.book.exercises import Exercise
from course.grading.handout import PREAMBLE, Handout, general_id, names_used, normalise
from course.grading.releases import SetCells
from course.grading.student_notebook import StudentNotebook
from course.notebooks.handouts import cell_id
from course.slicing.dependencies import needed
from course.slicing.statements import Statement, split

# The set-up cell names the release's wheel. The rest of it depends on the site's address.
WHEEL = re.compile(r"condbern-[\d.]+-py3")


class GivenCheck(NamedTuple):
    """A check, with the book's code that it uses and the names that it takes from the student."""

    code: str
    given: list[Statement]
    names: set[str]


def given_checks(notebook: StudentNotebook, exercise: Exercise) -> list[GivenCheck]:
    """Return the exercise's check. If several versions fit the notebook equally, return each."""
    handout, check_id = notebook.handout, cell_id(exercise, "check")
    texts = [handout.text_of(placed.cell) for placed in notebook.cells]
    in_notebook = _features(texts)
    versions = [v for v in handout.versions[exercise.set_number] if check_id in v]
    shared = [
        len(
            in_notebook & _features([text for id_, text in v.items() if not id_.endswith("_check")])
        )
        for v in versions
    ]
    checks: dict[str, GivenCheck] = {}
    for version, count in zip(versions, shared, strict=True):
        if count == max(shared):
            check = check_in(version, exercise, handout)
            checks.setdefault(check.code, check)
    return list(checks.values())


def has_unknown_check(notebook: StudentNotebook, exercise: Exercise) -> bool:
    """Return whether the notebook has a check that is unedited, and yet is none of ours.

    The set has then been changed since a handout that `assign` did not write in this book.
    """
    handout = notebook.handout
    return any(
        placed.role == "check"
        and placed.cell.as_issued
        and handout.text_of(placed.cell) not in handout.texts
        for placed in notebook.section(exercise)
    )


def _features(texts: list[str]) -> set[str]:
    """Return what two handouts are compared by."""
    return {*map(normalise, texts), *WHEEL.findall("\n".join(texts))}


def check_in(version: SetCells, exercise: Exercise, handout: Handout) -> GivenCheck:
    """Return the exercise's check in one of `handout.versions`."""
    code = version[cell_id(exercise, "check")]
    given, tested = handout.given_code[exercise.id], handout.tested_names[exercise.id]
    if version is handout.versions[exercise.set_number][0]:
        return GivenCheck(code, given, tested)

    # An earlier check may use helpers that have since changed or gone, so it gets its own.
    starter = split("starter", version.get(cell_id(exercise, "answer"), ""))
    asked = tested | {name for s in starter if s.is_definition for name in s.binds}
    earlier = [s for s in _given_code(version, exercise) if not (s.binds | s.uses) & asked]
    used = names_used(split("check", code))
    given = given + needed(earlier, used, end=len(earlier), own_cells={s.cell for s in earlier})
    return GivenCheck(code, given, asked & names_reached(used, given))


def _given_code(version: SetCells, exercise: Exercise) -> list[Statement]:
    """Return the code of a version's set-up, and of the exercise's statement."""
    statements = []
    for id_, text in version.items():
        if general_id(id_) == PREAMBLE or id_.startswith(cell_id(exercise, "statement")):
            statements += split(f"earlier code {id_}", text)
    # The copies do not say which cells are text. Those do not parse, or else bind no name.
    return [statement for statement in statements if statement.parses]

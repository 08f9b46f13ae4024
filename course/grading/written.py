"""Decide whether a student has written anything for an exercise that has a written part.

`grade_notebook` asks, so that a marker is not shown blank answers. Students also answer in code
cells, in comments and by printing, so only a person can say that such work is no answer.
"""

import re

from course.book.exercises import Exercise
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import Cell
from course.slicing.dependencies import needed
from course.slicing.statements import split

# A string in triple quotes, or the rest of a line after the start of a comment or another string.
WORDS_IN_CODE = re.compile(r"\"{3}[\s\S]*?\"{3}.*|'{3}[\s\S]*?'{3}.*|[#\"'].*")


def has_written_answer(exercise: Exercise, notebook: StudentNotebook) -> bool:
    """Return whether there is anything at all, other than the bare code that the test asks for."""
    cells = notebook.own_cells(exercise)
    if not exercise.auto_points or len(cells) != 1:
        return bool(cells)
    (cell,) = cells
    if cell.kind != "code" or cell.outputs:
        return True
    starters = "\n".join(notebook.handout.wordings(exercise, "answer"))
    if set(WORDS_IN_CODE.findall(cell.source)) - set(WORDS_IN_CODE.findall(starters)):
        return True
    statements = split("answer", cell.source)
    names = notebook.handout.answer_names[exercise.id]
    for_the_test = needed(statements, names, end=len(statements), own_cells=["answer"])
    return not all(s.parses and (s.is_import or s in for_the_test) for s in statements)


def stray_answers(exercise: Exercise, notebook: StudentNotebook) -> list[Cell]:
    """Return the cells of other exercises that may answer this one, if it has no text of its own.

    They are only shown to its marker, and keep their places for their own exercises and the tests.
    """
    own = notebook.own_cells(exercise)
    if any(cell.kind != "code" for cell in own):
        return []
    strays = (notebook.own_part(p, exercise) for p in notebook.cells if exercise.id in p.may_answer)
    return [cell for cell in strays if cell and cell not in own]

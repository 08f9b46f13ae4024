"""Make a homework's source notebook for nbgrader, which `assign --nbgrader` writes.

It holds the solutions and the hidden tests, between the markers at which nbgrader removes them.
"""

# mypy: allow-untyped-calls
from collections.abc import Iterator
from functools import partial

from nbformat import NotebookNode
from nbgrader.preprocessors import CheckCellMetadata

from course.book.exercises import Exercise
from course.book.homework import Homework
from course.notebooks import handouts
from course.notebooks.local_variables import in_a_function
from course.notebooks.markdown import Converter

# nbgrader gives no points to a cell that writes to stderr, as a harmless warning would.
IGNORE_WARNINGS = 'import warnings\n\nwarnings.simplefilter("ignore")'


def nbgrader_source(homework: Homework) -> NotebookNode:
    """Return the notebook that goes into nbgrader's `source` folder."""
    # Its role is that of the notebook which nbgrader releases, so that `grade` can mark that too.
    notebook = handouts.assemble(homework, partial(_answer_cells, homework), "student")
    for cell in notebook.cells:
        # nbgrader then restores the given code, on which the tests rely, before it runs them.
        cell.metadata.nbgrader.locked = not cell.metadata.nbgrader.solution
    CheckCellMetadata().preprocess(notebook, {})
    return notebook


def _answer_cells(
    homework: Homework, exercise: Exercise, check: str, converter: Converter
) -> Iterator[NotebookNode]:
    cells = handouts.published(exercise.solution)
    worked = [cell for cell in cells if "answer" not in cell.metadata.get("tags", [])]
    if "starter" in exercise.code:
        answer = f"{exercise.starter}\n\n\n{_region('SOLUTION', exercise.answer)}"
        yield handouts.answer_cell(exercise, answer)
    elif "answer" in exercise.code:
        yield handouts.answer_cell(exercise, exercise.code["answer"])
    elif exercise.kind == "experiment":
        code = "\n\n".join(cell.source for cell in worked if cell.cell_type == "code")
        yield handouts.answer_cell(exercise, _region("SOLUTION", code))

    if exercise.auto_points:
        grading = in_a_function(homework.set_of(exercise), exercise, "grading")
        # Without `pass`, a value at the end of the cell would be read as partial credit.
        hidden_test = _region("HIDDEN TESTS", f"{grading}\npass")
        tests = [_region("HIDDEN TESTS", IGNORE_WARNINGS), check, hidden_test]
        yield handouts.check_cell(exercise, "\n".join(tests))
    elif "check" in exercise.code:
        yield handouts.check_cell(exercise, check)
    if exercise.written_points:
        prose = [converter.convert(cell.source) for cell in worked if cell.cell_type == "markdown"]
        yield handouts.written_cell(exercise, _region("SOLUTION", "\n\n".join(prose)))


def _region(name: str, text: str) -> str:
    return f"### BEGIN {name}\n{text}\n### END {name}"

"""Make a homework's handout and its solution notebook. Neither ever holds a hidden test.

`assign` writes both, and the site offers each set's handout. The grader finds a student's
answers by the ids and metadata that are given to the cells here.
"""

# mypy: allow-untyped-calls
from collections.abc import Callable, Iterable, Iterator

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.preprocessors import ComputeChecksums, LockCells

from course.book.exercises import Exercise
from course.book.homework import Homework
from course.book.names import with_names
from course.book.places import place_of
from course.book.schemes import Scheme, points_in_words
from course.book.settings import CourseNames
from course.notebooks.cells import KERNEL_METADATA, first_code_index, literal, plain_code
from course.notebooks.clashes import restoring_code
from course.notebooks.local_variables import in_a_function
from course.notebooks.markdown import Converter, folded
from course.notebooks.setup_cell import setup_cell
from course.project import FORMAT

PLACEHOLDER = "YOUR ANSWER HERE"
MAX_ID_LENGTH = 64  # nbformat allows no more
# A function that makes the cells that follow a question, from its exercise and its check's code.
AnswerCells = Callable[[Exercise, str, Converter], Iterable[NotebookNode]]


def handout_notebook(homework: Homework, *, link_notebooks: bool = False) -> NotebookNode:
    """Return the notebook to hand out: statements, folded hints, starters and checks.

    With `link_notebooks`, its links lead to the notebooks that the site publishes beside it.
    """
    notebook = assemble(homework, _blank_cells, "student", link_notebooks=link_notebooks)
    for step in (LockCells, ComputeChecksums):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def solution_notebook(homework: Homework, *, link_notebooks: bool = False) -> NotebookNode:
    """Return the handout with the solutions and mark schemes in place of the student's cells."""
    notebook = assemble(homework, _solution_cells, "solution", link_notebooks=link_notebooks)
    for cell in notebook.cells:
        del cell.metadata["nbgrader"]  # as a source, nbgrader would hand out the solutions
    return notebook


def assemble(
    homework: Homework, answer_cells: AnswerCells, role: str, *, link_notebooks: bool = False
) -> NotebookNode:
    """Return a notebook of each set's introduction and set-up, followed by its questions.

    `answer_cells` makes what follows each question. `role` is stored in the notebook's metadata,
    and is "student" or "solution".
    """
    cells = []
    if not homework.is_one_set or homework.label or homework.due:
        cells.append(_identified(_title_cell(homework), "preamble_title"))
    for exercise_set in homework.sets:
        converter = Converter(homework.book, exercise_set.path, link_notebooks=link_notebooks)
        prefix = "" if homework.is_one_set else f"{exercise_set.number}-"
        for index, cell in enumerate(published(exercise_set.preamble)):
            cells.append(_identified(_plain_cell(cell, converter), f"preamble_{prefix}{index}"))
        restore = restoring_code(exercise_set, homework)
        for exercise in homework.exercises_from(exercise_set):
            cells += _question_cells(exercise, converter)
            check = restore + in_a_function(exercise_set, exercise, "check")
            cells += answer_cells(exercise, check, converter)
    _add_names(cells, homework.book.names)
    setup = _identified(setup_cell(homework.book), "setup")
    cells.insert(first_code_index(cells), setup)

    notebook: NotebookNode = new_notebook(cells=cells, metadata=KERNEL_METADATA)
    notebook.metadata.condbern = {
        "format": FORMAT,
        "set": homework.name,
        "role": role,
        "exercises": [{"id": e.id, "number": e.number} for e in homework.exercises],
    }
    return notebook


def published(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return the cells that are handed out: not empty, nor only for the build or the site."""
    return [
        cell
        for cell in cells
        if cell.source.strip()
        and not {"remove-cell", "site-only"} & set(cell.metadata.get("tags", []))
    ]


def code_in(cells: list[NotebookNode]) -> list[str]:
    """Return the source of each code cell that is handed out."""
    return [cell.source for cell in published(cells) if cell.cell_type == "code"]


def cell_id(exercise: Exercise, role: str) -> str:
    """Return the id of a cell. Submitted notebooks hold these, so they can never change."""
    return f"{exercise.id}_{role}"


def answer_cell(exercise: Exercise, source: str) -> NotebookNode:
    """Return the cell in which a student writes code."""
    return _identified(new_code_cell(source), cell_id(exercise, "answer"), solution=True)


def check_cell(exercise: Exercise, source: str) -> NotebookNode:
    """Return the cell that holds the check. For nbgrader, it carries the automatic points."""
    return _identified(
        new_code_cell(source), cell_id(exercise, "check"), points=exercise.auto_points
    )


def written_cell(exercise: Exercise, text: str) -> NotebookNode:
    """Return the cell in which a student writes text."""
    # The label marks the cell even when it has lost its metadata.
    cell = new_markdown_cell(f"**Written answer {exercise.number}**\n\n{text}")
    name = cell_id(exercise, "written")
    return _identified(cell, name, solution=True, points=exercise.written_points)


def _plain_cell(cell: NotebookNode, converter: Converter) -> NotebookNode:
    """Return a new cell with the same content, and none of the book's markup or metadata."""
    if cell.cell_type == "code":
        return plain_code(cell)
    text: NotebookNode = new_markdown_cell(converter.convert(cell.source).strip())
    return text


def _identified(
    cell: NotebookNode, name: str, *, solution: bool = False, points: int = 0
) -> NotebookNode:
    """Give the cell its id and nbgrader's metadata. A student writes in a `solution` cell."""
    cell.id = name[-MAX_ID_LENGTH:]
    cell.metadata.nbgrader = {
        "schema_version": 3,
        "grade_id": name,
        "grade": points > 0,
        "solution": solution,
        # Given code stays editable, because students experiment with it.
        "locked": cell.cell_type == "markdown" and not solution,
    }
    if points:
        cell.metadata.nbgrader["points"] = points
    return cell


def _title_cell(homework: Homework) -> NotebookNode:
    """Return the cell that gives the homework's title, its due date and its link."""
    paragraphs = [f"# {literal(homework.label) or f'Homework: {homework.title}'}"]
    if homework.due:
        paragraphs.append(f"**Due: {homework.due.words}**")
    if homework.maximum:
        paragraphs.append(
            f"Do {homework.title}, for {points_in_words(homework.maximum)}. Run each set-up cell "
            "as you come to it, and hand in this notebook."
        )
    if homework.maximum and homework.page:
        page = "the homework's page on the book's site"
        if homework.book.address:
            page = f"[the homework's page]({homework.book.address}{homework.page})"
        paragraphs.append(
            f"Or answer on {page}, press **Download my work**, and hand in that file."
        )
    cell: NotebookNode = new_markdown_cell("\n\n".join(paragraphs))
    return cell


def _add_names(cells: list[NotebookNode], names: CourseNames) -> None:
    """Put the course's names under the title, or in a cell of their own if a set has no title."""
    if not names.line:
        return
    if cells[0].cell_type != "markdown" or not cells[0].id.startswith("preamble_"):
        cells.insert(0, _identified(new_markdown_cell(""), "preamble_names"))
    cells[0].source = with_names(cells[0].source, names)


def _question_cells(exercise: Exercise, converter: Converter) -> Iterator[NotebookNode]:
    summary = exercise.summary
    if exercise.set_type != "set":  # the grader needs the whole number, which the heading lacks
        summary = f"{exercise.number} · {summary}"
    heading = new_markdown_cell(f"## {exercise.heading}\n\n*{summary}*")
    yield _identified(heading, cell_id(exercise, "heading"))
    for index, cell in enumerate(published(exercise.statement)):
        yield _identified(_plain_cell(cell, converter), cell_id(exercise, f"statement-{index}"))
    if exercise.set_type != "lab":
        yield from _hint_cells(exercise, converter)


def _hint_cells(exercise: Exercise, converter: Converter) -> Iterator[NotebookNode]:
    hints = published(exercise.hints)
    for index, hint in enumerate(hints):
        title = f"Hint {index + 1}" if len(hints) > 1 else "Hint"
        text = converter.convert(hint.source).strip()
        yield _identified(
            new_markdown_cell(folded(title, text)), cell_id(exercise, f"hint-{index}")
        )


def _blank_cells(exercise: Exercise, check: str, converter: Converter) -> Iterator[NotebookNode]:
    if exercise.set_type == "project":
        yield from _scheme_cells(exercise, converter)
    boxes = []
    if exercise.has_code_box:
        boxes.append(answer_cell(exercise, exercise.starter))
    if "check" in exercise.code:
        boxes.append(check_cell(exercise, check))
    if exercise.has_text_box:
        place = 0 if exercise.kind == "prediction" else len(boxes)
        boxes.insert(place, written_cell(exercise, PLACEHOLDER))
    yield from boxes
    if exercise.set_type == "lab":
        yield from _hint_cells(exercise, converter)
        if exercise.number not in converter.book.withheld:
            # It is text, so that "Run all" does not replace the student's own answer.
            fold = folded("Model answer", as_text(exercise.worked_solution, converter))
            yield _identified(new_markdown_cell(fold), cell_id(exercise, "solution"))


def as_text(cells: list[NotebookNode], converter: Converter) -> str:
    """Return the cells that a reader sees as one piece of Markdown, with their code as listings."""
    sources = [
        f"````python\n{cell.source}\n````" if cell.cell_type == "code" else cell.source
        for cell in published(cells)
    ]
    return converter.convert("\n\n".join(sources))


def _solution_cells(exercise: Exercise, check: str, converter: Converter) -> Iterator[NotebookNode]:
    yield _identified(new_markdown_cell("### Solution"), cell_id(exercise, "solution"))
    for index, cell in enumerate(published(exercise.solution)):
        if "answer" in cell.metadata.get("tags", []):
            yield answer_cell(exercise, exercise.answer)
            if "check" in exercise.code:
                yield check_cell(exercise, check)
        else:
            yield _identified(_plain_cell(cell, converter), cell_id(exercise, f"solution-{index}"))
    yield from _scheme_cells(exercise, converter)


def _scheme_cells(exercise: Exercise, converter: Converter) -> Iterator[NotebookNode]:
    if exercise.scheme:
        text = f"### Mark scheme\n\n{scheme_text(exercise.scheme, converter)}"
        yield _identified(new_markdown_cell(text), cell_id(exercise, "scheme"))


def scheme_text(scheme: Scheme, converter: Converter) -> str:
    """Return a mark scheme as Markdown, with the places in the book that its items name."""

    def link_to(label: str) -> str:
        place = place_of(converter.book, label)
        return place.markdown if place else ""

    return converter.convert(scheme.markdown(link_to))

"""Write the source of the site's page for a set. The page never holds a hidden test.

Nor does it hold a project's solutions, or the mark schemes of a chapter's set.

`site/exercise_pages.py` gives this to Sphinx in place of the set's own file. The directives
`hand-in` and `answer-boxes` are defined in `course/live/`.
"""

from collections.abc import Collection

import jupytext
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.book.chaining import cells_needing_answers
from course.book.exercises import Exercise, ExerciseSet
from course.book.schemes import LinkTo

BACK_TO_HAND_IN = '<p class="live">Finished? <a href="#hand-in">Go up to hand in</a>.</p>'


def page_source(
    exercise_set: ExerciseSet, *, withheld: Collection[str] = (), link_to: LinkTo = lambda _: ""
) -> str:
    """Return the page as a MyST notebook, in which each solution is run and then checked.

    `withheld` holds the numbers of exercises whose solutions are left out. `link_to` is for the
    labels in a public mark scheme.
    """
    cells = page_cells(exercise_set, withheld, link_to)
    notebook = new_notebook(cells=cells, metadata=exercise_set.metadata)
    return str(jupytext.writes(notebook, fmt="md:myst"))


def page_cells(
    exercise_set: ExerciseSet, withheld: Collection[str] = (), link_to: LinkTo = lambda _: ""
) -> list[NotebookNode]:
    """Return the cells that `page_source` writes."""
    cells = []
    for cell in exercise_set.preamble:
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", []):
            cells += _folded("Set-up code", [cell])
        else:
            cells.append(cell)
    cells.append(new_markdown_cell("```{hand-in}\n```"))
    if exercise_set.type == "project":
        withheld = [exercise.number for exercise in exercise_set.exercises]
    cannot_run = cells_needing_answers(exercise_set, withheld)
    for exercise in exercise_set.exercises:
        cells += [
            _not_run(cell) if id(cell) in cannot_run else cell
            for cell in _question(exercise, link_to)
        ]
        if exercise.number not in withheld:
            title = "Model answer" if exercise_set.type == "lab" else "Solution"
            cells += _folded(title, _solution(exercise, link_to), "exercise-solution")
    if exercise_set.type in ("set", "project"):
        cells.append(new_markdown_cell(f"```{{raw}} html\n{BACK_TO_HAND_IN}\n```"))
    return cells


def _question(exercise: Exercise, link_to: LinkTo) -> list[NotebookNode]:
    heading = (
        f"(ex-{exercise.set_number}-{exercise.id})=\n## {exercise.heading}\n\n"
        f"{{.exercise-summary}}\n{exercise.summary}"
    )
    cells = [new_markdown_cell(heading), *exercise.statement]
    cells.append(new_markdown_cell(f"```{{answer-boxes}} {exercise.id}\n```"))
    for hint in exercise.hints:
        cells += _folded("Hint", [hint])
    if "check" in exercise.code:
        cells += _folded("What the check does", [_listing(exercise.code["check"])])
    if exercise.scheme and exercise.set_type == "project":
        cells += _folded("Mark scheme", [new_markdown_cell(exercise.scheme.markdown(link_to))])
    return cells


def _not_run(cell: NotebookNode) -> NotebookNode:
    """Return a code cell that the build shows without running it, and so with no figure."""
    tags = [tag for tag in cell.metadata.get("tags", []) if tag != "hide-input"]
    skipped: NotebookNode = new_code_cell(cell.source, metadata={"tags": [*tags, "skip-execution"]})
    return skipped


def _solution(exercise: Exercise, link_to: LinkTo) -> list[NotebookNode]:
    """Return the worked solution, and then a copy of the check that only the build sees."""
    cells = exercise.worked_solution
    if "check" in exercise.code:
        cells.append(new_code_cell(exercise.code["check"], metadata={"tags": ["remove-cell"]}))
    if exercise.scheme and exercise.set_type == "exam":
        cells.append(new_markdown_cell(f"**Mark scheme**\n\n{exercise.scheme.markdown(link_to)}"))
    return cells


def _listing(code: str) -> NotebookNode:
    cell: NotebookNode = new_markdown_cell(f"```python\n{code}\n```")
    return cell


def _folded(title: str, cells: list[NotebookNode], css_class: str = "") -> list[NotebookNode]:
    # Executed cells cannot sit inside a directive, so the fold opens and closes around them.
    classes = f"exercise-fold {css_class}".strip()
    opening = (
        f'```{{raw}} html\n<details class="{classes}"><summary>{title}</summary>\n```\n\n'
        f"```{{raw}} latex\n\\par\\medskip\\noindent\\textbf{{{title}}}\\par\\nopagebreak\n```"
    )
    closing = "```{raw} html\n</details>\n```"
    return [new_markdown_cell(opening), *cells, new_markdown_cell(closing)]

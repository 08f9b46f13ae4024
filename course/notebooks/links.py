"""Make the links between notebooks arrive at the first click.

JupyterLab looks for an anchor only in text that it has already drawn, so a link to an anchor of a
closed notebook opens the top. It does wait for a cell, which a link names by `#cell-id=ID`. So
`pages.py` starts a cell at each anchor, and this module then points each link at that cell.
"""

# mypy: allow-untyped-calls
import functools
import re
from urllib.parse import unquote

from nbformat import NotebookNode
from nbgrader.preprocessors import ComputeChecksums

from course.book.sources import Book
from course.notebooks.handouts import cell_id
from course.notebooks.markdown import ANCHOR

# The address in a link to an anchor of another notebook.
NOTEBOOK_LINK = re.compile(
    r"\]\((?P<up>(?:\.\./)*)(?P<page>[^()\s#]+)\.ipynb#(?P<anchor>[^()\s=]+)\)"
)
HEADING = re.compile(r"^#+ (.+)", re.MULTILINE)


def point_links_at_cells(book: Book, notebooks: dict[str, NotebookNode]) -> None:
    """Change the links of these notebooks, which are given by their paths."""
    targets = {
        (name.removesuffix(".ipynb"), anchor): cell
        for name, notebook in notebooks.items()
        for anchor, cell in _cells_by_anchor(book, name, notebook).items()
    }

    def link_to_cell(link: re.Match[str], *, with_title: bool) -> str:
        cell = targets.get((unquote(link["page"]), link["anchor"]))
        if cell is None:
            return link[0]
        title = _title_of_section(cell) if with_title else ""
        return f"]({link['up']}{link['page']}.ipynb#cell-id={cell.id}{title})"

    for name, notebook in notebooks.items():
        # The grader compares a handout's text with its own copy, and expects no titles in links.
        is_handout = name.startswith("exercises/")
        replacement = functools.partial(link_to_cell, with_title=not is_handout)
        for cell in _text_cells(notebook):
            cell.source = NOTEBOOK_LINK.sub(replacement, cell.source)
        if is_handout:
            ComputeChecksums().preprocess(notebook, {})


def keep_links_off_the_site(book: Book, notebooks: dict[str, NotebookNode]) -> None:
    """Change each link to a page of the site into a link to that page's notebook, if it has one."""
    if not book.address:
        return
    site_link = re.compile(rf"\]\({re.escape(book.address)}([^()\s#]+)\.html")

    def to_notebook(link: re.Match[str], up: str) -> str:
        name = f"{link[1]}.ipynb"
        return f"]({up}{name}" if unquote(name) in notebooks else link[0]

    for path, notebook in notebooks.items():
        replacement = functools.partial(to_notebook, up="../" * path.count("/"))
        for cell in _text_cells(notebook):
            cell.source = site_link.sub(replacement, cell.source)


def _text_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "markdown"]


def _cells_by_anchor(book: Book, name: str, notebook: NotebookNode) -> dict[str, NotebookNode]:
    """Return the cell to show for each anchor that the site's version of the notebook has."""
    cells = {anchor: c for c in _text_cells(notebook) for anchor in ANCHOR.findall(c.source)}
    by_id = {cell.id: cell for cell in notebook.cells}
    cells.update(by_id)  # a figure's cell has the id of the anchor in its caption
    if name.startswith("exercises/"):
        exercise_set = book.exercise_set(name.removeprefix("exercises/").removesuffix(".ipynb"))
        for exercise in exercise_set.exercises:
            if heading := by_id.get(cell_id(exercise, "heading")):
                cells[f"ex-{exercise_set.number}-{exercise.id}"] = heading
    return cells


def _title_of_section(cell: NotebookNode) -> str:
    """Return a link's title that names the section which the cell starts, or "" if it starts none.

    A section has no number, so this is how a reader finds it in an editor that does not scroll.
    """
    heading = HEADING.match(ANCHOR.sub("", cell.source).lstrip())
    if heading is None or cell.cell_type != "markdown":
        return ""
    words = re.sub(r'[$\\"*`|()\[\]]', "", heading[1])  # these would be read as markup
    return f' "Section: {words}"'

"""Make a plain notebook of each of the book's pages, and the folder and zip that hold them.

The site offers these for download and in JupyterLite. `make lab` opens the same notebooks, and
those of the solutions.
"""

# mypy: allow-untyped-calls
import os
import posixpath
import re
import shutil
import zipfile
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.book.citations import reference_list
from course.book.contents import Page
from course.book.exercises import ExerciseSet
from course.book.homework import whole_set
from course.book.names import TITLE, landing_page
from course.book.omissions import short_page
from course.book.outline import figure_of
from course.book.page_files import files_of_pages, files_read_by
from course.book.sources import Book
from course.book.syntax import blocks, read_page
from course.notebooks import solutions
from course.notebooks.cells import KERNEL_METADATA, file_content, first_code_index, plain_code
from course.notebooks.contents import CONTENTS, contents_notebook
from course.notebooks.handouts import handout_notebook, published
from course.notebooks.links import keep_links_off_the_site, point_links_at_cells
from course.notebooks.markdown import ANCHOR, Converter, anchor, folded
from course.notebooks.setup_cell import setup_cell
from course.notebooks.wheel import build_wheel

ARCHIVE = "condbern-notebooks.zip"
# A text cell with this tag holds listings of code that can run in a notebook, but not on a page.
NOTEBOOK_CODE = "notebook-code"
VALID_CELL_ID = re.compile(r"[A-Za-z0-9_-]{1,64}")  # as nbformat requires


def plain_notebooks(book: Book) -> dict[str, NotebookNode]:
    """Return the site's notebooks by path, such as `chapters/01-conditional-rejection.ipynb`."""
    notebooks = _notebook_of_each_page(book)
    for name, exercise_set in _published_sets(book).items():
        solutions.say_solutions_are_on_site(book, exercise_set, notebooks[name])
    point_links_at_cells(book, notebooks)
    return {CONTENTS: contents_notebook(book, notebooks), **notebooks}


def notebooks_with_solutions(book: Book) -> dict[str, NotebookNode]:
    """Return the notebooks of `make lab` by path. These link to each other, and not to the site."""
    notebooks = _notebook_of_each_page(book)
    for name, exercise_set in _published_sets(book).items():
        solutions.link_to_solutions(book, exercise_set, notebooks[name])
        if solutions.with_public_solutions(book, exercise_set):
            path = solutions.solutions_path(exercise_set.path.stem)
            notebooks[path] = solutions.public_solutions(book, exercise_set)
    keep_links_off_the_site(book, notebooks)
    point_links_at_cells(book, notebooks)
    return {CONTENTS: contents_notebook(book, notebooks), **notebooks}


def _published_sets(book: Book) -> dict[str, ExerciseSet]:
    """Return each set that the book's contents list, by the path of its notebook."""
    return {
        f"{page}.ipynb": book.exercise_set(page.removeprefix("exercises/"))
        for page in book.outline.titles
        if book.contents[page].is_set and not book.contents[page].is_omitted
    }


def _notebook_of_each_page(book: Book) -> dict[str, NotebookNode]:
    notebooks = {
        name: handout_notebook(whole_set(book, exercise_set), link_notebooks=True)
        for name, exercise_set in _published_sets(book).items()
    }
    for name in book.outline.titles:
        page = book.contents[name]
        if not page.is_set and name not in book.outline.site_only:
            notebooks[f"{name}.ipynb"] = chapter_notebook(book, page.path)
    return notebooks


def write_notebooks(book: Book, folder: Path) -> None:
    """Fill an empty folder with the notebooks, and the wheel that their first cell looks for."""
    wheel = build_wheel(folder, book.root)
    for name, notebook in plain_notebooks(book).items():
        write_notebook(notebook, folder / name)
    for name, source in files_beside_notebooks(book, wheel).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)


def files_beside_notebooks(book: Book, wheel: Path) -> dict[str, Path]:
    """Return the files that the pages' code reads, by their paths in the folder of notebooks.

    A first cell looks for the wheel only one folder up, so a deeper notebook gets a copy of it.
    """
    files = files_of_pages(book.contents.values(), book.root)
    deep = [name for name in book.contents if name.count("/") > 1]
    return files | {posixpath.join(posixpath.dirname(name), wheel.name): wheel for name in deep}


def write_notebook(notebook: NotebookNode, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(file_content(notebook))


def write_archive(folder: Path) -> None:
    """Add to the folder a zip of all that it holds."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    with zipfile.ZipFile(folder / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in files:
            archive.write(path, Path(ARCHIVE).stem / path.relative_to(folder))


def chapter_notebook(book: Book, page: Path) -> NotebookNode:
    """Return the notebook of a page that is not a set, ending with the works that it cites."""
    converter = Converter(book, page, link_notebooks=True)
    listed = book.contents.get(converter.references.page)
    cells = []
    for cell in published(_source_cells(book, listed) if listed else read_page(page).cells):
        if cell.cell_type == "code":
            cells += [plain_code(cell), new_markdown_cell(_caption(cell, converter))]
        elif NOTEBOOK_CODE in cell.metadata.get("tags", []):
            cells += [new_code_cell(block.content.rstrip()) for block in blocks(cell.source)]
        elif cell.cell_type == "markdown":
            cells += map(new_markdown_cell, converter.split_at_anchors(cell.source))
    cells.append(new_markdown_cell(_references(converter)))
    cells = published(cells)  # without the captions and references that came out empty

    first_code = first_code_index(cells)
    if first_code < len(cells):
        cells.insert(first_code, setup_cell(book))
        if listed and (note := _note_on_files(book, listed)):
            cells.insert(first_code, new_markdown_cell(note))
    _give_ids(cells)
    notebook: NotebookNode = new_notebook(cells=cells, metadata=KERNEL_METADATA)
    return notebook


def _source_cells(book: Book, page: Page) -> list[NotebookNode]:
    if page.is_omitted:
        return [new_markdown_cell(short_page(book, page))]
    cells = list(read_page(page.path).cells)
    if page.name == next(iter(book.contents)):
        for cell in cells:
            if cell.cell_type == "markdown" and TITLE.search(cell.source):
                cell.source = landing_page(cell.source, book.names)
                break
    return cells


def _note_on_files(book: Book, page: Page) -> str:
    """Say which files the notebook reads, since one that is downloaded alone comes without them."""
    paths = files_read_by(page, book.root)
    names = [f"`{Path(os.path.relpath(path, page.path.parent)).as_posix()}`" for path in paths]
    if not names:
        return ""
    archive = f"[{ARCHIVE}]({book.address}notebooks/{ARCHIVE})" if book.address else ARCHIVE
    return (
        f"This notebook reads {', '.join(names)}. If a file is not found, use the notebook in "
        f"{archive}, which **Download all notebooks** on the book's site gives you."
    )


def _give_ids(cells: list[NotebookNode]) -> None:
    """Name each cell after its first anchor, or else its place, so that links can rely on it."""
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    for index, cell in enumerate(cells):
        found = ANCHOR.search(cell.source) if cell.cell_type == "markdown" else None
        if not found or not VALID_CELL_ID.fullmatch(found[1]):
            continue
        if any(other.id == found[1] for other in cells):
            continue
        # A link to a figure should show the picture, which is the output of the cell above.
        is_caption = cell.source.startswith(f"{found[0]}**Fig. ")
        cells[index - 1 if is_caption else index].id = found[1]


def _caption(cell: NotebookNode, converter: Converter) -> str:
    """Return the caption of a cell's figure, with its alt text in a fold: Jupyter shows none."""
    parts = []
    if figure := figure_of(cell):
        label = figure.get("name", "")
        name = converter.name_of(label or cell.source) or "Figure"
        parts.append(f"{anchor(label)}**{name}** {converter.inline(figure.get('caption', ''))}")
    if alt := cell.metadata.get("mystnb", {}).get("image", {}).get("alt"):
        parts.append(folded("What the figure shows", " ".join(alt.split())))
    return "\n\n".join(parts)


def _references(converter: Converter) -> str:
    references = converter.references
    if not references.cited or references.page == references.outline.bibliography:
        return ""
    entries = [references.entries[key] for key in sorted(references.cited)]
    return f"## References\n\n{reference_list(entries)}"

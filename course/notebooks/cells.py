"""Clean a code cell, find the first one, and serialise a notebook, for the other modules here."""

import re

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

KERNEL_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}
# The point in "1.5" is escaped too, or the grader could take a title for an exercise's label.
MARKDOWN_SIGN = re.compile(r"[\\`*_\[\]<>&#~|]|(?<=\d)\.(?=\d)")


def plain_code(cell: NotebookNode) -> NotebookNode:
    """Return a page's code cell without its build metadata, collapsed if the site hides it."""
    plain: NotebookNode = new_code_cell(cell.source)
    if {"hide-input", "remove-input"} & set(cell.metadata.get("tags", [])):
        plain.metadata.jupyter = {"source_hidden": True}
    return plain


def first_code_index(cells: list[NotebookNode]) -> int:
    """Return the index of the first code cell, or the number of cells if none is code."""
    for index, cell in enumerate(cells):
        if cell.cell_type == "code":
            return index
    return len(cells)


def file_content(notebook: NotebookNode) -> bytes:
    """Return a notebook's bytes, which are the same whatever the locale and line endings."""
    return f"{nbformat.writes(notebook)}\n".encode()


def literal(text: str) -> str:
    """Return one line of Markdown that Jupyter shows as exactly this text.

    This is for a handout's title, which `marks/given_title.py` reads back, so its form is fixed.
    Other text uses `names.as_markdown`, which is safe in MyST too.
    """
    # Jupyter looks for formulas after it has removed the backslashes, but not across elements.
    return MARKDOWN_SIGN.sub(r"\\\g<0>", text).replace("$", "<span>$</span>")

"""Make the contents notebook, which `make lab` opens first. The zip and JupyterLite have it too."""

# mypy: allow-untyped-calls
from collections.abc import Collection
from urllib.parse import quote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from course.book.names import as_markdown, credit
from course.book.omissions import NOT_IN_COURSE
from course.book.sources import Book
from course.notebooks.cells import KERNEL_METADATA
from course.notebooks.solutions import solutions_path

CONTENTS = "contents.ipynb"
ADVICE = """\
Each chapter is a *notebook*: text, with *cells* of code that you can change and run.

1. Click a chapter below, and choose *Run > Run All Cells*. Its figures and sliders appear.
2. To run one cell, click it and press Shift+Enter. A grey line with ⋯ is hidden code:
   click it to see the code.
3. Write your answers in the exercises' notebook. Save with *File > Save Notebook*."""


def contents_notebook(book: Book, notebooks: Collection[str]) -> NotebookNode:
    """Return a notebook that links to each of the others, which are given by their paths."""
    outline = book.outline
    pages = [page for page in outline.titles if f"{page}.ipynb" in notebooks]
    numbered = [page for page in pages if outline.chapters[page]]
    unnumbered = [page for page in pages if page not in numbered]
    named_sets = [page for page in unnumbered if page.startswith("exercises/")]
    opening = pages[: pages.index(numbered[0])] if numbered else []
    others = [page for page in unnumbered if page not in opening + named_sets]
    lessons = [page for page in others if book.contents[page].is_lesson]
    closing = [page for page in others if page not in lessons]

    def link(page: str, words: str = "") -> str:
        return f"[{words or outline.titles[page]}]({quote(page)}.ipynb)"

    def solutions_link(page: str) -> list[str]:
        path = solutions_path(page.removeprefix("exercises/"))
        return [f"[solutions]({path})"] if path in notebooks else []

    chapters: dict[str, list[str]] = {}
    for page in numbered:
        links = chapters.setdefault(outline.chapters[page], [])
        if page.startswith("exercises/"):
            links += [link(page, "exercises"), *solutions_link(page)]
        elif book.contents[page].is_omitted:
            links.append(f"{outline.titles[page]} ({NOT_IN_COURSE})")
        else:
            links.append(f"**{link(page)}**")
    sections = {
        "Before you start": " · ".join(map(link, opening)),
        "Chapters": "\n".join(f"{n}. {' · '.join(links)}" for n, links in chapters.items()),
        "More chapters": " · ".join(map(link, lessons)),
        "Labs, projects and exams": "\n".join(
            f"- {' · '.join([link(page), *solutions_link(page)])}" for page in named_sets
        ),
        "Reference": " · ".join(map(link, closing)),
    }
    texts = [f"# {as_markdown(book.names.title)}", as_markdown(book.names.byline), ADVICE]
    texts += [f"### {title}\n\n{body}" for title, body in sections.items() if body]
    texts.append(credit(book.root))
    cells = [new_markdown_cell("\n\n".join(filter(None, texts)), id="contents")]
    notebook: NotebookNode = new_notebook(cells=cells, metadata=KERNEL_METADATA)
    return notebook

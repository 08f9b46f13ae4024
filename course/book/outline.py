"""List the book's pages, and work out the site's number for each theorem, figure and equation.

This reads the sources alone, so that a notebook can be made without building the site.
`references.py` looks labels up in the result. The tests compare its numbers with Sphinx's.
"""

import posixpath
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from markdown_it.tree import SyntaxTreeNode
from myst_parser.mdit_to_docutils.base import default_slugify
from nbformat import NotebookNode

from course.book import syntax
from course.book.contents import read_contents, without_suffix
from course.book.exercise_page import page_cells
from course.book.sets import read_set, refuse_if_private
from course.project import CourseError

TABLES = ("table", "list-table", "csv-table")
OWN_COUNTERS = ("figure", "table", "math")
# Every `prf:` box uses this counter, so that no two boxes have the same number.
SHARED_COUNTER = "theorem"


@dataclass(frozen=True)
class Target:
    """What a label points to. `name` is "Theorem 1.2", "(3.1)" or a section's title."""

    page: str
    name: str
    number: str = ""


@dataclass
class Outline:
    """What the pages hold. A page is named as in `_toc.yml`, such as `chapters/02-regions`."""

    titles: dict[str, str] = field(default_factory=dict)
    # The number of the chapter that a page belongs to, or "".
    chapters: dict[str, str] = field(default_factory=dict)
    labels: dict[str, Target] = field(default_factory=dict)
    # Everything numbered, by page and content, since a label is optional.
    numbered: dict[tuple[str, str], Target] = field(default_factory=dict)
    # The title of each section, by its page and the fragment that links to it.
    headings: dict[tuple[str, str], str] = field(default_factory=dict)
    # Whatever follows # in any link of the book.
    linked_fragments: set[str] = field(default_factory=set)
    # The pages that any link leads to, whether they exist or not.
    linked_pages: set[str] = field(default_factory=set)
    # The page that lists the references.
    bibliography: str = ""
    # Pages that only Sphinx can write, such as the API reference.
    site_only: set[str] = field(default_factory=set)


class _NumberedItem(NamedTuple):
    """Something that gets a number. `kind` is "figure", "math", "theorem" or the like."""

    kind: str
    label: str
    content: str


def figure_of(cell: NotebookNode) -> dict[str, str]:
    """Return the name and caption of a code cell's figure, or {} if it has no numbered figure."""
    if {"remove-cell", "remove-output"} & set(cell.metadata.get("tags", [])):
        return {}
    return dict(cell.metadata.get("mystnb", {}).get("figure", {}))


def read_outline(root: Path) -> Outline:
    """Read every page that `_toc.yml` lists. Each counter starts again with each chapter.

    An omitted page is read too, so that a reference to it keeps its words. It has counters of its
    own, since Sphinx counts nothing on it.
    """
    outline = Outline()
    counts: Counter[tuple[str, str, bool]] = Counter()
    for page, entry in read_contents(root).items():
        path, chapter = entry.path, entry.chapter
        if not path.exists():
            continue
        if page.startswith("exercises/"):
            refuse_if_private(path)
        outline.chapters[page] = chapter
        for item in _scan_page(path, page, outline):
            counter = item.kind if item.kind in OWN_COUNTERS else SHARED_COUNTER
            counts[chapter, counter, entry.is_omitted] += 1
            count = counts[chapter, counter, entry.is_omitted]
            number = f"{chapter}.{count}" if chapter else str(count)
            target = Target(page, _name(item.kind, number), number)
            outline.numbered[page, item.label or item.content] = target
            if item.label:
                outline.labels[item.label] = target
    return outline


def _name(kind: str, number: str) -> str:
    if kind == "math":
        return f"({number})"
    if kind == "figure":
        return f"Fig. {number}"
    return f"{kind.title()} {number}"


def linked_page(page: str, address: str) -> str:
    """Return the name of the page that a link on this page leads to, if it leads to one."""
    parts = urlsplit(address)
    path = unquote(parts.path)
    if parts.scheme or parts.netloc:
        return ""
    if not path:
        return page
    folder = "" if path.startswith("/") else posixpath.dirname(page)
    return without_suffix(posixpath.normpath(posixpath.join(folder, path.lstrip("/"))))


def _cells(path: Path) -> list[NotebookNode]:
    try:
        if path.parent.name == "exercises":
            return page_cells(read_set(path))
        return list(syntax.read_page(path).cells)
    except CourseError:
        # A half-written page must not stop another set being assigned. The build reports it.
        return []


def _scan_page(path: Path, page: str, outline: Outline) -> list[_NumberedItem]:
    """Add the page's headings, links and plain labels to the outline. Return what is numbered."""
    items = []
    labels_of_next_heading: list[str] = []
    for cell in _cells(path):
        if cell.cell_type == "code" and (figure := figure_of(cell)):
            items.append(_NumberedItem("figure", figure.get("name", ""), cell.source))
        if cell.cell_type != "markdown":
            continue
        for node in syntax.walk(cell.source):
            if node.type == "myst_target":
                labels_of_next_heading.append(node.content)
                outline.labels[node.content] = Target(page, node.content)
            elif node.type == "heading":
                _add_heading(node, labels_of_next_heading, page, outline)
                labels_of_next_heading = []
            elif node.type == "link":
                fragment = str(node.attrs["href"]).partition("#")[2]
                outline.linked_fragments.add(unquote(fragment))
                outline.linked_pages.add(linked_page(page, str(node.attrs["href"])))
            elif node.type == "math_block_label":
                items.append(_NumberedItem("math", node.info, node.content))
            elif directive := syntax.directive(node):
                if kind := _numbered_kind(directive):
                    items.append(_NumberedItem(kind, directive.label, directive.body))
                else:
                    _add_unnumbered(directive, page, outline)
    return items


def _add_heading(heading: SyntaxTreeNode, labels: list[str], page: str, outline: Outline) -> None:
    title = heading.children[0].content
    outline.titles.setdefault(page, title)
    outline.headings[page, default_slugify(title)] = title
    for label in labels:
        outline.labels[label] = Target(page, title)


def _add_unnumbered(directive: syntax.Directive, page: str, outline: Outline) -> None:
    if directive.name == "bibliography":
        outline.bibliography = page
    elif directive.name == "eval-rst":
        outline.site_only.add(page)
    elif directive.label:
        outline.labels[directive.label] = Target(page, directive.argument)


def _numbered_kind(directive: syntax.Directive) -> str:
    """Return the kind of numbered thing that a directive makes, or "" if it has no number."""
    name = directive.name
    if name.startswith("prf:") and name != "prf:proof" and "nonumber" not in directive.options:
        return name.removeprefix("prf:")
    if name in TABLES and directive.argument:  # the argument is its caption
        return "table"
    if name == "figure" or (name == "math" and directive.label):
        return name
    return ""

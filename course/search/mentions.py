"""Collect what each page already says about its subjects, while Sphinx reads it.

That is its terms in bold, the titles of its results and sections, and the glossary's entries.
`subjects.py` makes the index from them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_proof.nodes import NODE_TYPES

from course.book.contents import is_lesson

GLOSSARY = "chapters/glossary"
# A sentence of the glossary that gives other names for its term.
OTHER_NAMES = re.compile(r"Also called[^.]*$")


@dataclass(frozen=True)
class Place:
    """An anchor on a page, with the first anchor of the section or numbered item that holds it."""

    page: str
    anchor: str
    within: str


@dataclass(frozen=True)
class Result:
    """A numbered item with a title. Its kind is "theorem", "algorithm", "example" and so on."""

    kind: str
    title: str
    place: Place


@dataclass(frozen=True)
class GlossaryEntry:
    """A term, the words in italics in its entry, and its links, as a page and a target in it."""

    term: str
    other_names: list[str]
    related_terms: list[str]
    links: list[tuple[str, str]]


@dataclass
class Mentions:
    """What one page offers to the index. `places` has every anchor of the page."""

    is_lesson: bool = False
    places: dict[str, Place] = field(default_factory=dict)
    definitions: list[tuple[str, Place]] = field(default_factory=list)
    headings: list[tuple[str, Place]] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    glossary: list[GlossaryEntry] = field(default_factory=list)


def mentions_by_page(env: BuildEnvironment) -> dict[str, Mentions]:
    """Return the store of mentions, which Sphinx keeps with what it has read."""
    store: dict[str, Mentions] = vars(env).setdefault("subject_mentions", {})
    return store


def collect_mentions(app: Sphinx, doctree: nodes.document) -> None:
    """Note a page's mentions, and give each definition an anchor for the index to lead to."""
    page = app.env.docname
    found = mentions_by_page(app.env)[page] = Mentions()
    # In a lesson, bold type marks a definition. Elsewhere it marks such things as a button's name.
    found.is_lesson = is_lesson(app.srcdir, page)
    definitions = list(_definitions(doctree)) if found.is_lesson else []
    for term in definitions:
        _add_anchor(term, doctree)

    for node in doctree.findall(nodes.Element):
        if node["ids"] and (holder := _holder(node)):
            within = holder["ids"][0]
            for anchor in node["ids"]:
                found.places[anchor] = Place(page, within if node is holder else anchor, within)
            if node is holder and isinstance(node[0], nodes.title):
                _note_title(node, found)
    found.definitions = [(_text(term), found.places[term["ids"][0]]) for term in definitions]
    if page == GLOSSARY:
        found.glossary = list(_glossary_entries(doctree))


def _note_title(node: nodes.Element, found: Mentions) -> None:
    title, place = _text(node[0]), found.places[node["ids"][0]]
    if isinstance(node, nodes.section):
        found.headings.append((title, place))
    elif title:
        found.results.append(Result(node["realtype"], title[1:-1], place))  # without its brackets


def _lineage(node: nodes.Element) -> Iterator[nodes.Element]:
    while node is not None:
        yield node
        node = node.parent


def _holder(node: nodes.Element) -> nodes.Element | None:
    """Return the nearest section or numbered item. The body of a box is a section with no title."""
    for outer in _lineage(node):
        is_section = isinstance(outer, nodes.section) and isinstance(
            next(iter(outer.children), None), nodes.title
        )
        if outer["ids"] and (is_section or type(outer) in NODE_TYPES.values()):
            return outer
    return None


def _definitions(doctree: nodes.document) -> Iterator[nodes.strong]:
    """Yield the terms in bold. Bold type that starts a note or ends a sentence is only a label."""
    for bold in doctree.findall(nodes.strong):
        is_aside = any(
            type(outer) is nodes.admonition
            or outer.get("design_component") == "dropdown"
            or isinstance(outer, nodes.Invisible)  # text that is only for a slide
            for outer in _lineage(bold)
        )
        if _holder(bold) and not is_aside and not bold.astext().endswith(tuple(".,:?!")):
            yield bold


def _add_anchor(term: nodes.strong, doctree: nodes.document) -> None:
    anchor = nodes.make_id(f"defined {term.astext()}")
    while anchor in doctree.ids:
        anchor += "-again"
    term["ids"].append(anchor)
    doctree.ids[anchor] = term


def _glossary_entries(doctree: nodes.document) -> Iterator[GlossaryEntry]:
    for entry in doctree.findall(nodes.paragraph):
        term = entry.next_node(nodes.strong)
        if term is None or not entry.astext().startswith(term.astext()):
            continue
        other_names: list[str] = []
        related_terms: list[str] = []
        before = ""
        for child in entry.children:
            if isinstance(child, nodes.emphasis):
                is_other_name = OTHER_NAMES.search(" ".join(before.split()))
                (other_names if is_other_name else related_terms).append(_text(child))
            before += child.astext()
        links = [_target(link) for link in entry.findall(addnodes.pending_xref)]
        yield GlossaryEntry(_text(term).removesuffix("."), other_names, related_terms, links)


def _target(link: addnodes.pending_xref) -> tuple[str, str]:
    """Return a link's page and heading, or an empty page and a label."""
    if link.get("refdomain") == "doc":
        return link["reftarget"], link.get("reftargetid") or ""
    return "", link["reftarget"]


def _text(node: nodes.Node) -> str:
    return " ".join(node.astext().split())

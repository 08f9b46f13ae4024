"""Link each technical term to the glossary, where a chapter first uses it.

This is done when a page is written, so a source needs no markup. `book/glossary_terms.py` finds the
terms in the text.
"""

import html
import posixpath
from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_design.dropdown import dropdown_main

from course.book.build_errors import stopping_the_build
from course.book.contents import is_lesson
from course.book.glossary_terms import Terms, read_rules

GLOSSARY = "chapters/glossary"
# These hold no prose, or no link, or text that the reader may never unfold.
PASSED_OVER = (
    nodes.Invisible,  # comments, and text that is only for a slide
    nodes.title,
    nodes.rubric,
    nodes.literal,
    nodes.literal_block,
    nodes.math,
    nodes.math_block,
    nodes.raw,
    nodes.system_message,
    nodes.compound,  # the answers of a warm-up
    dropdown_main,
)


def note_entries(app: Sphinx, doctree: nodes.document) -> None:
    """Note the anchor of each entry of the glossary. An entry begins with its term in bold."""
    if app.env.docname != GLOSSARY:
        return
    anchors = {}
    for entry in doctree.findall(nodes.paragraph):
        bold = entry.next_node(nodes.strong)
        if bold is not None and entry.astext().startswith(bold.astext()):
            term = bold.astext().removesuffix(".")
            if not entry["ids"]:
                entry["ids"].append(nodes.make_id(f"term-{term}"))
            anchors[term] = entry["ids"][0]
    app.env.metadata[GLOSSARY]["anchors"] = anchors


def link_terms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Turn the first use of each term on a chapter's page into a link."""
    anchors = app.env.metadata.get(GLOSSARY, {}).get("anchors")
    if app.builder.format != "html" or not anchors or not is_lesson(app.srcdir, page):
        return
    with stopping_the_build():
        terms = Terms(anchors, read_rules(app.srcdir))
    glossary = app.builder.get_relative_uri(page, GLOSSARY)
    addresses = {term: f"{glossary}#{anchor}" for term, anchor in anchors.items()}
    unlinked = dict(addresses)
    for piece in list(_prose(doctree)):
        if isinstance(piece, nodes.Text):
            _link_first_uses(piece, terms, posixpath.basename(page), unlinked)
        elif (term := terms.named(piece.astext())) and "primer" in piece.get("refuri", ""):
            _preview_definition(piece, addresses[term])


def _prose(element: nodes.Element) -> Iterator[nodes.Text | nodes.reference]:
    """Yield the text that may take a link, and the links that are there, in the page's order."""
    for child in element.children:
        if isinstance(child, nodes.Text | nodes.reference):
            yield child
        elif isinstance(child, nodes.Element) and not _is_passed_over(child):
            yield from _prose(child)


def _is_passed_over(element: nodes.Element) -> bool:
    # A click on an option of a warm-up must choose it.
    return isinstance(element, PASSED_OVER) or "warm-up-options" in element["classes"]


def _link_first_uses(piece: nodes.Text, terms: Terms, page: str, unlinked: dict[str, str]) -> None:
    """Link each term of `unlinked` that this piece of text uses, and remove it from there."""
    text = piece.astext()
    replacement: list[nodes.Node] = []
    done = 0
    for term, start, end in terms.uses(text, page, _text_before(piece)):
        if term in unlinked:
            link = nodes.reference("", text[start:end], internal=True, refuri=unlinked.pop(term))
            link["classes"].append("glossary-link")
            replacement += [nodes.Text(text[done:start]), link]
            done = end
    if replacement:
        place = _place_of(piece)
        piece.parent[place : place + 1] = [*replacement, nodes.Text(text[done:])]


def _place_of(piece: nodes.Node) -> int:
    """Return a node's place in its parent. `index` would find an earlier text that is equal."""
    return next(n for n, sibling in enumerate(piece.parent.children) if sibling is piece)


def _text_before(piece: nodes.Node) -> str:
    """Return the paragraph's text before a piece, which may be outside its bold or italics."""
    before = "".join(sibling.astext() for sibling in piece.parent.children[: _place_of(piece)])
    if before:
        return before
    return _text_before(piece.parent) if isinstance(piece.parent, nodes.Inline) else ""


def _preview_definition(link: nodes.reference, address: str) -> None:
    """Let an author's link from a term to the primer show the term's definition as its preview."""
    opening = nodes.raw("", f'<span data-preview="{html.escape(address)}">', format="html")
    place = _place_of(link)
    link.parent[place : place + 1] = [opening, link, nodes.raw("", "</span>", format="html")]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", note_entries, priority=900)
    app.connect("doctree-resolved", link_terms)

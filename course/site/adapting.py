"""Apply an instructor's changes: the course's names, omitted chapters, and pages of their own.

The text of each is written in `course/book/`, which the notebooks use too.
"""

# mypy: allow-untyped-calls
import functools
import html
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import nbformat
from docutils import nodes
from nbformat.v4 import new_markdown_cell, new_notebook
from pygments.lexers import find_lexer_class_by_name
from pygments.util import ClassNotFound
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from course.book.build_errors import stopping_the_build
from course.book.contents import OMITTED
from course.book.contents_mistakes import refuse_mistakes_in_contents
from course.book.names import LICENCE_ADDRESS, credit, landing_page
from course.book.omissions import notes, page_label, short_page
from course.book.outline import Target
from course.book.own_pages import tidy_source
from course.book.sources import Book

logger = logging.getLogger(__name__)


@functools.lru_cache(maxsize=1)
def book_of(app: Sphinx) -> Book:
    """Return one `Book` for the whole build, since its outline is slow to read."""
    return Book(Path(app.srcdir))


def check_settings(app: Sphinx, config: Config) -> None:
    """Stop at a mistake before any page is run, and say what depends on an omitted chapter."""
    with stopping_the_build():
        config.html_title = book_of(app).names.title
        config.myst_dmath_double_inline = True  # as in Jupyter, $$ needs no blank line around it
        refuse_mistakes_in_contents(book_of(app))
        for note in notes(book_of(app)):
            logger.info("Note: %s", note)


def adapt_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replace the text of a page. Sphinx passes it as the one item of `source`."""
    book = book_of(app)
    page, path = book.contents.get(docname), Path(app.env.doc2path(docname))
    if page and page.is_omitted:
        source[0] = short_page(book, page)
        if path.suffix == ".ipynb":
            source[0] = _as_notebook(source[0])
    elif not docname.startswith("exercises/"):
        with stopping_the_build():
            source[0] = tidy_source(source[0], path, is_own=bool(page and page.is_own))
        if docname == app.config.root_doc and path.suffix == ".md":
            source[0] = landing_page(source[0], book.names)


def _as_notebook(text: str) -> str:
    return str(nbformat.writes(new_notebook(cells=[new_markdown_cell(text)])))


def redirect_references(app: Sphinx, doctree: nodes.document) -> None:
    """Send each reference into an omitted page to the short page, with the words that it had."""
    book = book_of(app)
    for link in doctree.findall(addnodes.pending_xref):
        target = _target_of(book, link)
        if target is None or not book.contents[target.page].is_omitted:
            continue
        words: list[nodes.Node] = [nodes.Text(target.name)]
        if link.get("refexplicit") and link["reftype"] == "numref":
            text = link.astext().replace("%s", target.number).replace("{number}", target.number)
            words = [nodes.Text(text)]
        elif link.get("refexplicit"):
            words = list(link[0].children)
        link[:] = [nodes.inline("", "", *words)]
        link.attributes.update(
            refdomain=None, reftype="myst", reftarget=page_label(target.page), refexplicit=True
        )


def mark_links_to_omitted_pages(app: Sphinx, doctree: nodes.document) -> None:
    """Add "(omitted)" to such a link in an appendix, which still describes the whole book."""
    pages = book_of(app).contents
    if app.env.docname not in pages or not pages[app.env.docname].is_appendix:
        return
    omitted = [name for name, page in pages.items() if page.is_omitted]
    targets = {*omitted, *map(page_label, omitted)}
    for link in doctree.findall(addnodes.pending_xref):
        # A link with no words of its own takes the short page's title, which says it already.
        if link["reftarget"] in targets and link.get("refexplicit"):
            link[0] += nodes.Text(OMITTED)


def _target_of(book: Book, link: addnodes.pending_xref) -> Target | None:
    """Return the place inside a page that a link leads to, if the outline knows it."""
    outline, name = book.outline, link["reftarget"]
    if link.get("refdomain") == "doc":
        anchor = link.get("reftargetid")
        if not anchor or name not in outline.titles:
            return None
        return Target(name, outline.headings.get((name, anchor), outline.titles[name]))
    if link["reftype"] in ("myst", "ref", "numref", "eq"):
        return outline.labels.get(name)
    return None


def decode_picture_names(_app: Sphinx, doctree: nodes.document) -> None:
    """Undo MyST's encoding of spaces and accents in a picture's name, which hides its file."""
    for image in doctree.findall(nodes.image):
        if not urlsplit(image["uri"]).scheme:
            image["uri"] = unquote(image["uri"])


def accept_any_listing(app: Sphinx, doctree: nodes.document) -> None:
    """Show an instructor's listing as it is, even if Pygments cannot colour it."""
    page = book_of(app).contents.get(app.env.docname)
    if not (page and page.is_own):
        return
    for listing in doctree.findall(nodes.literal_block):
        listing["force"] = True
        try:
            find_lexer_class_by_name(listing.get("language", "text"))
        except ClassNotFound:
            listing["language"] = "text"


def add_credit(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    """Add the credit to the footer of an altered book, after the instructor's own footer."""
    if text := credit(Path(app.srcdir)):
        link = f'<a href="{LICENCE_ADDRESS}">{LICENCE_ADDRESS}</a>'
        paragraph = f'<p class="credit">{html.escape(text).replace(LICENCE_ADDRESS, link)}</p>'
        context["theme_extra_footer"] = f"{context.get('theme_extra_footer') or ''}{paragraph}"


def setup(app: Sphinx) -> None:
    app.add_config_value("omitted_chapters", [], "env", types=Any)
    app.connect("config-inited", check_settings, priority=400)
    app.connect("source-read", adapt_source, priority=400)
    app.connect("doctree-read", redirect_references, priority=400)
    app.connect("doctree-read", mark_links_to_omitted_pages, priority=400)
    app.connect("doctree-read", decode_picture_names, priority=400)
    app.connect("doctree-read", accept_any_listing)
    app.connect("html-page-context", add_credit)

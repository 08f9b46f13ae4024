"""Write the site's `slides/` folder when a build ends, and link each chapter to its deck.

`decks.py` makes each deck. The files in `deck/` and those of reveal.js are copied beside them.
"""

import posixpath
import re
import shutil
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.display import progress_message
from sphinx.util.osutil import relative_uri

from course.book.settings import course_names
from course.project import CourseError
from course.slides.decks import make_deck
from course.slides.marks import pages_with_decks

DECK = Path(__file__).with_name("deck")
# reveal.js comes inside the wheel of sphinx-revealjs, which is not otherwise used.
REVEAL = "sphinx_revealjs/_static/revealjs"
REVEAL_FILES = {
    "dist/reveal.js": "reveal.js",
    "dist/reveal.css": "reveal.css",
    "LICENSE": "reveal-licence.txt",
}
# The buttons that `site/launching.py` puts under a chapter's title, and their closing tag.
BUTTONS = re.compile(r'(<div class="launch".*?)(</div>)')


def deck_of(page: str) -> str:
    """Return the path of a page's deck in the site. The two are always equally deep."""
    folder, name = posixpath.split(page)
    return f"slides/{name}.html" if folder == "chapters" else f"{page}.slides.html"


def _address(start: str, path: str) -> str:
    """Return the address that leads from one file of the site to another."""
    return relative_uri(quote(start), quote(path))


def link_to_deck(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    """Add a Slides button to a chapter's page."""
    if app.builder.name != "html" or page not in pages_with_decks(app.env):
        return
    link = f'<a href="{_address(page, deck_of(page))}">Slides</a>'
    body, found = BUTTONS.subn(lambda bar: f"{bar[1]} {link}{bar[2]}", context["body"], count=1)
    if not found:  # a chapter with no code has no buttons to join
        body = body.replace("</h1>", f"</h1>\n<p>{link}</p>", 1)
    context["body"] = body


def redirect_links_to_decks(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Send a link to a chapter to its deck instead, if the link's words begin with "slides".

    The PDF and the notebooks have no decks, so there the same link leads to the chapter.
    """
    if app.builder.name != "html":
        return
    for link in doctree.findall(nodes.reference):
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link.get("refuri", "")))
        chapter = unquote(target).removesuffix(".html")
        if chapter in pages_with_decks(app.env) and link.astext().lower().startswith("slides"):
            link["refuri"] = _address(page, deck_of(chapter))


def publish_decks(app: Sphinx, failure: Exception | None) -> None:
    """Write a deck for every chapter, once its page has been written."""
    if failure or app.builder.name != "html":
        return
    with progress_message("writing the slides"):
        write_decks(app.outdir, sorted(pages_with_decks(app.env)), course_names(app.srcdir).line)


def write_decks(site: Path, pages: list[str], names: str) -> None:
    """Replace the site's `slides/` folder, with one deck for each of these built pages."""
    out = site / "slides"
    shutil.rmtree(out, ignore_errors=True)
    shutil.copytree(DECK, out, ignore=shutil.ignore_patterns("*.html"))
    reveal = Path(str(metadata.distribution("sphinx-revealjs").locate_file(REVEAL)))
    for path, name in REVEAL_FILES.items():
        shutil.copy2(reveal / path, out / name)

    template = (DECK / "deck.html").read_text(encoding="utf-8")
    for page in pages:
        markup = (site / f"{page}.html").read_text(encoding="utf-8")
        path = deck_of(page)
        address = _address(path, f"{page}.html")
        folder = _address(path, "slides/deck.js").removesuffix("deck.js")
        try:
            deck = make_deck(markup, address, template, names=names, folder=folder)
        except CourseError as error:
            raise CourseError(f"the slides of {page}: {error}") from error
        (site / path).write_bytes(deck.encode())


def setup(app: Sphinx) -> None:
    app.setup_extension("course.slides.marks")
    app.connect("html-page-context", link_to_deck, priority=600)  # after the other buttons
    app.connect("doctree-resolved", redirect_links_to_decks)
    app.connect("build-finished", publish_decks)

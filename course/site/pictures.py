"""Make pictures load only when they are needed: sliders' frames, figures and chapters' covers.

Frames and covers become files in `_pictures/`, which `fresh_start.py` removes before each build.
So no picture stays after the solution or the slider that it came from has gone.
"""

import base64
import hashlib
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from PIL import Image
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from course.book.contents import omitted_pages
from course.book.omissions import NOT_IN_COURSE

FOLDER = "_pictures"
CARDS = "chapter-cards"  # the class of a list whose items each link to a chapter
COVER_WIDTH = 480  # pixels
COVER_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp")  # Pillow cannot read SVG
# The output of `explore`: an image, then its controls, then its frames as JSON in a script.
SLIDER = re.compile(
    r'(<div class="explore"><img) src="[^"]*"(.*"application/json">)(.*)(</script>)'
)
# The start of the tag of a figure that has no size of its own. The group is its file's name.
FIGURE = re.compile(r'<img (?=[^>]*\bsrc="[./]*_images/([^"]+\.png)")(?![^>]*\b(?:style|width)=)')


def write_pictures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Write the page's frames and covers to files, and put their addresses in the page."""
    if app.builder.format != "html":
        return
    for raw in doctree.findall(nodes.raw):
        markup = raw.astext()
        if slider := SLIDER.match(markup):
            raw[:] = [nodes.Text(_with_files(app, page, slider) + markup[slider.end() :])]
    for card in _cards(doctree):
        _add_cover(app, page, card)


def _cards(doctree: nodes.document) -> Iterator[nodes.list_item]:
    for element in doctree.findall(nodes.Element):
        if CARDS in element["classes"]:
            yield from element.findall(nodes.list_item)


def _with_files(app: Sphinx, page: str, slider: re.Match[str]) -> str:
    """Return the markup of `explore`, with addresses in place of its pictures."""
    image, between, script, end = slider.groups()
    data = json.loads(script)
    data["frames"] = [
        save_picture(app, page, base64.b64decode(png), "png") for png in data["frames"]
    ]
    script = json.dumps(data).replace("<", "\\u003c")  # or a label could end the script
    return f'{image} loading="lazy" src="{data["frames"][data["first"]]}"{between}{script}{end}'


def save_picture(app: Sphinx, page: str, content: bytes, suffix: str) -> str:
    """Write a picture and return its address. Its name is a digest, so no cache can be stale."""
    name = f"{FOLDER}/{page}/{hashlib.sha256(content).hexdigest()[:12]}.{suffix}"
    (app.outdir / name).parent.mkdir(parents=True, exist_ok=True)
    (app.outdir / name).write_bytes(content)
    return relative_uri(app.builder.get_target_uri(page), name)


def note_cover(app: Sphinx, doctree: nodes.document) -> None:
    """Note the page's first figure as its cover, or else its first picture with no caption.

    A set has no cover, because its figures are solutions.
    """
    page = app.env.docname
    if page.startswith("exercises/"):
        return
    for part in [*doctree.findall(nodes.figure), doctree]:
        for image in part.findall(nodes.image):
            file = app.srcdir / image["uri"]
            if file.suffix.lower() in COVER_SUFFIXES and file.is_file():
                app.env.metadata[page]["cover"] = image["uri"]
                return


def note_pages_of_cards(_app: Sphinx, doctree: nodes.document) -> None:
    """Note on each card the page that it links to, before Sphinx turns that into an address."""
    for card in _cards(doctree):
        link = card.next_node(addnodes.pending_xref)
        card["page"] = link["reftarget"] if link else ""


def _add_cover(app: Sphinx, page: str, card: nodes.list_item) -> None:
    if card["page"] in omitted_pages(app.srcdir):
        card["classes"].append("omitted")
        card += nodes.paragraph("", f"{NOT_IN_COURSE.capitalize()}.")
        return
    cover = app.env.metadata.get(card["page"], {}).get("cover")
    if not cover:
        return
    with Image.open(app.srcdir / cover) as figure:
        paper = Image.new("RGBA", figure.size, "white")  # to show through what is transparent
        small = Image.alpha_composite(paper, figure.convert("RGBA")).convert("RGB")
    width = COVER_WIDTH * (2 if card is card.parent[0] else 1)  # the first card is twice as wide
    small.thumbnail((width, width), Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    small.save(buffer, format="WEBP", quality=80, method=2)
    address = save_picture(app, page, buffer.getvalue(), "webp")
    card.insert(0, nodes.raw("", f'<img loading="lazy" src="{address}" alt="">', format="html"))


def defer_figures(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    """Make each figure load late, and give its size so that the text does not then move."""
    sources = {name: Path(app.srcdir, source) for source, name in app.builder.images.items()}

    def deferred(tag: re.Match[str]) -> str:
        if tag[1] not in sources:
            return tag[0]
        with Image.open(sources[tag[1]]) as figure:
            return f'<img loading="lazy" width="{figure.width}" height="{figure.height}" '

    if "body" in context:
        context["body"] = FIGURE.sub(deferred, context["body"])


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", note_cover, priority=900)  # after the images have been found
    app.connect("doctree-read", note_pages_of_cards, priority=900)
    app.connect("doctree-resolved", write_pictures)
    app.connect("html-page-context", defer_figures)

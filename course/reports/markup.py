"""Turn a written answer or a comment into HTML that is safe to show, and that drops no word.

An answer from a set's page is plain text with TeX. Anything else is Markdown, which
`markdown_rules.py` parses. Any block of it that would still lose a word is shown as plain text.
"""

import html
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from markupsafe import Markup

from course.reports.markdown_rules import BOOK_PARSER, STUDENT_PARSER
from course.reports.maths import Formula, formula_html
from course.reports.outline import STAND_IN, Insert, Outline
from course.reports.pictures import Picture, Pictures, picture_html

BLANK_LINES = re.compile(r"\n(?:[ \t]*\n)+")
TAG = re.compile(r"<[^<>]*>")
# Markdown may act on spaces and on ASCII's punctuation. Every other character must be shown.
NOT_MARKUP = re.compile(r"[^\s!-/:-@\[-`{-~]")
CODE = re.compile(r"<code>.*?</code>", re.DOTALL)
STAND_IN_WITH_BREAKS = re.compile(rf"(?:<br>\n|\n)?{STAND_IN.pattern}(?:<br>\n|\n)?")
# Each of these blocks reads from the right if its first letter does.
HAS_DIRECTION = ("paragraph_open", "bullet_list_open", "ordered_list_open", "table_open")
# The tags that course/notebooks/markdown.py writes, for folds and anchors. A fold is shown open.
BOOK_TAG = re.compile(r'</?(details|summary)>|<p></p>|<a id="[^"]+"></a>')
TABLE = re.compile(r"<table.*?</table>", re.DOTALL)


class Block(NamedTuple):
    """A paragraph, a list, a table or the like. Both of its forms still hold their stand-ins."""

    source: str
    html: str


def render(
    source: str,
    attachments: Mapping[str, str] | None = None,
    extra_pictures: Mapping[str, str] | None = None,
    *,
    is_plain_text: bool = False,
) -> Markup:
    """Return a student's or a marker's text as safe HTML. `Outline` describes the arguments."""
    outline = Outline(source, attachments, extra_pictures, is_plain_text=is_plain_text)
    text = _fill("".join(block.html for block in blocks(outline)), outline)
    loose = (picture_html(Picture("", address, "")) for address in outline.loose_pictures)
    return Markup(text + "".join(f"<p>{picture}</p>" for picture in loose))


def render_book(source: str) -> Markup:
    """Return some Markdown from the book as HTML."""
    outline = Outline(BOOK_TAG.sub("", source))
    return Markup(_fill(BOOK_PARSER.render(outline.text), outline))


def as_typed(source: str) -> str:
    """Return the text with no change, except for a short name in place of a pasted picture."""
    return Pictures({}, {}).extract_pasted(source)


def blocks(outline: Outline) -> Iterator[Block]:
    """Yield the outermost blocks of a text. Every line that is not blank is in one of them."""
    if outline.is_plain_text:
        paragraphs = BLANK_LINES.split(outline.text)
        yield from (_plain_block(paragraph) for paragraph in paragraphs if paragraph.strip())
        return
    tokens, lines = STUDENT_PARSER.parse(outline.text), outline.text.split("\n")
    for token in tokens:
        if token.type in HAS_DIRECTION and not token.level:
            token.attrs = {"dir": "auto"}
    starts = [(i, token.map[0]) for i, token in enumerate(tokens) if token.map and not token.level]
    for (first, top), (last, bottom) in itertools.pairwise([*starts, (len(tokens), len(lines))]):
        source = "\n".join(lines[top:bottom]).rstrip()
        shown = STUDENT_PARSER.renderer.render(tokens[first:last], STUDENT_PARSER.options, {})
        if NOT_MARKUP.findall(visible_text(shown)) == NOT_MARKUP.findall(source):
            yield Block(source, TABLE.sub(r'<div class="scrolls">\g<0></div>', shown))
        else:  # for example, a table's row has more cells than its header
            yield _plain_block(source)


def visible_text(shown: str) -> str:
    """Return the text of some HTML."""
    return html.unescape(TAG.sub("", shown))


def _plain_block(source: str) -> Block:
    text = html.escape(source.strip("\n").replace("\\$", "$"), quote=False)
    return Block(source, f'<p class="plain" dir="auto">{text}</p>\n')


def _fill(shown: str, outline: Outline) -> str:
    """Put the formulas and the pictures in place of their stand-ins."""

    def within_code(insert: Insert) -> str:
        is_shown = isinstance(insert, Picture) and insert.address
        return _insert_html(insert) if is_shown else html.escape(insert.source)

    def with_breaks(match: re.Match[str]) -> str:
        insert = outline.insert_of(match)
        inserted = _insert_html(insert)
        if isinstance(insert, Formula) and insert.display and inserted.startswith("<span"):
            return inserted  # It has a line of its own already.
        return STAND_IN.sub(lambda _: inserted, match[0])

    shown = CODE.sub(lambda code: outline.fill(code[0], within_code), shown)
    return STAND_IN_WITH_BREAKS.sub(with_breaks, shown)


def _insert_html(insert: Insert) -> str:
    return formula_html(insert) if isinstance(insert, Formula) else picture_html(insert)

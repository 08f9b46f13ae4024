"""Find the formulas in a text and draw them, by the same rules as the preview on a set's page.

A formula becomes an SVG drawing, which needs no script and no font. Beside it is hidden MathML, for
screen readers and for searching. `mathjax.py` runs the JavaScript that does the work.
"""

import functools
import html
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from course.book.names import as_markdown
from course.reports import mathjax

MAX_SECONDS = 10  # for one formula; a long one takes about a hundredth of a second
KEPT_DRAWINGS = 2000  # of about 10 kB each
MAY_HOLD_FORMULA = re.compile(r"[$\\]")
GLYPH = re.compile(r'<path id="(?P<id>MJX-[^"]+)" d="[^"]*"></path>')
# An HTML page needs no namespaces, and work.css needs the name of no node but a table.
NEEDLESS_ATTRIBUTE = re.compile(
    r' (?:xmlns(?::xlink)?|data-mjx-texclass|role|focusable)="[^"<>]*"(?=[^<>]*>)'
    r'| data-mml-node="(?!mtable)\w+"(?=[^<>]*>)'
)
BETWEEN_TAGS = re.compile(r">\n *<")


class Formula(NamedTuple):
    """A formula in a text."""

    source: str  # as it was typed, with its delimiters
    tex: str
    display: bool  # whether it has a line of its own


class Drawing(NamedTuple):
    """A formula that has been typeset."""

    svg: str
    mathml: str


def split_formulas(text: str, *, is_markdown: bool) -> list[str | Formula]:
    """Return the text's words and formulas, in order."""
    if not MAY_HOLD_FORMULA.search(text):
        return [text] if text else []
    try:
        pieces = mathjax.call("splitFormulas", text, is_markdown)
    except mathjax.NoResult:
        return [text]
    return [Formula(**piece) if "tex" in piece else piece["source"] for piece in pieces]


@functools.lru_cache(maxsize=KEPT_DRAWINGS)
def draw(formula: Formula) -> Drawing | None:
    """Return the formula typeset, or None if it must be shown as it was typed."""
    try:
        drawn = mathjax.call("typeset", formula.tex, formula.display, seconds=MAX_SECONDS)
    except mathjax.NoResult:
        return None
    if not drawn:
        return None
    svg, mathml = (NEEDLESS_ATTRIBUTE.sub("", drawn[form]) for form in ("svg", "mathML"))
    return Drawing(
        svg.replace("<svg", '<svg aria-hidden="true"', 1), BETWEEN_TAGS.sub("><", mathml)
    )


def formula_html(formula: Formula) -> str:
    """Return the formula's drawing, or its source if it has none."""
    drawing = draw(formula)
    if not drawing:
        return f'<code class="tex" dir="ltr">{html.escape(formula.source)}</code>'
    classes = "formula displayed" if formula.display else "formula"
    return f'<span class="{classes}" dir="ltr"><span>{drawing.svg}</span>{drawing.mathml}</span>'


def without_repeated_glyphs(page: Iterable[str]) -> Iterator[str]:
    """Yield a page's pieces with only the first outline of each glyph, which all formulas share."""
    seen = set()

    def keep_first(glyph: re.Match[str]) -> str:
        if glyph["id"] in seen:
            return ""
        seen.add(glyph["id"])
        return glyph[0]

    return (GLYPH.sub(keep_first, piece) for piece in page)


def escape_markdown(words: str) -> str:
    """Return Markdown that Jupyter shows as the words are. They are taken to begin a paragraph."""
    try:
        return str(mathjax.call("escapeMarkdown", f"\n\n{words}"))[2:]
    except mathjax.NoResult:
        return "  \n".join(map(as_markdown, words.split("\n")))

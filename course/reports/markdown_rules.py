"""The Markdown parsers of `markup.py`. Neither accepts HTML, so every tag is one that we wrote.

Students write mathematics in prose, where ordinary Markdown would swallow words and signs. So
`STUDENT_PARSER` has no links, entities or quotations, and shows the marker of each list item and
heading as it was typed. `BOOK_PARSER` is for our own text, which is written as ordinary Markdown.
"""

import html
import re
from collections.abc import Sequence
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from course.reports.outline import CLOSE, OPEN
from course.reports.pictures import WEB_ADDRESS

MATHS_SIGNS = "\u2200-\u230b"  # a range with the root, the sum, and the floor's brackets
# Signs that Markdown would take for emphasis or for an escape, and that a student means as typed.
LITERAL_SIGNS = re.compile(
    # p**2, 2*(1-p), x**-1
    rf"(?<=[\w)\]}}|!'%{MATHS_SIGNS}{CLOSE}])\*\*?(?=[-+.]?[\w(\[{{|\\{MATHS_SIGNS}{OPEN}])"
    r"|(?<=[\^_])\*|(?<=\^[{(])\*|(?<=\()\*+(?=\))"  # f^*(x), and (*) as a label
    r"|(?<=[)\]}|])_(?=[\w({])|(?<=[^\W_])_(?=[({\[])"  # (x)_i, x_{i}
    r"|(?<=[ (\[,])_(?=[,)\]])"  # for _, x in pairs
    r"|(?<=[\w)\]}])\\(?=\[[^\\\]]*[\])])"  # R\[0, 1]
    r"|\\\\(?!\$)|\\(?=[({},;:%'\"/?@^\n])|(?<!\d)\\(?=\))"  # A \(B), \{1, 2\}
)
ESCAPED_DOLLAR = "\\\\$"  # as Jupyter needs it
INDENT = re.compile(r"(?<=\n)[ \t]+")
# The parser's rules that would hide a sign, or the words of an address or a definition.
SWALLOWING_RULES = ("link", "image", "autolink", "reference", "entity", "blockquote", "lheading")


def _parse_literal_signs(state: StateInline, silent: bool) -> bool:
    """Keep any `LITERAL_SIGNS` at `state.pos`. This is an inline rule of markdown-it."""
    if state.src.startswith(ESCAPED_DOLLAR, state.pos):
        text, end = "$", state.pos + len(ESCAPED_DOLLAR)
    elif signs := LITERAL_SIGNS.match(state.src, state.pos, state.posMax):
        text, end = signs[0], signs.end()
    else:
        return False
    if not silent:
        state.pending += text
    state.pos = end
    return True


def with_visible_indents(paragraph: str) -> str:
    """Return a paragraph whose lines keep their indents, on which an algorithm's steps depend."""
    return INDENT.sub(lambda indent: "\N{NO-BREAK SPACE}" * len(indent[0].expandtabs(4)), paragraph)


def _keep_indents(state: StateCore) -> None:
    for token in state.tokens:
        if token.type == "inline":
            token.content = with_visible_indents(token.content)


def _render_link_start(_renderer: Any, tokens: Sequence[Token], index: int, *_unused: Any) -> str:
    """Open a link. Only a web or e-mail address is kept, so that a link cannot run a script."""
    address = str(tokens[index].attrs.get("href", ""))
    if not WEB_ADDRESS.match(address):
        return "<a>"
    return f'<a href="{html.escape(address)}" target="_blank" rel="noopener noreferrer">'


def _render_item_start(_renderer: Any, tokens: Sequence[Token], index: int, *_unused: Any) -> str:
    marker = tokens[index].info + tokens[index].markup  # such as "3." or "-"
    return f'<li><span class="marker">{marker}</span> <div>'


def _render_heading_start(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    return f'<p class="heading" dir="auto"><span class="marker">{tokens[index].markup}</span> '


def _render_fence(_renderer: Any, tokens: Sequence[Token], index: int, *_unused: Any) -> str:
    label, code = html.escape(tokens[index].info.strip()), html.escape(tokens[index].content)
    first_line = f'<span class="marker">{label}</span>\n' if label else ""
    return f"<pre><code>{first_line}{code}</code></pre>\n"


def _student_parser() -> MarkdownIt:
    # This preset has tables, and treats HTML as text.
    parser = MarkdownIt("js-default", {"linkify": True, "breaks": True}).enable("linkify")
    parser.disable(list(SWALLOWING_RULES))
    assert parser.linkify, "linkify-it-py is installed"
    parser.linkify.set({"fuzzy_link": False})  # otherwise a name such as np.int would be a link
    parser.core.ruler.before("inline", "indents", _keep_indents)
    parser.inline.ruler.before("escape", "literal_signs", _parse_literal_signs)
    parser.add_render_rule("link_open", _render_link_start)
    parser.add_render_rule("list_item_open", _render_item_start)
    parser.add_render_rule("list_item_close", lambda *_: "</div></li>\n")
    parser.add_render_rule("heading_open", _render_heading_start)
    parser.add_render_rule("heading_close", lambda *_: "</p>\n")
    parser.add_render_rule("fence", _render_fence)
    return parser


def _book_parser() -> MarkdownIt:
    parser = MarkdownIt("js-default").disable("image")
    parser.add_render_rule("link_open", _render_link_start)
    return parser


STUDENT_PARSER = _student_parser()
BOOK_PARSER = _book_parser()

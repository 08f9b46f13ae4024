"""Parse MyST Markdown as the site does, but without Sphinx.

The outline, the notebooks and the linter all read pages through this module. It also makes the
parser say where each role and link starts and ends, so that `references.py` can replace it.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
from docutils.parsers.rst.directives.misc import TestDirective
from markdown_it import MarkdownIt, rules_inline
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.myst_role.index import myst_role
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.directives import parse_directive_text
from myst_parser.parsers.mdit import create_md_parser
from nbformat import NotebookNode

from course.book.own_pages import tidy_markdown, tidy_notebook
from course.project import CourseError

EXTENSIONS = {"attrs_block", "colon_fence", "dollarmath"}
# Directives whose body is not Markdown.
VERBATIM = {"code", "code-block", "code-cell", "eval-rst", "math", "raw", "toctree", "verify"}

Rule = Callable[[StateInline, bool], bool]


@dataclass(frozen=True)
class Span:
    """A role or a link, at `source[start:end]`. A link's own text is its `label`."""

    start: int
    end: int
    token: Token
    label: str


@dataclass(frozen=True)
class Directive:
    """A block such as `:::{name} argument`, with its options and the text inside it."""

    name: str
    argument: str
    options: dict[str, Any]
    body: str

    @property
    def label(self) -> str:
        return str(self.options.get("label") or self.options.get("name") or "")


def parse_page(source: str) -> NotebookNode:
    """Return a page's cells as a notebook. A page without code is one Markdown cell."""
    page: NotebookNode = jupytext.reads(source, fmt="md:myst")
    return page


def read_page(path: Path) -> NotebookNode:
    """Return the cells of the page in this `.md` or `.ipynb` file, as a notebook."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        if path.suffix == ".ipynb":
            return tidy_notebook(text, path)
        return parse_page(tidy_markdown(text, path))
    except CourseError:
        raise
    except UnicodeError as error:
        raise CourseError(f"{path.name} is not UTF-8 text; save it as UTF-8") from error
    except Exception as error:  # jupytext's parsing errors share no base class
        raise CourseError(f"cannot read {path.name} as a MyST page: {error}") from error


def blocks(source: str, env: dict[str, Any] | None = None) -> list[SyntaxTreeNode]:
    """Return the top-level blocks. `env` collects the definitions of reference-style links."""
    return SyntaxTreeNode(_parser().parse(source, env)).children


def walk(source: str) -> Iterator[SyntaxTreeNode]:
    """Yield every node in reading order, including those inside directives."""
    for block in blocks(source):
        for node in block.walk():
            yield node
            found = directive(node)
            if found and found.name not in VERBATIM:
                yield from walk(found.body)


def directive(node: SyntaxTreeNode) -> Directive | None:
    """Return the directive that this node is, or None if it is something else."""
    if node.type not in ("fence", "colon_fence"):
        return None
    name, _, argument = node.info.strip().partition(" ")
    if not (name.startswith("{") and name.endswith("}")):
        return None
    # As in MyST itself, a body that opens with a nested colon fence has no options.
    content = node.content
    if content.startswith(":::"):
        content = "\n" + content
    # docutils' TestDirective stands in for any directive, since we only split off the options.
    parsed = parse_directive_text(TestDirective, "", content, validate_options=False)
    return Directive(name[1:-1], argument.strip(), parsed.options, "\n".join(parsed.body))


def spans(text: str, env: dict[str, Any]) -> list[Span]:
    """Return the outermost roles and links in a run of inline text, from left to right."""
    found: list[Span] = []
    _parser().parseInline(text, {**env, "spans": found, "text": text})
    outermost: list[Span] = []
    for span in sorted(found, key=lambda span: span.start):
        if not outermost or span.start >= outermost[-1].end:
            outermost.append(span)
    return outermost


@functools.cache
def _parser() -> MarkdownIt:
    config = MdParserConfig(enable_extensions=EXTENSIONS, dmath_double_inline=True)
    parser = create_md_parser(config, RendererHTML)
    parser.inline.ruler.at("myst_role", _recording(myst_role))
    parser.inline.ruler.at("link", _recording(rules_inline.link))
    return parser


def _recording(rule: Rule) -> Rule:
    """Wrap a rule of the parser, so that it adds a `Span` to `env["spans"]` when it matches."""

    def recorded(state: StateInline, silent: bool) -> bool:
        start = state.pos
        token_index = len(state.tokens)
        if state.pending:  # the plain text before the match will become a token first
            token_index += 1
        if not rule(state, silent):
            return False
        # An image's description is parsed as a text of its own, with other positions.
        if not silent and state.src == state.env.get("text"):
            token = state.tokens[token_index]
            label = ""
            if token.type == "link_open":
                label = state.src[start + 1 : state.md.helpers.parseLinkLabel(state, start)]
            state.env["spans"].append(Span(start, state.pos, token, label))
        return True

    return recorded

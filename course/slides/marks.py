"""Read the comments by which a chapter's source says what its slides show.

`docs/writing.md` describes these marks. Only the site's build reads them, and to everything else
they are ordinary comments. Each becomes an HTML comment in the chapter's page, where
`parts.py` finds it.
"""

import dataclasses
import json
import re
from dataclasses import dataclass

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from course.book.contents import is_lesson
from course.project import CourseError

NUMBERED_FILE = re.compile(r"chapters/\d+-[^/]+")
# Any comment that starts like a mark, so that a misspelt one is refused. The groups are its first
# line and its other lines. A blank line after it makes room for the directive's closing fence.
COMMENT = re.compile(r"^%[ \t]*(slides?\b.*)((?:\n%.*)*)(?:\n[ \t]*$)?", re.M | re.I)
FIRST_LINE = re.compile(
    r"slide: (?P<action>show|join later|join|later|omit)"
    r"(?: (?P<scope>section|whole cell)|(?P<functions>(?: `\w+`)+))?"
    r'(?: "(?P<title>[^"]+)")?'
)
# A heading, a label or a numbered box would change the page's own contents and numbers.
NUMBERED = re.compile(r"^\s*(#+ |\(.*\)=|:(label|name):)|\$\$ *\(|\{prf:(?!proof|ref)", re.M)
LISTING = re.compile(r"^```\w*\n.*?^```", re.M | re.S)
DIRECTIVE = "{slide-mark}"
PREFIX = "slide-mark "  # of the HTML comment
logger = logging.getLogger(__name__)


@dataclass
class Mark:
    """One mark. Its `title` and `text` are MyST in the source, and HTML once the page is built."""

    action: str
    scope: str = ""
    functions: list[str] = dataclasses.field(default_factory=list)
    title: str = ""
    text: str = ""

    def as_comment(self) -> str:
        """Return the mark as an HTML comment. Nothing in it can end the comment or start a tag."""
        data = json.dumps(dataclasses.asdict(self), ensure_ascii=False)
        escaped = data.replace("<", "\\u003c").replace(">", "\\u003e")
        return f"<!--{PREFIX}{escaped}-->"

    @classmethod
    def from_comment(cls, comment: str) -> "Mark | None":
        """Return the mark that an HTML comment holds, or None for any other comment."""
        if not comment.startswith(PREFIX):
            return None
        return cls(**json.loads(comment.removeprefix(PREFIX)))


def read_mark(first_line: str, text: str) -> Mark:
    """Return the mark with this first line and this text, both without their `%`."""
    found = FIRST_LINE.fullmatch(first_line.strip())
    if not found:
        raise CourseError(
            f"cannot read `% {first_line.strip()}`. Write `% slide: ` and one of show, join, "
            'later, join later and omit, and then any "title" in quotes. See docs/writing.md.'
        )
    functions = re.findall(r"\w+", found["functions"] or "")
    mark = Mark(
        found["action"], found["scope"] or "", functions, found["title"] or "", text.strip()
    )
    if mark.scope == "section" and mark.action not in ("later", "omit"):
        raise CourseError("only `later` and `omit` can apply to a section")
    shows_nothing = mark.action == "omit" or mark.scope == "section"
    if shows_nothing and (mark.title or mark.text or functions or mark.scope == "whole cell"):
        raise CourseError(f"`% {first_line.strip()}` shows nothing, so it takes no title or text")
    if mark.action.startswith("join") and mark.title:
        raise CourseError("`join` takes no title: give it to the mark that starts the slide")
    if mark.text and (functions or mark.scope):
        raise CourseError(
            "a mark's text replaces the cell, so the mark cannot also choose its code"
        )
    if re.search(r"^(slide|formerly):", mark.text, re.M):
        raise CourseError("put a blank line between two comments")
    if NUMBERED.search(LISTING.sub("", mark.text)):
        raise CourseError("a slide's own text cannot hold a heading, a label or a numbered box")
    return mark


class MarkNode(nodes.Invisible, nodes.Element):  # type: ignore[misc]
    """A mark in a page that is being built. Its two children are its title and its text.

    Whatever looks for a term's first use or definition in a page must pass over invisible nodes.
    """


class MarkDirective(SphinxDirective):
    """The directive that a mark becomes, so that Sphinx resolves the references in its text."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        # The lines come with their `%`, or a first line could be taken for the directive's options.
        text = "\n".join(re.sub(r"^% ?", "", line) for line in self.content)
        try:
            mark = read_mark(self.arguments[0], text)
        except CourseError as error:
            raise self.error(str(error)) from error
        title = nodes.inline("", "", *self.parse_inline(mark.title, lineno=self.lineno)[0])
        body = nodes.container("", *self.parse_text_to_nodes(mark.text))
        node = MarkNode("", title, body, mark=mark)
        self.set_source_info(node)
        return [node]


def marks_to_directives(app: Sphinx, page: str, source: list[str]) -> None:
    """Rewrite each mark in a chapter's source as a directive, on the same lines."""
    if app.builder.name != "html" or not is_lesson(app.srcdir, page):
        return
    _rewrite(app, page, source)
    if DIRECTIVE in source[0] or NUMBERED_FILE.fullmatch(page):
        pages_with_decks(app.env).add(page)


def pages_with_decks(env: BuildEnvironment) -> set[str]:
    """Return the store of the lessons that have a mark, or whose file has a chapter's number."""
    pages: set[str] = vars(env).setdefault("pages_with_decks", set())
    return pages


def forget_deck(_app: Sphinx, env: BuildEnvironment, page: str) -> None:
    pages_with_decks(env).discard(page)


def _rewrite(app: Sphinx, page: str, source: list[str]) -> None:
    if not str(app.env.doc2path(page)).endswith(".ipynb"):
        source[0] = _with_directives(source[0])
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _with_directives("".join(cell["source"]))
    source[0] = json.dumps(notebook)


def _with_directives(markdown: str) -> str:
    return COMMENT.sub(rf"~~~~~{DIRECTIVE} \1\2\n~~~~~", markdown.replace("\r\n", "\n"))


def marks_to_comments(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Replace each mark by an HTML comment, which neither a reader nor the search can see."""
    for node in list(doctree.findall(MarkNode)):
        if not isinstance(node.parent, nodes.section):
            logger.warning("a slide's mark must stand above a box, not inside it", location=node)
        if not isinstance(app.builder, StandaloneHTMLBuilder):
            node.parent.remove(node)
            continue
        title, text = (_as_html(app.builder, part) for part in list(node.children))
        mark = dataclasses.replace(node["mark"], title=title, text=text)
        node.replace_self(nodes.raw("", mark.as_comment(), format="html"))


def _as_html(builder: StandaloneHTMLBuilder, part: nodes.Node) -> str:
    """Return the HTML of what is inside a node."""
    if not part.children:
        return ""
    outer = builder.render_partial(part.deepcopy())["fragment"]
    return outer[outer.index(">") + 1 : outer.rindex("<")].strip()


def setup(app: Sphinx) -> None:
    app.add_directive("slide-mark", MarkDirective)
    app.connect("env-purge-doc", forget_deck)
    app.connect("source-read", marks_to_directives)
    app.connect("doctree-resolved", marks_to_comments, priority=600)  # after `punctuation.py`

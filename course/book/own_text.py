"""Turn the Markdown that Jupyter, Colab and VS Code show into the MyST that a strict build needs.

`own_pages.py` passes the text of a page through this module, and `sets.py` that of a set.
"""

import functools
import html
import re
from collections.abc import Callable, Iterator, Mapping
from urllib.parse import unquote

from docutils.nodes import make_id
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from myst_parser.mdit_to_docutils.base import default_slugify

from course.book.names import as_markdown

# It finds blocks only, which is all that is needed and is several times faster.
PARSER = (
    MarkdownIt()
    .use(colon_fence_plugin)
    .use(dollarmath_plugin, allow_blank_lines=False)
    .disable("inline")
)
PICTURE = re.compile(r"!\[(?P<alt>[^\]]*)\]\((?P<address><[^<>\n]+>|(?:[^()\n]|\([^()\n]*\))+)\)")
HTML_PICTURE = re.compile(r"(?<!`)<img\b[^>]*>", re.IGNORECASE)
# A line such as <center><h1>Queues</h1></center>. The groups are its level and its words.
HTML_HEADING = re.compile(
    r"^(?:<center> *)?<h([1-6])\b[^>]*>(.+?)</h\1> *(?:</center> *)?$", re.IGNORECASE | re.MULTILINE
)
HTML_ANCHOR = re.compile(r"""<\w+\b[^<>]*\b(?:id|name) *= *["']?([^"'<>\s]+)""")
LINK_IN_PAGE = re.compile(r"\[(?P<words>[^\[\]]*)\]\(#(?P<name>(?:[^()\s]|\([^()\s]*\))+)\)")
DEEPEST_ANCHOR = 3  # as `myst_heading_anchors` says
INSIDE_DOLLARS = {
    "equation": "gathered",
    "align": "aligned",
    "eqnarray": "aligned",
    "gather": "gathered",
    "multline": "gathered",
}
# Jupyter shows these with or without dollar signs around them.
ENVIRONMENT = re.compile(
    rf"(?:(?P<dollars>\$\$\s*)|^)\\begin\{{(?P<name>{'|'.join(INSIDE_DOLLARS)})\*?\}}"
    r"(?P<content>(?:(?!\\end\{(?P=name)\*?\}).)*)\\end\{(?P=name)\*?\}(?(dollars)\s*\$\$)",
    re.MULTILINE | re.DOTALL,
)
# TeX refuses a formula's own number inside `aligned`, or the `split` that Sphinx adds for print.
TAG = re.compile(r"\\tag\{([^{}]*)\}")
Attachments = Mapping[str, Mapping[str, str]]


@functools.lru_cache(maxsize=1)
def blocks_in(text: str) -> list[Token]:
    """Return the blocks of a text. Most steps leave a text as it was, so the result is kept."""
    return PARSER.parse(text)


def as_myst(text: str, attachments: Attachments, *, is_colab: bool = False) -> str:
    """Return a page's text, or a text cell with its attached pictures, as MyST."""

    def picture(found: re.Match[str]) -> str:
        address = found["address"].strip("<>")
        name = address.removeprefix("attachment:")
        bundle = attachments.get(name) or attachments.get(unquote(name))
        if bundle and name != address:
            kind, data = next(iter(bundle.items()))
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
        elif '"' not in address:  # which would start its title
            address = address.replace(" ", "%20").replace("\\", "/")
        return f"![{found['alt']}]({address})"

    def prose(text: str) -> str:
        if is_colab:  # which needs no space in a heading
            text = re.sub(r"^#{1,6}(?=[^#\s])", r"\g<0> ", text, flags=re.MULTILINE)
        text = HTML_HEADING.sub(lambda found: f"{'#' * int(found[1])} {found[2].strip()}", text)
        text = PICTURE.sub(picture, HTML_PICTURE.sub(_html_picture, text))
        return ENVIRONMENT.sub(_displayed, TAG.sub(r"\\qquad\\text{(\1)}", text))

    return _with_prose_changed(text, prose)


def _with_prose_changed(text: str, change: Callable[[str], str]) -> str:
    """Change all but the listings. Rules are dropped, since Sphinx refuses them in many places."""
    lines = text.split("\n")
    pieces, done = [], 0
    for token in blocks_in(text):
        if token.map and (token.type == "fence" or (token.type == "hr" and token.level == 0)):
            start, end = token.map
            pieces += [change("\n".join(lines[done:start]))] if start > done else []
            pieces += lines[start:end] if token.type == "fence" else [""]
            done = end
    pieces += [change("\n".join(lines[done:]))] if lines[done:] else []
    return "\n".join(pieces)


def _html_picture(tag: re.Match[str]) -> str:
    """Return an `img` tag as Markdown, since Sphinx copies only the files of those pictures."""
    found = re.findall(r"""(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", tag[0])
    attributes = {name.lower(): html.unescape("".join(values)) for name, *values in found}
    if "src" not in attributes:
        return tag[0]
    picture = f"![{as_markdown(attributes.get('alt', ''))}](<{attributes['src']}>)"
    is_in_table = tag.string[: tag.start()].rpartition("\n")[2].startswith("|")
    return picture if is_in_table else f"\n\n{picture}\n\n"


def _displayed(environment: re.Match[str]) -> str:
    name, content = INSIDE_DOLLARS[environment["name"]], environment["content"]
    if environment["name"] == "eqnarray":  # its relation has a column of its own
        content = re.sub(r"&([^&\n]{1,12})&", r"&\1 ", content)
    return f"\n$$\n\\begin{{{name}}}{content}\\end{{{name}}}\n$$\n"


def headings_in(text: str) -> Iterator[tuple[Token, str]]:
    """Yield the token that opens each heading, and the heading's words."""
    tokens = blocks_in(text)
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and token.level == 0:
            yield token, tokens[index + 1].content


def with_working_links(texts: list[str]) -> list[str]:
    """Return the texts of a page, with its links to its own headings and anchors in MyST's form."""
    anchors = {name: name for text in texts for name in HTML_ANCHOR.findall(text)}
    slugs: dict[str, str] = {}
    for token, title in (heading for text in texts for heading in headings_in(text)):
        names = title.replace(" ", "-"), default_slugify(title)  # as in Jupyter, and in VS Code
        if int(token.tag[1]) <= DEEPEST_ANCHOR:
            slugs |= dict.fromkeys(names, default_slugify(title))
        else:
            anchors |= dict.fromkeys(names, make_id(title))

    def link(found: re.Match[str]) -> str:
        name, words = unquote(found["name"]), found["words"]
        if name in slugs:
            return f"[{words}](#{slugs[name]})"
        if name in anchors:  # MyST would refuse a link to an anchor that it has not made
            return f'<a href="#{html.escape(anchors[name])}">{words}</a>'
        return words if name.startswith("scrollTo=") else found[0]  # that is a cell in Colab

    return [LINK_IN_PAGE.sub(link, text) for text in texts]

"""Convert MyST to ordinary Markdown, since a notebook program knows no directive or role.

`pages.py` and `handouts.py` pass each text cell through a `Converter`. To support a new
directive, add a case to `Converter._directive`.
"""

import html
import itertools
import re
import textwrap
from pathlib import Path

from docutils.nodes import make_id
from markdown_it.tree import SyntaxTreeNode
from myst_parser.mdit_to_docutils.base import default_slugify

from course.book import syntax
from course.book.citations import reference_list
from course.book.references import References, equation_anchor
from course.book.sources import Book
from course.book.warm_ups import WarmUp, read_warm_up
from course.notebooks.pictures import with_pictures_inside
from course.project import CourseError

ADMONITIONS = {"admonition", "attention", "caution", "hint", "important", "note", "tip", "warning"}
SITE_ONLY = {"book-downloads", "eval-rst", "image", "raw", "toctree"}
ALIGNMENTS = {"text-align:left": ":--", "text-align:center": ":-:", "text-align:right": "--:"}
ANCHOR = re.compile(r'<a id="([^"]+)"></a>')
# JupyterLab puts no space under a fold, so the next paragraph would seem to be inside it.
SPACE_UNDER_FOLD = "<p></p>"


def anchor(label: str) -> str:
    """Return HTML that a link to `#label` arrives at, or "" if there is no label."""
    return f'<a id="{html.escape(label)}"></a>' if label else ""


def folded(title: str, body: str) -> str:
    """Return the body in a fold, which shows only its title until it is opened."""
    return f"<details>\n<summary>{title}</summary>\n\n{body}\n\n</details>"


class Converter:
    """Converts the text of one page. `References` explains `link_notebooks`."""

    def __init__(self, book: Book, page: Path, *, link_notebooks: bool = False) -> None:
        self.book = book
        self.path = page.resolve()
        self.references = References(book, self.path, link_notebooks=link_notebooks)

    def convert(self, source: str) -> str:
        """Return any number of MyST blocks as Markdown."""
        return self._with_pictures(self._blocks(syntax.blocks(source, self.references.env)))

    def split_at_anchors(self, source: str) -> list[str]:
        """Return MyST blocks as pieces of Markdown. A block that has an anchor starts a piece."""
        pieces: list[list[str]] = [[]]
        for text in map(self._block, syntax.blocks(source, self.references.env)):
            has_words = ANCHOR.sub("", "".join(pieces[-1]))
            if has_words and ANCHOR.search(text):
                pieces.append([])
            pieces[-1].append(text)
        return [self._with_pictures(_paragraphs(*piece)) for piece in pieces]

    def _with_pictures(self, markdown: str) -> str:
        return with_pictures_inside(markdown, self.path, self.book.root)

    def inline(self, text: str) -> str:
        """Return the text of one paragraph or title as Markdown."""
        # Jupyter cuts out maths before it reads Markdown, so a formula that ran over a line of a
        # quotation would take in the ">". Hence each paragraph and each formula is one line.
        joined = ""
        for line in self.references.rewrite(text).split("\n"):
            is_forced_break = line.endswith(("  ", "\\"))
            joined += line.lstrip() + ("\n" if is_forced_break else " ")
        return joined.strip()

    def name_of(self, label_or_content: str) -> str:
        """Return the name of something numbered on this page, such as "Fig. 1.2", or else ""."""
        target = self.references.outline.numbered.get((self.references.page, label_or_content))
        return target.name if target else ""

    def _blocks(self, nodes: list[SyntaxTreeNode]) -> str:
        return _paragraphs(*map(self._block, nodes))

    def _block(self, node: SyntaxTreeNode) -> str:
        if directive := syntax.directive(node):
            return self._directive(directive)
        match node.type:
            case "paragraph":
                return self.inline(node.children[0].content)
            case "heading":
                return self._heading(node.children[0].content, level=int(node.tag[1]))
            case "bullet_list" | "ordered_list":
                return self._list(node)
            case "blockquote":
                return _quoted(self._blocks(node.children))
            case "table":
                return self._table(node)
            case "fence" | "code_block":
                return _listing(node.content, node.info)
            case "colon_fence":
                return self.convert(node.content)
            case "math_block" | "math_block_label":
                return self._maths(node.content, node.info)
            case "myst_target":
                return anchor(node.content)
            case "html_block":
                return node.content.rstrip()
            case "hr":
                return "---"
            case "footnote_reference":
                return f"[^{node.meta['label']}] {self._blocks(node.children)}"
        return ""  # comments, front matter and cell breaks

    def _heading(self, title: str, level: int) -> str:
        # Each notebook program names headings in its own way, so a linked one gets an anchor.
        references = self.references
        heading = f"{'#' * level} {self.inline(title)}"
        is_linked = default_slugify(title) in references.outline.linked_fragments
        if is_linked and references.link_notebooks and not references.page.startswith("exercises/"):
            return _paragraphs(anchor(make_id(title)), heading)
        return heading

    def _list(self, node: SyntaxTreeNode) -> str:
        items = []
        for number, item in enumerate(node.children, start=int(node.attrs.get("start", 1))):
            marker = f"{number}. " if node.type == "ordered_list" else "- "
            body = textwrap.indent(self._blocks(item.children), " " * len(marker))
            items.append(marker + body.lstrip(" "))
        separator = "\n\n" if any("\n" in item for item in items) else "\n"
        return separator.join(items)

    def _table(self, node: SyntaxTreeNode) -> str:
        rows = [row.children for part in node.children for row in part.children]
        texts = [[self.inline(cell.children[0].content) for cell in row] for row in rows]
        alignments = [ALIGNMENTS.get(str(cell.attrs.get("style")), "---") for cell in rows[0]]
        return _table(texts, alignments)

    def _maths(self, tex: str, label: str) -> str:
        line = " ".join(tex.split())
        if not label:
            return f"$${line}$$"
        if number := self.name_of(label).strip("()"):
            line += f" \\tag{{{number}}}"
        return _paragraphs(anchor(equation_anchor(label)), f"$${line}$$")

    def _directive(self, directive: syntax.Directive) -> str:
        match directive.name:
            case "image" | "figure" if self._shows_pictures():
                alt = directive.options.get("alt", "")
                picture = f"![{alt}](<{directive.argument}>)"
                name = self.name_of(directive.label or directive.body)
                caption = (
                    _starting_with(f"**{name}**", self.convert(directive.body)) if name else ""
                )
                return _paragraphs(anchor(directive.label), picture, caption)
            case name if name in SITE_ONLY:
                return ""
            case "math":
                return self._maths(f"{directive.argument} {directive.body}", directive.label)
            case "code" | "code-block" | "code-cell":
                return _listing(directive.body, directive.argument)
            case "r-tab":
                return folded(
                    "The same in R", _listing(self._read_listing(directive.argument), "r")
                )
            case "warm-up":
                choose = "choose" in directive.options
                warm_up = read_warm_up(directive.argument, directive.body, choose=choose)
                return self._warm_up(warm_up)
            case "bibliography":
                return reference_list(list(self.references.entries.values()))
            case "tableofcontents":
                titles = self.references.outline.titles.items()
                links = [self.references.link_to(title, page) for page, title in titles]
                return "\n".join(f"- {link}" for link in links)
        return self._box(directive)

    def _shows_pictures(self) -> bool:
        """Return whether the page is a set or an instructor's. Our pictures only show the site."""
        page = self.book.contents.get(self.references.page)
        return self.references.page.startswith("exercises/") or (page is not None and page.is_own)

    def _box(self, directive: syntax.Directive) -> str:
        """Convert a directive that has a title and a body of MyST, such as a theorem."""
        title, body = self.inline(directive.argument), self.convert(directive.body)
        name = self.name_of(directive.label or directive.body)
        if directive.name == "dropdown":
            return folded(title or "More", body)
        if directive.name == "prf:proof":
            return _proof(_paragraphs(title, body))
        if directive.name.startswith("prf:"):
            name = name or directive.name.removeprefix("prf:").title()
            heading = f"{anchor(directive.label)}**{name}**"
            if title:
                heading += f" ({title})"
            return _quoted(_paragraphs(heading, body))
        if directive.name == "admonition":
            return _quoted(_paragraphs(f"{anchor(directive.label)}**{title}**", body))
        if directive.name in ADMONITIONS:
            return _quoted(_paragraphs(f"**{directive.name.title()}**", title, body))
        # Tabs, cards, captioned tables and the like keep their words and lose their layout.
        heading = " ".join(filter(None, [name, title]))
        if not heading or directive.name == "grid":  # a grid's argument is its number of columns
            return _paragraphs(anchor(directive.label), body)
        return _paragraphs(anchor(directive.label), f"**{heading}**", body)

    def _warm_up(self, warm_up: WarmUp) -> str:
        options = []
        if warm_up.choose:
            options = [f"{answer.name} {self.inline(answer.text)}" for answer in warm_up.answers]
        answers = [
            _starting_with(f"**{answer.verdict}**", self.convert(answer.why))
            for answer in warm_up.right_first
        ]
        heading = f"**{self.inline(warm_up.heading)}**"
        question = self.convert(warm_up.question)
        fold = folded("Show the answer", _paragraphs(*answers))
        return _quoted(_paragraphs(heading, question, *options, fold))

    def _read_listing(self, name: str) -> str:
        path = self.book.root / name[1:] if name.startswith("/") else self.path.parent / name
        try:
            return path.read_text(encoding="utf-8-sig")
        except OSError as error:
            raise CourseError(f"{self.path.name}: cannot read {name}: {error.strerror}") from error


def _paragraphs(*parts: str) -> str:
    texts = list(filter(None, parts))
    spaced = texts[:1]
    for before, text in itertools.pairwise(texts):
        if before.endswith("</details>") and text != SPACE_UNDER_FOLD:
            spaced.append(SPACE_UNDER_FOLD)
        spaced.append(text)
    return "\n\n".join(spaced)


def _proof(body: str) -> str:
    blocks = syntax.blocks(body)
    return _starting_with("*Proof.*", body) + _space_beside(blocks[-1:]) + "∎"


def _starting_with(words: str, body: str) -> str:
    blocks = syntax.blocks(body)
    return words + _space_beside(blocks[:1]) + body


def _space_beside(blocks: list[SyntaxTreeNode]) -> str:
    """Return what separates added words from a block. They can share a line only with prose."""
    return " " if blocks and blocks[0].type == "paragraph" else "\n\n"


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}" if line else ">" for line in text.split("\n"))


def _listing(code: str, language: str) -> str:
    fence = "```"
    while fence in code:
        fence += "`"
    return f"{fence}{language}\n{code.rstrip()}\n{fence}"


def _table(rows: list[list[str]], alignments: list[str]) -> str:
    escaped = [[text.replace("|", "\\|") for text in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in [escaped[0], alignments, *escaped[1:]])

"""Rewrite a written answer or a comment for `feedback_notebook.py`, so that Jupyter drops no word.

A block stays as it is if ordinary Markdown shows just what `markup.py` does. Any other is escaped.
"""

import re
from collections.abc import Mapping

from markdown_it import MarkdownIt

from course.reports import markup
from course.reports.markdown_rules import with_visible_indents
from course.reports.maths import Formula, draw, escape_markdown
from course.reports.outline import Insert, Outline
from course.reports.pictures import Picture

ORDINARY_PARSER = MarkdownIt("js-default", {"html": True})
# Jupyter differs from that parser over these: a dollar, a tag, one tilde as a strike-through, and
# the commands that it typesets with no dollars.
RISKY_SIGN = re.compile(r"\$|<[\w/!?]|(?<!~)~[^~\s]|\\(begin|ref|eqref)\s*\{")
CODE = re.compile(r"<code[^>]*>.*?</code>", re.DOTALL)
ONE_LINE_END = re.compile(r" *\n")


def notebook_markdown(
    source: str,
    attachments: Mapping[str, str] | None = None,
    extra_pictures: Mapping[str, str] | None = None,
    *,
    is_plain_text: bool = False,
) -> str:
    """Return the Markdown for a cell that keeps its attachments. `Outline` has the arguments."""
    outline = Outline(source, attachments, extra_pictures, is_plain_text=is_plain_text)
    # A name with a space or a bracket would end the link.
    names = {address: name for name, address in (attachments or {}).items()}
    names = {address: name for address, name in names.items() if re.fullmatch(r"[\w.-]+", name)}

    def show(insert: Insert) -> str:
        if isinstance(insert, Formula):
            return _formula(insert)
        if not insert.address:
            return escape_markdown(f"{insert.source} [a picture that is not in the notebook]")
        is_attached = insert.address in names and not insert.address.startswith("data:image/svg")
        address = f"attachment:{names[insert.address]}" if is_attached else insert.address
        return f"![A picture]({address}) {escape_markdown(insert.caption)}".rstrip()

    paragraphs = [
        outline.fill(_safe_source(block, outline.is_plain_text), show)
        for block in markup.blocks(outline)
    ]
    paragraphs += [show(Picture("", address, "")) for address in outline.loose_pictures]
    return "\n\n".join(paragraphs)


def _safe_source(block: markup.Block, is_plain_text: bool) -> str:
    ordinary = ORDINARY_PARSER.render(block.source)
    is_same = _signs(ordinary) == _signs(block.html) or _is_labelled_code(block)
    is_risky = RISKY_SIGN.search(markup.visible_text(CODE.sub("", block.html)))
    if is_plain_text or is_risky or not is_same or block.html.startswith('<p class="plain"'):
        return escape_markdown(block.source.strip("\n").replace("\\$", "$"))
    if ordinary.startswith("<p>"):
        return ONE_LINE_END.sub("  \n", with_visible_indents(block.source))
    return block.source


def _signs(shown: str) -> str:
    return "".join(markup.visible_text(shown).split())


def _formula(formula: Formula) -> str:
    if not draw(formula):
        return escape_markdown(formula.source)
    tex = markup.BLANK_LINES.sub("\n", formula.tex)  # Jupyter ends a formula at a blank line
    if formula.source.startswith("\\begin"):
        return tex
    dollars = "$$" if formula.display else "$"
    return f"{dollars}{tex}{dollars}"


def _is_labelled_code(block: markup.Block) -> bool:
    """Return whether the block is Python in a fence, whose label Jupyter shows by its colours."""
    return block.source.startswith("```python\n") and block.source.endswith("\n```")

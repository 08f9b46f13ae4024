"""Split the source of an exercise set into cells, each of which knows its place in the file.

This is the first step of reading a set. `set_mistakes.py` then looks for markup that was mistyped,
and `sets.py` sorts the cells into exercises.
"""

import json
import re
from dataclasses import dataclass

from jupytext.myst import myst_to_notebook
from markdown_it import MarkdownIt
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_markdown_cell

PARSER = MarkdownIt("commonmark").use(front_matter_plugin).use(myst_block_plugin).disable("inline")
CELL_FENCES = ("{code-cell}", "{raw-cell}")
# Python ends a line at each of these and Markdown does not, so jupytext would cut a cell short.
UNUSUAL_LINE_BREAK = re.compile("[\v\f\x1c-\x1e\x85\u2028\u2029]")


class SetMistake(Exception):
    """A mistake in a set's source. `line` counts from 1."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


@dataclass
class SourceCell:
    """A cell, with the lines of the file that it was read from. The first of them is `line`."""

    cell: NotebookNode
    line: int
    lines: list[str]

    def line_of(self, text: str) -> int:
        """Return the number of the cell's first line that holds the text, or else of its start."""
        for number, line in enumerate(self.lines, self.line):
            if text in line:
                return number
        return self.line


def split_cells(text: str) -> tuple[NotebookNode, list[SourceCell]]:
    """Return the notebook's metadata and its cells.

    jupytext reads each cell. We find the boundaries ourselves, because jupytext drops a `+++` line
    that has no text after it, and does not always say where a mistake is.
    """
    lines = text.split("\n")
    metadata = NotebookNode()
    cells: list[SourceCell] = []
    text_start = 0  # where the text cell that we are in begins
    break_content: str | None = None  # what follows `+++` on its first line, if it has one

    def end_text_cell(end: int) -> None:
        cells.extend(_text_cell(lines[text_start:end], text_start + 1, break_content))

    for token in PARSER.parse(text + "\n"):
        if token.level > 0 or token.map is None:
            continue
        start, end = token.map
        if token.type == "front_matter":
            metadata = _read_front_matter(lines[start:end])
            text_start = end
        elif token.type == "myst_block_break":
            end_text_cell(start)
            text_start, break_content = start, token.content
        elif token.type == "fence" and token.info.startswith(CELL_FENCES):
            end_text_cell(start)
            cells.append(_code_cell(lines[start:end], start + 1))
            text_start, break_content = end, None
        elif token.type == "hr" and start == 0 and "kernelspec:" in text:
            raise SetMistake(1, "the settings that start here need a closing line, ---")
    end_text_cell(len(lines))
    return metadata, cells


def _text_cell(lines: list[str], line: int, break_content: str | None) -> list[SourceCell]:
    """Return the text cell in these lines, or nothing if it has neither text nor metadata."""
    metadata = _read_break(break_content, line) if break_content else {}
    source = "\n".join(lines if break_content is None else lines[1:]).rstrip().lstrip("\n")
    if not (source or metadata):
        return []
    cell = new_markdown_cell(source)
    cell.metadata = from_dict(metadata)  # set afterwards, so that we report a bad value ourselves
    return [SourceCell(cell, line, lines)]


def _read_break(content: str, line: int) -> dict[str, object]:
    """Return the metadata that follows `+++` on this line."""

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        keys = [key for key, _ in pairs]
        for key in keys:
            if keys.count(key) > 1:
                raise SetMistake(line, f'"{key}" is given twice; keep one')
        return dict(pairs)

    try:
        metadata = json.loads(content, object_pairs_hook=without_repeats)
    except ValueError:
        metadata = None
    if not isinstance(metadata, dict):
        raise SetMistake(
            line,
            'what follows +++ must be JSON, as in +++ {"part": "hint"}; check its braces, '
            "its commas and its straight double quotation marks, and keep it on one line",
        )
    return metadata


def _read_front_matter(lines: list[str]) -> NotebookNode:
    try:
        metadata: NotebookNode = myst_to_notebook("\n".join(lines)).metadata
    except Exception as error:  # jupytext's parsing errors share no base class
        raise SetMistake(
            1,
            f"the settings between the two lines of --- cannot be read ({_cause(error)}); "
            "copy them from another set",
        ) from error
    return metadata


def _code_cell(lines: list[str], line: int) -> SourceCell:
    """Read a fenced block that is a code cell or a raw cell."""
    for number, text in enumerate(lines, line):
        if found := UNUSUAL_LINE_BREAK.search(text):
            code = f"U+{ord(found[0]):04X}"
            raise SetMistake(number, f"this line holds an invisible line break, {code}; delete it")
    try:
        (cell,) = myst_to_notebook("\n".join(lines)).cells
    except Exception as error:  # jupytext's parsing errors share no base class
        raise SetMistake(
            line,
            f"the options of this block cannot be read ({_cause(error)}); "
            "a code cell's tag is written as :tags: [check]",
        ) from error
    return SourceCell(cell, line, lines)


def _cause(error: Exception) -> str:
    """Return jupytext's message without its cell and line, which count from our block's start."""
    first_line = str(error).partition("\n")[0]
    return re.sub(r"^.* could not be read: ", "", first_line)

"""Turn the text of a cell into plain Python, with every line where it was.

This is the only place that does so, for the page and for the grader. It accepts what IPython does:
magics, shell commands, `name?`, prompts, and a cell that is all indented. It also accepts what
pasting adds: a Markdown fence, mixed tabs, and the `characters` of a PDF or a chat.
"""

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from course.slicing.characters import LineReader, repair_start

# `ast.parse` may raise any of these for text that is not valid Python, or is nested too deeply.
UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
# This ends each line that we could not run.
SKIP_COMMENT = "  # This line needs Jupyter."
TAB_WIDTHS = (4, 8)

IPYTHON_PROMPT = r"(?:\[(?:nav|ins)\] )?In \[[\d ]*\]:"
FIRST_PROMPT = re.compile(rf"\s*(?:>>>|{IPYTHON_PROMPT})[ \t]?")
LATER_PROMPT = re.compile(r"\s*\.{3,}:?[ \t]?")
# Python reads `In [1]: x = 2` as an assignment to `In[1]`, so it can be valid and still be wrong.
HAS_IPYTHON_PROMPT = re.compile(rf"^\s*{IPYTHON_PROMPT}", re.MULTILINE)
# A Markdown fence, or a value that IPython showed.
NOT_CODE = re.compile(r"\s*(?:(?:```+|~~~+) *\w*\s*|Out\[\d+\]:.*)$")

# The magic `%time` is removed, but the statement after it is kept.
TIME_MAGIC = re.compile(r"%time[ \t]+(?:--[\w-]+[ \t]+)*")
# Any other magic, a shell command, or a request for help.
NEEDS_JUPYTER = re.compile(r"%+[A-Za-z_]|!(?!=)|\?|[^#'\"]*\?\s*$")
ASSIGNED_MAGIC = re.compile(r"(?P<target>[^#]+?)=\s*(?P<value>(?:%[A-Za-z]|!(?!=)).*)")
# IPython reads `/f 1 2` as f(1, 2), `,f a b` as f("a", "b"), and `;f a b` as f("a b").
AUTOCALL = re.compile(r"(?P<sign>[/,;])(?P<function>[A-Za-z_][\w.]*)(?: +(?P<rest>.*))?$")
# The rest of a cell is not run as Python after one of these.
OTHER_LANGUAGE = re.compile(
    r"\s*%%(?:!|(?:bash|cmd|file|html|HTML|javascript|js|latex|markdown|perl|pypy|python[23]?|R"
    r"|ruby|script|sh|sql|svg|SVG|sx|system|writefile)\b)"
)


class _Line(NamedTuple):
    text: str
    starts_statement: bool


def as_python(source: str) -> str:
    """Return a cell's code as Python. If it cannot be made valid, it shows its own mistake."""
    # Valid Python is left exactly as it is.
    if _tree(source) and not HAS_IPYTHON_PROMPT.search(source):
        return source
    lines = list(_plain_lines(re.split(r"\r\n?|\n", source)))
    code = _joined(lines)
    if "\t" in code and not _tree(code):
        # Tabs among spaces are repaired only if their width cannot change the meaning.
        readings = (_joined(lines, width) for width in TAB_WIDTHS)
        valid = {ast.unparse(tree): text for text in readings if (tree := _tree(text))}
        if len(valid) == 1:
            (code,) = valid.values()
    return code


def _tree(code: str) -> ast.Module | None:
    try:
        return ast.parse(code)
    except UNPARSABLE:
        return None


def _plain_lines(lines: list[str]) -> Iterator[_Line]:
    """Yield each line without its prompt, its magic and its wrong characters."""
    reader = LineReader()
    had_prompt = False  # whether the present statement began after a prompt
    skips_next = skips_all = False
    for line in lines:
        if skips_next or skips_all:
            skips_next = line.endswith("\\")
            yield _Line("", starts_statement=False)
            continue
        if not reader.is_in_string:
            line = repair_start(line)
        prompt = None if reader.is_in_string else FIRST_PROMPT.match(line)
        if had_prompt and not prompt:
            prompt = LATER_PROMPT.match(line)
        if reader.is_between_statements and line.strip():
            had_prompt = bool(prompt)
        line = line[prompt.end() :] if prompt else line

        starts_statement = reader.is_between_statements
        if starts_statement:
            skips_all = bool(OTHER_LANGUAGE.match(line))
            command = line.lstrip(" \t")
            python = "" if NOT_CODE.match(line) else _without_magic(command)
            skips_next = python.endswith(SKIP_COMMENT) and line.endswith("\\")
            line = line.removesuffix(command) + python
        yield _Line(reader.read(line), starts_statement)


def _without_magic(command: str) -> str:
    """Return the Python for the first line of a statement, which is given without its indent."""
    if timed := TIME_MAGIC.match(command):
        command = command[timed.end() :]
    assigned = ASSIGNED_MAGIC.match(command)
    if assigned and _tree(f"{assigned['target']}= 0"):
        target, value = assigned["target"], assigned["value"]
        if timed := TIME_MAGIC.match(value):
            return f"{target}= {value[timed.end() :]}"
        # An empty result lets the lines that show it run.
        return (f"{target}= []" if target.strip().isidentifier() else "pass") + SKIP_COMMENT
    if NEEDS_JUPYTER.match(command):
        return "pass" + SKIP_COMMENT
    if call := AUTOCALL.match(command):
        rest = call["rest"] or ""
        arguments = {"/": rest.split(), ",": [*map(repr, rest.split())], ";": [repr(rest)]}
        return f"{call['function']}({', '.join(arguments[call['sign']])})"
    return command


def _joined(lines: list[_Line], tab_width: int = 0) -> str:
    """Join the lines, without the indent of the first. With a width, indenting tabs are spaces."""
    texts = []
    margin = None
    for text, starts_statement in lines:
        code = text.lstrip(" \t")
        if starts_statement and code and not code.startswith("#"):
            indent = text.removesuffix(code)
            if tab_width:
                indent = indent.expandtabs(tab_width)
            if margin is None and not code.endswith(SKIP_COMMENT):
                margin = indent
            text = indent.removeprefix(indent if margin is None else margin) + code
        texts.append(text)
    return "\n".join(texts)

"""Recognise code that does not parse here only because it was written for a later Python.

`judging` then holds the score. The page has Python 3.12, and the grader may have 3.11. The later
forms are rewritten as older ones, and if the code then parses, it had no other mistake.
"""

import ast
import re

from course.slicing.cell_text import UNPARSABLE
from course.slicing.statements import PARSING_LOCK

# A comment, or the start of a string.
OPENING = re.compile(r"#.*|(?P<prefix>\b[rRbBuUfFtT]{1,2})?(?P<quote>'''|\"\"\"|'|\")")
# What may follow the expression in an f-string's field: `=`, a conversion, a format, and `}`.
FIELD_END = re.compile(r"(?=(?P<rest>=? *(?:![rsa])?(?::(?:[^{}\n]|\{[^{}]*\})*)?\}))")
MAX_FIELD_CHARACTERS = 300
# Each field may be read several times, so deeper nesting is taken for a mistake.
MAX_DEPTH = 3
REWRITINGS = (
    (re.compile(r"\b((?:def|class) +\w+)\[.*?\](?= *[(:])"), r"\1"),  # 3.12: def f[T](x)
    (re.compile(r"(?m)^([ \t]*)type +(\w+)(?:\[.*?\])? *="), r"\1\2 ="),  # 3.12: type A = int
    (re.compile(r"\bexcept +([\w.]+(?: *, *[\w.]+)+) *:"), r"except (\1):"),  # 3.14: except A, B:
)


class _Malformed(Exception):
    """A string that no version of Python accepts."""


def needs_later_python(code: str) -> bool:
    """Return whether code that does not parse here may parse in a later version of Python."""
    try:
        older = _without_formatted_strings(code)
        for pattern, replacement in REWRITINGS:
            older = pattern.sub(replacement, older)
        with PARSING_LOCK:
            ast.parse(older)
    except (_Malformed, *UNPARSABLE):
        return False
    return True


def _without_formatted_strings(code: str, depth: int = 0) -> str:
    """Replace each f-string or t-string by "". From 3.12, its fields may hold any expression."""
    older, position = "", 0
    while opening := OPENING.search(code, position):
        older += code[position : opening.start()]
        position = _end_of_string(code, opening, depth) if opening["quote"] else opening.end()
        older += '""' if _has_fields(opening) else code[opening.start() : position]
    return older + code[position:]


def _has_fields(opening: re.Match[str]) -> bool:
    return bool(set(opening["prefix"] or "") & set("fFtT"))


def _end_of_string(code: str, opening: re.Match[str], depth: int) -> int:
    quote, position = opening["quote"], opening.end()
    while not code.startswith(quote, position):
        pair = code[position : position + 2]
        if not pair or (pair[0] == "\n" and len(quote) == 1):
            raise _Malformed
        if pair[0] == "\\" or pair in ("{{", "}}"):
            position += 2
        elif _has_fields(opening) and pair[0] in "{}":
            position = _end_of_field(code, position, depth + 1)
        else:
            position += 1
    return position + len(quote)


def _end_of_field(code: str, start: int, depth: int) -> int:
    """Return the position after the field of an f-string whose `{` is at `start`."""
    if code[start] == "{" and depth <= MAX_DEPTH:
        # The expression ends at the first place where it can, and a format may follow.
        for end in FIELD_END.finditer(code, start, start + MAX_FIELD_CHARACTERS):
            try:
                expression = _without_formatted_strings(code[start + 1 : end.start()], depth)
                if expression.strip():
                    with PARSING_LOCK:
                        ast.parse(f"({expression}\n)")
                    return end.end("rest")
            except (_Malformed, SyntaxError):
                continue
    raise _Malformed

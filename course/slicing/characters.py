"""Read a cell's lines in turn, and repair the characters that a PDF or a chat put in the code.

`cell_text` uses this. Only a character with one possible meaning is repaired, and never inside a
string or a comment. Python's own SyntaxError names any other character, and gives its line.

The module `tokenize` is not used, since it stops at the first such character, and since it differs
between the page's Python and the grader's.
"""

import re
import unicodedata

OPERATORS = {
    "\N{MINUS SIGN}": "-",
    "\N{HYPHEN}": "-",
    "\N{NON-BREAKING HYPHEN}": "-",
    "\N{EN DASH}": "-",
    "\N{ASTERISK OPERATOR}": "*",
    "\N{DIVISION SLASH}": "/",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": "!=",
}
# Ligatures such as "fi", and the wide forms of ASCII that East Asian keyboards type.
OTHER_FORMS = re.compile("[\ufb00-\ufb06\uff01-\uff5e]")
# Each straight quote, with the curly ones that a word processor puts in its place.
QUOTES = {'"': '"\u201c\u201d\u201e', "'": "'\u2018\u2019\u201a"}
STRAIGHT_QUOTE = {quote: straight for straight, family in QUOTES.items() for quote in family}
BEFORE_STRING_OR_COMMENT = re.compile(f"[^#{''.join(STRAIGHT_QUOTE)}]*")


def repair_start(line: str) -> str:
    """Repair a line that starts in code, as far as its first string or comment."""
    return BEFORE_STRING_OR_COMMENT.sub(lambda code: _repair(code[0]), line, count=1)


def _repair(code: str) -> str:
    return "".join(map(_repair_character, code.rstrip("\u2028\u2029")))


def _repair_character(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Zs":  # a space of any width
        return " "
    if category in ("Cf", "Cc") and character not in "\t\f":  # invisible
        return ""
    if OTHER_FORMS.match(character):
        return unicodedata.normalize("NFKC", character)
    return OPERATORS.get(character, character)


class LineReader:
    """Follows the strings and the brackets from one line to the next."""

    def __init__(self) -> None:
        self._open_brackets = 0
        self._is_continued = False  # by a backslash
        self._delimiter = ""  # of the string that is open, in straight quotes
        self._closing_quotes = ""  # the characters that may end that string

    @property
    def is_in_string(self) -> bool:
        return bool(self._delimiter)

    @property
    def is_between_statements(self) -> bool:
        return not (self._delimiter or self._open_brackets or self._is_continued)

    def read(self, line: str) -> str:
        """Return the next line, repaired."""
        done, rest = "", line
        self._is_continued = False
        while rest:
            if self._delimiter:
                part, rest = self._read_string(rest)
            elif rest[0] == "#":
                part, rest = rest, ""
            elif rest[0] in STRAIGHT_QUOTE:
                part, rest = self._open_string(rest)
            else:
                part, rest = self._read_code(rest)
            done += part
        if len(self._delimiter) == 1 and not line.endswith("\\"):
            self._delimiter = ""  # Python will report that the string does not end
        return done

    def _read_code(self, text: str) -> tuple[str, str]:
        rest = BEFORE_STRING_OR_COMMENT.sub("", text, count=1)
        code = _repair(text.removesuffix(rest))
        change = sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        self._open_brackets = max(0, self._open_brackets + change)
        self._is_continued = not rest and code.endswith("\\")
        return code, rest

    def _open_string(self, text: str) -> tuple[str, str]:
        straight = STRAIGHT_QUOTE[text[0]]
        family = QUOTES[straight]
        length = 3 if re.match(f"[{family}]{{3}}", text) and not _is_quoted_curl(text) else 1
        opening, rest = text[:length], text[length:]
        is_straight = opening == straight * length
        if length == 1 and not is_straight and not set(family) & set(rest):
            return opening, rest  # it opens no string, so Python will name it
        may_end_straight = length == 3 or straight in rest or rest.endswith("\\")
        self._closing_quotes = straight if is_straight and may_end_straight else family
        self._delimiter = straight * length
        return self._delimiter, rest

    def _read_string(self, text: str) -> tuple[str, str]:
        closing = f"[{self._closing_quotes}]{{{len(self._delimiter)}}}"
        found = re.match(rf"((?:\\.|[^\\])*?){closing}", text)
        if not found:
            return text, ""
        delimiter, self._delimiter = self._delimiter, ""
        return found[1] + delimiter, text[found.end() :]


def _is_quoted_curl(text: str) -> bool:
    """Return whether the text starts with a proper string that holds curly quotes."""
    return text[0] in QUOTES and text[1] != text[0]

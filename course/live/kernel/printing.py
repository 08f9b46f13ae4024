"""Keep what code prints as a notebook shows it, and short enough for a page.

`screen` passes all text to a `Printout`. A carriage return or a backspace can change the last line,
and long output loses its middle. So the page is told both what to erase and what to add.
"""

import re
import time
from collections.abc import Callable

# Of longer output, this much of the beginning and this much of the end are shown.
HEAD_CHARACTERS = 15_000
TAIL_CHARACTERS = 5_000
MAX_CHARACTERS = HEAD_CHARACTERS + TAIL_CHARACTERS
# After this many changes to text that is already shown, the page gets only one in each interval.
IMMEDIATE_CHANGES = 100
CHANGE_SECONDS = 0.1
# These are the control characters, and the codes for a terminal, such as a change of colour.
CONTROL = re.compile(r"([\r\n\b]|\x1b\[[0-9;?]*[A-Za-z])")
ERASE_TO_END = ("\x1b[K", "\x1b[0K")
ERASE_LINE = "\x1b[2K"


class Printout:
    """The text of one run. It calls `send` with a number of characters to erase, and text to add.

    The characters are counted as JavaScript counts them, in units of UTF-16.
    """

    def __init__(self, send: Callable[[int, str], object]) -> None:
        self._send = send
        self.characters = 0  # in all finished lines. Text that was overwritten does not count.
        self._changes = 0
        self._changed_at = 0.0
        self._begin()

    def _begin(self) -> None:
        self._unsent = ""  # text of the head, which will not change
        self._tail = ""
        self._left_out = 0
        self._line = ""  # the unfinished line
        self._column = 0
        self._draft = ""  # the end of what the page shows, which may yet change

    def write(self, text: str) -> None:
        """Add text. A carriage return goes to the start of the line, and a backspace deletes."""
        for piece in CONTROL.split(text):
            line, column = self._line, self._column
            if piece == "\n":
                self._finish_line("\n")
            elif piece == "\r":
                self._column = 0
            elif piece == "\b":
                self._column = max(column - 1, 0)
                self._line = line[: self._column] + line[column:]
            elif piece in ERASE_TO_END:
                self._line = line[:column]
            elif piece == ERASE_LINE:
                self._line, self._column = "", 0
            elif not CONTROL.match(piece):  # Any other code for a terminal is left out.
                self._column += len(piece)
                self._line = line[:column] + piece + line[self._column :]
                if self._column > TAIL_CHARACTERS:
                    self._finish_line("")  # A line with no end must not grow for ever.
        only_adds = self.characters <= HEAD_CHARACTERS and self._line.startswith(self._draft)
        if self._unsent or only_adds:
            self.flush()
        elif self._changes < IMMEDIATE_CHANGES or time.time() > self._changed_at + CHANGE_SECONDS:
            self._changes += 1
            self._changed_at = time.time()
            self.flush()

    def flush(self) -> None:
        """Bring the page up to date."""
        notice = f"\n[{self._left_out:,} characters are left out here.]\n" if self._left_out else ""
        draft = notice + self._tail + self._line
        text, erased = self._unsent + draft, self._draft
        self._unsent, self._draft = "", draft
        if text.startswith(erased):
            text, erased = text[len(erased) :], ""
        if text or erased:
            self._send(len(erased.encode("utf-16-le", "surrogatepass")) // 2, text)

    def end_block(self) -> None:
        """Leave the text as it stands, because a picture comes next."""
        self._finish_line("")
        self.flush()
        self._begin()

    def _finish_line(self, ending: str) -> None:
        text = self._line + ending
        self._line, self._column = "", 0
        room = max(HEAD_CHARACTERS - self.characters, 0)
        self.characters += len(text)
        self._unsent += text[:room]
        tail = self._tail + text[room:]
        self._left_out += max(len(tail) - TAIL_CHARACTERS, 0)
        self._tail = tail[-TAIL_CHARACTERS:]

"""Take the formulas and the pictures out of a text, so that Markdown cannot misread them.

Jupyter does the same with formulas. Each leaves a *stand-in*, which `Outline.fill` later replaces.
"""

import re
from collections.abc import Callable, Mapping

from course.reports.maths import Formula, split_formulas
from course.reports.pictures import Picture, Pictures

# Unicode keeps these two characters for a program's own use, so no honest text has them.
OPEN, CLOSE = "\ufdd0", "\ufdd1"
STAND_IN = re.compile(rf"{OPEN}(\d+){CLOSE}")
# Past these limits, text is shown as it was typed, so that one cell cannot take minutes.
MAX_RENDERED_CHARACTERS = 50_000
MAX_FORMULAS = 1000

Insert = Formula | Picture


class Outline:
    """A text with a stand-in for each formula and each reference to a picture.

    `attachments` and `extra_pictures` give the address of each picture that may be shown, by its
    name. An attached or pasted picture that the text does not refer to is in `loose_pictures`.
    """

    def __init__(
        self,
        source: str,
        attachments: Mapping[str, str] | None = None,
        extra_pictures: Mapping[str, str] | None = None,
        *,
        is_plain_text: bool = False,
    ) -> None:
        pictures = Pictures(attachments or {}, extra_pictures or {})
        source = re.sub(f"[{OPEN}{CLOSE}]", "\ufffd", re.sub(r"\r\n?", "\n", source))
        self.typed = pictures.extract_pasted(source)
        self.is_too_long = len(self.typed) > MAX_RENDERED_CHARACTERS
        self.is_plain_text = is_plain_text or self.is_too_long
        self.inserts: list[Insert] = []
        self.text = "".join(map(self._with_stand_ins, pictures.split(self.typed)))
        self.addresses = {i.address for i in self.inserts if isinstance(i, Picture)}
        self.loose_pictures = [a for a in dict.fromkeys(pictures.own) if a not in self.addresses]

    def fill(self, text: str, show: Callable[[Insert], str]) -> str:
        """Return some text with what `show` makes of each insert in place of its stand-in."""
        return STAND_IN.sub(lambda stand_in: show(self.insert_of(stand_in)), text)

    def insert_of(self, stand_in: re.Match[str]) -> Insert:
        """Return what a match of `STAND_IN` stands for."""
        return self.inserts[int(stand_in[1])]

    def _with_stand_ins(self, piece: str | Picture) -> str:
        if isinstance(piece, Picture):
            return self._stand_in(piece)
        if self.is_too_long:
            return piece
        parts = split_formulas(piece, is_markdown=not self.is_plain_text)
        return "".join(part if isinstance(part, str) else self._stand_in(part) for part in parts)

    def _stand_in(self, insert: Insert) -> str:
        if isinstance(insert, Formula) and len(self.inserts) >= MAX_FORMULAS:
            return insert.source
        self.inserts.append(insert)
        return f"{OPEN}{len(self.inserts) - 1}{CLOSE}"

"""The request that a page sends to its Python. `scripts/python.js` has the same type."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

CHECK_NAME = "the check"
TRIAL_NAME = "the call to try"


class Cell(NamedTuple):
    """Some code. Its name serves as its file name in tracebacks, and is unique in its page."""

    name: str
    source: str


@dataclass(frozen=True)
class Request:
    """What to do with one cell, and the page's other cells as they stand on the screen."""

    action: str  # "preload", "run", "draw" or "plot"
    kind: str  # "answer" for an exercise's box, or "book" for one of the book's own cells
    cell: Cell
    check: Cell  # Its source is empty if there is no check.
    trial: Cell  # the line that Run tries after an answer. Its source may be empty.
    is_trial: bool  # whether an answer is being run with Run, which judges nothing
    before: list[Cell]
    after: list[Cell]
    # For "draw": which of the cell's figures with sliders, and the index of each slider's value.
    figure: int
    position: list[int]
    # Why a package could not be fetched, by its name.
    unavailable: dict[str, str] = field(default_factory=dict)
    folder: str = ""  # of a chapter, such as "chapters"

    def sources(self) -> dict[str, str]:
        """Return the source of every cell, by its name."""
        return dict([*self.before, self.cell, self.trial, self.check, *self.after])


def read_request(text: str) -> Request:
    """Return the request that the page sent as JSON."""
    fields = json.loads(text)
    return Request(
        action=fields["action"],
        kind=fields["kind"],
        cell=Cell(**fields["cell"]),
        check=Cell(CHECK_NAME, fields["check"]),
        trial=Cell(TRIAL_NAME, fields.get("trial") or ""),
        is_trial=fields.get("trial") is not None and not fields["check"],
        before=[Cell(**cell) for cell in fields["before"]],
        after=[Cell(**cell) for cell in fields["after"]],
        figure=fields.get("figure", 0),
        position=fields.get("position", []),
        unavailable=fields.get("unavailable", {}),
        folder=fields.get("folder", ""),
    )

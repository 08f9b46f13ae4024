"""The result of grading one submission.

`grade_submission` makes a `Result`. The grading folder stores it as a record, through `to_json`,
and the marking page and the reports read it back. Every later release must read those records, so
the keys of the JSON never change.
"""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import Any

GRADED = "graded"
# The suffixes of the extra files that a browser can show as pictures.
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".avif")
# Records hold `Result.extra_files` under this key.
STORED_EXTRA_FILES = "enclosures"


@dataclass
class Answer:
    """What the grader found for one exercise."""

    points: int = 0  # from the hidden test
    cause: str = ""  # one of the values of `runner.CAUSES`, or "" if there is no hidden test
    message: str = ""  # for the student, if the test failed
    plot: str = ""  # a PNG in base 64 that goes with the message
    needs_marking: bool = False  # whether there is a written answer
    # The student's own cells. Each has the fields of `course.lms.ipynb.Cell`.
    cells: list[dict[str, Any]] = field(default_factory=list)
    # Different written answers in the student's other notebooks: each has file, late and cells.
    others: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the instructor
    # If the test failed but the answer may be right, this says why. `points` is then no score: that
    # waits for the instructor. It is new in format 4.
    held: str = ""

    @property
    def verdict(self) -> str:
        """The cause as a heading. "Not written yet" alone would seem to be about the text."""
        return f"Code {self.cause}" if self.cause.startswith("not ") else self.cause.capitalize()


@dataclass
class ExtraFile:
    """A file that was sent with the notebook, or instead of one, such as a scanned proof."""

    name: str
    stored: str  # the name of its copy in the grading folder
    late: bool = False


@dataclass
class Result:
    """What the grader found in one submission.

    Unless `status` is `GRADED` there are no answers, and `notes` says why.
    """

    status: str
    file: str = ""  # the names of the notebooks that count
    notes: list[str] = field(default_factory=list)
    answers: dict[str, Answer] = field(default_factory=dict)  # by the exercise's id
    late: bool = False
    extra_files: list[ExtraFile] = field(default_factory=list)
    # The files that could not be read and may hold an answer, each as "name: reason".
    unread: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        """Return the result as a record stores it."""
        return {
            STORED_EXTRA_FILES if key == "extra_files" else key: value
            for key, value in asdict(self).items()
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Result":
        """Read a result that this release or an earlier one stored."""
        fields = dict(stored)
        fields["answers"] = {name: Answer(**answer) for name, answer in stored["answers"].items()}
        fields["extra_files"] = [ExtraFile(**file) for file in fields.pop(STORED_EXTRA_FILES, [])]
        return cls(**fields)

    @property
    def total(self) -> int:
        """The points from all the hidden tests."""
        return sum(answer.points for answer in self.answers.values())

    def may_answer(self, exercise_id: str) -> bool:
        """Return whether anything that was sent could be a written answer to the exercise."""
        answer = self.answers.get(exercise_id, Answer())
        return bool(self.extra_files or self.unread) or answer.needs_marking

    def digest(self, exercise_id: str) -> str:
        """Return a hash of the work on one exercise, to notice a change after it was marked.

        The part before the hyphen covers the cells, and is all that format 1 stored. The rest
        covers the extra files, and which cells were run. The digest begins with a letter, so that
        a spreadsheet never takes it for a number.
        """
        answer = self.answers.get(exercise_id, Answer())
        cells = answer.cells + [cell for other in answer.others for cell in other["cells"]]
        work = [(cell["source"], cell["attachments"]) for cell in cells]
        files = sorted({file.stored for file in self.extra_files})
        were_run = [bool(cell["outputs"]) for cell in cells]
        return f"x{_hash(work)[:10]}-{_hash((files, were_run))[:6]}"


def _hash(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()

"""The homework as the grading folder keeps it: each exercise's points, text and mark scheme.

`grade` makes this copy from the book. The marking page and the reports use nothing else, so they
work wherever the folder is, and whatever has happened to the book since. The names of the fields
are stored in users' folders, so they must not change.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any, TypedDict

from nbformat import NotebookNode

from course.book.exercises import Exercise
from course.book.homework import Homework
from course.book.places import place_of
from course.book.schemes import SchemeItem
from course.book.sources import Book
from course.notebooks.handouts import published
from course.notebooks.markdown import Converter


class Block(TypedDict):
    """One cell of a statement or a solution."""

    is_code: bool
    text: str  # Python, or Markdown with dollar maths


@dataclass(frozen=True)
class StoredItem:
    """An item of a mark scheme. The last four fields are empty if it names no place in the book."""

    points: float
    text: str  # Markdown with dollar maths
    label: str
    place: str  # words such as "Theorem 1.3", which may hold dollar maths
    path: str  # leads to the place from the site's folder
    address: str  # empty also while the site has no address


@dataclass(frozen=True)
class StoredExercise:
    """An exercise, with the points that it was graded with. `items` is empty with no scheme."""

    id: str
    number: str
    title: str
    heading: str
    auto_points: int
    written_points: int
    statement: list[Block]
    solution: list[Block]
    items: list[StoredItem]
    mistakes: str


@dataclass(frozen=True)
class StoredHomework:
    """A homework. Its attributes mean the same as those of `Homework`.

    `names` is the course's names as one line of plain text, or "". `label` is not stored: see
    `given_title.py`.
    """

    title: str
    choice: str
    exercises: list[StoredExercise]
    names: str = ""
    label: str = ""

    @property
    def heading(self) -> str:
        """Its title as plain text, such as "Homework 1: exercises 1.1, 2.4"."""
        return f"{self.label}: {self.title}" if self.label else self.title.capitalize()

    @property
    def written(self) -> list[StoredExercise]:
        return [exercise for exercise in self.exercises if exercise.written_points]

    @property
    def maximum(self) -> int:
        return sum(exercise.auto_points + exercise.written_points for exercise in self.exercises)

    @classmethod
    def from_book(cls, homework: Homework) -> "StoredHomework":
        """Copy from the book all that the marking page and the reports need."""
        exercises = [_stored_exercise(homework, exercise) for exercise in homework.exercises]
        return cls(homework.title, homework.choice, exercises, homework.book.names.line)

    def to_json(self) -> dict[str, Any]:
        """Return the homework as the folder stores it."""
        return {name: value for name, value in asdict(self).items() if name != "label"}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "StoredHomework":
        """Undo `to_json`."""
        exercises = [
            StoredExercise(**fields | {"items": [StoredItem(**item) for item in fields["items"]]})
            for fields in stored["exercises"]
        ]
        return cls(stored["title"], stored["choice"], exercises, stored.get("names", ""))


def _stored_exercise(homework: Homework, exercise: Exercise) -> StoredExercise:
    converter = Converter(homework.book, homework.set_of(exercise).path)

    def block(cell: NotebookNode) -> Block:
        if cell.cell_type != "code":
            return Block(is_code=False, text=converter.convert(cell.source))
        is_answer = "answer" in cell.metadata.get("tags", [])
        return Block(is_code=True, text=exercise.answer if is_answer else cell.source)

    items = exercise.scheme.items if exercise.scheme else ()
    # Today's scheme does not fit an exercise that was handed out with other points.
    if not math.isclose(sum(item.points for item in items), exercise.written_points):
        items = ()
    return StoredExercise(
        id=exercise.id,
        number=exercise.number,
        title=exercise.title,
        heading=exercise.heading,
        auto_points=exercise.auto_points,
        written_points=exercise.written_points,
        statement=[block(cell) for cell in published(exercise.statement)],
        solution=[block(cell) for cell in published(exercise.solution)],
        items=[_stored_item(homework.book, item) for item in items],
        mistakes=converter.convert(exercise.scheme.mistakes) if exercise.scheme else "",
    )


def _stored_item(book: Book, item: SchemeItem) -> StoredItem:
    place = place_of(book, item.label) if item.label else None
    if place is None:
        return StoredItem(item.points, item.text, label="", place="", path="", address="")
    return StoredItem(item.points, item.text, item.label, place.words, place.path, place.address)

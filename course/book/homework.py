"""Work out which exercises a homework holds, or which solutions are withheld.

A homework is one set, such as `01` or `project1`, or exercises from several, such as
`1.1,1.3,2.4`. Each command that deals with one calls `choose`, and hands the result down.
"""

import hashlib
import itertools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from urllib.parse import quote, urlencode

from course.book.due_dates import Due
from course.book.exercises import Exercise, ExerciseSet
from course.book.set_names import EXERCISE_NUMBER, book_order, exercise_number, set_number_of
from course.book.sources import Book
from course.project import CourseError

# The name is a file's name too, so a longer one is shortened.
MAX_NAME_LENGTH = 60
HOMEWORK_PAGE = "exercises/homework.html"
# One name in a list, which commas, semicolons or spaces separate.
LISTED_NAME = re.compile(r"[^,;\s]+")


@dataclass
class Homework:
    """The exercises that are assigned together.

    `sets` holds whole sets, and `exercises` those of their exercises that are assigned. `name` is
    the name of the handout's file, without its suffix. An id that two of the sets share has its
    set's number in front. `label` is the title that the instructor gave it, in plain text, or "".
    """

    book: Book
    name: str
    sets: list[ExerciseSet]
    exercises: list[Exercise]
    label: str = ""
    due: Due | None = None

    @property
    def is_one_set(self) -> bool:
        return self.name == self.sets[0].path.stem

    @property
    def is_lab(self) -> bool:
        """Whether this is a lab, which is handed out alone and has no points."""
        return any(exercise_set.type == "lab" for exercise_set in self.sets)

    @property
    def choice(self) -> str:
        """The text that names this homework on the command line."""
        if self.is_one_set:
            return self.sets[0].number
        return ",".join(exercise.number for exercise in self.exercises)

    @property
    def title(self) -> str:
        if self.is_one_set:
            (only,) = self.sets
            if only.type == "set":
                return f"exercise set {only.number}"
            return f"{only.type} {only.number.removeprefix(only.type)}"
        numbers = ", ".join(exercise.number for exercise in self.exercises)
        return f"exercises {numbers}" if len(self.exercises) > 1 else f"exercise {numbers}"

    @property
    def automatic(self) -> list[Exercise]:
        """The exercises that have a hidden test."""
        return [exercise for exercise in self.exercises if exercise.auto_points]

    @property
    def written(self) -> list[Exercise]:
        """The exercises that have a written part, which a person marks."""
        return [exercise for exercise in self.exercises if exercise.written_points]

    @property
    def maximum(self) -> int:
        """The points that the whole homework is worth."""
        return sum(exercise.auto_points + exercise.written_points for exercise in self.exercises)

    @property
    def page(self) -> str:
        """Its address within the site, or "" if one of its sets is not on the site."""
        if not all(map(self.has_page, self.sets)):
            return ""
        if self.is_lab:
            return f"exercises/{quote(self.name)}.html"
        query = {"exercises": self.choice, "title": self.label, "due": self.due and self.due.iso}
        given = {key: value for key, value in query.items() if value}
        return f"{HOMEWORK_PAGE}?{urlencode(given, safe=',:', quote_via=quote)}"

    def has_page(self, exercise_set: ExerciseSet) -> bool:
        """Return whether one of its sets is on the site."""
        return f"exercises/{exercise_set.path.stem}" in self.book.outline.titles

    def set_of(self, exercise: Exercise) -> ExerciseSet:
        """Return the set that the exercise comes from."""
        by_number = {exercise_set.number: exercise_set for exercise_set in self.sets}
        return by_number[exercise.set_number]

    def exercises_from(self, exercise_set: ExerciseSet) -> list[Exercise]:
        """Return the exercises of this set that are in the homework."""
        number = exercise_set.number
        return [exercise for exercise in self.exercises if exercise.set_number == number]


def refuse_broken_chains(homework: Homework) -> None:
    """Raise `CourseError` if a notebook of these exercises would lack code that they build on."""
    for exercise_set in homework.sets:
        chosen = homework.exercises_from(exercise_set)
        if exercise_set.type == "lab" and not homework.is_one_set:
            raise CourseError(f"a lab is handed out whole and alone: name {exercise_set.number}")
        if exercise_set.is_chained and chosen != exercise_set.exercises[: len(chosen)]:
            raise CourseError(
                f"the milestones of {exercise_set.number} build on each other, so "
                f"{chosen[-1].number} needs all those before it"
            )


def whole_set(book: Book, exercise_set: ExerciseSet) -> Homework:
    """Return the homework that holds every exercise of one set."""
    return Homework(book, exercise_set.path.stem, [exercise_set], exercise_set.exercises)


def choose(book: Book, text: str) -> Homework:
    """Return the homework that a list of sets and exercises names, in the book's order."""
    numbers = exercise_numbers(book, [text])
    if not numbers:
        raise CourseError("name a set, such as 01, or exercises, such as 1.1,1.3,2.4")
    set_numbers = dict.fromkeys(map(set_number_of, numbers))
    sets = [book.exercise_set(number) for number in set_numbers]
    if len(sets) == 1 and len(numbers) == len(sets[0].exercises):
        return whole_set(book, sets[0])
    sets = _with_distinct_ids(sets)
    exercises = [exercise for exercise in _exercises_of(sets) if exercise.number in numbers]
    return Homework(book, _name(numbers), sets, exercises)


def _exercises_of(sets: list[ExerciseSet]) -> list[Exercise]:
    return [exercise for exercise_set in sets for exercise in exercise_set.exercises]


def _with_distinct_ids(sets: list[ExerciseSet]) -> list[ExerciseSet]:
    """Return copies of the sets, in which an id that they share starts with its set's number."""
    uses = Counter(exercise.id for exercise in _exercises_of(sets))

    def distinct(exercise: Exercise) -> Exercise:
        if uses[exercise.id] == 1:
            return exercise
        return replace(exercise, id=f"{exercise.set_number}-{exercise.id}")

    return [replace(one, exercises=list(map(distinct, one.exercises))) for one in sets]


def _name(numbers: list[str]) -> str:
    name = "-".join(["homework", *numbers])
    if len(name) <= MAX_NAME_LENGTH:
        return name
    digest = hashlib.sha256(name.encode()).hexdigest()[:6]
    return f"homework-{numbers[0]}-to-{numbers[-1]}-{digest}"


def exercise_numbers(book: Book, lists: Iterable[str]) -> list[str]:
    """Return the numbers of the exercises that are named, or whose set is, in the book's order."""
    numbers: set[str] = set()
    for text in lists:
        for name in LISTED_NAME.findall(text):
            numbers.update(_numbers_named(book, name))
    return sorted(numbers, key=book_order)


def _numbers_named(book: Book, name: str) -> list[str]:
    """Return the number of the one exercise that this name means, or all those of its set."""
    is_single = re.fullmatch(EXERCISE_NUMBER, name)
    set_name, _, place = name.partition(".")
    exercise_set = book.exercise_set(set_name if is_single else name)
    known = [exercise.number for exercise in exercise_set.exercises]
    if not is_single:
        return known
    number = exercise_number(exercise_set.number, int(place))
    if number not in known:
        raise CourseError(f"there is no exercise {name}; that set has {known[0]} to {known[-1]}")
    return [number]


def withheld_numbers(book: Book, setting: object, *from_command_line: str) -> list[str]:
    """Return the exercises that `_config.yml`'s `withheld_sets` and the command line name.

    A step of a lab takes the later steps with it, since their model answers may need its own.
    """
    # YAML reads `[01, 05]` as integers, `01 05` as one string, and both 1.1 and 1.10 as one float.
    listed = setting if isinstance(setting, list) else [setting or ""]
    for item in listed:
        if isinstance(item, float) and f"{item}0" in exercise_numbers(book, [str(int(item))]):
            raise CourseError(f"{item} may be exercise {item}0; put it in quotation marks")
    numbers = set(exercise_numbers(book, [*map(str, listed), *from_command_line]))
    for set_number in {set_number_of(number) for number in numbers}:
        exercise_set = book.exercise_set(set_number)
        if exercise_set.is_chained:
            in_set = [exercise.number for exercise in exercise_set.exercises]
            numbers.update(itertools.dropwhile(lambda number: number not in numbers, in_set))
    return sorted(numbers, key=book_order)

"""Write `report.html`, which tells the lecturer how the class did, and names no one.

`writing.py` adds each student as it writes their feedback. Only counts and one example of each
failure are kept, so memory hardly grows with the class.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from course.grading.results import Answer, Result
from course.lms.submission import Submission
from course.marks.entries import Tick
from course.marks.failures import Failure, failure_of
from course.marks.scores import PartScore, Score
from course.marks.stored_homework import StoredExercise, StoredHomework, StoredItem
from course.project import ROOT
from course.reports.examples import Example, anonymous_example
from course.reports.maths import without_repeated_glyphs
from course.reports.pages import TEMPLATES

MAX_BARS = 12
FAILURES_SHOWN = 4
ITEMS_SHOWN = 4


class Bar(NamedTuple):
    """The number of students whose points are at least `low`, and below the next bar's."""

    low: int
    high: int
    students: int


class MissedItem(NamedTuple):
    """An item of a mark scheme. `place` and `address` are empty if it names no part of the book."""

    text: str
    missed: int
    marked: int
    place: str
    address: str


@dataclass
class ExerciseReport:
    """How the class did in one exercise."""

    exercise: StoredExercise
    tested: int = 0
    passed: int = 0
    waiting: int = 0  # held, and so counted neither as tested nor as failed
    failures: Counter[Failure] = field(default_factory=Counter)
    examples: dict[Failure, Example] = field(default_factory=dict)
    marked: int = 0
    unmarked: int = 0
    blank: int = 0
    full_marks: int = 0
    written_points: float = 0
    # These two count by an item's text and label, since a scheme may be edited during the marking.
    judged: Counter[tuple[str, str]] = field(default_factory=Counter)
    missed: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add_code(self, submission: Submission, answer: Answer, part: PartScore) -> None:
        """Count a student's code. An answer to which the marker gave full points has passed."""
        if answer.held and part.points is None:
            self.waiting += 1
            return
        self.tested += 1
        if part.is_final and part.points == self.exercise.auto_points:
            self.passed += 1
        elif failure := failure_of(answer):
            self.failures[failure] += 1
            example = anonymous_example(submission, answer)
            self.examples[failure] = min(self.examples.get(failure, example), example)

    def add_written(self, part: PartScore, *, is_answered: bool) -> None:
        """Count a student's written answer."""
        if not part.is_final or part.points is None:
            self.unmarked += 1
            return
        if not is_answered and not part.entry.mark:
            self.blank += 1
            return
        self.marked += 1
        self.written_points += part.points
        if part.points == self.exercise.written_points:
            self.full_marks += 1
        for tick in part.entry.ticks or self._implied_ticks(part.points):
            self.judged[tick.text, tick.label] += 1
            if not tick.earned:
                self.missed[tick.text, tick.label] += 1

    def _implied_ticks(self, points: float) -> list[Tick]:
        """Return the ticks of a plain mark. Only full marks and 0 say which items were earned."""
        if points not in (0, self.exercise.written_points):
            return []
        return [
            Tick(item.points, item.text, item.label, points > 0) for item in self.exercise.items
        ]

    @property
    def common_failures(self) -> list[tuple[Failure, int, Example]]:
        """The commonest ways of failing, each with its number of students and its example."""
        common = self.failures.most_common(FAILURES_SHOWN)
        return [(failure, count, self.examples[failure]) for failure, count in common]

    @property
    def missed_items(self) -> list[MissedItem]:
        """The items of the scheme that were missed most often."""
        items = {item.label: item for item in self.exercise.items if item.label}
        found = []
        for (text, label), missed in self.missed.most_common(ITEMS_SHOWN):
            item = items.get(label)
            place, address = (item.place, _address(item)) if item else ("", "")
            found.append(MissedItem(text, missed, self.judged[text, label], place, address))
        return found


def _address(item: StoredItem) -> str:
    """Return the item's place on the site, or in this computer's build if that has no address."""
    return item.address or f"{(ROOT / '_build' / 'html').as_uri()}/{item.path}"


class ClassReport:
    """The counts for a whole class."""

    def __init__(self, homework: StoredHomework) -> None:
        self.homework = homework
        self.exercises = [ExerciseReport(exercise) for exercise in homework.exercises]
        self.points: list[float] = []  # of each student, before any late penalty
        self.not_final = 0
        self.not_graded = 0

    def add_student(self, submission: Submission, result: Result, score: Score) -> None:
        """Count one student. A student whose code could not be run counts once they are marked."""
        if not result.answers and score.final is None:
            self.not_graded += 1
            return
        self.points.append(score.earned)
        if not all(part.is_final for _, part in score.parts):
            self.not_final += 1
        for report in self.exercises:
            name = report.exercise.id
            if name in score.automatic:
                answer = result.answers.get(name, Answer())
                report.add_code(submission, answer, score.automatic[name])
            if name in score.written:
                report.add_written(score.written[name], is_answered=result.may_answer(name))

    @property
    def bars(self) -> list[Bar]:
        """The distribution of the points, in bars of equal width."""
        maximum = self.homework.maximum
        width = math.ceil((maximum + 1) / MAX_BARS)
        counts = Counter(int(round(points, 4) // width) for points in self.points)
        lows = range(0, maximum + 1, width)
        return [Bar(low, min(low + width - 1, maximum), counts[low // width]) for low in lows]

    def page(self) -> Iterable[str]:
        """Return the pieces of the page."""
        template = TEMPLATES.get_template("class_report.html")
        page = template.generate(report=self, median=statistics.median(self.points or [0]))
        return without_repeated_glyphs(page)

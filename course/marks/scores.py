"""Add up one student's score from the grader's result and the marker's entries.

The reports and the marking page both call `score_of`, so that they always agree.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from course.grading.results import Result
from course.marks.entries import PENALTY_ITEM, Entry, override_item, valid_points
from course.marks.store import MarkStore
from course.marks.stored_homework import StoredHomework

# A penalty may be more than the student earned, so this limit only refuses absurd numbers.
MAX_PENALTY_POINTS = 1e6
# Sums are rounded, so that 0.1 + 0.2 is 0.3.
DECIMAL_PLACES = 4
# These end the digest of an override. They are stored in users' folders, so they must not change.
VERDICT_PASSED, VERDICT_FAILED = "-passed", "-failed"


@dataclass(frozen=True)
class PartScore:
    """The points for the automatic or the written part of one exercise."""

    points: float | None  # None until the tests or a valid mark have given some
    needs_marker: bool  # whether it is unmarked or held, has an invalid mark, or is in doubt
    entry: Entry

    @property
    def is_final(self) -> bool:
        return self.points is not None and not self.needs_marker

    @property
    def adjustment(self) -> float:
        """What the marker added to the sum of the items that were ticked, which may be negative."""
        if not self.entry.ticks or self.points is None:
            return 0
        ticked = sum(tick.points for tick in self.entry.ticks if tick.earned)
        return round(self.points - ticked, DECIMAL_PLACES)


@dataclass(frozen=True)
class Score:
    """One student's points. The parts are keyed by exercise id."""

    automatic: dict[str, PartScore]
    written: dict[str, PartScore]
    penalty_entry: Entry

    @property
    def parts(self) -> list[tuple[str, PartScore]]:
        """Every part with its exercise's id, which occurs twice if the exercise has both parts."""
        return [*self.automatic.items(), *self.written.items()]

    @property
    def earned(self) -> float:
        """The points so far, before the penalty."""
        return sum(part.points or 0 for _, part in self.parts)

    @property
    def penalty(self) -> float:
        """The points that the late penalty takes away, which are at most those earned."""
        points = penalty_points(self.penalty_entry.mark, self.earned) or 0
        return min(points, self.earned)

    @property
    def final(self) -> float | None:
        """The score. It is None while anything is unmarked or in doubt, never a false zero."""
        if self.penalty_entry.is_in_doubt or not all(part.is_final for _, part in self.parts):
            return None
        return round(self.earned - self.penalty, DECIMAL_PLACES)


def score_of(homework: StoredHomework, result: Result, entries: Mapping[str, Entry]) -> Score:
    """Return a student's score. `entries` holds their latest entry for each item."""
    automatic, written = {}, {}
    for exercise in homework.exercises:
        answer = result.answers.get(exercise.id)  # None if no notebook could be graded
        if exercise.auto_points:
            automatic[exercise.id] = _part_score(
                entries.get(override_item(exercise.id), Entry()),
                exercise.auto_points,
                default=answer.points if answer else None,
                needs_mark=bool(answer and answer.held),
            )
        if exercise.written_points:
            written[exercise.id] = _part_score(
                entries.get(exercise.id, Entry()),
                exercise.written_points,
                default=0 if answer else None,
                needs_mark=result.may_answer(exercise.id),
            )
    return Score(automatic, written, entries.get(PENALTY_ITEM, Entry()))


def _part_score(
    entry: Entry, maximum: int, *, default: float | None, needs_mark: bool
) -> PartScore:
    """Score one part. With no mark it gets the `default` points, unless it `needs_mark`."""
    if entry.mark:
        points = valid_points(entry.mark, maximum)
        return PartScore(points, needs_marker=points is None or entry.is_in_doubt, entry=entry)
    if needs_mark or entry.is_in_doubt:
        return PartScore(None, needs_marker=True, entry=entry)
    return PartScore(default, needs_marker=False, entry=entry)


def waiting_exercises(result: Result, score: Score) -> list[str]:
    """Return the id of each exercise whose code is held, and has no mark from the instructor."""
    return [
        exercise_id
        for exercise_id, part in score.automatic.items()
        if part.points is None
        and exercise_id in result.answers
        and result.answers[exercise_id].held
    ]


def doubt_outdated_marks(
    store: MarkStore, homework: StoredHomework, student: str, result: Result
) -> None:
    """Put in doubt each of a student's marks that was given for other work than `result` holds."""
    for exercise in homework.exercises:
        store.doubt_if_work_changed(exercise.id, student, result.digest(exercise.id))
        with_verdict = digest_with_verdict(result, exercise.id)
        store.doubt_if_work_changed(override_item(exercise.id), student, with_verdict)


def digest_with_verdict(result: Result, exercise_id: str) -> str:
    """Return the digest of the work on an exercise, followed by the verdict of its test.

    A verdict can change while the answer does not, as when a function that it calls is corrected.
    """
    answer = result.answers.get(exercise_id)
    return result.digest(exercise_id) + (
        VERDICT_PASSED if answer and answer.points else VERDICT_FAILED
    )


def digest_without_verdict(digest: str) -> str:
    """Return the part of a digest that matters to a written mark."""
    return digest.removesuffix(VERDICT_PASSED).removesuffix(VERDICT_FAILED)


def penalty_points(text: str, earned: float) -> float | None:
    """Return the points of a penalty such as "2" or "10%" of `earned`, or None if it is invalid."""
    if not text.endswith("%"):
        return valid_points(text, MAX_PENALTY_POINTS)
    percentage = valid_points(text.removesuffix("%"), 100)
    if percentage is None:
        return None
    return round(earned * percentage / 100, 2)


def format_points(points: float | None) -> str:
    """Write points with no trailing zeros. None becomes an empty string."""
    return "" if points is None else f"{round(points, DECIMAL_PLACES):.10g}"

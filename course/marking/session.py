"""What the marking page can ask for: the class, one answer, and the saving of a mark.

`server.py` calls one method of `MarkingSession` for each request, and sends back what it returns.
The page shows the message of a `CourseError` to the marker.
"""

from collections import Counter
from dataclasses import replace

from course.book.sources import Book
from course.grading.results import Result
from course.marking.graded_class import GradedClass
from course.marking.replies import (
    AnswerView,
    Overview,
    Part,
    Question,
    SavedEntry,
    Suggestion,
    saved_entry,
    shown_tick,
)
from course.marks.entries import PENALTY_ITEM, Entry, Tick, override_item, valid_points
from course.marks.folder import GradingFolder
from course.marks.last_run import last_run
from course.marks.lock import locked
from course.marks.scores import (
    digest_with_verdict,
    digest_without_verdict,
    doubt_outdated_marks,
    penalty_points,
)
from course.marks.sheet import MarkSheet
from course.marks.store import open_store
from course.marks.store_files import prepare_store
from course.marks.stored_homework import StoredExercise
from course.marks.syncing import sync_marks
from course.project import CourseError
from course.reports import pages

MAX_COMMENT_CHARACTERS = 10_000
MAX_SUGGESTIONS = 30


class EditConflict(Exception):
    """The entry was changed elsewhere after the page had shown it. `current` is the new entry."""

    def __init__(self, current: SavedEntry) -> None:
        super().__init__(current)
        self.current = current


class MarkingSession:
    """The marking of one grading folder. Only one thread may use it at a time.

    In its methods, `question` is an exercise's id and `student` is a student's key.
    """

    def __init__(self, book: Book, folder: GradingFolder) -> None:
        self.folder_path = folder.path
        self.stored_files_path = folder.stored_files_path
        self._warnings: list[str] = []
        self._sheet_changes: list[str] = []
        self._import_sheet(book, folder)
        self._class = GradedClass(book, folder)

    def version(self) -> str:
        """Return a text that changes whenever the page may be out of date."""
        self._class.refresh()
        return self._class.version

    def overview(self) -> Overview:
        """Return the questions and the students, with what is left to mark."""
        self._class.refresh()
        homework = self._class.homework
        return Overview(
            title=homework.label or homework.heading,
            maximum=homework.maximum,
            questions=[
                Question(id=e.id, title=f"{e.number} {e.title}") for e in homework.exercises
            ],
            students=[self._class.student_status(key) for key in self._class.names],
            warnings=self._warnings + self._class.warnings,
            sheet_changes=self._sheet_changes,
            version=self._class.version,
        )

    def answer(self, question: str, student: str, file_address: pages.FileAddress) -> AnswerView:
        """Return a student's answer, with the boxes in which it is marked."""
        self._class.refresh()
        exercise, result = self._exercise(question), self._result(student)
        return AnswerView(
            question=pages.question_html(exercise, with_items=False),
            answer=pages.answer_html(self._class.folder, exercise, result, file_address),
            digest=digest_with_verdict(result, question),
            parts=self._parts(exercise, student, result),
        )

    def save(self, question: str, student: str, item: str, typed: Entry) -> SavedEntry:
        """Store what the marker typed, which settles any doubt, and return the stored entry.

        `typed.revision` and `typed.work_digest` are those that the page showed. If the entry has
        changed since, nothing is stored. If the work has changed, the new mark is put in doubt.
        """
        self._class.refresh()
        exercise, result = self._exercise(question), self._result(student)
        _check_entry(exercise, item, typed)
        if item == PENALTY_ITEM:  # a penalty is not given for any one answer
            typed = replace(typed, work_digest="")
        elif item == question:
            typed = replace(typed, work_digest=digest_without_verdict(typed.work_digest))
        with open_store(self.folder_path) as store:
            current = store.latest(item, student)
            if current.revision != typed.revision:
                if current.says_the_same(typed):
                    return saved_entry(current)
                raise EditConflict(saved_entry(current))
            markers_note = "" if current.is_in_doubt else current.attention
            store.add(item, student, replace(typed, attention=markers_note))
            doubt_outdated_marks(store, self._class.homework, student, result)
            return saved_entry(store.latest(item, student))

    def penalise_late(self, penalty: str) -> int:
        """Give the penalty to every late student who has none, and return how many they are."""
        self._class.refresh()
        if not _is_penalty(penalty):
            raise CourseError("Type the penalty first, such as 2 or 10%.")
        late_students = [key for key, result in self._class.short_results.items() if result.late]
        count = 0
        with open_store(self.folder_path) as store:
            for student in late_students:
                entry = store.latest(PENALTY_ITEM, student)
                if not entry.mark:
                    store.add(PENALTY_ITEM, student, replace(entry, mark=penalty))
                    count += 1
        return count

    def _import_sheet(self, book: Book, folder: GradingFolder) -> None:
        """Take in what was typed in the sheet before now. It is not read again until the end."""
        last = last_run(folder, book)
        self._warnings += prepare_store(folder)
        try:
            with locked(folder.path):
                sheet = MarkSheet(folder.path, folder.state.get("options", {}).get("encoding"))
                marks = sync_marks(last.homework, last.download, folder, sheet)
        except CourseError as error:  # marking can go on, and the sheet is tried again at the end
            self._warnings.append(f"written.csv was not read: {error}")
        else:
            self._warnings += marks.warnings
            self._sheet_changes = marks.sheet_changes

    def _exercise(self, question: str) -> StoredExercise:
        for exercise in self._class.homework.exercises:
            if exercise.id == question:
                return exercise
        raise CourseError("That exercise is no longer in the homework. Reload the page.")

    def _result(self, student: str) -> Result:
        if student not in self._class.names:
            raise CourseError("That student is not in the latest run of grade. Reload the page.")
        return self._class.folder.load_result(student)

    def _parts(self, exercise: StoredExercise, student: str, result: Result) -> list[Part]:
        def part(item: str, label: str, maximum: int, default: str) -> Part:
            items = exercise.items if item == exercise.id else []
            return {
                **saved_entry(self._class.entries[student].get(item, Entry())),
                "item": item,
                "label": label,
                "max": maximum,
                "default": default,
                "scheme": [shown_tick(Tick(i.points, i.text, i.label, False)) for i in items],
                "suggestions": self._suggestions(item, exercise.id, student),
            }

        answer = result.answers.get(exercise.id)
        parts = []
        if exercise.written_points:
            default = "0" if answer and not result.may_answer(exercise.id) else ""
            parts.append(part(exercise.id, "Written part", exercise.written_points, default))
        if exercise.auto_points:
            item = override_item(exercise.id)
            default = str(answer.points) if answer and not answer.held else ""
            parts.append(part(item, "Automatic part", exercise.auto_points, default))
        parts.append(part(PENALTY_ITEM, "Late penalty", maximum=0, default=""))
        return parts

    def _suggestions(self, item: str, question: str, student: str) -> list[Suggestion]:
        """Return the comments that the class has for an item, the most frequent first.

        On an automatic part, those given to answers that fail in the same way come before all.
        """
        failures = self._class.failures
        own = failures[student].get(question) if item == override_item(question) else None
        counts: Counter[tuple[str, str]] = Counter()
        for_same_failure = set()
        for key, by_item in self._class.entries.items():
            entry = by_item.get(item)
            if not entry or not entry.comment:
                continue
            counts[entry.mark, entry.comment] += 1
            theirs = failures.get(key, {}).get(question)
            if own and theirs and theirs["number"] == own["number"]:
                for_same_failure.add((entry.mark, entry.comment))
        best = sorted(counts, key=lambda pair: (pair not in for_same_failure, -counts[pair]))
        return [Suggestion(mark=mark, comment=comment) for mark, comment in best[:MAX_SUGGESTIONS]]


def _check_entry(exercise: StoredExercise, item: str, typed: Entry) -> None:
    """Raise `CourseError` unless the entry is valid for this item of the exercise."""
    if item == PENALTY_ITEM:
        if typed.mark and not _is_penalty(typed.mark):
            raise CourseError(
                "A penalty is a number of points, such as 2, or a percentage, such as 10%."
            )
    else:
        maxima = {
            exercise.id: exercise.written_points,
            override_item(exercise.id): exercise.auto_points,
        }
        maximum = maxima.get(item)
        if not maximum:
            raise CourseError(f"exercise {exercise.number} has no such part")
        if typed.mark and valid_points(typed.mark, maximum) is None:
            raise CourseError(f"The mark must be a number from 0 to {maximum}.")
    if typed.ticks and not (typed.mark and item == exercise.id):
        raise CourseError("Only a written part that has a mark can have ticks.")
    if len(typed.comment) > MAX_COMMENT_CHARACTERS:
        raise CourseError(f"A comment may have at most {MAX_COMMENT_CHARACTERS:,} characters.")


def _is_penalty(text: str) -> bool:
    return penalty_points(text, earned=0) is not None

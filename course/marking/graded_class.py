"""A copy in memory of what a grading folder says about the class, so that the page answers quickly.

Another tab or `grade` may change the folder while the page is open. So `session.py` calls
`refresh` for each request, which reads again only what has changed.
"""

from collections import Counter, defaultdict
from dataclasses import replace

from course.book.sources import Book
from course.grading.results import Answer, Result
from course.marking.replies import FailureGroup, StudentStatus
from course.marks.entries import PENALTY_ITEM
from course.marks.failures import Failure, failure_of
from course.marks.folder import GradingFolder
from course.marks.given_title import with_given_title
from course.marks.last_run import last_run
from course.marks.scores import format_points, score_of
from course.marks.store import EntriesByStudent, StoreError, open_store
from course.marks.store_files import prepare_store
from course.marks.stored_homework import StoredHomework


class GradedClass:
    """The homework and the students of a folder's last run, with their latest marks."""

    homework: StoredHomework
    names: dict[str, str]  # by key
    short_results: dict[str, Result]  # by key, without the students' cells and plots
    failures: dict[str, dict[str, FailureGroup]]  # by key, and then by question
    entries: EntriesByStudent

    def __init__(self, book: Book, folder: GradingFolder) -> None:
        self.book = book
        self.folder = folder
        self.warnings: list[str] = []  # of any repair to the store
        self._state_time: int | None = None  # when the folder's state was modified
        self.refresh()

    @property
    def version(self) -> str:
        """A text that changes whenever anything that the page shows may have changed."""
        return f"{self._state_time}-{self._last_entry_number}-{len(self.warnings)}"

    def refresh(self) -> None:
        """Read whatever has changed in the folder since the last call."""
        path = self.folder.state_path
        state_time = path.stat().st_mtime_ns if path.exists() else 0
        if state_time != self._state_time:
            self._load_last_run()
            self._state_time = state_time
        try:
            self._read_new_entries()
        except StoreError:
            self.warnings += prepare_store(self.folder)
            self._read_new_entries()

    def student_status(self, key: str) -> StudentStatus:
        """Return a student's status. It is computed again only after their marks have changed."""
        if key not in self._statuses:
            result = self.short_results[key]
            score = score_of(self.homework, result, self.entries[key])
            left = [question for question, part in score.parts if not part.is_final]
            if score.penalty_entry.is_in_doubt:
                left.append(PENALTY_ITEM)
            self._statuses[key] = StudentStatus(
                key=key,
                name=self.names[key],
                late=result.late,
                left=left,
                failed=self.failures[key],
                score=format_points(score.final),
            )
        return self._statuses[key]

    def _load_last_run(self) -> None:
        """Read the homework and the results, and drop all that was computed from earlier ones."""
        folder = GradingFolder(self.folder.path)
        last = last_run(folder, self.book)
        results = folder.load_results(last.download.submissions)
        self.short_results = {submission.key: _shorten(result) for submission, result in results}
        self.folder, self.homework = folder, with_given_title(last.homework, folder)
        self.names = {
            submission.key: submission.student for submission in last.download.submissions
        }
        self.failures = _group_failures(self.short_results)
        self.entries = defaultdict(dict)
        self._last_entry_number = 0
        self._statuses: dict[str, StudentStatus] = {}

    def _read_new_entries(self) -> None:
        with open_store(self.folder.path) as store:
            for number, student, item, entry in store.entries_after(self._last_entry_number):
                self._last_entry_number = number
                self.entries[student][item] = entry
                self._statuses.pop(student, None)


def _group_failures(results: dict[str, Result]) -> dict[str, dict[str, FailureGroup]]:
    """Return where each student's failed answers stand, by key and then by question."""
    by_question: dict[str, list[tuple[Failure, str, str]]] = defaultdict(list)
    for key, result in results.items():
        for question, answer in result.answers.items():
            if failure := failure_of(answer):
                by_question[question].append((failure, answer.message, key))

    groups: dict[str, dict[str, FailureGroup]] = {key: {} for key in results}
    for question, failed in by_question.items():
        sizes = Counter(failure for failure, _, _ in failed)
        numbers = {failure: number for number, failure in enumerate(sizes)}
        # The commonest failure comes first. Within one, equal messages come together.
        order = sorted({(-sizes[failure], failure, message) for failure, message, _ in failed})
        ranks = {(failure, message): rank for rank, (_, failure, message) in enumerate(order)}
        for failure, message, key in failed:
            groups[key][question] = FailureGroup(
                number=numbers[failure], size=sizes[failure], rank=ranks[failure, message]
            )
    return groups


def _shorten(result: Result) -> Result:
    """Return a result without its cells and plots, since a class's plots would fill the memory."""
    answers = {
        exercise_id: Answer(
            a.points, a.cause, a.message, needs_marking=a.needs_marking, held=a.held
        )
        for exercise_id, a in result.answers.items()
    }
    return replace(result, answers=answers)

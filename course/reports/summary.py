"""What the instructor is told at the end of a run.

`writing.py` fills in a `Summary`. The commands `grade` and `mark` then show the details from
`describe`, the summary's warnings, and last the text from `closing.py`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from course.grading.results import GRADED, Result
from course.lms.download import Download
from course.lms.spreadsheet import parse_mark
from course.lms.standing import Standing
from course.lms.systems import SYSTEMS
from course.lms.wording import listed
from course.marks.folder import CLASS_REPORT_NAME
from course.marks.scores import Score, format_points, waiting_exercises
from course.marks.standings import DRAFT_DOUBT
from course.marks.stored_homework import StoredHomework
from course.reports.uploads import Uploads

# A download may hold hundreds of files that are ignored. files.csv lists them all.
MAX_IGNORED_FILES_SHOWN = 12
WAITING = "waiting for you"


@dataclass
class Summary:
    """The outcome of a run. Each list holds lines of text, most of them about one student."""

    homework: StoredHomework
    download: Download
    uploads: Uploads
    old_export: str = ""  # a warning, if the gradebook may be out of date
    reused_export: str = ""  # a step of the upload, if it may be the second from one export
    warnings: list[str] = field(default_factory=list)
    sheet_changes: list[str] = field(default_factory=list)  # what written.csv changed
    beyond_the_sheet: int = 0  # how many entries are, or hold, something that no sheet carries
    ungraded: list[str] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)  # the held answers that have no mark yet
    notes: list[str] = field(default_factory=list)
    late: list[str] = field(default_factory=list)
    late_without_penalty: list[str] = field(default_factory=list)
    extensions: list[str] = field(default_factory=list)
    penalties: list[str] = field(default_factory=list)
    doubtful_penalties: list[str] = field(default_factory=list)  # on work that is not late
    drafts: list[str] = field(default_factory=list)  # those that the instructor has not accepted
    unmatched: list[str] = field(default_factory=list)  # sent work, but not in the gradebook
    # By exercise id: how many students had each outcome of the test, and how many await a mark.
    causes: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    to_mark: Counter[str] = field(default_factory=Counter)
    penalties_to_check: int = 0  # those in doubt, other than for a draft

    @property
    def kept(self) -> list[str]:
        """The students of earlier runs whose files are not among today's."""
        return [s.student for s in self.download.submissions if s.stored_key]

    def add_student(self, name: str, result: Result, score: Score, standing: Standing) -> None:
        """Count one student's outcomes, and list them wherever they need attention."""
        waiting = waiting_exercises(result, score)
        for exercise_id, answer in result.answers.items():
            self.causes[exercise_id][WAITING if exercise_id in waiting else answer.cause] += 1
        self.waiting += [
            f"{name}, {exercise.number}: {result.answers[exercise.id].held}"
            for exercise in self.homework.exercises
            if exercise.id in waiting
        ]
        self.to_mark.update(exercise_id for exercise_id, part in score.parts if part.needs_marker)
        self.to_mark.subtract(waiting)  # they are listed apart, since the sheet cannot settle them
        # Overrides and penalties have no row in written.csv, so its import has not warned of them.
        overrides = [part.entry for part in score.automatic.values()]
        self.penalties_to_check += score.penalty_entry.doubt not in ("", DRAFT_DOUBT)
        self.beyond_the_sheet += sum(bool(part.entry.ticks) for part in score.written.values())
        for entry in [*overrides, score.penalty_entry]:
            self.beyond_the_sheet += bool(entry.mark or entry.comment)
            if entry.doubt == DRAFT_DOUBT:
                self.drafts.append(name)
            elif entry.is_in_doubt:
                self.warnings.append(
                    f"{name}: check an override or a penalty in `mark` ({entry.doubt})"
                )
        if result.status != GRADED and score.final is None:
            self.ungraded.append(f"{name}: {result.status} ({result.notes[0]})")
        else:
            self.notes += [f"{name}: {note}" for note in result.notes]
        self._add_lateness(name, result, score, standing)

    def _add_lateness(self, name: str, result: Result, score: Score, standing: Standing) -> None:
        penalty = score.penalty_entry.mark
        if standing.has_extension:
            self.extensions.append(name)
        if result.late:
            self.late.append(f"{name}: penalty {penalty}" if penalty else f"{name}: no penalty")
            if not penalty and not standing.is_excused:
                self.late_without_penalty.append(name)
        if penalty:
            self.penalties.append(f"{name}: {penalty}, which takes {format_points(score.penalty)}")
        # A penalty of 0 records a decision to give none.
        if penalty and not result.late and parse_mark(penalty.removesuffix("%")) != 0:
            reason = ", but they have an extension" if standing.has_extension else ""
            self.doubtful_penalties.append(f"{name}: penalty {penalty}{reason}")


def describe(summary: Summary, out: Path) -> str:
    """Return the details of the grading. `out` is the grading folder."""
    students = len(summary.download.submissions)
    lines = [
        f"Layout: {SYSTEMS[summary.download.system].title}. If that is wrong, use --system.",
        f"Graded {students - len(summary.ungraded)} of {students} submissions.\n",
        *_exercise_lines(summary),
        *_kept_lines(summary),
        *_list_lines(summary),
        f"\nGrades:   {out / 'grades.csv'}",
        f"Feedback: {out / 'feedback'}",
        f"Report:   {out / CLASS_REPORT_NAME}",
    ]
    return "\n".join(lines)


def _exercise_lines(summary: Summary) -> Iterator[str]:
    """Yield a line for each exercise, such as "1.2 counter  18 passed, 2 wrong answer"."""
    exercises = summary.homework.exercises
    labels = [f"{exercise.number} {exercise.id}" for exercise in exercises]
    width = max(len(label) for label in labels)
    for exercise, label in zip(exercises, labels, strict=True):
        causes = summary.causes[exercise.id]
        counts = []
        if exercise.auto_points:
            counts.append(f"{causes['passed']} passed")
        counts += [
            f"{n} {cause}" for cause, n in causes.most_common() if cause not in ("", "passed")
        ]
        if exercise.written_points:
            counts.append(f"{summary.to_mark[exercise.id]} to mark")
        yield f"  {label:<{width}}  {', '.join(counts)}"


def _kept_lines(summary: Summary) -> Iterator[str]:
    if kept := summary.kept:
        yield f"\nKept from earlier runs, and not graded again ({len(kept)}): {listed(kept)}."


def _list_lines(summary: Summary) -> Iterator[str]:
    """Yield each list of students or files that is not empty, under its title."""
    ignored = [f"{path}: {reason}" for path, reason in summary.download.ignored]
    not_shown = len(ignored) - MAX_IGNORED_FILES_SHOWN
    if not_shown > 0:
        ignored[MAX_IGNORED_FILES_SHOWN:] = [f"and {not_shown} more, which files.csv lists"]
    lists = {
        "Graded, with notes": summary.notes,
        "Late": summary.late,
        "Given an extension": summary.extensions,
        "Ignored": ignored,
    }
    for title, lines in lists.items():
        if lines:
            yield f"\n{title}:"
            yield from (f"  {line}" for line in lines)

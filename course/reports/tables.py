"""Make the text of `grades.csv`, `files.csv` and `changes.csv`, which `writing.py` saves.

Instructors' own scripts may read `grades.csv`, so the names of its columns must not change. The
book's reference for instructors explains them. Every text from a student goes through `as_text`, so
that a spreadsheet does not evaluate it.
"""

from course.grading.results import GRADED, Result
from course.lms.download import Download
from course.lms.spreadsheet import as_text, to_csv
from course.lms.submission import Submission
from course.lms.upload_plan import UploadPlan
from course.marks.scores import PartScore, Score, format_points, waiting_exercises
from course.marks.standings import DRAFT_DOUBT
from course.marks.stored_homework import StoredHomework
from course.project import FORMAT

CHANGES_FILE = "changes.csv"
GradesRow = dict[str, object]  # the cells of one row, in the order of the columns


def grades_row(
    homework: StoredHomework,
    submission: Submission,
    result: Result,
    score: Score,
    feedback_link: str,
) -> GradesRow:
    """Return a student's row. What was not graded is empty, since a zero would look like a mark."""
    row: GradesRow = {
        "student": as_text(submission.student),
        "status": result.status,
        "total": "" if waiting_exercises(result, score) else _total(score.automatic, result),
        "max": _automatic_maximum(homework),
    }
    for exercise in homework.exercises:
        column = f"{exercise.number} {exercise.id}"
        if exercise.auto_points:
            row[column] = format_points(score.automatic[exercise.id].points)
        if exercise.written_points:
            row[f"{column} (written)"] = format_points(score.written[exercise.id].points)
    to_mark = sum(part.needs_marker for _, part in score.parts)
    if score.penalty_entry.is_in_doubt:
        to_mark += 1
    notes = list(result.notes)
    if score.penalty_entry.doubt == DRAFT_DOUBT:
        notes.append(DRAFT_DOUBT)
    return row | {
        "written": _total(score.written, result),
        "written_max": _written_maximum(homework),
        "to_mark": to_mark,
        "penalty": format_points(score.penalty) if score.penalty else "",
        "score": format_points(score.final),
        "score_max": homework.maximum,
        "id": as_text(submission.id),
        "late": "late" if result.late else "",
        "file": as_text(result.file),
        "feedback": feedback_link,
        "notes": as_text(" | ".join(notes)),
        "format": FORMAT,
    }


def absent_row(
    homework: StoredHomework, name: str, student_id: str, *, is_excused: bool
) -> GradesRow:
    """Return the row of someone who is in the gradebook but sent nothing."""
    return {
        "student": as_text(name),
        "status": "nothing sent",
        "max": _automatic_maximum(homework),
        "written_max": _written_maximum(homework),
        "to_mark": 0,
        "score_max": homework.maximum,
        "id": as_text(student_id),
        "notes": "excused" if is_excused else "",
        "format": FORMAT,
    }


def grades_csv(rows: list[GradesRow]) -> str:
    """Return the text of grades.csv. The first row must come from `grades_row`."""
    columns = list(rows[0])
    body = [[row.get(column) for column in columns] for row in rows]
    return to_csv([columns, *body])


def files_csv(download: Download) -> str:
    """Return the text of files.csv, which gives each file's student, or why it was ignored."""
    rows = [(path, "", reason) for path, reason in download.ignored]
    for submission in download.submissions:
        rows += [(file.name, submission.student, "") for file in submission.entries]
    body = [[as_text(cell) for cell in row] for row in sorted(rows)]
    return to_csv([["file", "student", "ignored because"], *body])


def changes_csv(plan: UploadPlan) -> str:
    """Return the text of changes.csv, which says what the upload does to each student's cell."""
    rows = [["student", "in the export", "our score", "uploaded", "why"]]
    for cell in plan.cells:
        uploaded = "yes" if cell.is_sent else "no"
        old = "" if cell.old == "-" else as_text(cell.old)
        rows.append([as_text(cell.name), old, cell.new, uploaded, cell.outcome])
    return to_csv(rows)


def _total(parts: dict[str, PartScore], result: Result) -> str:
    points = [part.points for part in parts.values() if part.points is not None]
    if not points and result.status != GRADED:
        return ""
    return format_points(sum(points))


def _automatic_maximum(homework: StoredHomework) -> int:
    return sum(exercise.auto_points for exercise in homework.exercises)


def _written_maximum(homework: StoredHomework) -> int:
    return sum(exercise.written_points for exercise in homework.exercises)

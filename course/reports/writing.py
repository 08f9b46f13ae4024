"""Write every report of a grading folder, from its records and its marks.

This is the last step of `grade`. `mark` repeats it when the marker has finished. It runs no
student's code, and reads the results one at a time, so that memory does not grow with the class.
Its caller holds the folder's lock, and has prepared the store.
"""

from dataclasses import dataclass
from pathlib import Path

from course.files import remove, write_atomically
from course.grading.issued import IssuedExercise
from course.lms.download import Download
from course.lms.gradebook import Gradebook
from course.lms.grouping import give_unique_names
from course.lms.matching import Matching, match, proper_names, standings
from course.lms.standing import Standing
from course.lms.submission import Submission
from course.lms.upload_plan import UploadPlan, choose_scale, plan_upload
from course.marks.earlier_students import stored_sender
from course.marks.folder import CLASS_REPORT_NAME, GradingFolder
from course.marks.given_title import with_given_title
from course.marks.last_run import stored_download
from course.marks.scores import Score
from course.marks.sheet import MarkSheet
from course.marks.standings import apply_standings
from course.marks.stored_homework import StoredHomework
from course.marks.syncing import sync_marks
from course.reports import pages, tables
from course.reports.class_report import ClassReport
from course.reports.exports import remember_export, step_for_reused_export, warning_of_old_export
from course.reports.sent_files import embedded_pictures
from course.reports.summary import Summary
from course.reports.uploads import SCORES_FILE, plan_uploads, remove_uploads, write_uploads


@dataclass(frozen=True)
class Destination:
    """The gradebook that the scores go to, with the values of `--out-of` and `--replace`."""

    book: Gradebook
    out_of: float | None = None
    replace: bool = False


def write_reports(
    homework: StoredHomework,
    download: Download,
    folder: GradingFolder,
    destination: Destination | None,
    encoding: str | None,
    *,
    preview: bool = False,
) -> Summary:
    """Write the reports, and return their summary. `encoding` is that of written.csv, if known.

    With `preview`, return the same summary, but store no mark and write no report.
    """
    homework, submissions = with_given_title(homework, folder), download.submissions
    matching, names, standing = Matching(), {}, {}
    if destination:
        matching = match(destination.book, submissions)
        names = proper_names(destination.book, matching)
        standing = standings(destination.book, matching)
    give_unique_names(submissions, names)
    if destination and destination.book.has_status:  # a sheet that is silent releases no draft
        apply_standings(folder, standing, {s.key for s in submissions if s.stored_key})
    sheet = MarkSheet(folder.path, encoding)
    marks = sync_marks(homework, download, folder, sheet, preview=preview)

    plan = _plan_scores(homework, destination, matching, marks.scores) if destination else None
    uploads = plan_uploads(submissions, marks.scores, plan, matching)
    summary = Summary(homework, download, uploads, warnings=download.warnings + marks.warnings)
    summary.sheet_changes = marks.sheet_changes
    for submission, result in folder.load_results(submissions):
        score, own = marks.scores[submission.key], standing.get(submission.key, Standing())
        summary.add_student(submission.student, result, score, own)
    if destination:
        export = destination.book.sheet
        if plan and plan.sent:
            summary.old_export = warning_of_old_export(export.path)
            summary.reused_export = step_for_reused_export(folder, export.path)
        summary.warnings += [*export.warnings, *matching.warnings]
        summary.unmatched = [f"{sent.student}: {why}" for sent, why in matching.unmatched]
    elif (folder.upload_path / SCORES_FILE).exists():
        summary.warnings.append(
            f"{folder.upload_path / SCORES_FILE} was out of date and has been removed; give "
            "--gradebook again"
        )
    if not preview:
        _write_files(folder, summary, marks.scores, matching)
    return summary


def _plan_scores(
    homework: StoredHomework, destination: Destination, matching: Matching, scores: dict[str, Score]
) -> UploadPlan:
    scale = choose_scale(destination.book, homework.maximum, destination.out_of)
    final = {key: score.final for key, score in scores.items()}
    return plan_upload(destination.book, matching, final, scale, replace=destination.replace)


def _write_files(
    folder: GradingFolder, summary: Summary, scores: dict[str, Score], matching: Matching
) -> None:
    homework, download, uploads = summary.homework, summary.download, summary.uploads
    remove_uploads(folder)
    rows, feedback_pages, report = [], {}, ClassReport(homework)
    for submission, result in folder.load_results(download.submissions):
        score = scores[submission.key]
        path = feedback_pages[submission.key] = _feedback_path(folder, submission)
        pictures = embedded_pictures(folder, result)
        page = pages.feedback_page(
            homework, submission.student, result, score, uploads.scaled(score), pictures
        )
        write_atomically(path, page)
        link = path.relative_to(folder.path).as_posix()
        rows.append(tables.grades_row(homework, submission, result, score, link))
        report.add_student(submission, result, score)
    _remove_renamed_pages(folder, feedback_pages)
    write_atomically(folder.path / CLASS_REPORT_NAME, report.page())

    changes_path = folder.path / tables.CHANGES_FILE
    if plan := uploads.scores:
        excused = {member.person for member in plan.book.members if member.standing.is_excused}
        for person in matching.absent:
            is_excused = person in excused
            rows.append(tables.absent_row(homework, person.name, person.id, is_excused=is_excused))
        write_atomically(changes_path, tables.changes_csv(plan))
        remember_export(folder, plan)
    else:
        remove(changes_path)
    edited_copy = folder.write_grades(tables.grades_csv(rows))
    if edited_copy:
        summary.warnings.append(f"grades.csv had been edited; that version is now {edited_copy}")
    _write_answers_pages(folder, homework, download.submissions)

    # The marking page and the next run read these, to have the same homework and class.
    folder.update_state(
        {
            "choice": homework.choice,
            "terms": [
                IssuedExercise(e.id, e.number, e.auto_points, e.written_points)
                for e in homework.exercises
            ],
            "homework": homework.to_json(),
            "download": stored_download(download),
            "students": [(s.key, s.student) for s in download.submissions],
            "senders": {s.key: stored_sender(s) for s in download.submissions},
        }
    )
    # This comes last, so that a run that fails leaves nothing to upload.
    write_uploads(folder, homework, uploads, scores, feedback_pages)


def _feedback_path(folder: GradingFolder, submission: Submission) -> Path:
    # A key that is made from an id does not show whose it is, so the name goes in front.
    name = f"{submission.slug}_{submission.key}" if submission.id else submission.key
    return folder.path / "feedback" / f"{name}.html"


def _remove_renamed_pages(folder: GradingFolder, current: dict[str, Path]) -> None:
    """Remove any page that a student has under an earlier name. `current` is by key."""
    for path in folder.path.glob("feedback/*.html"):
        key = path.stem.rpartition("_")[2]
        if current.get(key, path) != path:
            remove(path)


def _write_answers_pages(
    folder: GradingFolder, homework: StoredHomework, submissions: list[Submission]
) -> None:
    """Write a page of all the answers to each written part, to be read beside written.csv."""

    def file_address(stored_name: str) -> str:
        return f"files/{stored_name}"

    for exercise in homework.written:
        answers = (
            (submission.student, pages.answer_html(folder, exercise, result, file_address))
            for submission, result in folder.load_results(submissions)
        )
        path = folder.path / "marking" / f"{exercise.number}-{exercise.id}.html"
        write_atomically(path, pages.answers_page(exercise, answers))

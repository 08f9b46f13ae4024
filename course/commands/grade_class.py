"""The steps of grading a class, from the submissions to the reports.

The command `grade` calls `grade_class`. `course.grading` grades each submission, and
`course.reports` writes the reports.
"""

import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path

from tqdm import tqdm

from course.book.homework import Homework
from course.commands.fingerprint import grader_fingerprint
from course.commands.grade_options import GradeOptions, RunOptions
from course.files import write_atomically
from course.grading.grade_submission import grade_submission
from course.grading.handout import Handout
from course.grading.issued import (
    HandoutCounter,
    IssuedExercise,
    format_1_exercises,
    homework_as_issued,
    issued_exercises,
)
from course.grading.model_answers import check_model_answers
from course.grading.results import Result
from course.grading.runner import Limits, Runner, Stopped
from course.grading.scanning import scan_submission
from course.lms.download import open_download
from course.lms.matching import refuse_ambiguous_names, refuse_wrong_gradebook
from course.lms.read_gradebook import read_gradebook
from course.lms.submission import Submission
from course.lms.upload_plan import choose_scale
from course.lms.wording import listed
from course.marks.earlier_students import earlier_students, refuse_nameless_addition
from course.marks.folder import GradingFolder
from course.marks.lock import locked
from course.marks.sheet import MarkSheet
from course.marks.store import open_store
from course.marks.store_files import prepare_store
from course.marks.stored_homework import StoredHomework
from course.project import CourseError
from course.reports.summary import Summary
from course.reports.tables import files_csv
from course.reports.writing import Destination, write_reports

# An error's text may quote a whole cell, and it goes into grades.csv.
MAX_ERROR_CHARACTERS = 300


@dataclass(frozen=True)
class _Job:
    """A submission to grade, with the two hashes that its record will hold."""

    submission: Submission
    fingerprint: str
    content: str


def grade_class(
    homework: Homework, out: Path, options: GradeOptions, run_options: RunOptions
) -> Summary:
    """Grade those who have no current record in the folder `out`, and write its reports."""
    if out.resolve() == Path(options.source).resolve():
        raise CourseError("--out must not be the submissions themselves, which are never changed")
    with locked(out):
        return _grade_class(homework, out, options, run_options)


def _grade_class(
    homework: Homework, out: Path, options: GradeOptions, run_options: RunOptions
) -> Summary:
    source = Path(options.source)
    folder = GradingFolder(out)
    # Read both CSV files first, so that a problem with one is reported before the long step.
    sheet = MarkSheet(out, options.encoding)
    destination = _open_gradebook(options, out)

    with open_download(
        source, skip=out, system=options.system, zip_encoding=options.zip_encoding
    ) as download:
        submissions = download.submissions
        is_other_homework = folder.holds_other_homework(homework.name)
        earlier = [] if is_other_homework else earlier_students(download, folder, sheet)
        removed: list[Submission] = []
        if run_options.only_these:
            earlier, removed = [], earlier
        if earlier:
            refuse_nameless_addition(submissions, folder)
        if destination:
            refuse_wrong_gradebook(destination.book, submissions + earlier)
            refuse_ambiguous_names(destination.book, submissions)
            choose_scale(destination.book, homework.maximum, options.out_of)  # it may refuse
        last_exercises = _exercises_of_last_run(folder, homework)
        counter = HandoutCounter(Handout(homework), last_exercises)
        counter.count_as_before(student.key for student in earlier)
        digests = {s.key: scan_submission(s, counter) for s in submissions}
        contents = {key: digest.content() for key, digest in digests.items()}
        warnings = prepare_store(folder)
        warnings += _use_folder_for(homework, folder, sheet, set(contents.values()))

        handout = counter.handout
        if not options.current_points:
            handout = _handout_as_issued(counter, warnings)
        if earlier and issued_exercises(handout.homework.exercises) != last_exercises:
            raise CourseError(
                "this run has other exercises or points than the last, so it must grade the whole "
                f"class, but these are not in {source}: {listed(s.name for s in earlier)}. Add "
                "their files, or remove them from the class with --only-these"
            )
        grader = grader_fingerprint(handout.homework, options)
        jobs = [_Job(s, digests[s.key].fingerprint(grader), contents[s.key]) for s in submissions]
        if not run_options.again:
            jobs = _without_current_record(jobs, folder)

        if jobs:
            _report_unchanged(len(submissions) - len(jobs), len(submissions))
            limits = Limits(options.seconds, options.megabytes)
            private = _private_paths(homework, out, options)
            with Runner(limits, isolate=run_options.isolate, private=private) as runner:
                _run_jobs(jobs, handout, runner, folder, threads=run_options.jobs)
        if earlier:  # the new records may show that some of them have only renamed their files
            download.submissions = sorted(
                submissions + earlier_students(download, folder, sheet),
                key=lambda submission: (submission.slug, submission.student or submission.name),
            )
        graded = StoredHomework.from_book(handout.homework)
        summary = write_reports(graded, download, folder, destination, options.encoding)

    write_atomically(out / "files.csv", files_csv(download))
    for student in removed:  # only now, since the reports use the records to follow renamed files
        folder.remove_student(student.key)
    folder.update_state({"options": asdict(options)})
    summary.warnings = warnings + summary.warnings
    return summary


def _open_gradebook(options: GradeOptions, out: Path) -> Destination | None:
    if not options.gradebook:
        return None
    path, upload_folder = Path(options.gradebook), out / "upload"
    if upload_folder.resolve() in path.resolve().parents:
        raise CourseError(f"--gradebook must not be in {upload_folder}, which each run rewrites")
    book = read_gradebook(path, options.column, options.encoding)
    return Destination(book, options.out_of, options.replace)


def _exercises_of_last_run(folder: GradingFolder, homework: Homework) -> list[IssuedExercise]:
    """Return the exercises and points with which this homework was last graded here, if it was."""
    if folder.holds_other_homework(homework.name):
        return []
    if folder.has_grades and not folder.issued_exercises:  # format 1 did not store them
        return format_1_exercises(homework.sets[0])
    return folder.issued_exercises


def _use_folder_for(
    homework: Homework, folder: GradingFolder, sheet: MarkSheet, contents: set[str]
) -> list[str]:
    """Make the folder serve this homework, and return any warnings.

    A folder that serves another homework is cleared only if the instructor must have named the
    wrong exercises: nothing is marked, and all that was graded is among today's `contents`.
    """
    warnings = []
    if folder.holds_other_homework(homework.name):
        other = folder.state["set"]
        refusal = f"{folder.path} holds the grades of {other}"
        if _has_stored_marks(folder) or sheet.may_hold_marks():
            raise CourseError(f"{refusal}, with marks of yours; choose another --out")
        graded_contents = {folder.record(key).get("content") for key in folder.student_keys()}
        if not graded_contents <= contents:
            raise CourseError(f"{refusal}, for other submissions; choose another --out")
        folder.clear()
        warnings.append(
            f"these files were graded here as {other}. Those grades were still unmarked, and have "
            "been replaced"
        )
    folder.update_state({"set": homework.name})
    return warnings


def _has_stored_marks(folder: GradingFolder) -> bool:
    with open_store(folder.path) as store:
        entries = [entry for by_item in store.all_latest().values() for entry in by_item.values()]
    return any(entry.mark or entry.comment for entry in entries)


def _handout_as_issued(counter: HandoutCounter, warnings: list[str]) -> Handout:
    """Return the handout that the class was given. Add to `warnings` if it is not today's."""
    today = counter.handout.homework
    issued_name, issued = counter.most_common_name(), counter.most_common_exercises()
    if issued_name.startswith("homework-") and issued_name != today.name:
        warnings.append(
            f"most of these notebooks were handed out as {issued_name}, but they are graded as "
            f"{today.title}. If that is a mistake, run it again with the right exercises"
        )
    if issued == issued_exercises(today.exercises):
        return counter.handout
    homework = homework_as_issued(today, issued)
    warnings.append(
        "the exercises or their points have changed since these notebooks were handed out. They "
        f"are graded as they were then, out of {homework.maximum}; to grade them as they are "
        f"now, out of {today.maximum}, add --current-points"
    )
    return Handout(homework)


def _without_current_record(jobs: list[_Job], folder: GradingFolder) -> list[_Job]:
    return [j for j in jobs if not folder.has_current_result(j.submission.key, j.fingerprint)]


def _report_unchanged(count: int, total: int) -> None:
    if count:
        print(f"{count} of {total} are graded and unchanged.", file=sys.stderr)


def _private_paths(homework: Homework, out: Path, options: GradeOptions) -> list[Path]:
    """Return what the sandbox must hide: the submissions, the grades, the sets, the gradebook."""
    paths = [Path(options.source), out, *(s.path.parent for s in homework.sets)]
    if options.gradebook:
        paths.append(Path(options.gradebook))
    return paths


def _run_jobs(
    jobs: list[_Job], handout: Handout, runner: Runner, folder: GradingFolder, threads: int
) -> None:
    """Try the model answers, and then grade several submissions at a time."""
    with ThreadPoolExecutor(threads) as pool:
        try:
            # This runs in the pool too, so that Ctrl+C stops it as it stops a student's job.
            pool.submit(check_model_answers, handout, runner).result()
            futures = [pool.submit(_run_job, job, handout, runner, folder) for job in jobs]
            for future in tqdm(as_completed(futures), "Grading", len(futures), unit="student"):
                future.result()
        finally:
            runner.stop()
            pool.shutdown(cancel_futures=True)


def _run_job(job: _Job, handout: Handout, runner: Runner, folder: GradingFolder) -> None:
    """Grade one submission and save its record at once, so that an interrupted run can resume."""
    fingerprint = job.fingerprint
    try:
        result = grade_submission(job.submission.entries, handout, runner, folder.store_file)
    except (CourseError, Stopped):
        raise
    except Exception as error:  # a fault on one student's file must not stop the class
        result = Result("grader error", notes=[repr(error)[:MAX_ERROR_CHARACTERS]])
        fingerprint = ""  # so that the next run tries again
    folder.save_result(job.submission, fingerprint, result, job.content)

"""Plan and write the folder `upload/`, which holds what goes back to the teaching system.

`writing.py` calls `plan_uploads` first, which writes nothing, so that the marking page can show the
plan before `write_uploads` carries it out. `course.lms.upload` has the formats of the files.
"""

import io
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from course.files import remove, replacing, write_atomically
from course.lms.matching import Matching
from course.lms.submission import Submission
from course.lms.systems import SYSTEMS
from course.lms.upload import feedback_name, gradebook_text, write_zip
from course.lms.upload_plan import Outcome, UploadPlan
from course.marks.folder import GradingFolder
from course.marks.scores import Score, format_points
from course.marks.stored_homework import StoredHomework
from course.reports.feedback_notebook import feedback_notebook
from course.reports.feedback_pdf import can_be_pdf, feedback_pdf
from course.reports.sent_files import embedded_pictures

SCORES_FILE = "gradebook.csv"
FEEDBACK_FILE = "feedback.zip"
# With these outcomes, the feedback would state a score that the gradebook will not have.
CONTRADICTIONS = (Outcome.DIFFERENT, Outcome.REFUSED)
SEND_BY_HAND = "send these from feedback/ yourself, because"
NO_FILE_TO_ANSWER = (
    f"{SEND_BY_HAND} Canvas names feedback after the student's file, and they sent no notebook "
    "or PDF"
)
NO_FONT = f"{SEND_BY_HAND} Canvas needs a PDF for them, and its font cannot show their text"
NO_ID = f"{SEND_BY_HAND} the system has no id for them"
SHARED_NUMBER = f"{SEND_BY_HAND} Moodle may give it to someone else who has the same number"


@dataclass
class Uploads:
    """What will go back. `scores` is None if there is no gradebook."""

    system: str  # the one that takes the feedback, or "" if the files came from none
    scores: UploadPlan | None
    feedback: dict[str, Submission] = field(default_factory=dict)  # by its name in the zip
    held_feedback: dict[str, list[str]] = field(default_factory=dict)  # names, by the reason

    def scaled(self, score: Score) -> str:
        """Return a score such as "75 of 100" if the gradebook has another maximum, or else ""."""
        if score.final is None or not self.scores or not self.scores.scale.changes_scores:
            return ""
        scale = self.scores.scale
        return f"{scale.text(score.final)} of {format_points(scale.column_maximum)}"


def plan_uploads(
    submissions: Sequence[Submission],
    scores: Mapping[str, Score],
    plan: UploadPlan | None,
    matching: Matching,
) -> Uploads:
    """Decide whose feedback goes back with the scores in `plan`."""
    systems = Counter(s.system for s in submissions if SYSTEMS[s.system].is_teaching_system)
    if not systems:
        return Uploads("", plan)
    uploads = Uploads(systems.most_common(1)[0][0], plan)
    held = _held_by_gradebook(plan, submissions, matching) if plan else {}
    for submission in submissions:
        name = feedback_name(submission, uploads.system)
        if scores[submission.key].final is None:
            reason = "it waits until the score is complete"
        elif submission.key in held:
            reason = held[submission.key]
        elif not name:
            is_from_canvas = submission.system == uploads.system == "canvas"
            reason = NO_FILE_TO_ANSWER if is_from_canvas else NO_ID
        elif name.endswith(".pdf") and not can_be_pdf(submission.student, scores[submission.key]):
            reason = NO_FONT
        else:
            uploads.feedback[name] = submission
            continue
        uploads.held_feedback.setdefault(reason, []).append(submission.student)
    return uploads


def remove_uploads(folder: GradingFolder) -> None:
    """Remove the files of an earlier run, so that old scores cannot be uploaded by mistake."""
    for name in (SCORES_FILE, FEEDBACK_FILE):
        remove(folder.upload_path / name)


def write_uploads(
    folder: GradingFolder,
    homework: StoredHomework,
    uploads: Uploads,
    scores: Mapping[str, Score],
    pages: Mapping[str, Path],
) -> None:
    """Write each file that has anything in it. `pages` are the pages of feedback, by key."""

    def feedback_files() -> Iterator[tuple[str, bytes]]:
        for name, submission in uploads.feedback.items():
            key, score = submission.key, scores[submission.key]
            if name.endswith(".ipynb"):
                result, scaled = folder.load_result(key), uploads.scaled(score)
                student, pictures = submission.student, embedded_pictures(folder, result)
                yield name, feedback_notebook(homework, student, result, score, scaled, pictures)
            elif name.endswith(".pdf"):
                yield name, feedback_pdf(homework, submission.student, score, uploads.scaled(score))
            elif name.endswith(".zip"):
                inner = io.BytesIO()
                write_zip(inner, [("feedback.html", pages[key].read_bytes())])
                yield name, inner.getvalue()
            else:
                yield name, pages[key].read_bytes()

    if uploads.scores and uploads.scores.sent:
        write_atomically(folder.upload_path / SCORES_FILE, gradebook_text(uploads.scores))
    if uploads.feedback:
        with replacing(folder.upload_path / FEEDBACK_FILE) as file:
            write_zip(file, feedback_files())


def _held_by_gradebook(
    plan: UploadPlan, submissions: Sequence[Submission], matching: Matching
) -> dict[str, str]:
    """Return why the gradebook holds back a submission's feedback, by key."""
    held = {}
    if plan.book.system == "moodle":
        # Older versions of Moodle take the number in a name for a participant's, even a group's.
        owners = {cell.member.person.id: cell.key for cell in plan.cells}
        for submission in submissions:
            if submission.system == "moodle" and owners.get(submission.id) not in (
                None,
                submission.key,
            ):
                held[submission.key] = SHARED_NUMBER
    for cell in plan.cells:
        is_excused_alone = cell.outcome is Outcome.EXCUSED and cell.key not in matching.group_keys
        if cell.outcome in CONTRADICTIONS or is_excused_alone:
            held[cell.key] = (
                "it waits, because the gradebook will not have the score that it states"
            )
    return held

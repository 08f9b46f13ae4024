"""The end of a run's summary: what needs a decision, what the upload changes, and the steps.

`grade` prints this last, and the marking page shows it before it writes the upload.
"""

import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path

from course.lms.systems import SYSTEMS, canvas
from course.lms.upload_plan import Outcome, UploadPlan
from course.lms.wording import LONG_LIST, listed
from course.marks.scores import format_points
from course.reports.summary import Summary
from course.reports.tables import CHANGES_FILE
from course.reports.uploads import FEEDBACK_FILE, SCORES_FILE

NOT_LEFT_OUT = (Outcome.NEW, Outcome.REPLACED, Outcome.SAME)
ROSTER_STEPS = (
    "Copy the scores from gradebook.csv into your gradebook, or import it there. It has only the "
    "rows that change, so match them by name or id, and not by position.",
)
BY_HAND_STEPS = (
    "Send the pages in feedback.zip one by one. They are named by student, so do not give the "
    "zip to the class.",
)


def closing_text(summary: Summary, out: Path) -> str:
    """Return the sections in order, without those that are empty."""
    steps = enumerate(_steps(summary), start=1)
    sections = {
        "Read from written.csv": [_item("- ", text) for text in summary.sheet_changes],
        "Needs your decision": [_item("- ", text) for text in _decisions(summary, out)],
        "What the upload will change": [_item("- ", text) for text in _changes(summary, out)],
        f"Steps, with the files in {out / 'upload'}": [_item(f"{n}. ", s) for n, s in steps],
    }
    return "\n\n".join(
        "\n".join([f"{title}:", *items]) for title, items in sections.items() if items
    )


def _decisions(summary: Summary, out: Path) -> Iterator[str]:
    plan = summary.uploads.scores
    if plan:
        yield from _gradebook_decisions(plan)
    if summary.old_export:
        yield summary.old_export
    # If most of the class is kept, this run only adds late work, and nobody is missing from it.
    if 0 < len(summary.kept) <= len(summary.download.submissions) / 2:
        yield (
            "These are not among today's files, but their earlier results still count: "
            f"{listed(summary.kept, LONG_LIST)}. To remove them, run `grade` with --only-these."
        )
    if left := summary.to_mark.total() + summary.penalties_to_check:
        yield (
            f"Answers left to mark: {left}. A student with an unmarked answer has no score.\n"
            f"Mark them with: python -m course mark {shlex.quote(str(out))}\n"
            f"Or read {out / 'marking'}, fill in {out / 'written.csv'}, and run `grade` again."
        )
    if summary.waiting:
        title = (
            f"Code that may be right although its test failed ({len(summary.waiting)}). The "
            "student has no score until you give the points, or 0"
        )
        yield (
            f"{_with_lines(title, summary.waiting)}\n"
            f"Give them with: python -m course mark {shlex.quote(str(out))}"
        )
    lists = {
        "Not graded, and so with no score until you give their marks in `mark`": summary.ungraded,
        "Drafts, with no score until you grade a download in which they are submitted, or accept "
        "them in `mark`": summary.drafts,
        "Not matched to a row of the gradebook, and so left out. Enter these by hand, from their "
        "pages in feedback/": summary.unmatched,
        "Late, with no penalty. Give one in `mark` if it is due": summary.late_without_penalty,
        "A penalty on work that is not late now. Remove it in `mark`, unless you mean it": (
            summary.doubtful_penalties
        ),
    }
    for title, lines in lists.items():
        if lines:
            yield _with_lines(title, lines)
    goes_to_canvas = "canvas" in (summary.uploads.system, plan.book.system if plan else "")
    if summary.penalties and goes_to_canvas:
        yield (
            "If your Canvas course has its own late policy, Canvas deducts that too, and late "
            "students are penalised twice. Use only one of the two."
        )
    if summary.uploads.system == "canvas" and canvas.has_shared_file([*summary.uploads.feedback]):
        yield (
            "Some students share a file, so they are a group. Canvas shows each one's feedback "
            f"to the whole group, so upload {FEEDBACK_FILE} only if that is wanted."
        )
    if count := len(summary.warnings):
        yield "Read the warning above." if count == 1 else f"Read the {count} warnings above."


def _gradebook_decisions(plan: UploadPlan) -> Iterator[str]:
    book = plan.book
    yield from book.problems
    if plan.scale.column_maximum is None:
        yield (
            f"{book.sheet.path.name} states no maximum for “{book.title}”, so the scores are out "
            f"of {plan.scale.homework_maximum:g}, and are not scaled. If the column is out of "
            "another number, do not upload them: run `grade` again with --out-of N."
        )
    if cells := plan.with_outcome(Outcome.DIFFERENT):
        title = "The gradebook has other marks for these. To send ours, run `grade` with --replace"
        yield _with_lines(title, (f"{c.name}: {c.old} there, {c.new} here" for c in cells))
    if cells := plan.with_outcome(Outcome.REFUSED):
        lines = (f"{c.name} ({c.new}): {c.member.standing.refusal}" for c in cells)
        yield _with_lines("These scores would not be accepted, so they are left out", lines)
    absent = plan.with_outcome(Outcome.NOTHING_SENT)
    if names := [cell.name for cell in absent if cell.member.standing.is_submitted]:
        yield (
            "The gradebook says that these have submitted, but their files are not here. Download "
            f"the submissions again: {listed(names, LONG_LIST)}."
        )


def _changes(summary: Summary, out: Path) -> Iterator[str]:
    uploads, plan = summary.uploads, summary.uploads.scores
    if plan:
        yield from _score_changes(plan)
    else:
        yield "Scores: none. Give `grade` your system's export with --gradebook."
    if summary.penalties:
        yield _with_lines("Penalties", summary.penalties)
    if uploads.system:
        held = [f"{why}: {listed(who, LONG_LIST)}" for why, who in uploads.held_feedback.items()]
        count = f"Feedback: {len(uploads.feedback)} in {FEEDBACK_FILE}"
        yield _with_lines(f"{count}. For the others", held) if held else f"{count}."
    if plan:
        yield f"{out / CHANGES_FILE} lists every student's cell, before and after."


def _score_changes(plan: UploadPlan) -> Iterator[str]:
    new, replaced, same = (plan.with_outcome(outcome) for outcome in NOT_LEFT_OUT)
    book, scale = plan.book, plan.scale
    column = "The new column" if book.column == len(book.sheet.names) else "The column"
    text = f"{column} “{book.title}”: {len(new)} new, {len(replaced)} replaced, "
    text += f"{len(same)} already there."
    if scale.changes_scores:
        maximum = format_points(scale.column_maximum)
        text += f" Scores out of {scale.homework_maximum:g} are scaled to {maximum}."
    if not plan.sent:
        text += f" No cell changes, so there is no {SCORES_FILE}."
    yield text
    if replaced:
        yield _with_lines("Replaced", (f"{c.name}: {c.old} → {c.new}" for c in replaced))
    left_out = [
        f"{outcome} ({len(cells)}): {listed((cell.name for cell in cells), LONG_LIST)}"
        for outcome in Outcome
        if outcome not in NOT_LEFT_OUT and (cells := plan.with_outcome(outcome))
    ]
    if left_out:
        yield _with_lines("Left out, with their cells unchanged", left_out)


def _steps(summary: Summary) -> Iterator[str]:
    uploads = summary.uploads
    if summary.reused_export and not summary.old_export:
        yield summary.reused_export
    if uploads.scores and uploads.scores.sent:
        yield from SYSTEMS[uploads.scores.book.system].score_steps or ROSTER_STEPS
    if not uploads.feedback:
        return
    if uploads.scores and uploads.scores.with_outcome(Outcome.SAME):
        yield (
            f"{FEEDBACK_FILE} also holds the students whose scores are already in the gradebook. "
            "If they have their feedback, stop here, and send the others their pages in feedback/."
        )
    yield from SYSTEMS[uploads.system].feedback_steps or BY_HAND_STEPS


def _with_lines(title: str, lines: Iterable[str]) -> str:
    return "\n".join([f"{title}:", *(f"  {line}" for line in lines)])


def _item(bullet: str, text: str) -> str:
    """Indent an item. Its lines are not wrapped, so that a command can be copied whole."""
    return f"  {bullet}" + text.replace("\n", "\n" + " " * (2 + len(bullet)))

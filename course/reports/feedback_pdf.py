"""Make a student's marks and the marker's comments into a PDF of plain text with formulas.

Canvas gives a file of feedback the name of the student's own file, so a student who sent only a PDF
needs one back. Matplotlib writes it. It is imported only then, since few classes need it.
"""

import unicodedata
from collections.abc import Iterator

from course.marks.scores import Score, format_points
from course.marks.stored_homework import StoredHomework
from course.reports.scheme_feedback import scheme_lines

RIGHT_TO_LEFT = ("R", "AL")  # Unicode's classes for the letters of Hebrew, Arabic and so on


def can_be_pdf(student: str, score: Score) -> bool:
    """Return whether the student's name, the scheme and the comments can be shown in the PDF."""
    entries = [score.penalty_entry, *(part.entry for _, part in score.parts)]
    items = [tick.text for entry in entries for tick in entry.ticks]
    return _can_show(" ".join([student, *items, *(entry.comment for entry in entries)]))


def _can_show(text: str) -> bool:
    from matplotlib import font_manager

    from course.reports.pdf_layout import FONT

    in_font = font_manager.get_font(font_manager.findfont(FONT)).get_charmap()
    return all(
        ord(letter) in in_font and unicodedata.bidirectional(letter) not in RIGHT_TO_LEFT
        for letter in "".join(text.split())
    )


def feedback_pdf(homework: StoredHomework, student: str, score: Score, scaled: str) -> bytes:
    """Return the PDF's file. `scaled` is the score as the gradebook has it, or ""."""
    from course.reports.pdf_layout import write_pdf

    return write_pdf(_paragraphs(homework, student, score, scaled))


def _paragraphs(homework: StoredHomework, student: str, score: Score, scaled: str) -> Iterator[str]:
    # A name that the font lacks is left out, since it must not cost a student their feedback.
    if names := " · ".join(filter(_can_show, homework.names.split(" · "))):
        yield f"{names}\n"
    yield f"Feedback for {student}"
    yield f"{homework.heading if _can_show(homework.label) else homework.title.capitalize()}.\n"
    yield f"Your score is {format_points(score.final)} of {homework.maximum}."
    if scaled:
        yield f"In the gradebook, that is {scaled}."
    if score.penalty_entry.mark:
        yield (
            f"Late penalty: {format_points(score.penalty)} taken from the "
            f"{format_points(score.earned)} that you earned."
        )
    if score.penalty_entry.comment:
        yield f"Comment: {score.penalty_entry.comment}"
    for exercise in homework.exercises:
        yield f"\n{exercise.heading}"
        parts = [
            ("Code", score.automatic.get(exercise.id), exercise.auto_points),
            ("Written part", score.written.get(exercise.id), exercise.written_points),
        ]
        for label, part, maximum in parts:
            if part:
                yield f"{label}: {format_points(part.points)} of {maximum}."
                yield from (
                    f"- {line.verdict}: {line.text}" for line in scheme_lines(exercise, part)
                )
                if part.entry.comment:
                    yield f"Comment: {part.entry.comment}"

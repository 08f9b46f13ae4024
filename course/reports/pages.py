"""Fill the templates that show students' work.

`writing.py` saves the two whole pages. They are made piece by piece, since a class's plots can be
large. The marking page uses `question_html` and `answer_html` too. The templates escape every
value, and a student's text goes through `markup.py`.
"""

import functools
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import jinja2
from markupsafe import Markup

from course.book.schemes import points_in_words
from course.grading.results import Answer, ExtraFile, Result
from course.marks.folder import GradingFolder
from course.marks.scores import Score, format_points
from course.marks.stored_homework import StoredExercise, StoredHomework
from course.reports import markup
from course.reports.html_output import without_tags
from course.reports.maths import without_repeated_glyphs
from course.reports.outline import MAX_RENDERED_CHARACTERS
from course.reports.scheme_feedback import scheme_lines
from course.reports.sent_files import extra_pictures, stored_text, unmentioned

EDITED_AFTER_RUN = "This code was edited after its last run. The output is from the earlier code."
TEMPLATE_FOLDER = Path(__file__).with_name("templates")
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(TEMPLATE_FOLDER),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@functools.lru_cache(maxsize=256)  # every student's feedback has the same items of a scheme
def book_html(source: str) -> Markup:
    """Return the HTML of some Markdown from the book."""
    return markup.render_book(source)


TEMPLATES.filters |= {
    "written": markup.render,
    "as_typed": markup.as_typed,
    "without_tags": without_tags,
    "book_html": book_html,
    "format_points": format_points,
}
TEMPLATES.globals |= {
    "scheme_lines": scheme_lines,
    "points_in_words": points_in_words,
    "edited_after_run": EDITED_AFTER_RUN,
}

# Turns the name of a stored file into the address at which a page can load it.
FileAddress = Callable[[str], str]


def feedback_page(
    homework: StoredHomework,
    student: str,
    result: Result,
    score: Score,
    scaled: str,
    pictures: Mapping[str, str],
) -> Iterable[str]:
    """Return the pieces of the page that a student gets back.

    `scaled` is the score as the gradebook has it, such as "75 of 100", or "" if that is the same.
    `pictures` are those that were sent beside the notebook, from `sent_files.embedded_pictures`.
    """
    template = TEMPLATES.get_template("feedback.html")
    page = template.generate(
        homework=homework,
        student=student,
        result=result,
        score=score,
        scaled=scaled,
        extra_pictures=pictures,
        other_pictures=unmentioned(pictures, result),
    )
    return without_repeated_glyphs(page)


def answers_page(exercise: StoredExercise, answers: Iterable[tuple[str, Markup]]) -> Iterable[str]:
    """Return the pieces of a page with the question, and each student's name and answer."""
    template = TEMPLATES.get_template("all_answers.html")
    question = question_html(exercise, with_items=True)
    page = template.generate(exercise=exercise, question=question, answers=answers)
    return without_repeated_glyphs(page)


def question_html(exercise: StoredExercise, *, with_items: bool) -> Markup:
    """Return an exercise's statement, solution and mark scheme. This is for the marker only.

    The marking page shows the scheme's items elsewhere, where they can be ticked.
    """
    template = TEMPLATES.get_template("question.html")
    page = template.generate(exercise=exercise, with_items=with_items)
    return Markup("".join(without_repeated_glyphs(page)))


def answer_html(
    folder: GradingFolder, exercise: StoredExercise, result: Result, file_address: FileAddress
) -> Markup:
    """Return all that a marker should see of one student's answer to one exercise."""

    def text_of(file: ExtraFile) -> str:
        return stored_text(folder, file, MAX_RENDERED_CHARACTERS)

    page = TEMPLATES.get_template("answer.html").generate(
        exercise=exercise,
        result=result,
        answer=result.answers.get(exercise.id, Answer()),
        extra_pictures=extra_pictures(folder, result, file_address),
        file_address=file_address,
        text_of=text_of,
    )
    return Markup("".join(without_repeated_glyphs(page)))

"""What `assign` prints for the instructor: a notice to paste, with the link, and any warnings."""

from collections.abc import Iterator

from course.book.homework import Homework, withheld_numbers
from course.book.schemes import points_in_words
from course.book.set_names import book_order
from course.book.settings import sphinx_setting

# This stands in the link while `_config.yml` does not give the site's address.
UNKNOWN_ADDRESS = "YOUR-SITE/"
FILES = "the attached notebook in Jupyter, with the attached .whl file beside it"


def notice(homework: Homework) -> list[str]:
    """Return the lines to paste into the teaching system. They are plain text, for students."""
    lines = [homework.label or homework.title.capitalize()]
    if homework.due:
        lines.append(f"Due: {homework.due.words}")
    link = (homework.book.address or UNKNOWN_ADDRESS) + homework.page
    on_the_page = ["Answer on this page. It saves your work in your browser:", link]
    if homework.is_lab:
        lines.append("This lab is practice. It has no points, and there is nothing to hand in.")
        if not homework.page:
            return [*lines, f"Open {FILES}."]
        return [*lines, *on_the_page, f"If you prefer, use {FILES}."]

    lines.append(f"Do {homework.title}, for {points_in_words(homework.maximum)}.")
    if not homework.page:
        return [*lines, f"Open {FILES}. Hand in that notebook."]
    return [
        *lines,
        *on_the_page,
        'When you have finished, press "Download my work", and hand in that one file.',
        f"If you prefer, use {FILES}, and hand in the notebook.",
    ]


def warnings(homework: Homework) -> Iterator[str]:
    """Yield what the instructor should put right before students see the notice."""
    if homework.due and homework.due.has_passed:
        yield f"the due date, {homework.due.words}, has already passed."
    if not homework.page:
        yield "the notice has no link, since some of these exercises have no page on the site."
    elif not homework.book.address:
        yield (
            f"replace {UNKNOWN_ADDRESS} in the link by your site's address. "
            "Set html.baseurl in _config.yml, and it will be filled in."
        )
    book = homework.book
    withheld = withheld_numbers(book, sphinx_setting(book.root, "withheld_sets"))
    if shown := [number for number in _with_solutions(homework) if number not in withheld]:
        listed = ", ".join(f'"{number}"' for number in sorted(withheld + shown, key=book_order))
        yield (
            f"the site still shows the solutions of {', '.join(shown)}. To withhold them, put "
            "this line in _config.yml, under sphinx: config:, in place of any that is like it:\n"
            f"    withheld_sets: [{listed}]\n"
            "Then build and publish the site again. (We cannot see whether you built it with "
            "--withhold.)"
        )


def _with_solutions(homework: Homework) -> list[str]:
    """Return the exercises whose solutions should be withheld from the site.

    A lab's answers are meant to be seen, and a project's are never published.
    """
    return [
        exercise.number
        for exercise in homework.exercises
        if exercise.set_type in ("set", "exam") and homework.has_page(homework.set_of(exercise))
    ]

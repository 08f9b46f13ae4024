"""The command `check`: try one set as its author writes it, with no build of the site.

Reading the set finds the mistakes in its markup, and `grading/set_trial.py` those in its code.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from course.book.exercises import Exercise
from course.book.homework import Homework, choose
from course.book.leaks import Secrets
from course.book.places import refuse_unknown_labels
from course.book.set_names import FILE_NAME
from course.book.sets import is_private
from course.book.sources import Book
from course.grading.set_trial import problems_in
from course.notebooks.cells import file_content
from course.notebooks.handouts import handout_notebook
from course.notebooks.pictures import refuse_missing_pictures
from course.project import CourseError


def run(arguments: argparse.Namespace) -> None:
    """Run the command. It raises `CourseError`, with every problem, unless the set is sound."""
    print(*check(Book(), arguments.set), sep="\n")


def check(book: Book, name: str) -> list[str]:
    """Try a set, or some exercises, and return the lines that say what was found to be right."""
    homework = choose(book, _set_named(book, name))
    for exercise_set in homework.sets:
        refuse_unknown_labels(book, exercise_set)
    notebook = handout_notebook(homework)
    refuse_missing_pictures(notebook)
    handout = Path(f"{homework.name}.ipynb"), file_content(notebook)
    numbers = [exercise.number for exercise in homework.exercises]
    Secrets(book.root, assigned=numbers).refuse_leaks([handout])

    if problems := problems_in(homework, with_starters=True):
        count = f"{len(problems)} problems" if len(problems) > 1 else "1 problem"
        raise CourseError("\n\n".join([f"{homework.title} has {count}.", *map(str, problems)]))
    return [*map(_what_was_tried, homework.exercises), *_closing_lines(homework)]


def _set_named(book: Book, name: str) -> str:
    """Accept the path of a set's file too, since that is what an author has open."""
    path = Path(name)
    if path.suffix not in (".md", ".ipynb"):
        return name
    in_book = book.root / "exercises" / path.name
    if path.exists() and not (in_book.exists() and path.samefile(in_book)):
        raise CourseError(f"a set must be in the folder {in_book.parent}; move {name} there")
    if not FILE_NAME.fullmatch(path.name):
        raise CourseError(
            f"{path.name} is not the name of a set. A set's name begins with two digits and a "
            "hyphen, and ends in .md, as in 14-my-set.md; or it is like lab7-my-lab.md, "
            "project4-my-project.md or exam3-my-paper.md"
        )
    if not in_book.exists():
        raise CourseError(f"there is no file {in_book}")
    return path.name.partition("-")[0]


def _what_was_tried(exercise: Exercise) -> str:
    found = "it has no test to run"
    if "check" in exercise.code:
        found = f"the model answer passes {'both tests' if exercise.auto_points else 'the check'}"
        if exercise.starter != exercise.answer:
            found += ", and the starter fails"
    return f"{exercise.number} ({exercise.title}): {found}."


def _closing_lines(homework: Homework) -> Iterator[str]:
    yield f"No problem was found in {homework.title}."
    for exercise_set in homework.sets:
        if not homework.has_page(exercise_set) and not is_private(exercise_set.path):
            page = f"exercises/{exercise_set.path.stem}"
            yield f"To give it a page on the site, list {page} in _toc.yml."
    yield "The links, and the other code in the solutions, are tried when you build the site."

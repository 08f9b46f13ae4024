"""Fixtures for a small book of two sets, a student who answers the first, a grader and a class."""

import contextlib
import shutil
from pathlib import Path

import pytest

from course.book.homework import choose
from course.book.sources import Book
from course.commands import grade_class
from course.grading.grade_notebook import grade_notebook
from course.grading.handout import Handout
from course.grading.runner import Limits
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from tests.classes import Class
from tests.made_up import made_up_class
from tests.miniature import PACKAGE, copy_parts, make_book
from tests.named_sets import add_named_sets
from tests.students import Student, shared_runner

SMALL_SET = Path(__file__).with_name("small-set.md").read_text(encoding="utf-8")
# Its ids are the first set's, and its helper FACTOR has the same name but another value.
TWIN_SET = SMALL_SET.replace("FACTOR = 3", "unused = 0").replace("scale(", "stretch(")
TWIN_SET = TWIN_SET.replace("(scale, 1), 3", "(stretch, 1), 5").replace("(scale,", "(stretch,")
TWIN_SET = TWIN_SET.replace("stats\n", "stats\n\nFACTOR = 5\n").replace("A small", "A twin")
LAST_LINE = "Take the two signs in turn.\n"
SCHEME = """
+++ {"part": "scheme"}

- 1 point: Treats $x \\ge 0$.
- 2.5 points: Treats a negative number.
- 0.5 points: Draws the conclusion.

Common mistakes:

- Forgetting zero.
"""


@pytest.fixture(scope="session")
def small_book(tmp_path_factory):
    root = tmp_path_factory.mktemp("small book")
    copy_parts(PACKAGE, root)
    (root / "exercises").mkdir()
    (root / "exercises" / "90-small.md").write_text(SMALL_SET, encoding="utf-8")
    (root / "exercises" / "91-twin.md").write_text(TWIN_SET, encoding="utf-8")
    return Book(root)


@pytest.fixture
def revised(small_book, tmp_path_factory):
    """A function that returns the first set's homework, after replacing some of its text."""

    def revised(*replacements):
        root = tmp_path_factory.mktemp("revised") / "book"
        # Other tests assign from the small book, which then keeps copies of their handouts.
        shutil.copytree(small_book.root, root, ignore=shutil.ignore_patterns(".assigned"))
        text = SMALL_SET
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        (root / "exercises" / "90-small.md").write_text(text, encoding="utf-8")
        return choose(Book(root), "90")

    return revised


@pytest.fixture
def with_scheme(revised):
    """The first set's homework, with a mark scheme of three items for the proof."""
    return revised((LAST_LINE, LAST_LINE + SCHEME))


@pytest.fixture(scope="session")
def homework(small_book):
    return choose(small_book, "90")


@pytest.fixture(scope="session")
def handout(homework):
    return Handout(homework)


@pytest.fixture
def student(homework):
    """A student who has both automatic exercises right."""
    return Student(homework).solve()


@pytest.fixture
def ada(student):
    """A student who has also written the proof."""
    return student.write("proof_written", "By cases.")


@pytest.fixture(scope="session")
def runner():
    """A runner whose time limit is far above what any test needs, however busy the machine."""
    with shared_runner(Limits(megabytes=1000)) as runner:
        yield runner


@pytest.fixture(scope="session")
def short_limit_runner():
    """A runner for code that never ends. Time spent waiting for a core does not count."""
    with shared_runner(Limits(seconds=2)) as runner:
        yield runner


@pytest.fixture
def result(handout, runner):
    """A function that grades a student's notebook, and returns the result."""

    def result(student, runner=runner):
        return grade_notebook(StudentNotebook(read_notebook(student.bytes()), handout), runner)

    return result


@pytest.fixture
def grade(result):
    """A function that grades a student's notebook, and returns its answers by exercise."""
    return lambda *arguments: result(*arguments).answers


@pytest.fixture
def course(homework, runner, tmp_path, monkeypatch):
    """A class that is graded as `grade` would grade it, but with the shared runner."""
    monkeypatch.setattr(grade_class, "Runner", lambda *_, **__: contextlib.nullcontext(runner))
    monkeypatch.setattr(runner, "stop", lambda: None)
    return Class(homework, tmp_path)


@pytest.fixture(scope="session")
def named_book(tmp_path_factory):
    """The miniature book, with a lab, a project and two exams."""
    return Book(add_named_sets(make_book(tmp_path_factory.mktemp("named sets") / "book")))


@pytest.fixture
def quick_course(homework, tmp_path, monkeypatch):
    """A class whose files come from `tests.made_up.work`, so that no code is run."""
    return made_up_class(homework, tmp_path, monkeypatch)

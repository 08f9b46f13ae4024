"""A homework's title, due date and link reach the handout and the notice, as the same text."""

import argparse
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from course.book.due_dates import read_due
from course.book.homework import choose
from course.book.sources import Book
from course.commands import announcement, assign, homework_arguments
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from course.notebooks.handouts import handout_notebook
from course.project import CourseError
from tests.miniature import PACKAGE, copy_parts
from tests.students import Student
from tests.support import BOOK

SITE = "https://example.org/course/"
DUE = read_due("2999-01-15 17:00 +01:00")
TITLES = ["Week 1", "90.3: a *proof* & <b>more</b>", "Exercise 90.2", "$5 or $6? #1_a_ [x](y) Ж\\"]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A function that returns the real book, with an address and these solutions withheld."""
    root = tmp_path_factory.mktemp("published")
    copy_parts([*PACKAGE, "chapters", "exercises", "_toc.yml"], root)
    book = Book(root)

    def published(*withheld):
        settings = {"withheld_sets": list(withheld), "public_exams": ["exam1"]}
        config = {"html": {"baseurl": SITE}, "sphinx": {"config": settings}}
        (root / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
        return book

    return published


@pytest.mark.parametrize("title", TITLES)
def test_a_title_stays_text_and_is_never_taken_for_an_answer(homework, handout, title):
    named = replace(homework, label=title, due=DUE)
    first = handout_notebook(named).cells[0].source
    shown = BeautifulSoup(MarkdownIt().render(first), "html.parser")
    assert shown.h1.get_text() == title
    assert shown.strong.get_text() == "Due: Tuesday 15 January 2999, 17:00 UTC+01:00"
    for student in (Student(named), Student(named).strip()):
        work = StudentNotebook(read_notebook(student.bytes()), handout)
        assert not any(map(work.own_cells, homework.exercises))


@pytest.mark.slow
def test_the_notice_and_the_handout_have_one_link(published):
    homework = replace(choose(published(), "2.4 1.1"), label=TITLES[-1], due=DUE)
    (link,) = [line for line in announcement.notice(homework) if line.startswith(SITE)]
    assert urlsplit(link).path == "/course/exercises/homework.html"
    assert parse_qs(urlsplit(link).query) == {
        "exercises": ["1.1,2.4"],
        "title": [TITLES[-1]],
        "due": ["2999-01-15T17:00+01:00"],
    }
    first = MarkdownIt().render(handout_notebook(homework).cells[0].source)
    assert BeautifulSoup(first, "html.parser").a["href"] == link


@pytest.mark.slow
def test_only_solutions_that_the_site_shows_are_warned_of(published):
    def warned(choice, *withheld):
        return " ".join(announcement.warnings(choose(published(*withheld), choice)))

    assert "still shows the solutions of 1.1, 2.4." in warned("1.1,1.3,2.4", "1.3")
    assert 'withheld_sets: ["1.1", "1.3", "2.4"]' in warned("1.1,2.4", "1.3")
    assert "solutions of exam1.2." in warned("exam1.2")
    assert warned("1.1,1.3,2.4", "01", "2.4") == warned("project1") == warned("lab1") == ""


@pytest.mark.slow
def test_no_link_is_given_to_a_page_that_is_not_there(published):
    private = choose(published(), "exam2.1")
    assert SITE not in " ".join(announcement.notice(private))
    assert "has no link" in " ".join(announcement.warnings(private))
    lab = announcement.notice(choose(published(), "lab1"))
    assert f"{SITE}exercises/lab1-sharing-at-random.html" in lab and "nothing to hand in" in lab[1]


def test_one_point_is_singular(book):
    homework = replace(choose(Book(book), "2"), label="Week 2")
    assert "for 1 point." in announcement.notice(homework)[1]
    assert "for 1 point." in handout_notebook(homework).cells[0].source


def run_assign(*words):
    parser = argparse.ArgumentParser()
    homework_arguments.register(parser.add_subparsers())
    assign.run(parser.parse_args(["assign", *map(str, words)]))


@pytest.mark.slow
def test_the_command_prints_the_notice_and_its_warnings(tmp_path, capsys):
    run_assign("1.1", "--out", tmp_path, "--title", " Week\n1 ", "--due", "15 January 2001")
    printed = capsys.readouterr()
    assert "Week 1\nDue: Monday 15 January 2001\nDo exercise 1.1, for 3 points." in printed.out
    assert "exercises/homework.html?exercises=1.1&title=Week%201&due=2001-01-15\n" in printed.out
    assert "has already passed" in printed.err
    assert BOOK.address or "html.baseurl" in printed.err
    assert "# Week 1" in (tmp_path / "student" / "homework-1.1.ipynb").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["1.1", "--due", "03/04/2027"], "could be 4 March 2027 or 3 April 2027"),
        (["1.1", "--title", "x" * 201], "at most 200"),
        (["1.1", "--minutes", "5"], "needs --paper"),
        (["exam1", "--paper", "--due", "2027-01-15"], "no due date"),
    ],
)
def test_nothing_is_written_after_a_wrong_option(tmp_path, words, said):
    with pytest.raises(CourseError, match=said):
        run_assign(*words, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()

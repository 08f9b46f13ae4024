"""The course's names are on what students receive, and are never taken for a student's words."""

import json
import shutil
import subprocess
from dataclasses import asdict, replace
from types import SimpleNamespace

import pytest
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from course.book.homework import choose
from course.book.sources import Book
from course.grading.handout import Handout
from course.grading.placement import place_cells
from course.lms.ipynb import read_notebook
from course.marks.stored_homework import StoredHomework
from course.papers.paper import make_paper
from course.papers.printing import question_page
from course.reports.feedback_notebook import feedback_notebook
from course.reports.feedback_pdf import feedback_pdf
from tests.students import Student
from tests.support import require_program

NAMES = {
    "title": "R&D <i>90.3</i>",
    "course_name": "$5_a_ *100%* [x](y) $",
    "instructor": "王 O'Hara",
}
LINE = " · ".join(NAMES.values())


@pytest.fixture
def homework(small_book, tmp_path):
    root = shutil.copytree(small_book.root, tmp_path / "book")
    (root / "_config.yml").write_text(yaml.safe_dump(NAMES), encoding="utf-8")
    return choose(Book(root), "90")


def text_of(html):
    return BeautifulSoup(html, "html.parser").text


@pytest.mark.parametrize("choice", ["90", "90.1,90.3"])
def test_a_handout_is_recognised_before_and_after_a_change_of_names(homework, small_book, choice):
    named, plain = choose(homework.book, choice), choose(small_book, choice)
    assert LINE in text_of(MarkdownIt().render(Student(named).cells[0]["source"]))
    for handed_out, today in [(named, plain), (plain, named), (named, named)]:
        cells = read_notebook(Student(handed_out).strip().bytes()).cells
        assert all(placed.untouched for placed in place_cells(cells, Handout(today)))


def test_the_feedback_and_the_report_have_the_names(course, ada):
    rows = course.grade(ada=ada)
    assert LINE in text_of(course.page(rows["ada"]))
    assert LINE in text_of((course.out / "report.html").read_text(encoding="utf-8"))


def test_the_other_forms_of_feedback_have_them_too(homework):
    stored = replace(StoredHomework.from_book(homework), exercises=[])
    result = SimpleNamespace(file="", answers={}, status="empty", notes=[])
    score = SimpleNamespace(final=0, penalty_entry=SimpleNamespace(mark="", comment=""))
    opening = json.loads(feedback_notebook(stored, "Ada", result, score, "", {}))["cells"][0]
    assert LINE in text_of(MarkdownIt().render(opening["source"]))
    command = [require_program("pdftotext"), "-", "-"]
    pdf = feedback_pdf(stored, "Ada", score, "")
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    assert NAMES["title"] in text and NAMES["course_name"] in text


def test_a_folder_from_before_the_names_still_opens(homework):
    stored = asdict(StoredHomework.from_book(homework))
    del stored["names"]
    assert StoredHomework.from_json(stored).names == ""


def test_a_printed_paper_has_the_names(homework):
    page = question_page(make_paper(choose(homework.book, "90.3")))
    assert LINE in text_of(page[: page.index("</header>")])

"""The title from `assign --title` is shown if the grading folder has the handout."""

import json
from dataclasses import replace

import pytest

from course.book.due_dates import read_due
from tests.made_up import work
from tests.reports.shown import text_of
from tests.students import Student, make_folder


def hand_out(course, **fields):
    handout = Student(replace(course.homework, **fields)).bytes()
    make_folder(course.out, {f"student/{course.homework.name}.ipynb": handout})


@pytest.mark.parametrize("title", ["HW 1", r"#2: R&D <b> $5 *a* \n 1.5", "Homework: sums"])
def test_the_title_is_on_the_marking_page_and_in_the_reports(quick_course, title):
    hand_out(quick_course, label=title)
    row = quick_course.grade(ada=work())["ada"]
    assert quick_course.session().overview()["title"] == title
    report = (quick_course.out / "report.html").read_text(encoding="utf-8")
    for page in (quick_course.page(row), report):
        assert f"{title}: exercise set 90" in text_of(page)
    state = json.loads((quick_course.out / "records" / "grading.json").read_bytes())
    assert set(state["homework"]) == {"title", "choice", "exercises", "names"}


@pytest.mark.parametrize("handout", ["missing", "damaged", "untitled"])
def test_with_no_title_the_exercises_are_named(quick_course, handout):
    if handout == "untitled":
        hand_out(quick_course, due=read_due("2027-01-15"))
    elif handout == "damaged":
        make_folder(quick_course.out, {f"student/{quick_course.homework.name}.ipynb": b"{"})
    quick_course.grade(ada=work())
    assert quick_course.session().overview()["title"] == "Exercise set 90"

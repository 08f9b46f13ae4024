"""A project is assigned, graded and marked like any other set. A lab is only assigned."""

import shutil

import pytest

from course.book.homework import choose
from course.book.sources import Book
from course.commands.assign import assign
from course.project import CourseError
from tests.miniature import run_in
from tests.students import Student

SQUARE = "def square(x):\n    return x**2"
FOURTH = "def fourth(x):\n    return square(x) * square(x)"


@pytest.fixture
def homework(named_book):
    return choose(named_book, "project1")


def student_of(homework, square=SQUARE, fourth=FOURTH):
    return Student(homework).write("square_answer", square).write("fourth_answer", fourth)


@pytest.mark.slow
def test_a_milestone_is_graded_with_the_students_earlier_answers(course, homework, named_book):
    words = "**Written answer project1.2**\n\nTwo squares."
    rows = course.grade(
        ada=student_of(homework).write("fourth_written", words),
        bare=student_of(homework).write("fourth_written", words).strip(),
        early=student_of(homework, square="def square(x):\n    return 2 * x"),
        late=student_of(homework, fourth="def fourth(x):\n    return 4 * x"),
        other=Student(choose(named_book, "exam1")),
    )
    totals = {name: float(row["total"] or 0) for name, row in rows.items()}
    assert totals == {"ada": 5, "bare": 5, "early": 0, "late": 2, "other": 0}
    assert "it is set exam1, not project 1" in str(rows["other"])
    for name in ("ada", "bare"):
        assert course.row(name, "fourth")["exercise"] == "project1.2 fourth"
    course.enter("1", question="fourth")
    assert float(course.grade()["ada"]["score"]) == 6


@pytest.mark.slow
def test_a_projects_handout_has_its_scheme_and_not_its_report(homework, tmp_path):
    assign(homework, tmp_path)
    handout = (tmp_path / "student" / "project1-powers.ipynb").read_text()
    assert "projectscheme" in handout and "modelreport" not in handout and "625" not in handout
    assert "modelreport" in (tmp_path / "solution" / "project1-powers.ipynb").read_text()


@pytest.mark.slow
def test_a_lab_is_handed_out_only_if_it_runs_and_is_never_graded(named_book, tmp_path):
    root = shutil.copytree(named_book.root, tmp_path / "book")
    assert "no points" in run_in(root, "-m", "course", "assign", "lab1", "--out", tmp_path / "a")
    assert "labanswer" in (tmp_path / "a" / "student" / "lab1-sums.ipynb").read_text()
    with pytest.raises(AssertionError, match="lab1 is a lab, so there is nothing to grade"):
        run_in(root, "-m", "course", "grade", "lab1", tmp_path / "a", "--out", tmp_path / "b")

    path = root / "exercises" / "lab1-sums.md"
    path.write_text(path.read_text().replace("3), 12)", "3), 13)"))
    with pytest.raises(CourseError, match="the lab does not run to its end"):
        assign(choose(Book(root), "lab1"), tmp_path / "b")
    assert not (tmp_path / "b").exists()

"""A held answer has no score anywhere, until the instructor gives one."""

import pytest

from course.grading.judging import CHECK_PASSES
from tests.students import DIE, ONLY_A_COIN, SCALE, Student, read_csv

DIE_CODE = {"question": "die", "item": "die:automatic"}


@pytest.mark.parametrize(("mark", "score"), [("0", "2"), ("3", "5")])
def test_a_held_score_waits_until_it_is_settled(course, student, tmp_path, mark, score):
    (tmp_path / "roster.csv").write_text("name,score\nada,\n")
    course.options |= {"gradebook": str(tmp_path / "roster.csv"), "column": "score"}
    row = course.grade(ada=student.write("die_answer", ONLY_A_COIN))["ada"]
    assert (row["90.1 die"], row["total"], row["score"], row["to_mark"]) == ("", "", "", "1")
    assert CHECK_PASSES in row["notes"]
    assert course.summary.waiting == [f"ada, 90.1: {CHECK_PASSES}"]
    assert not (course.out / "upload" / "gradebook.csv").exists()
    assert "waits for the instructor" in course.page(row) and "0 of 3" not in course.page(row)
    report = (course.out / "report.html").read_text(encoding="utf-8")
    assert "Waiting for the instructor" in report and "wrong answer" not in report

    session = course.session()
    (status,) = session.overview()["students"]
    view = session.answer("die", status["key"], str)
    assert status["left"] == ["die"] and view["parts"][0]["default"] == ""
    assert CHECK_PASSES in view["answer"]

    course.enter("", "A comment alone settles nothing.", **DIE_CODE)
    assert course.grade()["ada"]["score"] == ""
    course.enter(mark, **DIE_CODE)
    course.options["seconds"] = 61  # so that the code is run again
    assert course.grade()["ada"]["score"] == score and not course.summary.waiting
    assert read_csv(course.out / "upload" / "gradebook.csv")[0]["score"] == score

    assert (
        course.grade(ada=student.write("die_answer", ONLY_A_COIN + "# new"))["ada"]["score"] == ""
    )


@pytest.mark.parametrize(
    ("other", "die", "scale"),
    [
        ({"scale_answer": SCALE}, "", "2"),  # the held answer may be worth more
        ({"die_answer": DIE}, "3", "0"),  # it cannot be
        ({}, "", "0"),
    ],
)
def test_a_held_answer_in_one_of_two_notebooks(course, homework, other, die, scale):
    held = Student(homework).write("die_answer", ONLY_A_COIN)
    second = Student(homework)
    for name, source in other.items():
        second.write(name, source)
    course.options["system"] = "canvas"
    (row,) = course.grade({"ada_1_11_a.ipynb": held, "ada_1_12_b.ipynb": second}).values()
    assert (row["90.1 die"], row["90.2 scale"]) == (die, scale)
    assert ("integers(2," in course.page(row)) == (die == "")


def test_work_that_is_split_between_two_notebooks_gets_no_final_zero(course, homework):
    first = Student(homework).write("die_answer", DIE)
    second = Student(homework).write("scale_answer", SCALE)
    course.options["system"] = "canvas"
    (row,) = course.grade({"ada_1_11_a.ipynb": first, "ada_1_12_b.ipynb": second}).values()
    assert (row["90.1 die"], row["90.2 scale"], row["score"]) == ("3", "", "")


def test_an_output_that_only_another_notebook_has_goes_to_the_marker(course, homework):
    run = Student(homework).write("scale_answer", SCALE)
    run.cell("scale_answer")["outputs"] = [{"text": "0.375"}]
    course.options["system"] = "canvas"
    sent = {"ada_1_11_a.ipynb": Student(homework).solve(), "ada_1_12_b.ipynb": run}
    (row,) = course.grade(sent).values()
    assert row["90.2 scale (written)"] == "" and "0.375" in course.page(row)

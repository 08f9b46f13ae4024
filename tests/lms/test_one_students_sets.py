"""The homework page's download has one notebook for each set. Given alone, it is one student's."""

import pytest

from course.lms.download import open_download
from course.marks.earlier_students import refuse_nameless_addition
from course.marks.folder import GradingFolder
from course.project import CourseError
from tests.students import make_folder, make_zip
from tests.support import ROOT

SETS = ("01-conditional-rejection", "02-regions")
HANDOUTS = ROOT / "tests" / "format2" / "handouts"
WORK = {f"{name}.ipynb": (HANDOUTS / f"{name}.ipynb").read_bytes() for name in SETS}


def students_in(tmp_path, name, files):
    make = make_zip if name.endswith(".zip") else make_folder
    make(tmp_path / name, files)
    with open_download(tmp_path / name, tmp_path / "out") as download:
        return download.submissions


@pytest.mark.parametrize(
    "name",
    # Safari unpacks a zip into a folder.
    [
        "homework-1.1-2.4.zip",
        "homework-1.1-2.4 (1).zip",
        "homework-1.1-2.4",
        "hw1.zip",
        "hw1",
        "late",
    ],
)
def test_under_a_name_that_is_nobodys_it_is_not_added_to_a_class(tmp_path, name):
    students = students_in(tmp_path, name, WORK)
    assert [student.name for student in students] == [name.removesuffix(".zip")]
    with pytest.raises(CourseError, match="does not say whose"):
        refuse_nameless_addition(students, GradingFolder(tmp_path / "out"))


@pytest.mark.parametrize("name", ["Cy Ng.zip", "Cy Ng", "1104.zip"])
def test_under_a_name_or_an_id_it_is_that_students(tmp_path, name):
    students = students_in(tmp_path, name, WORK)
    assert [student.name for student in students] == [name.removesuffix(".zip")]
    refuse_nameless_addition(students, GradingFolder(tmp_path / "out"))


def test_a_late_folder_does_not_take_the_place_of_the_student_in_it(tmp_path):
    files = {f"{folder}/{name}": WORK[name] for folder in ("Al", "late/7") for name in WORK}
    assert [student.name for student in students_in(tmp_path, "class", files)] == ["7", "Al"]


def test_two_students_who_each_sent_another_set_stay_apart(tmp_path):
    files = {f"{who} {name}": WORK[name] for who, name in zip(["Al", "Bo"], WORK, strict=True)}
    assert len(students_in(tmp_path, "homework.zip", files)) == 2

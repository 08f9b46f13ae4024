"""What format 4 stored opens whole for ever. `tests/format4` is frozen."""

import shutil

import pytest

from course.book.sources import Book
from course.commands.mark import finish
from tests.students import read_csv
from tests.support import ROOT

FROZEN = ROOT / "tests" / "format4"


@pytest.mark.parametrize("command", ["mark", "grade"])
def test_a_held_answer_still_waits_and_a_settled_one_stays_settled(course, tmp_path, command):
    shutil.copytree(FROZEN / "folder", course.out)
    if command == "mark":
        finish(Book(tmp_path / "no book"), course.out)
    else:
        shutil.copytree(FROZEN / "submissions", course.inbox)
        course.grade()
    rows = read_csv(course.out / "grades.csv")
    scores = {row["student"]: (row["90.1 die"], row["score"]) for row in rows}
    assert scores == {"ada": ("", ""), "bo": ("0", "2")}

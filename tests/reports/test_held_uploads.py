"""A held score reaches no teaching system until the instructor decides, even for a group."""

import zipfile

import pytest

from course.commands.mark import finish
from tests.lms.importers import Canvas, Moodle, read_table, write_table
from tests.students import DIE, ONLY_A_COIN, Student

NAMES = {"11": "Al Li", "12": "Bo Ek", "13": "Cy Ng"}
GROUPS = ["Group", "Owls", "Owls", "Larks"]
IN_MOODLE = "{}_assignsubmission_file/a.ipynb"
# Each has the system, the files with the held answer, and Cy's file, which is right.
CLASSES = {
    "Canvas": (Canvas, ["lial_11_501_a.ipynb"], "ngcy_13_503_a.ipynb"),
    "a group in Canvas": (
        Canvas,
        ["lial_11_501_a.ipynb", "ekbo_12_501_a.ipynb"],
        "ngcy_13_503_a.ipynb",
    ),
    "Moodle": (Moodle, [IN_MOODLE.format("Al Li_11")], IN_MOODLE.format("Cy Ng_13")),
    "a group in Moodle": (Moodle, [IN_MOODLE.format("Owls_7")], IN_MOODLE.format("Larks_8")),
}


@pytest.mark.parametrize(("mark", "score"), [("0", "2"), ("3", "5")])
@pytest.mark.parametrize("name", CLASSES)
def test_a_held_score_is_uploaded_only_when_decided(course, homework, tmp_path, name, mark, score):
    kind, held_files, right_file = CLASSES[name]
    system, export, upload = kind(NAMES, 10), tmp_path / "export.csv", course.out / "upload"
    course.options["gradebook"] = str(export)
    if kind is Canvas:
        course.options["column"] = "HW 1"

    def export_again():
        rows = read_table(system.export())
        if name == "a group in Moodle":
            rows = [[*row[:4], group, *row[4:]] for row, group in zip(rows, GROUPS, strict=True)]
        export.write_text(write_table(rows), encoding="utf-8")

    def uploaded():
        system.upload((upload / "gradebook.csv").read_text(encoding="utf-8"))
        with zipfile.ZipFile(upload / "feedback.zip") as feedback:
            return [system.cells[id_, kind.OURS] for id_ in NAMES], len(feedback.namelist())

    def work(die):
        return Student(homework).solve().write("die_answer", die)

    export_again()
    course.grade(dict.fromkeys(held_files, work(ONLY_A_COIN)) | {right_file: work(DIE)})
    assert uploaded() == (["", "", "5"], 1)

    export_again()
    waiting = [s["name"] for s in course.session().overview()["students"] if s["left"]]
    assert len(waiting) == len(held_files)
    for student in waiting:
        course.enter(mark, student=student, question="die", item="die:automatic")
    finish(homework.book, course.out)
    assert uploaded() == ([score, score if "group" in name else "", "5"], len(held_files) + 1)

"""From a download and an export, through `grade`, to the upload and what the instructor is told."""

import html
import io
import json
import os
import re
import shutil
import time
import zipfile
import zlib
from dataclasses import replace

import nbformat
import pytest

from course.book.homework import choose
from course.commands import grade
from course.commands.mark import finish
from tests.lms.importers import write_table
from tests.students import Student, make_folder, read_csv
from tests.support import BOOK, ROOT

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (71)
    Points Possible,,,,,100.00
"Okoro, Chidi",111,1,co,A,{}
"Li, Al",112,2,al,A,{}
"Ek, Bo",113,3,bo,A,{}
"""
EMPTY_CANVAS = CANVAS.format("", "", "")
CHIDI, AL, BO = "okorochidi_111_501_a.ipynb", "lial_112_502_a.ipynb", "ekbo_113_503_a.ipynb"
SUBMITTED = "Submitted for grading -  - "


def worksheet(*people, group=False):
    """Each person is a number, a name, a status, and a group if it is group work."""
    header = ["Identifier", "Full name", "Status", *(["Group"] if group else []), "Grade"]
    header += ["Maximum grade", "Grade can be changed", "Last modified (grade)"]
    rows = [[f"Participant {id_}", *about, "", "10.00", "Yes", "-"] for id_, *about in people]
    return write_table([header, *rows])


def moodle_files(*owners):
    return {f"{owner}_assignsubmission_file/a.ipynb": "3 2" for owner in owners}


def test_scores_are_scaled_and_the_summary_is_in_order(instructor):
    rows = instructor.run({CHIDI: "3 2", AL: "3 0 proof"}, EMPTY_CANVAS)
    assert instructor.scores == [["Okoro, Chidi", "111", "A", "50"]]
    assert (rows["Okoro, Chidi"]["score"], rows["Okoro, Chidi"]["score_max"]) == ("5", "10")
    page = instructor.page(rows["Okoro, Chidi"])
    assert all(part in page for part in ("<h1>Okoro, Chidi", "5 of 10", "50 of 100"))
    assert list(instructor.feedback) == ["okorochidi_111_501_feedback.ipynb"]

    parts = ["Needs your decision", "left to mark: 1", "1 new, 0 replaced", "no score yet (1): Li"]
    parts += ["nothing sent (1): Ek, Bo", "is complete: Li, Al", "1. In Canvas", "Re-Upload"]
    places = [instructor.said.index(part) for part in parts]
    assert places == sorted(places) and "Re-Upload" in instructor.said.splitlines()[-1]
    assert [row["uploaded"] for row in read_csv(instructor.out / "changes.csv")] == [
        *("yes", "no", "no")
    ]


def test_a_different_mark_is_replaced_only_on_request_and_its_feedback_waits(instructor):
    files = {CHIDI: "3 2", AL: "3 0", BO: "0 2"}
    instructor.run(files, CANVAS.format("50.00", "45.00", "EX"))
    assert instructor.scores is None and "Li, Al: 45.00 there, 30 here" in instructor.decisions
    assert [name[:5] for name in instructor.feedback] == ["okoro"]
    instructor.run(None, None, "--replace")
    assert instructor.scores == [["Li, Al", "112", "A", "30"]]
    assert "0 new, 1 replaced, 1 already there" in instructor.said and len(instructor.feedback) == 2
    assert "also holds the students whose scores are already" in " ".join(instructor.said.split())
    instructor.run()
    assert instructor.scores is None


def test_a_reused_export_is_called_old_and_a_fresh_one_is_not(instructor):
    instructor.run({CHIDI: "3 2"}, EMPTY_CANVAS)
    assert "fresh export" not in instructor.said
    instructor.run(None, EMPTY_CANVAS)
    assert "an earlier run used it. A second upload needs a fresh export" in instructor.said
    assert "Needs your decision" not in instructor.said
    os.utime(instructor.root / "export.csv", (0, time.time() - 3.5 * 86_400))
    instructor.run()
    assert "3 days old" in instructor.decisions and instructor.said.count("fresh export") == 1
    instructor.run(None, CANVAS.format("", "10.00", ""))
    assert "fresh export" not in instructor.said


def test_an_old_export_does_not_matter_if_there_is_nothing_to_upload(instructor):
    instructor.run({CHIDI: "3 2"}, CANVAS.format("50.00", "", ""))
    os.utime(instructor.root / "export.csv", (0, time.time() - 3.5 * 86_400))
    instructor.run()
    assert "fresh export" not in instructor.said


def test_mark_speaks_of_a_second_upload_only_if_there_were_scores_for_a_first(instructor):
    instructor.run({AL: "3 0 proof"}, EMPTY_CANVAS)
    instructor.enter("4", student="Li, Al")
    assert "fresh export" not in finish(instructor.homework.book, instructor.out)
    instructor.enter("3", student="Li, Al")
    assert "if you have already uploaded" in finish(instructor.homework.book, instructor.out)


def test_a_sheet_with_no_maximum_says_so_before_the_steps(instructor):
    roster = "First name,Last name,Assignment: hw (Real)\nAl,Li,-\n"
    instructor.run({"Al Li.ipynb": "3 2"}, roster, "--column", "Assignment: hw")
    assert "--out-of N" in instructor.decisions and instructor.scores == [["Al", "Li", "5"]]
    instructor.run(None, None, "--out-of", "25")
    assert "--out-of" not in instructor.said and instructor.scores == [["Al", "Li", "12.5"]]
    instructor.run()
    assert instructor.scores == [["Al", "Li", "12.5"]]


def test_late_work_extensions_and_drafts(instructor):
    people = [
        (1, "Al Li", "Submitted for grading - 1 day 2 hours late -  - "),
        (2, "Bo Ek", "Submitted for grading - Extension granted until: Monday, 5 May 2026 -  - "),
        (3, "Cy Ng", "Draft (not submitted) -  - "),
        (4, "Di Fa", "Draft (not submitted) -  - "),
    ]
    files = moodle_files("Al Li_1", "late/Bo Ek_2", "Cy Ng_3", "Di Fa_4")
    rows = instructor.run(files, worksheet(*people))
    assert [(row["late"], row["score"]) for row in rows.values()] == [
        *(("late", "5"), ("", "5"), ("", ""), ("", ""))
    ]
    assert "draft" in rows["Cy Ng"]["notes"] and "Cy Ng" in instructor.decisions
    assert len(instructor.scores) == len(instructor.feedback) == 2
    students = instructor.session().overview()["students"]
    assert [bool(student["left"]) for student in students] == [False, False, True, True]

    assert instructor.session().penalise_late("1") == 1
    instructor.enter("", student="Cy Ng", item=":penalty")  # "Accept this work"
    assert [row["score"] for row in instructor.run().values()] == ["4", "5", "5", ""]
    rows = instructor.run(None, "name\nAl Li\nBo Ek\nCy Ng\nDi Fa\n")  # this says neither
    assert (rows["Al Li"]["late"], rows["Di Fa"]["score"]) == ("late", "")
    submitted = worksheet(*people[:3], (4, "Di Fa", SUBMITTED))
    assert instructor.run(None, submitted)["Di Fa"]["score"] == "5"
    assert instructor.run(None, worksheet(*people))["Di Fa"]["score"] == ""


def test_every_penalty_is_listed_and_one_on_work_that_is_not_late_is_questioned(instructor):
    instructor.run({CHIDI.replace("_111", "_LATE_111"): "3 2", AL: "3 2"}, EMPTY_CANVAS)
    instructor.enter("10%", student="Okoro, Chidi", item=":penalty")
    instructor.run()
    assert "Okoro, Chidi: 10%, which takes 0.5" in instructor.said
    assert "late policy" in instructor.decisions and "Okoro" not in instructor.decisions
    instructor.enter("2", student="Li, Al", item=":penalty")
    instructor.run({CHIDI: "3 2", AL: "3 2"})
    questioned = instructor.decisions.partition("not late now")[2]
    assert "Okoro, Chidi: penalty 10%" in questioned and "Li, Al: penalty 2" in questioned


def test_a_group_s_mark_and_feedback_never_reach_someone_with_its_number(instructor):
    nobody = "Not a member of any group, so unable to make submissions."
    people = [(11, "Al Li", "Al Li"), (12, "Bo Ek", "Al Li"), (13, "Cy Ng", nobody)]
    people += [(14, "Di Fa", "Di Fa"), (15, "Ed Wu", "Di Fa")]
    export = worksheet(*((id_, name, SUBMITTED, group) for id_, name, group in people), group=True)
    rows = instructor.run(moodle_files("Al Li_13", "Di Fa_7"), export)
    assert [row[0][-2:] for row in instructor.scores] == ["11", "12", "14", "15"]
    assert [name[:7] for name in instructor.feedback] == ["Di Fa_7"]
    assert rows["Cy Ng"]["status"] == "nothing sent" and "same number: Al Li" in instructor.said


@pytest.mark.parametrize(
    ("source", "files"),
    [
        ("submissions.zip", {BO: "3 2"}),
        ("late.zip", {BO: "3 2"}),
        ("late.zip", {"Bo Ek.ipynb": "3 2"}),
        ("Bo Ek.zip", {"homework.ipynb": "3 2"}),
        ("ekbo_LATE_113_503_work.zip", {"mine.ipynb": "3 2"}),
    ],
)
def test_one_more_submission_joins_the_class(instructor, source, files):
    instructor.run({CHIDI: "3 2", AL: "3 0 proof"}, EMPTY_CANVAS)
    rows = instructor.run(files, source=source)
    assert {row["status"] for row in rows.values()} == {"graded"} and len(rows) == 3
    instructor.enter("4", student="Li, Al")
    assert "3 new" in finish(instructor.homework.book, instructor.out)
    assert [row[3] for row in instructor.scores] == ["50", "70", "50"]
    assert {"lial_", "okoro"} <= {name[:5] for name in instructor.feedback}

    (instructor.out / "records" / "canvas-111.json").unlink()
    assert instructor.run()["Okoro, Chidi"]["status"] == "nothing sent"


THREE = [(1, "Al Li", SUBMITTED), (2, "Bo Ek", SUBMITTED), (3, "Cy Ng", SUBMITTED)]
CY = "Cy Ng_3_assignsubmission_file"


@pytest.mark.parametrize(
    ("source", "files"),
    [
        (CY, [f"{CY}/draft.ipynb", f"{CY}/mine.ipynb"]),
        (f"{CY}/homework.ipynb", [f"{CY}/homework.ipynb"]),
        ("Cy Ng", ["Cy Ng/homework-1.1-2.4.ipynb"]),
        ("Cy Ng", ["Cy Ng/ng_hw1.ipynb", "Cy Ng/a proof.pdf"]),
        ("Cy Ng.ipynb", ["Cy Ng.ipynb"]),
        ("Desktop", ["Desktop/3.ipynb"]),
        ("Desktop", ["Desktop/Cy Ng.ipynb"]),
        ("77-25 - Cy Ng - Oct 5, 2026 926 PM", ["77-25 - Cy Ng - Oct 5, 2026 926 PM/a.ipynb"]),
    ],
)
def test_one_student_s_folder_or_notebook_joins_under_their_name(instructor, source, files):
    instructor.run(moodle_files("Al Li_1", "Bo Ek_2"), worksheet(*THREE))
    make_folder(instructor.root / "new", dict.fromkeys(files, b"3 0"))
    assert sorted(instructor.run(source=f"new/{source}")) == ["Al Li", "Bo Ek", "Cy Ng"]
    assert instructor.scores[2][:2] == ["Participant 3", "3"]
    assert len(instructor.feedback) == (3 if CY in source else 2)
    assert "3 new" in finish(instructor.homework.book, instructor.out)


def test_a_notebook_that_names_nobody_is_not_added(instructor):
    instructor.run(moodle_files("Al Li_1", "Bo Ek_2"))
    make_folder(instructor.root / "new", {"homework (1).ipynb": b"3 0"})
    assert instructor.run(source="new/homework (1).ipynb") is None
    assert "does not say whose" in instructor.said


def test_a_lone_blackboard_file_warns_of_a_guessed_username(instructor):
    instructor.run({"HW_j_doe_attempt_2026-10-05-14-30-15_a.ipynb": "3 2"})
    assert "was taken to be doe" in instructor.said


def test_a_second_section_takes_nobody_s_place_even_with_the_same_file(instructor):
    instructor.run({"Al.ipynb": "3 2", "Bo.ipynb": "3 0", "Cy.ipynb": "0 2"})
    rows = instructor.run({"Di.ipynb": "3 2", "Ed.ipynb": "0 0"}, source="section b.zip")
    assert list(rows) == ["Al", "Bo", "Cy", "Di", "Ed"]


def test_a_stray_file_is_pointed_out_and_can_be_removed(instructor):
    instructor.run({CHIDI: "3 2", AL: "3 0", BO: "0 2 proof"}, EMPTY_CANVAS)
    instructor.enter("4", student="Ek, Bo")
    instructor.run({CHIDI: "3 2", AL: "3 0"})
    assert "Ek, Bo. To remove them, run `grade` with --only-these" in instructor.decisions
    for flags in (["--only-these"], []):
        assert instructor.run(None, None, *flags)["Ek, Bo"]["status"] == "nothing sent"
        assert len(instructor.scores) == len(instructor.feedback) == 2
        assert len(list(instructor.out.glob("feedback/*"))) == 2
    assert instructor.run({BO: "0 2 proof"})["Ek, Bo"]["score"] == "6"
    assert "--only-these" not in instructor.said


def test_a_draft_is_not_released_by_a_run_that_lacks_its_files(instructor):
    files = moodle_files("Al Li_1", "Bo Ek_2")
    instructor.run(files, worksheet((1, "Al Li", "Draft (not submitted) -  - "), *THREE[1:]))
    assert instructor.run(moodle_files("Cy Ng_3"), worksheet(*THREE))["Al Li"]["score"] == ""
    assert instructor.run(files)["Al Li"]["score"] == "5"


def test_a_numbered_group_s_mark_does_not_reach_the_student_with_that_id(instructor):
    roster = "id,name,group\n1,Al Li,2\n2,Bo Ek,2\n3,Cy Ng,1\n4,Di Fa,1\n"
    instructor.run({"1.ipynb": "3 2", "2.ipynb": "3 0"}, roster)
    assert instructor.scores is None and "both a group and the id" in instructor.decisions


def test_a_chance_id_from_canvas_does_not_take_another_student_s_row(instructor):
    files = {CHIDI: "3 2", AL: "3 0", BO: "0 2"}
    roster = "id,name\n111,Al Li\n7,Bo Ek\n8,{}\n"
    instructor.run(files, roster.format("Chidi N. Okoro"))
    assert instructor.scores == [["111", "Al Li", "3"], ["7", "Bo Ek", "2"]]
    assert "by another name" in instructor.decisions
    instructor.run(files, roster.format("Chidi Okoro").replace("111", "6"))
    assert ["8", "Chidi Okoro", "5"] in instructor.scores


def test_a_member_s_own_mark_does_not_reach_the_team_named_after_them(instructor):
    files = {"Al Li.ipynb": "3 2", "Bo Ek.ipynb": "3 0", "Cy Ng.ipynb": "0 2"}
    instructor.run(files, "name,team\nAl Li,Al Li\nBo Ek,Al Li\nCy Ng,Cy Ng\nDi Fa,Cy Ng\n")
    assert instructor.scores == [["Bo Ek", "3"]] and "column of groups" in instructor.decisions
    instructor.run(files, "name\nAl Li\nBo Ek\nCy Ng\nDi Fa\n")
    assert instructor.scores == [["Al Li", "5"], ["Bo Ek", "3"], ["Cy Ng", "2"]]


def test_a_maximum_with_a_separator_of_thousands_is_not_taken_for_one(instructor):
    export = 'Username,"HW [Total Pts: 1,000 Score] |13"\nali,\n'
    assert instructor.run({"ali.ipynb": "3 2"}, export) is None and "--out-of" in instructor.said
    instructor.run(None, export, "--out-of", "1000")
    assert instructor.scores == [["ali", "500"]]


def test_the_username_max_is_not_the_maximum(instructor):
    instructor.run({"ali.ipynb": "3 2", "max.ipynb": "3 0"}, "username,score\nali,\nmax,3\n")
    assert instructor.scores == [["ali", "5"]]


def test_moodle_s_course_export_in_french(instructor):
    export = "Prénom,Nom de famille,Adresse de courriel,hw\nAl,Li,a@x.fr,-\n"
    instructor.run(moodle_files("Al Li_1"), export, "--column", "hw")
    assert instructor.scores == [["Al", "Li", "a@x.fr", "5"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frozen", "choice"), [("format1/canvas", "01"), ("format2", "1.2,1.5,2.4")]
)
def test_one_more_submission_joins_the_class_of_an_earlier_release(instructor, frozen, choice):
    shutil.copytree(ROOT / "tests" / frozen / "folder", instructor.out)
    before = {row["student"]: row["total"] for row in read_csv(instructor.out / "grades.csv")}
    instructor.monkeypatch.setattr(grade, "choose", lambda *_: choose(BOOK, choice))
    for _ in range(2):
        rows = instructor.run({"ngcy_126_4564_a.ipynb": "0 0"})
        assert {name: rows[name]["total"] for name in before} == before and len(rows) == 4
        assert "doejo_123_4561_feedback.ipynb" in instructor.feedback


def test_feedback_opens_under_the_name_that_canvas_gives_it(instructor):
    files = {AL: "3 2 proof", "okorochidi_111_501_a.zip": "3 2"}
    files |= {"lial_112_510_c.pdf": "3 2 proof", "ekbo_113_503_a.docx": "3 2"}
    files |= {"okorochidi_111_511_c.pdf": "3 2"}
    instructor.run(files, EMPTY_CANVAS.replace("Li, Al", "Li, <b>*Al*"))
    instructor.enter("4", "Good $x$", student="Li, <b>*Al*")
    instructor.run()
    feedback = instructor.feedback
    assert list(feedback) == ["lial_112_502_feedback.ipynb", "okorochidi_111_501_feedback.zip"]
    assert "sent no notebook or PDF: Ek, Bo" in instructor.said

    notebook = json.loads(feedback["lial_112_502_feedback.ipynb"])
    nbformat.validate(notebook)
    text = "\n".join(cell["source"] for cell in notebook["cells"])
    assert all(part in text for part in ("9 of 10", "90 of 100", "Good $x$", "Since $x^2$."))
    assert "<b>" not in text and "image/png" in notebook["cells"][-1]["outputs"][0]["data"]
    with zipfile.ZipFile(io.BytesIO(feedback["okorochidi_111_501_feedback.zip"])) as inner:
        assert b"50 of 100" in inner.read("feedback.html")


def text_of(pdf):
    streams = re.findall(rb"stream\n(x.*?)\nendstream", pdf, re.DOTALL)
    return b"".join(re.findall(rb"\((.*?)\)", b"".join(map(zlib.decompress, streams))))


def test_a_student_who_sent_canvas_only_a_pdf_gets_a_pdf(instructor):
    instructor.run({"lial_112_502_a.pdf": "3 2 proof"}, EMPTY_CANVAS)
    instructor.enter("4", "Très bien, but $\\nosuch x$ is wrong. " * 150, student="Li, Al")
    instructor.run()
    pdf = instructor.feedback["lial_112_502_feedback.pdf"]
    assert pdf.startswith(b"%PDF") and b"/Count 2" in pdf
    text = text_of(pdf)
    assert b"Feedback for Li, Al" in text and b"90 of 100" in text

    instructor.enter("4", "很好", student="Li, Al")
    instructor.run()
    assert not instructor.feedback and "cannot show their text: Li, Al" in instructor.said


def test_notebook_and_pdf_have_the_homework_s_title(instructor):
    handout = Student(replace(instructor.homework, label="HW One")).bytes()
    make_folder(instructor.out, {f"solution/{instructor.homework.name}.ipynb": handout})
    instructor.run({AL: "3 2", "okorochidi_111_511_c.pdf": "3 2"}, EMPTY_CANVAS)
    notebook, pdf = instructor.feedback.values()
    assert "HW One: exercise set 90" in html.unescape(notebook.decode())
    assert b"HW One: exercise set 90" in text_of(pdf)


def test_notebook_and_pdf_show_the_items_earned_and_missed(instructor, with_scheme, monkeypatch):
    instructor.homework = with_scheme
    monkeypatch.setattr(grade, "Book", lambda: with_scheme.book)
    instructor.run({AL: "3 2 proof", "okorochidi_111_511_c.pdf": "3 2 proof"}, EMPTY_CANVAS)
    instructor.enter("1.25", student="Li, Al", ticks="yny")
    instructor.enter("2.5", student="Okoro, Chidi", ticks="nyn")
    instructor.run()

    notebook = json.loads(instructor.feedback["lial_112_502_feedback.ipynb"])
    lines = "\n".join(cell["source"] for cell in notebook["cells"]).splitlines()
    assert [line for line in lines if line.startswith("- **")] == [
        "- **Earned, 1 point:** Treats $x \\ge 0$.",
        "- **Missed, 2.5 points:** Treats a negative number.",
        "- **Earned, 0.5 points:** Draws the conclusion.",
        "- **Taken off, 0.25 points:** The marker adjusted the total.",
    ]
    text = text_of(instructor.feedback["okorochidi_111_511_feedback.pdf"])
    assert b"- Missed, 1 point: Treats" in text
    assert b"- Earned, 2.5 points: Treats a negative number." in text
    assert b"- Missed, 0.5 points: Draws the conclusion." in text and b"adjusted" not in text


def test_canvas_would_show_feedback_to_the_whole_group(instructor):
    instructor.run(dict.fromkeys(["li_7_999_a.ipynb", "bo_8_999_a.ipynb"], "3 2"))
    assert "whole group" in instructor.decisions


def test_a_preview_says_the_same_and_writes_nothing(instructor):
    instructor.run({CHIDI: "3 2", AL: "3 0 proof"}, EMPTY_CANVAS)
    instructor.enter("4", student="Li, Al")
    reports = [*instructor.out.glob("upload/*"), instructor.out / "grades.csv"]
    before = [path.read_bytes() for path in reports]
    preview = finish(instructor.homework.book, instructor.out, True)
    assert "2 new" in preview and [path.read_bytes() for path in reports] == before
    assert finish(instructor.homework.book, instructor.out).endswith(preview)
    assert len(instructor.scores) == 2


NAMESAKES = "name,email\nAl Li,a@x.edu\nAl Li,b@x.edu\nBo Ek,c@x.edu\n"


def test_an_ambiguous_name_stops_the_run_until_the_file_is_renamed(instructor):
    instructor.run({"Al Li.ipynb": "3 0 proof", "Bo Ek.ipynb": "3 2"})
    instructor.enter("4", student="Al Li")
    assert instructor.run(None, NAMESAKES) is None and instructor.scores is None
    assert "fits lines 2, 3" in instructor.said and "a@x.edu, b@x.edu" in instructor.said
    instructor.run({"b@x.edu.ipynb": "3 0 proof", "Bo Ek.ipynb": "3 2"}, NAMESAKES)
    assert [row[1:] for row in instructor.scores] == [["b@x.edu", "7"], ["c@x.edu", "5"]]


@pytest.mark.parametrize(
    ("files", "roster"),
    [
        (moodle_files("Al Li_1", "Bo Ek_2"), NAMESAKES),
        ({"Al Li.ipynb": "3 2", "Bo Ek.ipynb": "3 2"}, "name\nAl Li\nAl Li\nBo Ek\n"),
    ],
)
def test_namesakes_whom_the_sheet_cannot_tell_apart_are_left_out(instructor, files, roster):
    instructor.run(files, roster)
    assert [row[0] for row in instructor.scores] == ["Bo Ek"]
    assert "Al Li: its name fits lines 2, 3" in instructor.decisions


ROSTER = "name\nŁukasz Nowak\nAl Li\n王明\n"
OTHER_CLASS = worksheet((1, "Cy Ng", SUBMITTED), (2, "Di Fa", SUBMITTED))


@pytest.mark.parametrize(
    ("files", "export", "encoding", "flags", "said"),
    [
        ([CHIDI, AL], EMPTY_CANVAS.replace(",11", ",22"), "utf-8", [], "another course"),
        (moodle_files("Al Li_1", "Bo Ek_2"), OTHER_CLASS, "utf-8", [], "another course"),
        (["Łukasz Nowak.ipynb", "Al Li.ipynb"], ROSTER, "cp1252", [], "line 2 .* an encoding"),
        (["王明.ipynb", "Al Li.ipynb"], ROSTER, "cp1252", [], "line 4 .* an encoding"),
        (["Zoë Ng.ipynb", "Al Li.ipynb"], "name\nZoÃ« Ng\nAl Li\n", "utf-8", [], "an encoding"),
        ([CHIDI], "PK\x03\x04", "utf-8", [], "a workbook"),
        ([CHIDI], EMPTY_CANVAS, "utf-8", ["--out-of", "20"], "is out of 100.00"),
        ([CHIDI], None, "utf-8", ["--replace"], "needs --gradebook"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(
    instructor, files, export, encoding, flags, said
):
    instructor.run(dict.fromkeys(files, "3 2"), export, *flags, encoding=encoding)
    assert instructor.status == 2 and re.search(said, instructor.said)
    assert not instructor.out.exists()

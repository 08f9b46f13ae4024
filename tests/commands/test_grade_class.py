"""Whole runs of `grade`: the command line, resuming, grades.csv and the pages."""

import subprocess
import sys
import zipfile

import pytest

from course import __main__ as command_line
from course.book.homework import choose
from course.commands import grade_class
from course.grading import sandbox
from course.lms import listing
from course.project import ROOT, CourseError
from course.reports.closing import closing_text
from course.reports.summary import describe
from tests.classes import elements
from tests.students import PIXEL, Student, read_csv

ATTACK = "<script>alert(1)</script><img src=x onerror=alert(1)>"


@pytest.mark.slow
def test_chosen_exercises_from_assign_to_grades(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "course", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout

    inbox, out = tmp_path / "in", tmp_path / "out"
    run("assign", "1.1,1.3,2.4", "--out", inbox)
    before = {path: path.read_bytes() for path in inbox.rglob("*.*")}
    said = run("grade", "2.4, 1.1,1.3", inbox, "--out", out, "--allow-unisolated")
    solution, blank = read_csv(out / "grades.csv")
    assert solution["total"] == solution["max"] != "0"
    assert (solution["to_mark"], solution["score"]) == ("1", "")
    assert (blank["status"], blank["total"], blank["score"]) == ("graded", "0", "0")
    assert [name[:3] for name in blank if name[0].isdigit()] == ["1.1", "1.3", "2.4", "2.4"]
    assert "as it was handed out" in (out / blank["feedback"]).read_text("utf-8")
    assert "1 passed, 1 not written yet" in said
    assert before == {path: path.read_bytes() for path in inbox.rglob("*.*")}


def test_without_bubblewrap_the_command_needs_a_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sandbox, "why_not_isolated", lambda: "no bwrap")
    out = tmp_path / "out"
    monkeypatch.setattr(sys, "argv", ["course", "grade", "01", str(tmp_path), "--out", str(out)])
    assert command_line.main() == 2
    said = capsys.readouterr().err
    assert "not isolated" in said and "--allow-unisolated" in said and not out.exists()


def test_an_interrupted_run_resumes_and_only_changes_are_regraded(course, ada, monkeypatch):
    graded, stop_at, original = [], ["bo.ipynb", "cy.ipynb"], grade_class.grade_submission

    def spy(entries, *rest):
        if entries[0].name in stop_at:
            raise KeyboardInterrupt
        graded.append(entries[0].name[:-6])
        return original(entries, *rest)

    monkeypatch.setattr(grade_class, "grade_submission", spy)
    with pytest.raises(KeyboardInterrupt):
        course.grade(ada=ada, bo=ada, cy=ada)
    stop_at.clear()
    assert list(course.grade()) == graded == ["ada", "bo", "cy"]
    assert course.grade(bo=ada.write("die_answer", ""))["bo"]["total"] == "2"
    assert graded[3:] == ["bo"]


def test_edits_to_grades_are_kept_aside(course, ada):
    course.grade(ada=ada)
    (course.out / "grades.csv").write_bytes(b"my own column")
    course.grade()
    assert [path.read_bytes() for path in course.out.glob("grades.edited-*")] == [b"my own column"]


def test_a_broken_test_stops_the_run(course, ada, revised):
    course.homework = revised(("FACTOR * 41", "0"))
    with pytest.raises(CourseError, match=r"model answer to exercise 90\.2"):
        course.grade(ada=ada)


@pytest.mark.parametrize("since", ["sheet", "page", "workbook", "other work"])
def test_a_folder_serves_one_homework(course, ada, small_book, since):
    course.grade(ada=ada)
    {
        "sheet": lambda: course.type(mark="3"),
        "page": lambda: course.enter("1", item=":penalty"),
        "workbook": (course.out / "written.xlsx").touch,
        "other work": lambda: (course.inbox / "ada.ipynb").write_bytes(ada.add("1").bytes()),
    }[since]()
    before = (course.out / "grades.csv").read_bytes()
    course.homework = choose(small_book, "90.1")
    with pytest.raises(CourseError, match="holds the grades of 90-small"):
        course.grade()
    assert (course.out / "grades.csv").read_bytes() == before


@pytest.mark.parametrize("mistyped", ["91", "90.1,90.2"])
def test_a_mistyped_homework_can_be_corrected(course, ada, homework, small_book, mistyped):
    course.homework = choose(small_book, mistyped)
    course.grade(ada=ada)
    course.homework = homework
    row = course.grade(bo=ada)["ada"]
    assert (row["total"], row["to_mark"], row["score_max"]) == ("5", "1", "10")
    assert len(course.summary.warnings) == 1 and "still unmarked" in course.said
    assert {row["exercise"][:3] for row in read_csv(course.sheet)} == {"90."}
    assert not [*course.out.glob("marking/91*"), *course.out.glob("grades.edited*")]


def test_a_file_is_read_once_and_again_only_to_be_graded(course, ada, monkeypatch):
    reads, read_file = [], listing._read_file
    monkeypatch.setattr(listing, "_read_file", lambda *a: reads.append(a) or read_file(*a))
    course.grade(ada=ada)
    assert len(reads) == 2
    course.grade()
    assert len(reads) == 3


def test_the_summary_follows_the_marking_of_late_work_and_of_a_pdf(course, ada):
    course.grade({"ada_LATE_11_501_a.ipynb": ada, "bo_12_502_a.pdf": b"%PDF"})
    said = describe(course.summary, course.out) + closing_text(course.summary, course.out)
    assert "Late:\n  ada: no penalty" in said and "Not graded" in said
    course.enter("10%", item=":penalty")
    course.enter("4", student="bo")
    for question in ("die", "scale"):
        course.enter("1", student="bo", question=question, item=f"{question}:automatic")
    course.enter("0", student="bo", question="scale")
    assert course.grade()["bo"]["score"] == "6"
    said = describe(course.summary, course.out) + closing_text(course.summary, course.out)
    assert "ada: penalty 10%" in said and "Not graded" not in said


def test_names_stay_text_in_a_spreadsheet(course, ada):
    assert list(course.grade(**{"=1+1": ada, "Zoë": ada})) == ["'=1+1", "Zoë"]
    assert (course.out / "grades.csv").read_bytes().startswith(b"\xef\xbb\xbfstudent,status,total")
    for name in ("files.csv", "written.csv"):
        assert {row["student"] for row in read_csv(course.out / name)} == {"'=1+1", "Zoë"}


def test_every_file_is_listed_with_its_student_or_a_reason(course, ada):
    files = {"doe_11_501_a.ipynb": ada, "li_12_502_a.pdf": b"%PDF", ".DS_Store": b""}
    assert list(course.grade(files)) == ["doe", "li"]
    rows = read_csv(course.out / "files.csv")
    assert {row["file"]: row["student"] or bool(row["ignored because"]) for row in rows} == dict(
        zip(files, ["doe", "li", True], strict=True)
    )


def test_score_waits_for_every_mark_and_then_includes_everything(course, ada, homework):
    rows = course.grade(ada=ada.write("die_answer", ""), bo=Student(homework).solve())
    assert (rows["ada"]["score"], rows["bo"]["score"], rows["bo"]["score_max"]) == ("", "5", "10")
    assert "not final" in course.page(rows["ada"])
    course.type(mark="3.5")
    course.enter("1.5", "A typing mistake", question="die", item="die:automatic")
    course.enter("10%", "A day late", item=":penalty")
    row = course.grade()["ada"]
    assert (row["total"], row["written"], row["penalty"], row["score"]) == (
        "3.5",
        "3.5",
        "0.7",
        "6.3",
    )
    for words in ("6.3 of 10", "set this mark to 1.5 of 3", "typing mistake", "(10%)", "day late"):
        assert words in course.page(row)
    course.enter("50", item=":penalty")
    assert course.grade()["ada"]["score"] == "0"


def test_from_canvas_and_back(course, ada, homework, tmp_path):
    exported = 'Student,ID,Section,HW (7)\r\n    Points Possible,,,10.00\r\n"Doe, Jo",11,A,\r\n'
    exported += '"Li, Al",12,A,\r\n"Ek, Bo",13,A,\r\n'
    (tmp_path / "grades.csv").write_bytes(exported.encode())
    course.options["gradebook"] = str(tmp_path / "grades.csv")
    files = {"doejo_11_501_a.ipynb": ada, "lial_12_502_a.ipynb": Student(homework).solve()}
    rows = course.grade(files | {"ngcy_14_503_a.ipynb": ada})
    assert (rows["Ek, Bo"]["status"], rows["Ek, Bo"]["score"], len(rows)) == ("nothing sent", "", 4)
    assert course.summary.unmatched == ["ngcy: no row has the id 14"]
    upload = course.out / "upload"
    header = b"Student,ID,Section,HW (7)\r\n"
    assert (upload / "gradebook.csv").read_bytes() == header + b'"Li, Al",12,A,5\r\n'

    course.enter("2.5", "Well put", student="Doe, Jo")
    course.grade()
    assert [row["HW (7)"] for row in read_csv(upload / "gradebook.csv")] == ["7.5", "5"]
    with zipfile.ZipFile(upload / "feedback.zip") as archive:
        assert [n[:13] for n in archive.namelist() if b"Well put" in archive.read(n)] == [
            "doejo_11_501_"
        ]


def test_a_pdf_alone_is_marked_by_hand(course):
    assert course.grade({"ada.pdf": b"%PDF-1.7"})["ada"]["to_mark"] == "2"
    course.type(mark="3", comment="From your PDF")
    course.type(exercise="scale", mark="1")
    row = course.grade()["ada"]
    assert (row["total"], row["written"], row["score"]) == ("", "4", "")
    assert "3 of 4" in course.page(row) and "From your PDF" in course.page(row)
    for name in ("die", "scale"):
        course.enter("0", question=name, item=f"{name}:automatic")
    assert course.grade()["ada"]["score"] == "4"


def test_files_sent_alongside_reach_the_marker_and_hold_back_a_zero(course, student):
    student.write("scale_written", "See ![it](images/my%20photo.png)")
    files = {
        "doe_11_501_a.ipynb": student,
        "doe_11_502_my photo.png": b"PNG",
        "li_12_504_a.ipynb": student,
    }
    files |= {"doe_11_503_proof.pdf": b"%PDF", "doe_11_text.html": f"Since so. {ATTACK}".encode()}
    rows = course.grade(files)
    assert (rows["doe"]["to_mark"], rows["li"]["to_mark"]) == ("2", "1")
    page = course.marking_page()
    addresses = {a.get("src") or a.get("href") for tag, a in elements(page) if tag in ("a", "img")}
    stored = {(course.out / "marking" / address).read_bytes()[:5] for address in addresses}
    assert stored == {b"PNG", b"%PDF", b"Since"} and "Since so. &lt;script" in page
    assert not list(course.out.glob("marking/files/*.html"))
    other = (course.out / "marking" / "90.2-scale.html").read_text(encoding="utf-8")
    assert [a["src"][:6] for _, a in elements(other) if a.get("alt") == "it"] == ["files/"]


@pytest.mark.parametrize("name", ["b.ipynb", "b.zip", "b.pptx", "b.svg"])
def test_a_file_that_may_hold_the_answers_holds_back_a_zero(course, student, name):
    content = {"b.ipynb": student.bytes()[:500], "b.svg": b"<svg></svg>"}.get(name, b"PK")
    row = course.grade({"doe_111_501_a.ipynb": student, f"doe_LATE_111_502_{name}": content})["doe"]
    assert (row["score"], row["to_mark"]) == ("", "2") and f"{name} came late" in row["notes"]
    assert name in course.marking_page()
    assert ('src="data:image/svg' in course.marking_page()) == (name == "b.svg")


def test_an_experiment_sent_again_with_its_output_asks_for_another_look(course, ada):
    course.grade(ada=ada.add("print(die)", after="proof_written"))
    course.enter("0", "Not run")
    ada.cells[ada.index("proof_written") + 1]["outputs"] = [{"text": "0.5"}]
    assert course.grade(ada=ada)["ada"]["to_mark"] == "1"


def test_notebooks_of_chosen_exercises_graded_as_a_whole_set(course, small_book):
    course.grade(ada=Student(choose(small_book, "90.1,90.3")))
    assert "handed out as homework-90.1-90.3" in course.said


def test_marks_on_several_sets_survive_unblinding(course, small_book):
    course.homework = choose(small_book, "90.3,91.3")
    work = [Student(choose(small_book, n)).write("proof_written", "So.") for n in ("90", "91")]
    (name,) = course.grade({f"anon_aB3dE_456{i}_{i}.ipynb": s for i, s in enumerate(work)})
    course.type(name, "90-proof", mark="3")
    course.type(name, "91-proof", mark="2")
    named = {f"doejo_123_456{i}_{i}.ipynb": s for i, s in enumerate(work)}
    named["doejo_123_4569_data.csv"] = b"1"
    assert course.download_again(named)["doejo"]["score"] == "5"


def test_pages_show_the_failure_and_the_work_but_no_markup_of_the_student(course, ada):
    ada.write("die_answer", "def die(sides, n, rng):\n    return rng.integers(1, sides, n)")
    ada.write("scale_answer", f"def scale(x):\n    raise ValueError({ATTACK!r})")
    ada.cell("scale_answer")["outputs"] = [
        {"data": {"text/html": ATTACK, "application/javascript": "alert(1)", "text/plain": ATTACK}},
        {"data": {"text/html": ATTACK, "text/plain": "<IPython.core.display.HTML object>"}},
        {"data": {"image/svg+xml": f"<svg>{ATTACK}</svg>", "image/png": '" onerror="alert(1)'}},
    ]
    tex = rf"$x^2 \ge 0$ $\href{{javascript:alert(1)}}{{y}}$ $\text{{{ATTACK}}}$"
    links = "[a](javascript:alert(1)) ![b](http://127.0.0.1/b.png) ![c](attachment:my%20proof.png)"
    ada.write("proof_written", f"{ATTACK}\n\n{tex} {links}")
    ada.cell("proof_written")["attachments"] = {"my proof.png": {"image/png": PIXEL}}
    page = course.page(course.grade(ada=ada)["ada"])
    assert "expected" in page and "&lt;script&gt;" in page and "<msup>" in page
    assert "Take the two signs" not in page and "hidden_law" not in page
    assert len([tag for tag, _ in elements(page) if tag == "img"]) == 2  # the plot and the proof

    marking = course.marking_page()
    assert "Take the two signs" in marking and PIXEL in marking
    for tag, attributes in elements(page + marking):
        assert tag != "script" and not any(name.startswith("on") for name in attributes)
        assert attributes.get("href", "#").startswith("#")
        assert attributes.get("src", "data:image/png;").startswith("data:image/png;")

"""Marking in written.csv: a typed mark counts, or else the run names the student and the row."""

import csv
import random
import shutil
import subprocess

import pytest

from course.marking import graded_class
from tests.students import read_csv
from tests.support import require_program

# The positions of these columns in written.csv.
MARK, COMMENT, KEY, REVISION = 3, 4, 6, 8


@pytest.fixture
def course(course, ada):
    course.grade(ada=ada, bo=ada)
    return course


def written(course, student="ada"):
    """Grade again, and return a student's points for the proof and their count of `to_mark`."""
    row = course.grade()[student]
    return row["90.3 proof (written)"], row["to_mark"]


def test_a_changed_answer_keeps_its_mark_until_someone_has_looked(course, ada):
    course.type(mark="3.5", comment="Nearly $x^2$")
    assert "<msup>" in course.page(course.grade()["ada"])
    assert course.grade(ada=ada.write("proof_written", "By induction."))["ada"]["score"] == ""
    assert written(course) == ("3.5", "1")
    course.type(attention="")
    assert written(course) == ("3.5", "0")


def test_marks_survive_a_run_without_their_student(course, ada):
    course.type(mark="4")
    assert list(course.download_again({"bo.ipynb": ada})) == ["bo"] and "ada" in course.said
    assert course.grade(ada=ada)["ada"]["written"] == "4" and not course.said


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Participant_123_assignsubmission_file/a", "Jo Doe_123_assignsubmission_file/a"),
        ("doejo_123_4561_a", "smithjo_123_4561_a"),
        ("anon_aB3dE_4561_a", "doejo_123_4561_a"),
    ],
)
@pytest.mark.slow
def test_marks_survive_unblinding_and_a_change_of_name(course, ada, before, after):
    (name,) = course.download_again({f"{before}.ipynb": ada})
    stale = read_csv(course.sheet)
    course.type(name, mark="3")
    course.enter("1", student=name, item=":penalty")
    ((_, row),) = course.download_again({f"{after}.ipynb": ada}).items()
    assert row["score"] == "7" and not list(course.out.glob(f"feedback/{name[:4].lower()}*"))
    course.type(name, "scale", stale, mark="1")
    assert course.grade()[row["student"]]["score"] == "8"


@pytest.mark.slow
def test_marks_follow_a_renamed_file_but_not_a_copy_of_someone_else_s(course, ada):
    course.type(mark="4")
    assert course.download_again({"bo.ipynb": ada, "cy.ipynb": ada})["cy"]["score"] == ""
    course.grade(scan=ada.write("proof_written", "By signs."))
    course.type("scan", mark="3")
    (course.inbox / "scan.ipynb").rename(course.inbox / "Di Ng.ipynb")
    assert course.grade()["Di Ng"]["score"] == "8" and "same files that scan had" in course.said


@pytest.mark.slow
def test_a_run_that_joined_students_wrongly_can_be_undone(course, ada):
    course.download_again({"x/cy.ipynb": ada, "x/di.ipynb": ada})
    course.type("cy", mark="3", comment="For cy")
    course.type("di", mark="1", comment="For di")
    course.grade()
    course.options["system"] = "folders"
    assert list(course.grade()) == ["x"]
    course.options.clear()
    rows = course.grade()
    assert (rows["cy"]["written"], rows["di"]["written"]) == ("3", "1")
    for name, other in (("cy", "di"), ("di", "cy")):
        assert rows[name]["score"] == "" or f"For {other}" not in course.page(rows[name])


@pytest.mark.parametrize("later", [["li_11_51_a", "li"], ["li_12_52_a"]])
@pytest.mark.slow
def test_a_row_stays_its_student_s_when_a_namesake_comes(course, ada, later):
    course.download_again({"li_11_51_a.ipynb": ada, "ng_13_53_a.ipynb": ada})
    course.type("li", mark="3")
    ada_again = {f"{file}.ipynb": ada for file in (*later, "ng_13_53_a")}
    for _ in range(2):
        rows = course.download_again(ada_again)
        assert "shifted" not in course.said and rows["li"]["90.3 proof (written)"] == ""
    assert course.grade({"li_11_51_a.ipynb": ada})["li (11)"]["score"] == "8"


def test_a_mark_typed_beside_its_column_is_not_taken_for_a_zero(course):
    course.type(mark="4")
    course.type(exercise="scale", comment="1")
    assert course.grade()["ada"]["score"] == "" and "(ada, 90.2 scale)" in course.said


def test_a_sheet_without_revisions(course):
    def type_(mark):
        course.type(mark=mark)
        course.save([row[:REVISION] + row[REVISION + 1 :] for row in course.table()])
        return written(course)

    assert [type_("3"), type_("2")] == [("3", "0"), ("2", "0")]
    course.enter("4")
    course.grade()
    assert type_("2") == ("4", "0") and "(ada, 90.3 proof): its mark, 2," in course.said
    assert [type_("1"), type_("1")] == [("4", "1"), ("1", "0")]


@pytest.mark.parametrize("marks", [["", "1", "2", "3"], ["2", "3", "4", ""], ["4", "3", "2", "1"]])
@pytest.mark.slow
def test_a_column_of_marks_that_has_moved_by_itself_changes_nothing(course, ada, marks):
    names = list(course.grade(cy=ada, di=ada))
    for name, mark in zip(names, "1234", strict=True):
        course.type(name, mark=mark)
    course.grade()
    for name, mark in zip(names, marks, strict=True):
        course.type(name, mark=mark)
    assert [row["written"] for row in course.grade().values()] == list("1234")
    assert all(f"({name}, 90.3)" in course.said for name in names)
    for name, mark in zip(names, marks, strict=True):
        course.type(name, mark=mark or "0")
    assert [row["written"] for row in course.grade().values()] == [m or "0" for m in marks]


def test_several_marks_may_be_raised_at_once(course):
    for marks in ("23", "34"):
        for name, mark in zip(("ada", "bo"), marks, strict=True):
            course.type(name, mark=mark)
        assert [row["score"] for row in course.grade().values()] == [str(5 + int(m)) for m in marks]


def test_a_shifted_row_is_settled_in_the_browser_once(course):
    table = course.table()
    table[3][MARK : MARK + 1] = ["2", "5"]
    course.save(table)
    course.enter("2.5")
    assert written(course) == ("2.5", "0")


@pytest.mark.parametrize("mark", ["5", "-1", "good", "nan"])
def test_a_bad_mark_is_reported_and_kept(course, mark):
    course.type(mark=mark)
    assert written(course) == ("", "1") and course.row()["mark"].lstrip("'") == mark
    assert "row 4 (ada, 90.3 proof)" in course.said and repr(mark) in course.said


def test_a_mark_turned_into_a_date_leaves_the_last_good_one(course):
    course.enter("2.5")
    course.grade()
    course.type(mark="02. Mai")
    assert written(course) == ("2.5", "1") and "02. Mai" in course.said


def test_a_mark_can_be_changed_and_cleared(course):
    for mark, expected in [("2", ("2", "0")), ("3", ("3", "0")), ("", ("", "1"))]:
        course.type(mark=mark)
        assert written(course) == expected
    assert "ada, 90.3, 3 to none" in course.said


def test_a_sheet_left_open_undoes_nothing_done_in_the_browser(course):
    left_open = read_csv(course.sheet)
    course.enter("4", "=Good")
    course.grade()
    assert course.row()["comment"] == "'=Good"
    for mark in ("1", "2"):
        course.type("bo", rows=left_open, mark=mark)
        assert (written(course), written(course, "bo")) == (("4", "0"), (mark, "0"))
    assert ">=Good</p>" in course.page(course.grade()["ada"])


def test_two_markers_may_each_have_a_copy_of_the_sheet(course):
    copies = read_csv(course.sheet), read_csv(course.sheet)
    for copy, student in zip(copies, ("ada", "bo"), strict=True):
        course.type(student, rows=copy, mark="2", comment=student)
        course.grade()
    assert written(course) == written(course, "bo") == ("2", "0")
    assert course.row()["comment"] == "ada"


def test_a_mark_in_the_sheet_may_be_changed_in_the_browser(course):
    course.type(mark="2")
    course.enter("3")
    assert written(course) == ("3", "0") and not course.said


def test_two_different_marks_are_both_kept_until_someone_chooses(course):
    course.enter("4", "One")
    course.type(mark="1", comment="Two")
    assert written(course) == ("4", "1") and "gave 1 while 4" in course.row()["attention"]
    assert course.row()["comment"].split() == ["One", "Two"] and "(ada, 90.3" in course.said
    course.type(mark="1")
    assert written(course) == ("1", "0")


def test_two_rows_for_one_answer(course):
    course.type(mark="2")
    table = course.table()
    course.save([*table, [*table[3][:MARK], "3", *table[3][MARK + 1 :]]])
    assert written(course) == ("2", "1") and "2 and 3" in course.said


@pytest.mark.parametrize("key", ["", "proof/nobody-12345678", "prof/ada"])
def test_a_mark_under_a_key_that_nothing_uses(course, key):
    course.type(exercise="scale", mark="1", key=key)
    for _ in range(2):
        assert course.grade()["ada"]["score"] == "" and "(ada, 90.2 scale)" in course.said
    assert read_csv(course.sheet)[-1]["mark"] == "1"


def test_a_comment_split_at_its_semicolons_is_joined_again(course):
    course.type(exercise="scale", mark="1", comment="On paper; good; thanks")
    table = course.table()
    table[1][COMMENT : COMMENT + 1] = table[1][COMMENT].split(";")
    course.save(table)
    assert course.grade()["ada"]["90.2 scale (written)"] == "1" and "row 2 (ada" in course.said
    assert course.row(exercise="scale")["comment"] == "On paper; good; thanks"


DAMAGE = {
    "a cell inserted": lambda table: table[3].insert(MARK, ""),
    "a cell deleted": lambda table: table[3].pop(1),
    "every row pushed right": lambda table: [row.insert(0, "") for row in table[1:]],
    "the keys sorted alone": lambda table: [
        row.__setitem__(KEY, key)
        for row, key in zip(table[1:], [r[KEY] for r in table[:0:-1]], strict=True)
    ],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("retyped", [False, True])
@pytest.mark.slow
def test_a_shifted_sheet_keeps_the_last_good_marks(course, damage, retyped):
    course.type(mark="3")
    course.type("bo", mark="1")
    course.grade()
    table = course.table()
    table[3][MARK] = "2" if retyped else "3"
    DAMAGE[damage](table)
    course.save(table)
    as_found = course.sheet.read_bytes()
    assert written(course) == ("3", str(int(retyped))) and "row 4 (ada, 90.3)" in course.said
    assert written(course, "bo") == ("1", "0") and "shifted, so" not in course.said
    assert [path.read_bytes() for path in course.out.glob("written.damaged-*")] == [as_found]


def test_a_decimal_comma_split_in_two_is_not_taken_for_a_mark(course):
    table = course.table()
    table[3][MARK : MARK + 1] = ["2", "5"]
    course.save(table)
    assert written(course) == ("", "1") and "2 | 5" in course.said


def test_an_open_page_follows_other_markers_and_scores_only_who_has_changed(course, monkeypatch):
    page = course.session()
    assert [student["left"] for student in page.overview()["students"]] == [["proof"]] * 2
    course.enter("1")
    course.enter("3")
    scored, score_of = [], graded_class.score_of
    monkeypatch.setattr(graded_class, "score_of", lambda *a: scored.append(a) or score_of(*a))
    assert [student["score"] for student in page.overview()["students"]] == ["8", ""]
    assert len(scored) == 1


def test_a_workbook_beside_the_sheet_is_noticed(course):
    (course.out / "written.xlsx").write_bytes(b"PK\x03\x04")
    course.grade()
    assert "written.xlsx is not read" in course.said
    assert f"replace {course.sheet};" in course.said and "move written.xlsx" in course.said


@pytest.mark.parametrize("mark", ["", "2"])
def test_a_number_typed_over_max_holds_the_score_back(course, mark):
    course.type(mark=mark, max="3")
    assert written(course) == (mark, "1")
    assert "(ada, 90.3 proof): 3 was typed under max" in course.said
    course.type(mark="3")
    assert written(course) == ("3", "0") and "under max" not in course.said


def test_another_max_in_every_row_is_said_once_and_holds_nothing_back(course):
    course.type(mark="2", max="10")
    course.type("bo", max="10")
    assert written(course) == ("2", "0") and course.said.count("under max") == 1


def test_a_mark_over_the_maximum_is_not_counted(course):
    course.type(mark="5")
    assert written(course) == ("", "1") and "'5' is not a number from 0 to 4" in course.said


def test_a_column_of_the_marker_s_own_is_kept(course):
    course.save([[*row, f"note {number}"] for number, row in enumerate(course.table())])
    course.enter("2")
    course.grade()
    assert course.row()["note 0"] == "note 3"


def test_the_sheet_alone_brings_the_written_marks_to_a_new_folder(course):
    course.enter("2", "Fine")
    course.grade()
    sheet = course.sheet.read_bytes()
    shutil.rmtree(course.out)
    course.out.mkdir()
    course.sheet.write_bytes(sheet)
    assert written(course) == ("2", "0") and course.row()["comment"] == "Fine"


def through_libreoffice(course, tmp_path):
    """Open the sheet with LibreOffice's default separators, which are all three, and save it."""
    command = [require_program("soffice"), f"-env:UserInstallation={(tmp_path / 'me').as_uri()}"]
    command += ["--headless", "--infilter=CSV:44/59/9,34,76"]
    command += ["--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"]
    command += ["--outdir", tmp_path / "saved", course.sheet]
    subprocess.run(command, check=True, capture_output=True)
    (tmp_path / "saved" / "written.csv").replace(course.sheet)


NAMES = ["Núñez, José", "O'Neil; Pat", "=Sum", "007", "李 明", 'Jo "JJ" Doe', "Zoë"]
COMMENTS = ["Très bien; déjà vu", "-1 for the sign", "a\tb, c", "Two\nlines", "λ ≤ 1", "1/2", ""]
FORMS = [(";", "cp1252"), ("\t", "utf-16"), (",", "mac_roman"), (";", "utf-8-sig"), None, None]


@pytest.mark.parametrize(("seed", "form"), list(enumerate(FORMS)))
@pytest.mark.slow
def test_no_mark_or_comment_changes_on_a_round_trip(course, ada, tmp_path, seed, form):
    rng = random.Random(seed)
    names = rng.sample(NAMES, 4)
    files = {f"{n}_{i}_assignsubmission_file/a.ipynb": ada for i, n in enumerate(names, 101)}
    assert len(course.download_again(files)) == len(names)
    for name in names[1:]:
        course.enter(rng.choice(["0", "0.5", "2.25", "4"]), rng.choice(COMMENTS), student=name)
    before = course.grade()
    pages = {name: course.page(row) for name, row in before.items() if row["score"]}
    (unmarked,) = before.keys() - pages.keys()
    course.type(unmarked, mark="1,5" if form and form[0] == ";" else "1.5", comment="Déjà; très")
    if form:
        course.save(course.table(), *form)
    else:  # twice, since the first save drops the quotation marks that keep a comment whole
        through_libreoffice(course, tmp_path)
        through_libreoffice(course, tmp_path)
    after = course.grade()
    assert after[unmarked]["score"] == "6.5" and "Déjà; très" in course.page(after[unmarked])
    assert {name: course.page(after[name]) for name in pages} == pages
    with course.sheet.open(encoding="utf-8-sig", newline="") as file:
        assert len({len(row) for row in csv.reader(file)}) == 1

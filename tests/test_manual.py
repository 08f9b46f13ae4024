"""The guides for instructors do what they say, when their own text is followed."""

import re
import shlex
import sys
import textwrap
from dataclasses import replace

import pytest
import yaml

from course.book.contents import read_contents
from course.book.due_dates import read_due
from course.book.homework import choose
from course.book.sources import Book
from course.commands.announcement import notice
from course.commands.check import check
from course.project import CourseError
from tests.elsewhere import output_of
from tests.miniature import PACKAGE, copy_parts
from tests.students import read_csv
from tests.support import ROOT

pytestmark = pytest.mark.slow


def listings(page, language):
    """Return the text of a guide's fenced blocks in one language."""
    text = (ROOT / "chapters" / f"{page}.md").read_text(encoding="utf-8")
    blocks = re.findall(rf"^( *)(`{{3,}}){language}\n(.*?)^\1\2$", text, re.MULTILINE | re.DOTALL)
    return [textwrap.dedent(body) for _, _, body in blocks]


def test_the_invented_class_is_graded_as_its_description_says(tmp_path):
    (command,) = [text for text in listings("teaching", "bash") if " grade " in text]
    words = shlex.split(command.replace("\\\n", "").replace("../practice", tmp_path.as_posix()))
    output_of(sys.executable, *words[1:], "--allow-unisolated", cwd=ROOT)
    rows = {row["student"].split()[0]: row for row in read_csv(tmp_path / "grades.csv")}
    points = {name: (row["1.1 binomial-given"], row["1.2 counter"]) for name, row in rows.items()}
    assert points == {
        **dict.fromkeys(["Ada", "Dara", "Farah"], ("3", "2")),
        **dict.fromkeys(["Bo", "Chen"], ("0", "2")),
        "Emil": ("", "2"),
        "Gus": ("0", "0"),
        "Hana": ("", ""),
    }
    assert [name for name, row in rows.items() if row["late"]] == ["Farah"]
    assert (tmp_path / "report.html").exists()


def test_the_notice_is_the_one_that_assign_prints():
    book = Book(ROOT)
    book.address = "https://example.org/my-course/"
    due = read_due("2027-01-15 17:00")
    homework = replace(choose(book, "1.1,1.3,2.4"), label="Homework 1", due=due)
    assert listings("teaching-first-homework", "text")[0].splitlines() == notice(homework)


def test_the_new_exercise_passes_check_until_it_is_spoilt(tmp_path):
    copy_parts([*PACKAGE, "chapters", "exercises", "_toc.yml", "_config.yml"], tmp_path)
    (path,) = tmp_path.glob("exercises/01-*.md")
    added = "\n".join(listings("teaching-writing-exercises", "markdown"))
    before = path.read_text(encoding="utf-8")
    path.write_text(f"{before}\n{added}", encoding="utf-8")
    assert check(Book(tmp_path), "1.8")[0].endswith("passes both tests, and the starter fails.")

    path.write_text(f"{before}\n{added.replace('(1, 7)', '(1, 6)')}", encoding="utf-8")
    with pytest.raises(CourseError) as refusal:
        check(Book(tmp_path), "1.8")
    (shown,) = listings("teaching-writing-exercises", "text")

    def without_numbers(text):
        return re.sub(r"\d+", "", text).split()

    assert without_numbers(shown) == without_numbers(f"error: {refusal.value}")


def test_the_guides_are_not_taken_for_chapters():
    pages = read_contents(ROOT)
    guides = [page for name, page in pages.items() if name.startswith("chapters/teaching")]
    assert len(guides) > 1 and not any(page.is_lesson for page in guides)


def test_the_pdf_names_the_parts_whose_title_has_no_number():
    style = (ROOT / "course" / "pdf" / "latex" / "coursebook.sty").read_text(encoding="utf-8")
    *parts, _appendices = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
    unnumbered = {part["caption"] for part in parts if not part.get("numbered")}
    assert unnumbered == set(re.findall(r"\\ifstrequal\{#1\}\{(.*?)\}", style))

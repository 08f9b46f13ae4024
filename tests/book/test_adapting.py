"""The settings and the files with which an instructor adapts the book, without a build."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.book.contents import omitted_pages, own_pages, read_contents
from course.book.contents_mistakes import refuse_mistakes_in_contents, refuse_unknown_omissions
from course.book.homework import choose
from course.book.names import CREDIT, as_markdown, credit
from course.book.omissions import notes
from course.book.own_pages import tidy_markdown, tidy_notebook
from course.book.page_files import files_read_by
from course.book.settings import CourseNames, course_names
from course.book.sources import Book
from course.book.syntax import read_page
from course.builder.build import withheld_exercises
from course.commands.assign import assign
from course.commands.check import check
from course.notebooks.handouts import handout_notebook
from course.project import CourseError
from tests.miniature import TOC, copy_parts
from tests.support import ROOT

SEVEN = {"chapters/07-rqmc", "exercises/07-rqmc"}
EIGHT = {"chapters/08-binary-sampling", "exercises/08-binary-sampling"}


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def omit(root, value):
    text = f"sphinx:\n  config:\n    omitted_chapters: {value}\n"
    (root / "_config.yml").write_text(text, encoding="utf-8")


@pytest.fixture
def real(tmp_path):
    copy_parts(["_config.yml", "_toc.yml", "chapters", "exercises"], tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *((one, SEVEN) for one in ["7", "07", "'07'", "07-rqmc", "chapters/07-rqmc.md", "[7, 7]"]),
        ("Chapter 7", SEVEN),
        ("08", EIGHT),
        *((two, SEVEN | EIGHT) for two in ["[07, 08]", "7, 8", "7,8", "7 8", "7-8", "7 and 8"]),
        ("\n    - 7\n    - 08-binary-sampling", SEVEN | EIGHT),
        ("[lab4]", {"exercises/lab4-football-draw"}),
        *((nothing, set()) for nothing in ["", "[]", "null", "''"]),
    ],
)
def test_a_chapter_is_named_as_people_write_it(tmp_path, value, expected):
    shutil.copy(ROOT / "_toc.yml", tmp_path)
    omit(tmp_path, value)
    assert omitted_pages(tmp_path) == expected


@pytest.mark.parametrize("value", ["3", "0", "1.1", "coins", "[1, bibliography]", "true", "{1: 2}"])
def test_an_unknown_chapter_is_refused_with_the_choices(book, value):
    omit(book, value)
    with pytest.raises(CourseError, match=r"omitted_chapters.*1 \(01-coins\), 2 \(02-dice\)"):
        refuse_mistakes_in_contents(Book(book))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("omitted_chapters: [1]", "line 1: omitted_chapters is in the wrong place"),
        ("execute:\n  withheld_sets: [1]", "wrong place.*\nsphinx:\n  config:\n    withheld_sets:"),
        ("sphinx:\n  config:\n    instructor: Li", "line 3: instructor is in the wrong place"),
        ("sphinx:\n  config:\n    withheld_set: [1]", 'line 3: .* did you mean "withheld_sets"'),
        ("sphinx: {config: {withheld_sets: [1]}}\nsphinx: {}", "`sphinx:` twice, on lines 1 and 2"),
        ("title: A\ninstructor: 'O'Neill'", r"2 \| instructor: 'O'Neill'\n.*apostrophe"),
        ("html:\n   baseurl: ''\n# why\n  favicon: a", r"2 \|    baseurl: ''\n +4 \|   favicon"),
        ("- title", "must hold settings"),
    ],
)
def test_a_setting_that_would_be_lost_stops_a_build_and_a_handout(tmp_path, config, message):
    (tmp_path / "_config.yml").write_text(config)
    with pytest.raises(CourseError, match=message):
        withheld_exercises(tmp_path, [])
    with pytest.raises(CourseError, match=message):
        refuse_unknown_omissions(Book(tmp_path))


def test_other_programs_settings_are_left_alone(tmp_path):
    config = "sphinx: {config: {html_baseurl: a, myst_substitutions: {instructor: Li}}}"
    (tmp_path / "_config.yml").write_text(config)
    assert withheld_exercises(tmp_path, []) == withheld_exercises(ROOT, []) == []


@pytest.mark.parametrize("stem", ["07-rqmc", "13-methods-at-work"])
def test_removing_a_chapter_from_the_contents_names_the_setting(real, stem):
    entry = f"      - file: chapters/{stem}\n        sections: [{{file: exercises/{stem}}}]\n"
    replace_in(real / "_toc.yml", entry, "")
    with pytest.raises(CourseError, match=rf"omitted_chapters: \[{int(stem[:2])}\]"):
        refuse_mistakes_in_contents(Book(real))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[{file: chapters/02", "[{file: chapters/mine}, {file: chapters/02", "after the last"),
        (TOC[TOC.index("One") : TOC.index("Two")], "", r"omitted_chapters: \[1\]"),
        ("chapters/02-dice,", "chapters/missing,", "no such .md or .ipynb file"),
        ("chapters/bibliography", "Mine", "Did you mean 'chapters/mine.md'"),
        ("chapters/bibliography", ".\\chapters\\mine", "Write it as chapters/mine"),
        ("{file: chapters/bibliography}", "chapters/mine", "line 11: list each page once"),
        ("chapters/bibliography", "chapters/mine, file: chapters/bibliography", "`file:` twice"),
        ("  - caption: Appendices", "   - caption: Appendices", r"10 \|    - caption"),
        ("chapters/bibliography", "notebooks/mine", "Move it to chapters/"),
        ("chapters/bibliography", "exercises/mine", "only for sets"),
        ("chapters/bibliography", "chapters/twin", "end its name with .md or .ipynb"),
    ],
)
def test_a_page_in_the_wrong_place_is_refused_with_advice(book, old, new, message):
    for name in ("chapters/mine.md", "chapters/twin.md", "chapters/twin.ipynb"):
        (book / name).write_text("# Mine\n")
    replace_in(book / "_toc.yml", old, new)
    with pytest.raises(CourseError, match=message):
        refuse_mistakes_in_contents(Book(book))


def test_a_draft_a_section_and_a_further_set_are_accepted(book):
    for name in ("03-draft", "mine"):
        (book / f"chapters/{name}.md").write_text("# Mine\n")
    replace_in(
        book / "_toc.yml", "{file: exercises/01", "{file: chapters/mine}, {file: exercises/01"
    )
    shutil.copy(book / "exercises/02-dice.md", book / "exercises/20-more.md")
    replace_in(
        book / "_toc.yml", "exercises/02-dice}", "exercises/02-dice}, {file: exercises/20-more}"
    )
    omit(book, 1)
    refuse_mistakes_in_contents(Book(book))
    assert omitted_pages(book) == {"chapters/01-coins", "exercises/01-coins"}


@pytest.mark.slow
def test_what_needs_a_chapter_is_told_from_what_mentions_it(real):
    replace_in(real / "_config.yml", "# omitted_chapters: [7, 11]", "omitted_chapters: [7, 9, 11]")
    seven, nine, _ = (note.split("These also")[0] for note in notes(Book(real)))
    assert all(name in seven for name in ("lab 4", "project 1", "exam 1"))
    assert "chapter 6" not in seven and "chapter 8" not in seven
    assert all(name in nine for name in ("chapter 10", "lab 6", "project 2"))
    assert "chapter 11" not in nine


def test_an_omitted_set_is_not_assigned_and_no_handout_changes(book, tmp_path):
    def handouts():
        return [[c.source for c in handout_notebook(choose(Book(book), n)).cells] for n in "12"]

    omit(book, "[]")
    before = handouts()
    omit(book, 1)
    assert handouts() == before
    with pytest.raises(CourseError, match="chapter 1 is not part of this course"):
        assign(choose(Book(book), "1.1,2.1"), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    omit(book, "nonsense")  # grading must go on
    assert handouts() == before


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ("", CourseNames()),
        (
            "title:\ncourse_name: 6.040\ninstructor: No",
            CourseNames(course="6.040", instructor="No"),
        ),
        ("\ufefftitle: >\r\n  抽样\r\n  方法\r\n", CourseNames("抽样 方法")),
        ("instructor: [A. Li, B. Wu]", CourseNames(instructor="A. Li, B. Wu")),
    ],
)
def test_names_are_read_as_they_were_typed(tmp_path, config, expected):
    (tmp_path / "_config.yml").write_bytes(config.encode())
    assert course_names(tmp_path) == expected
    assert bool(credit(tmp_path)) == bool(config)


@pytest.mark.parametrize("text", ["a_b_ *c* <i> &amp; $1$ \\(", "1. x", "- x", "% x", "[a](b) `c`"])
def test_text_stays_text_in_markdown(text):
    shown = BeautifulSoup(MarkdownIt().render(as_markdown(text)), "html.parser")
    assert shown.p.text == text


def test_the_original_book_is_not_called_an_adaptation_and_needs_no_tidying():
    assert not own_pages(ROOT) and not credit(ROOT)
    for path in ROOT.glob("chapters/*.md"):
        text = path.read_text(encoding="utf-8")
        assert tidy_markdown(text, path) == text


def test_the_credit_names_every_author_of_the_five_documents():
    entries = Book().bibliography
    for key in ("alvarez", "sowers2015", "kettaf2025", "masuyama", "tatoudekou2024"):
        for person in entries[key].persons["author"]:
            assert " ".join(person.last_names) in CREDIT


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Words.", "# My notes\n\nWords."),
        ("# A\n### B\n# C\n## D", "# A\n## B\n## C\n### D"),
        ("## A\n### B", "# A\n## B"),
        ("## A\n## B", "# My notes\n\n## A\n## B"),
        ("# A\n```\n# code\n```", "# A\n```\n# code\n```"),
        ("<center><h1 id='a'>A</h1></center>", "# A"),
        ("---\ntitle: A\n---\n## B", "---\ntitle: A\n---\n# A\n\n## B"),
        ("--- \nauthor: Li \n--- \n# A", "--- \nauthor: Li \n--- \n# A"),
    ],
)
def test_a_page_gets_one_title_and_skips_no_level(text, expected):
    assert tidy_markdown(text, Path("14-my_notes.md")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"![a](img\b c.png)", "![a](img/b%20c.png)"),
        ("| <img src='a.png' alt=A> |", "| ![A](a.png) |"),
        ("Write `<img src=a>`.", "Write `<img src=a>`."),
        ("1. Write\n   ```\n   <img src=a>\n   ```", "1. Write ``` <img src=a> ```"),
        ("a\n\n---", "a"),
        (
            "\\begin{align}a\\end{align}\n\n$$\\begin{eqnarray}b&=&c\\end{eqnarray}$$\n\n$$d$$",
            r"$$ \begin{aligned}a\end{aligned} $$ $$ \begin{aligned}b&= c\end{aligned} $$ $$d$$",
        ),
        ("## Été (a)\n[b](#%C3%89t%C3%A9-(a))", "## Été (a) [b](#été-a)"),
        ("<a name='top'></a>[Up](#top)", "<a name='top'></a><a href=\"#top\">Up</a>"),
        ("## B\n### C\n#### D\n[d](#d)", '## B ### C #### D <a href="#d">d</a>'),
        ("[a cell](#scrollTo=x1) [a label](#thm-a)", "a cell [a label](#thm-a)"),
    ],
)
def test_what_an_editor_shows_becomes_myst_in_both_kinds_of_file(text, expected):
    saved = nbformat.writes(new_notebook(cells=[new_markdown_cell(f"# A\n\n{text}")]))
    (cell,) = tidy_notebook(saved, Path("a.ipynb")).cells
    for tidied in (cell.source, tidy_markdown(f"# A\n\n{text}", Path("a.md"))):
        assert tidied.split() == f"# A {expected}".split()


@pytest.mark.parametrize(("metadata", "expected"), [({"colab": {}}, "## B"), ({}, "##B")])
def test_only_in_colab_does_a_heading_need_no_space(metadata, expected):
    saved = new_notebook(cells=[new_markdown_cell("# A\n##B")], metadata=metadata)
    assert tidy_notebook(nbformat.writes(saved), Path("a.ipynb")).cells[0].source.endswith(expected)


@pytest.mark.parametrize(
    "markup", ["![A die](<a die.png>)", '<img src="a die.png">', "```{image} a die.png\n```"]
)
def test_a_picture_in_a_set_goes_into_its_handout(book, markup):
    (book / "exercises/a die.png").write_bytes(b"die")
    replace_in(book / "exercises/02-dice.md", "Write `double`", f"{markup}\n\nWrite `double`")
    assert "](data:image/png;base64,ZGll)" in str(handout_notebook(choose(Book(book), "2")))


def test_a_set_whose_picture_is_missing_is_not_handed_out(book, tmp_path):
    replace_in(book / "exercises/02-dice.md", "Write `double`", "![A die](<a die.png>) Write it")
    with pytest.raises(CourseError, match=r"no picture a die\.png"):
        check(Book(book), "2")
    with pytest.raises(CourseError, match=r"no picture a die\.png"):
        assign(choose(Book(book), "2"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_notebook_that_cannot_be_a_chapter_is_refused():
    in_r = new_notebook(
        metadata={"kernelspec": {"name": "ir", "display_name": "R", "language": "R"}}
    )
    with pytest.raises(CourseError, match=r"mine\.ipynb is written in R"):
        tidy_notebook(nbformat.writes(in_r), Path("mine.ipynb"))
    for text in ("", "[]", "{}", "<html>", json.dumps({"nbformat": 4, "cells": [1]})):
        with pytest.raises(CourseError, match=r"cannot read mine\.ipynb"):
            tidy_notebook(text, Path("mine.ipynb"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"---\ntitle: Queues: a start\n---\n", "the settings between .* mine.md cannot be read"),
        ("# Café".encode("cp1252"), "mine.md is not UTF-8 text"),
    ],
)
def test_markdown_that_cannot_be_read_is_refused(tmp_path, content, message):
    (tmp_path / "mine.md").write_bytes(content)
    with pytest.raises(CourseError, match=message):
        read_page(tmp_path / "mine.md")


def test_only_the_files_that_a_chapter_names_go_with_it(book):
    names = ["data", "a.csv", "../b.csv", "../exercises/key.csv", "02-dice.md", "../../out.csv"]
    cells = [new_markdown_cell("'c.csv'"), new_code_cell(f"{names!r}, '{'é' * 190}'")]
    (book / "chapters/mine.ipynb").write_text(nbformat.writes(new_notebook(cells=cells)), "utf-8")
    replace_in(
        book / "_toc.yml", "[{file: chapters/02", "[{file: chapters/mine}, {file: chapters/02"
    )
    (book / "chapters/data").mkdir()
    for name in (
        "chapters/data/a.csv",
        "chapters/c.csv",
        "b.csv",
        "exercises/key.csv",
        "../out.csv",
    ):
        (book / name).touch()
    found = files_read_by(read_contents(book)["chapters/mine"], book)
    assert found == [book / "b.csv", book / "chapters/data/a.csv"]

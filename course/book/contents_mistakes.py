"""Refuse, before a build starts, a `_toc.yml` or an `omitted_chapters` that would spoil the book.

The number of an exercise comes from its set's file, and the prose names chapters by number. So a
chapter must keep its place, even if it is not part of the course.
"""

import posixpath
import re
from pathlib import Path

from course.book.contents import ORIGINAL_LESSONS, SUFFIXES, Page, omitted_names, unknown_words
from course.book.set_mistakes import closest
from course.book.set_names import FILE_NAME
from course.book.settings_mistakes import refuse_lost_settings
from course.book.sources import Book
from course.book.syntax import read_page
from course.book.yaml_mistakes import refuse_repeated_keys
from course.project import CourseError

# The build writes the first five folders of the site itself, and does not read the others.
RESERVED_FOLDERS = (
    *("notebooks", "slides", "lite", "live", "binder"),
    *("_build", "docs", "tests", "my-notebooks"),
)
NUMBERED_FILE = re.compile(r"(?:chapters|exercises)/([0-9][0-9])-[^/]+")
SETTING = "omitted_chapters, under `sphinx: config:` in _config.yml"


def refuse_mistakes_in_contents(book: Book) -> None:
    """Raise `CourseError` for the first mistake, and say how to correct it."""
    for page in book.contents.values():
        _check_file(book.root, page)
    refuse_repeated_keys(book.root / "_toc.yml")
    _check_nothing_is_removed(book)
    _check_numbers(book)
    refuse_unknown_omissions(book)


def refuse_unknown_omissions(book: Book) -> None:
    """Raise `CourseError` if a setting is lost, or `omitted_chapters` names an unknown page."""
    refuse_lost_settings(book.root)
    pages = book.contents.values()
    for name in omitted_names(book.root):
        for word in unknown_words(name, pages):
            known = [f"{p.chapter} ({p.path.stem})" for p in pages if p.is_top and p.chapter]
            known += [p.path.stem.partition("-")[0] for p in pages if p.is_top and p.is_set]
            raise CourseError(
                f"omitted_chapters in _config.yml names {word!r}, but the book has no such "
                f"chapter. Choose from {', '.join(known)}"
            )


def _check_file(root: Path, page: Page) -> None:
    folder = page.name.rpartition("/")[0].partition("/")[0]
    if page.is_set and not FILE_NAME.fullmatch(f"{page.path.stem}.md"):
        raise CourseError(
            f"_toc.yml lists {page.name}, but exercises/ is only for sets, with names such as "
            "14-queues.md or lab7-queues.md. Move a chapter to chapters/"
        )
    if page.name.startswith(("./", "/")) or "\\" in page.name:
        plain = page.name.replace("\\", "/").removeprefix(".").lstrip("/")
        raise CourseError(f"_toc.yml lists {page.name}. Write it as {plain}")
    if folder in RESERVED_FOLDERS or folder.startswith("."):
        raise CourseError(
            f"_toc.yml lists {page.name}, but a page cannot be in the folder {folder}/. "
            "Move it to chapters/, or to a folder with another name"
        )
    if not page.path.exists() and not page.path.with_suffix(".rst").exists():
        raise CourseError(
            f"_toc.yml lists {page.name}, but there is no such {' or '.join(SUFFIXES)} file. "
            + _advice_on_missing(root, page)
        )
    twins = [page.path.with_suffix(suffix) for suffix in SUFFIXES]
    toc = (root / "_toc.yml").read_text(encoding="utf-8-sig")
    if not page.is_set and all(map(Path.exists, twins)) and page.path.name not in toc:
        raise CourseError(
            f"{twins[0].name} and {twins[1].name} are both {page.name}. "
            "In _toc.yml, end its name with .md or .ipynb to choose one"
        )
    if page.is_own and page.path.exists():
        read_page(page.path)  # only to refuse one that cannot be read


def _advice_on_missing(root: Path, page: Page) -> str:
    if page.name in ORIGINAL_LESSONS:
        return f"To leave a chapter out, keep its files, and name it in {SETTING}"
    folders = {page.path.parent, root / ("exercises" if page.is_set else "chapters")}
    files = [path for folder in folders for path in folder.glob("*") if path.suffix in SUFFIXES]
    by_stem = {path.stem.lower(): path.relative_to(root).as_posix() for path in files}
    if meant := closest(posixpath.basename(page.name), by_stem):
        return f"Did you mean '{by_stem[meant]}'?"
    return "Give its path from the book's folder, in quotes if it holds a # or a colon"


def _check_nothing_is_removed(book: Book) -> None:
    """Refuse to build without one of our chapters, or without a set that a page links to."""
    linked = book.outline.linked_pages
    sets = [name for name in sorted(linked) if name.startswith("exercises/")]
    for name in [*ORIGINAL_LESSONS, *sets]:
        is_ours = (book.root / f"{name}.md").exists() or name in linked & set(ORIGINAL_LESSONS)
        if is_ours and name not in book.contents:
            raise CourseError(f"{name} is missing from _toc.yml. {_put_back(name)}")


def _put_back(name: str) -> str:
    number = posixpath.basename(name).partition("-")[0].lstrip("0")
    return (
        f"Put it back. To leave it out of your course, write `omitted_chapters: [{number}]`"
        " under `sphinx: config:` in _config.yml. The other chapters then keep their numbers"
    )


def _check_numbers(book: Book) -> None:
    """Refuse a chapter whose place gives it another number than its exercises have."""
    pages = book.contents.values()
    listed = {found[1] for page in pages if (found := NUMBERED_FILE.fullmatch(page.name))}
    for page in pages:
        found = NUMBERED_FILE.fullmatch(page.name)
        if not (found and page.is_set and page.chapter) or int(found[1]) == int(page.chapter):
            continue
        chapter = next(p for p in pages if p.chapter == page.chapter)
        if chapter.path.name.startswith(f"{page.chapter.zfill(2)}-"):
            continue  # the chapter is in its place, and this is a further set for it
        number = int(found[1])
        problem = (
            f"in _toc.yml, {page.name} belongs to chapter {page.chapter}, but its exercises have "
            f"the numbers {number}.1, {number}.2 and so on."
        )
        if not chapter.path.name.startswith(found[1]):
            raise CourseError(f"{problem} Begin its file's name with {page.chapter.zfill(2)}-")
        if int(page.chapter) < number and page.chapter.zfill(2) not in listed:
            raise CourseError(
                f"{problem} Chapter {page.chapter} is missing. {_put_back(page.chapter)}"
            )
        raise CourseError(
            f"{problem} Keep the numbered chapters in their order. List a chapter of your own "
            "after the last of them, where it takes the next number. Or list it under `sections` "
            "of a chapter, or in a part that has no `numbered` line. To leave a chapter out, "
            f"use {SETTING}"
        )

"""Say what depends on a chapter that is left out, and write the short page that takes its place.

`contents.py` reads the setting `omitted_chapters`. The outline still holds the chapter's own
labels and numbers, so a reference to it keeps its words, and so does every handout.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote

from docutils.nodes import make_id

from course.book import syntax
from course.book.contents import OMITTED, Page
from course.book.contents_mistakes import refuse_unknown_omissions
from course.book.homework import Homework
from course.book.outline import linked_page
from course.book.sets import all_set_paths
from course.book.sources import Book
from course.project import CourseError

NOT_IN_COURSE = "not part of this course"
# Prose such as "chapter 4", "chapters 4 and 5" or "chapters 1 to 10". The group is its numbers.
CHAPTERS = re.compile(r"\b[Cc]hapters?\s+(\d+(?:(?:,\s*|\s+(?:and|or|to)\s+|\N{EN DASH})\d+)*)\b")
SPAN = re.compile(r"(\d+)(?:(?:\s+to\s+|\N{EN DASH})(\d+))?")
# The groups are the label in a role, and the address of a link.
REFERENCE = re.compile(r"\{(?:prf:ref|numref|eq|ref)\}`(?:[^`<]*<)?([^`>]+)>?`|\]\(([^()\s]+)\)")
# Where a page says what it needs: a chapter's box, or all that is above a set's first exercise.
NEEDS = re.compile(r"^:class: chapter-guide$.*?^:::|\A.*?^\+\+\+ *\{ *\"exercise\"", re.M | re.S)


@dataclass(frozen=True)
class Dependents:
    """The remaining pages that need an omitted one, and those that only mention it."""

    needing: list[Page]
    mentioning: list[Page]


def page_label(page: str) -> str:
    """Return the label of the short page, to which every reference into the real one leads."""
    return f"omitted-{make_id(page)}"


def short_page(book: Book, page: Page) -> str:
    """Return the MyST of the page that stands in place of an omitted one."""
    title = book.outline.titles.get(page.name, page.path.stem)
    subject = "This page"
    if page.chapter:
        subject = f"The set of exercises for chapter {page.chapter}"
    if page.is_top:
        subject = describe(page).capitalize() if page.chapter or page.is_set else subject
    text = (
        f"({page_label(page.name)})=\n# {title}{OMITTED}\n\n"
        f"{subject} is {NOT_IN_COURSE}. If a link brought you here, it refers to something that "
        "your instructor has left out."
    )
    if page.is_top and page.chapter:
        text += " The other chapters keep their numbers."
    needing = dependents(book, page).needing if page.is_top else []
    folder = posixpath.dirname(page.name) or "."
    links = [
        f"[{describe(other)}]({quote(posixpath.relpath(other.name, folder))}{other.path.suffix})"
        for other in needing
        if other.name in book.contents  # a private exam has no page
    ]
    if links:
        text += (
            f"\n\nThese parts of the course use it: {', '.join(links)}. "
            "Ask your instructor what you need to know for them."
        )
    return f"{text}\n"


def notes(book: Book) -> Iterator[str]:
    """Yield a line for the instructor about each chapter, lab, project or exam that is omitted."""
    for page in book.contents.values():
        if page.is_omitted and (page.is_top or not page.is_set):
            found = dependents(book, page)
            note = f"{describe(page)} is omitted. No later chapter or set depends on it."
            if found.needing:
                note = f"{describe(page)} is omitted. These depend on it: {_listed(found.needing)}."
            if found.mentioning:
                note += f" These also refer to it: {_listed(found.mentioning)}."
            yield note


def describe(page: Page) -> str:
    """Return words such as "chapter 7", "exercise set 07" or "lab 4"."""
    number = page.path.stem.partition("-")[0]
    if page.is_set:
        return f"exercise set {number}" if number.isdigit() else re.sub(r"(\d+)", r" \1", number)
    return f"chapter {page.chapter}" if page.chapter and page.is_top else page.path.stem


def _listed(pages: list[Page]) -> str:
    return ", ".join(map(describe, pages))


def dependents(book: Book, omitted: Page) -> Dependents:
    """Return the chapters and sets that refer to an omitted page or to its set.

    A later one needs it if it says so at its start, or uses one of its numbered results. A later
    chapter that does not say what it needs is taken to need all that it refers to.
    """
    found = Dependents([], [])
    is_later = False
    for page in _pages_and_unlisted_sets(book):
        is_later = is_later or page == omitted
        if page.is_omitted or not (page.is_lesson or page.is_set) or not page.path.exists():
            continue
        text = _text_of(page)
        uses = list(_references(book, page, text, omitted))
        if not uses:
            continue
        needs = NEEDS.search(text)
        says_so = needs and list(_references(book, page, needs[0], omitted))
        if is_later and (says_so or any(uses) or not needs):
            found.needing.append(page)
        else:
            found.mentioning.append(page)
    return found


def _pages_and_unlisted_sets(book: Book) -> list[Page]:
    sets = [Page(f"exercises/{path.stem}", path) for path in all_set_paths(book.root)]
    return [*book.contents.values(), *(page for page in sets if page.name not in book.contents)]


def _text_of(page: Page) -> str:
    if page.path.suffix == ".ipynb":
        return "\n\n".join(cell.source for cell in syntax.read_page(page.path).cells)
    return page.path.read_text(encoding="utf-8-sig", errors="replace")


def _references(book: Book, page: Page, text: str, omitted: Page) -> Iterator[bool]:
    """Yield, for each reference to the omitted page, whether it is to something with a number."""
    names = {omitted.name}
    if omitted.chapter and omitted.is_top:
        names |= {
            other.name
            for other in book.contents.values()
            if other.is_omitted and other.chapter == omitted.chapter
        }
        for numbers in CHAPTERS.findall(text):
            for first, last in SPAN.findall(numbers):
                if int(first) <= int(omitted.chapter) <= int(last or first):
                    yield False
    for label, address in REFERENCE.findall(text):
        target = book.outline.labels.get(label or address.removeprefix("#"))
        if (target.page if target else linked_page(page.name, address)) in names:
            yield bool(target and target.number)


def refuse_omitted_exercises(homework: Homework) -> None:
    """Raise `CourseError` if the homework has an exercise whose page students cannot read."""
    refuse_unknown_omissions(homework.book)
    for exercise_set in homework.sets:
        page = homework.book.contents.get(f"exercises/{exercise_set.path.stem}")
        if page and page.is_omitted:
            what = f"chapter {page.chapter}" if page.chapter else describe(page)
            raise CourseError(
                f"nothing was written, because {what} is {NOT_IN_COURSE}. To assign its "
                "exercises, take it out of omitted_chapters in _config.yml"
            )

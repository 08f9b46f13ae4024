"""Say where a label points, in words and as an address.

An item of a mark scheme may name the place in the book that teaches it. The solution notebook, a
student's feedback and the report on the class all name that place in the same way.
"""

from dataclasses import dataclass
from urllib.parse import quote

from docutils.nodes import make_id

from course.book.exercises import ExerciseSet
from course.book.references import equation_anchor
from course.book.set_mistakes import closest
from course.book.sources import Book
from course.project import CourseError


@dataclass(frozen=True)
class Place:
    """A place in the book.

    `words` is "Theorem 1.3", or a section's title with its chapter, and may hold dollar maths.
    `path` leads there from the site's folder. `address` is "" while the site has no address.
    """

    words: str
    path: str
    address: str

    @property
    def markdown(self) -> str:
        """The words, as a link if there is an address."""
        return f"[{self.words}]({self.address})" if self.address else self.words


def place_of(book: Book, label: str) -> Place | None:
    """Return the place that has this label, or None if the book has no such label."""
    outline = book.outline
    target = outline.labels.get(label)
    if target is None:
        return None
    anchor = make_id(label)
    chapter, title = outline.chapters.get(target.page), outline.titles.get(target.page, "")
    if target.name == f"({target.number})":
        words, anchor = f"Equation {target.name}", equation_anchor(label)
    elif target.number:
        words = target.name
    elif target.name in (title, label, ""):  # the label is on the page's title, or on no title
        words = f"Chapter {chapter}, “{title}”" if chapter else f"“{title}”"
    else:
        words = f"“{target.name}” in " + (f"chapter {chapter}" if chapter else f"“{title}”")
    path = f"{quote(target.page)}.html#{anchor}"
    return Place(words, path, book.address + path if book.address else "")


def site_link(book: Book, label: str) -> str:
    """Return MyST that links to a label from a page of the site, or "" if the label is unknown."""
    place = place_of(book, label)
    if place is None:
        return ""
    if place.words.startswith("Equation"):
        return f"equation {{eq}}`{label}`"
    if place.words.startswith(("Fig.", "Table")):
        return f"{{numref}}`{label}`"
    if book.outline.labels[label].number:
        return f"{{prf:ref}}`{label}`"
    return f"[{place.words}](#{label})"


def refuse_unknown_labels(book: Book, exercise_set: ExerciseSet) -> None:
    """Raise `CourseError` if an item of one of the set's mark schemes has an unknown label."""
    schemes = [exercise.scheme for exercise in exercise_set.exercises if exercise.scheme]
    for label in (item.label for scheme in schemes for item in scheme.items if item.label):
        if label not in book.outline.labels:
            text = exercise_set.path.read_text(encoding="utf-8-sig")
            line = text[: text.index(f"(#{label}):")].count("\n") + 1
            meant = closest(label, book.outline.labels)
            raise CourseError(
                f'{exercise_set.path.name}, line {line}: the book has no label "{label}"'
                + (f'; did you mean "{meant}"?' if meant else "")
            )

"""Give the rest of `course` one object, `Book`, through which to read the book's sources."""

import functools
from collections.abc import Collection
from pathlib import Path

from pybtex.database import Entry

from course.book.citations import read_entries
from course.book.contents import Page, read_contents
from course.book.exercises import ExerciseSet
from course.book.outline import Outline, read_outline
from course.book.sets import find_set, read_set
from course.book.settings import CourseNames, course_names, site_address
from course.project import ROOT


class Book:
    """The book in one folder. Each part is read once, when it is first needed.

    Make a new `Book` to see later edits to the sources. `withheld` holds the numbers of the
    exercises whose solutions a build leaves out.
    """

    def __init__(self, root: Path = ROOT, withheld: Collection[str] = ()) -> None:
        self.root = root
        self.withheld = withheld
        self._read_set = functools.cache(read_set)

    @functools.cached_property
    def address(self) -> str:
        """The site's address, ending in a slash, or "" while it has none."""
        return site_address(self.root)

    @functools.cached_property
    def names(self) -> CourseNames:
        return course_names(self.root)

    @functools.cached_property
    def contents(self) -> dict[str, Page]:
        return read_contents(self.root)

    @functools.cached_property
    def outline(self) -> Outline:
        return read_outline(self.root)

    @functools.cached_property
    def bibliography(self) -> dict[str, Entry]:
        return read_entries(self.root)

    def exercise_set(self, name: str) -> ExerciseSet:
        """Return the set called `1`, `01`, `01-conditional-rejection` or `lab1`."""
        return self._read_set(find_set(name, self.root))

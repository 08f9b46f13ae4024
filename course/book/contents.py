"""List the pages of `_toc.yml`, and say which of them the setting `omitted_chapters` leaves out.

Nothing here refuses a mistake in either, since work that was handed out must still be graded.
A build refuses them: see `contents_mistakes.py`.
"""

import posixpath
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import yaml
from sphinx.util.matching import patfilter
from sphinx_external_toc.api import FileItem, GlobItem, SiteMap, TocTree
from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

from course.book.settings import setting_as_typed
from course.book.yaml_mistakes import keys_in, unreadable
from course.project import CourseError

SUFFIXES = (".md", ".ipynb")
BIBLIOGRAPHY = "chapters/bibliography"
TEACHING = "chapters/teaching"
OMITTED = " (omitted)"  # follows the title of an omitted page, and an appendix's links to it
# Any other lesson is an instructor's own.
ORIGINAL_LESSONS = tuple(
    f"chapters/{stem}"
    for stem in (
        *("primer", "01-conditional-rejection", "02-regions", "03-negative-binomial"),
        *("04-conditional-bernoulli", "05-dynamic-programming", "06-mcmc", "07-rqmc"),
        *("08-binary-sampling", "09-coupling", "10-coupled-rejection", "11-coupled-chains"),
        *("12-survey-sampling", "13-methods-at-work"),
    )
)
RANGE = re.compile(r"([0-9]{1,2}) *(?:-|\N{EN DASH}|to) *([0-9]{1,2})")
ENTRY_ADVICE = (
    "list each page once, as `- file: chapters/14-queues`, in line with the other chapters. "
    "Its set goes on the next line, as `sections: [{file: exercises/14-queues}]`"
)
SPARE_WORDS = ("chapter", "chapters", "and", "false", "none")


@dataclass(frozen=True)
class Page:
    """A page, whose `name` is such as `chapters/02-regions`.

    `chapter` is the number of the chapter that it belongs to, or "", and `part` is the place of its
    part, from 1. A page `is_top` unless it is listed under another. It `is_lesson` if it is a
    chapter or the primer, and not a set or an appendix.
    """

    name: str
    path: Path
    chapter: str = ""
    part: int = 0
    is_top: bool = False
    is_lesson: bool = False
    is_omitted: bool = False

    @property
    def is_set(self) -> bool:
        return self.name.startswith("exercises/")

    @property
    def is_appendix(self) -> bool:
        """Whether this page describes the whole book, as the syllabus and the glossary do."""
        return self.is_top and not self.is_lesson and not self.is_set

    @property
    def is_own(self) -> bool:
        """Whether this is a lesson that an instructor has added."""
        return self.is_lesson and self.name not in ORIGINAL_LESSONS


def read_contents(root: Path) -> dict[str, Page]:
    """Return the pages by name, in reading order. The first is the landing page."""
    pages = list(_listed_pages(root))
    omitted = {page.name for name in omitted_names(root) for page in pages_called(name, pages)}
    return {page.name: replace(page, is_omitted=page.name in omitted) for page in pages}


def omitted_pages(root: Path) -> set[str]:
    """Return the names of the pages that are not part of the course."""
    return {name for name, page in read_contents(root).items() if page.is_omitted}


def is_lesson(root: Path, name: str) -> bool:
    """Return whether a page teaches: it is a chapter or the primer, and is part of the course."""
    if page := read_contents(root).get(name):
        return page.is_lesson and not page.is_omitted
    return bool(re.match(r"chapters/(\d|primer$)", name))  # a build that has no `_toc.yml`


def own_pages(root: Path) -> set[str]:
    """Return the names of the lessons that an instructor has added."""
    return {name for name, page in read_contents(root).items() if page.is_own}


def omitted_names(root: Path) -> list[str]:
    """Return each item of the setting `omitted_chapters`, which may be a list or one text."""
    setting = setting_as_typed(root, "sphinx", "config", "omitted_chapters") or []
    items = setting if isinstance(setting, list) else [setting]
    return [name.strip() for item in items for name in re.split("[,;]", str(item)) if name.strip()]


def pages_called(text: str, pages: Iterable[Page]) -> list[Page]:
    """Return the pages that an item such as `7`, `07-rqmc`, `11-13` or `lab4` leaves out.

    A chapter takes its set with it. A word that names nothing is passed over.
    """
    pages = list(pages)
    return [page for word in _words(text, pages) for page in _called(word, pages)]


def unknown_words(text: str, pages: Iterable[Page]) -> list[str]:
    """Return the words of an item of `omitted_chapters` that name nothing."""
    pages = list(pages)
    return [word for word in _words(text, pages) if not _called(word, pages)]


def _words(text: str, pages: list[Page]) -> list[str]:
    if _called(text, pages):  # a file's name may have spaces
        return [text]
    words: list[str] = []
    text = re.sub(r"\b(lab|project|exam) +", r"\1", text, flags=re.IGNORECASE)
    for word in RANGE.sub(r"\1-\2", text).split():
        span = RANGE.fullmatch(word)
        if span and int(span[1]) <= int(span[2]):
            words += map(str, range(int(span[1]), int(span[2]) + 1))
        elif word.lower() not in SPARE_WORDS:
            words.append(word)
    return words


def _called(word: str, pages: list[Page]) -> list[Page]:
    word = without_suffix(word.replace("\\", "/")).lower()
    for page in pages:
        if not (page.is_lesson or (page.is_set and page.is_top)):
            continue
        stem = posixpath.basename(page.name)
        names = [page.name, stem]
        if page.is_set:
            names.append(stem.partition("-")[0])
        is_chapter = page.is_top and page.chapter
        if is_chapter:
            names += [page.chapter, page.chapter.zfill(2)]
        if word in map(str.lower, names):
            sets = [p for p in pages if is_chapter and p.is_set and p.chapter == page.chapter]
            return [page, *sets]
    return []


def without_suffix(entry: str) -> str:
    """Return the name of the page that has this file."""
    stem, suffix = posixpath.splitext(entry)
    return stem if suffix in SUFFIXES else entry


def _source_of(root: Path, entry: str) -> Path:
    """Return the file that an entry of `_toc.yml` names, with or without its suffix."""
    if entry.endswith(SUFFIXES):
        return root / entry
    paths = [root / f"{entry}{suffix}" for suffix in SUFFIXES]
    return next((path for path in paths if path.exists()), paths[0])


def _entries(root: Path, tree: TocTree) -> Iterator[str]:
    for item in tree.items:
        if isinstance(item, FileItem):
            yield str(item)
        elif isinstance(item, GlobItem):
            files = [path for suffix in SUFFIXES for path in root.glob(f"{item}{suffix}")]
            names = {without_suffix(path.relative_to(root).as_posix()) for path in files}
            yield from sorted(patfilter(names, str(item)))


def _with_subpages(root: Path, toc: SiteMap, entry: str) -> Iterator[str]:
    yield entry
    for tree in toc[entry].subtrees if entry in toc else []:
        for child in _entries(root, tree):
            yield from _with_subpages(root, toc, child)


def _place_in_toc(root: Path, error: MalformedError) -> str:
    """Return the file's name and the line of a place such as `@ '/parts/0/chapters/2'`."""
    place = re.search(r"@ '/([^']+?)/?'", str(error))
    line = place and dict(keys_in(root / "_toc.yml")).get(tuple(place[1].split("/")))
    return f"_toc.yml, line {line}" if line else "_toc.yml"


def _listed_pages(root: Path) -> Iterator[Page]:
    if not (root / "_toc.yml").exists():
        return
    try:
        toc = parse_toc_yaml(root / "_toc.yml", encoding="utf-8-sig")
    except (yaml.YAMLError, UnicodeError) as error:
        raise unreadable(root / "_toc.yml", error) from error
    except MalformedError as error:
        raise CourseError(f"{_place_in_toc(root, error)}: {ENTRY_ADVICE} ({error})") from error
    yield Page(without_suffix(toc.root.docname), _source_of(root, toc.root.docname))
    chapters_seen = 0
    for place, part in enumerate(toc.root.subtrees, 1):
        tops = list(_entries(root, part))
        is_back_matter = not part.numbered and any(
            top.startswith("exercises/") or without_suffix(top) in (TEACHING, BIBLIOGRAPHY)
            for top in tops
        )
        for top in tops:
            chapters_seen += bool(part.numbered)
            for entry in _with_subpages(root, toc, top):
                yield Page(
                    without_suffix(entry),
                    _source_of(root, entry),
                    chapter=str(chapters_seen) if part.numbered else "",
                    part=place,
                    is_top=entry == top,
                    is_lesson=not is_back_matter and not entry.startswith("exercises/"),
                )

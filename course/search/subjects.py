"""Make the index of subjects from the pages' mentions and the curated file.

The site's index, the PDF's index and the search all use this one list.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from sphinx.environment import BuildEnvironment

from course.book.contents import ORIGINAL_LESSONS, omitted_pages
from course.search.curated import Curated, read_curated
from course.search.mentions import Mentions, Place, Result, mentions_by_page

OPENING = re.compile(r"^(?:(?:Further topic|Example|Exercise [\d.]+): )?(?:(?:the|an?) )?", re.I)
# "Stationary" and "stationary law" are one subject.
NEEDLESS_ENDING = re.compile(r" (?:law|algorithm|model|\(.*\))$")
# A title that ends like this is a name that a reader will look for.
NAMED_RESULT = re.compile(r"(?:theorem|inequality|lemma|formula)$")


@dataclass
class Subject:
    """An entry of the index. Its first place is the main explanation.

    `results` are listed beneath it. `usual_name` is set if the book prefers another name.
    """

    name: str
    places: list[Place] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    usual_name: str = ""

    def add(self, place: Place) -> None:
        """Add a place. If its section is there already, keep the more exact of the two."""
        for position, known in enumerate(self.places):
            if (known.page, known.within) == (place.page, place.within):
                if known.anchor == known.within:
                    self.places[position] = place
                return
        self.places.append(place)


def sort_key(name: str) -> str:
    """Return a name in small letters, with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", re.sub(r"['’]", "", name).casefold())
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", letters)))


def _key(name: str) -> str:
    """Return what two spellings of a name share, such as its singular and its plural."""
    words = sort_key(NEEDLESS_ENDING.sub("", OPENING.sub("", name))).split()
    return " ".join(re.sub(r"(?<=\w{3})s$", "", re.sub(r"ies$", "y", word)) for word in words)


class SubjectIndex:
    """The subjects of the pages that Sphinx has read. `mistakes` are those of the curated file."""

    def __init__(self, env: BuildEnvironment) -> None:
        self.curated: Curated = read_curated(env.srcdir)
        self.mistakes: list[str] = []
        self._env = env
        self._subjects: dict[str, Subject] = {}
        present = env.found_docs - omitted_pages(env.srcdir)
        self._pages: dict[str, Mentions] = {
            page: found for page, found in sorted(mentions_by_page(env).items())
            if page in present
        }  # fmt: skip
        # An earlier source gives the main place, and the spelling of the name.
        self._add_curated_subjects()
        self._add_glossary()
        self._add_definitions()
        self._add_results()
        self._add_headings()
        self._add_other_names()

    @property
    def subjects(self) -> list[Subject]:
        """The subjects in alphabetical order, without those whose pages are not in this book."""
        present = [entry for entry in self._subjects.values() if entry.places or entry.results]
        return sorted(present, key=lambda subject: sort_key(subject.name))

    def _subject(self, name: str) -> Subject:
        name = OPENING.sub("", name)
        return self._subjects.setdefault(_key(name), Subject(name[:1].upper() + name[1:]))

    def _add(self, name: str, places: Iterable[Place | None]) -> None:
        subject = self._subject(name)
        for place in filter(None, places):
            subject.add(place)

    def _add_curated_subjects(self) -> None:
        for name, addresses in self.curated.subjects.items():
            self._add(name, map(self._curated_place, addresses))

    def _page_called(self, start: str) -> str | None:
        """Return the page whose name starts like this, or None if this book leaves it out."""
        if not any(self._env.srcdir.glob(f"{start or '-'}*")):
            self.mistakes.append(f'no page has a name that starts with "{start}"')
        # An instructor's chapter may start like one of ours, as `07-extra` does.
        ours = [page for page in ORIGINAL_LESSONS if page.startswith(start)]
        pages = ours if ours and ours[0] in self._env.found_docs else self._pages
        return next((p for p in pages if p.startswith(start) and p in self._pages), None)

    def _curated_place(self, address: str) -> Place | None:
        start, _, anchor = address.partition("#")
        if (page := self._page_called(start)) is None:
            return None
        place = self._place(page, anchor)
        if place is None:
            self.mistakes.append(f'{page} has no anchor "{anchor}"')
        return place

    def _place(self, page: str, anchor: str) -> Place | None:
        found = self._pages.get(page, Mentions())
        if not anchor and found.headings:
            return found.headings[0][1]
        return found.places.get(anchor)

    def _linked_place(self, page: str, target: str) -> Place | None:
        """Return where a Markdown link leads. Sphinx itself reports a link that leads nowhere."""
        if not page:
            page, anchor = self._env.domaindata["std"]["anonlabels"].get(target, ("", ""))
        elif heading := self._env.metadata.get(page, {}).get("myst_slugs", {}).get(target):
            _line, anchor, _title = heading
        else:
            anchor = target
        return self._place(page, anchor)

    def _add_glossary(self) -> None:
        for found in self._pages.values():
            for entry in found.glossary:
                # An entry ends with its main link.
                places = [self._linked_place(*link) for link in reversed(entry.links)]
                self._add(entry.term, places)
            for entry in found.glossary:
                for term in entry.related_terms:
                    self._add(term, [self._linked_place(*link) for link in entry.links[-1:]])

    def _add_definitions(self) -> None:
        renamed = {}
        for address, names in self.curated.bold_words.items():
            start, _, word = address.partition(" ")
            if page := self._page_called(start):
                renamed[page, word] = names
                if word not in dict(self._pages[page].definitions):
                    self.mistakes.append(f'{page} does not have "{word}" in bold')
        for page, found in self._pages.items():
            for term, place in found.definitions:
                for name in renamed.get((page, term), [term]):
                    self._add(name, [place])

    def _add_results(self) -> None:
        """List a result by its name. If its title is a statement, list it under its subject."""
        statements = []
        for result in (result for found in self._pages.values() for result in found.results):
            if result.kind in ("algorithm", "definition") or NAMED_RESULT.search(result.title):
                self._add(result.title, [result.place])
            elif result.kind not in ("example", "remark"):
                statements.append(result)
        terms = list(self._subjects)
        for result in statements:
            title = _key(result.title)
            named = [term for term in terms if f" {term} " in f" {title} "]
            if named and title not in named:
                self._subjects[max(named, key=len)].results.append(result)
            else:
                self._add(result.title, [result.place])

    def _add_headings(self) -> None:
        for page, found in self._pages.items():
            if found.is_lesson or page.startswith("exercises/"):
                for title, place in found.headings:
                    if _key(title) in self._subjects:
                        self._add(title, [place])

    def _add_other_names(self) -> None:
        entries = [entry for found in self._pages.values() for entry in found.glossary]
        pairs = [(entry.term, entry.other_names) for entry in entries]
        # A book that leaves out a chapter lacks that chapter's subjects.
        sources = {f"chapters/{path.stem}" for path in self._env.srcdir.glob("chapters/*.md")}
        for term, names in [*pairs, *self.curated.other_names.items()]:
            usual = self._subjects.get(_key(term))
            if usual is None:
                if sources <= set(self._pages):
                    self.mistakes.append(f'"{term}" has other names, but is not a subject')
                continue
            for name in names:
                if _key(name) not in self._subjects:
                    self._subject(name).usual_name = usual.name
                    self._add(name, usual.places[:1])

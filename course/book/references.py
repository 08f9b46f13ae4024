"""Rewrite MyST's roles and links, such as {eq}`total`, as ordinary Markdown links.

`notebooks/markdown.py` calls this for each paragraph. The targets come from `outline.py`.
"""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from docutils.nodes import make_id
from sphinx.util.nodes import split_explicit_title
from sphinxcontrib.bibtex.citation_target import parse_citation_targets

from course.book import syntax
from course.book.citations import authors_and_year
from course.book.contents import OMITTED
from course.book.outline import Target, linked_page
from course.book.sources import Book

# The start of an exercise's heading, such as "Exercise 8.4" or "Step 3".
EXERCISE_NAME = re.compile(r"[A-Z][a-z]+ (?P<number>[\d.]+)(?=: )")


class References:
    """Resolves the references of one page, and notes in `cited` the works that it cites.

    A link to another page leads to the site, if the site has an address. Otherwise, with
    `link_notebooks`, it leads to that page's notebook, which must then be published beside this
    one. Failing both, only the link's words are kept.
    """

    def __init__(self, book: Book, page: Path, *, link_notebooks: bool) -> None:
        self.contents = book.contents
        alike = [entry for entry in book.contents.values() if entry.path.name == page.name]
        names = (entry.name for entry in alike if entry.path.resolve() == page)
        self.page = next(names, f"{page.parent.name}/{page.stem}")
        self.link_notebooks = link_notebooks
        self.outline = book.outline
        self.address = book.address
        self.entries = book.bibliography
        self.cited: set[str] = set()
        # The parser keeps the definitions of reference-style links here, from cell to cell.
        self.env: dict[str, Any] = {}

    def rewrite(self, text: str) -> str:
        """Return inline MyST as Markdown. All but its roles and links is left as written."""
        for span in reversed(syntax.spans(text, self.env)):
            if span.token.type == "myst_role":
                plain = self._role(span.token.meta["name"], span.token.content)
            else:
                plain = self._link(self.rewrite(span.label), str(span.token.attrs["href"]))
            text = text[: span.start] + plain + text[span.end :]
        return text

    def link_to(self, words: str, page: str, anchor: str = "") -> str:
        """Return a link to a page, or just the words if there is nowhere to link to."""
        fragment = f"#{anchor}" if anchor else ""
        # A student's notebook has no anchors on its exercises.
        if page == self.page and anchor and not page.startswith("exercises/"):
            return f"[{words}]({fragment})"
        if page not in self.outline.titles:
            return words
        has_notebook = page not in self.outline.site_only
        if self.contents[page].is_omitted:
            fragment, has_notebook = "", not self.contents[page].is_set
            if self.page in self.contents and self.contents[self.page].is_appendix:
                words += OMITTED
        if self.address:
            return f"[{words}]({self.address}{quote(page)}.html{fragment})"
        if self.link_notebooks and has_notebook:
            return f"[{words}]({'../' * self.page.count('/')}{quote(page)}.ipynb{fragment})"
        return words

    def _role(self, name: str, content: str) -> str:
        has_title, title, target = split_explicit_title(content)  # as in `words <target>`
        words = title if has_title else ""
        if name.startswith("cite"):
            return self._citation(content, textual=name.startswith("cite:t"))
        if name in ("prf:ref", "numref", "eq", "ref"):
            return self._link_to_label(words, target)
        if name == "doc":
            return self._link(words, f"{target}.md")
        if name == "math":
            return f"${content}$"
        if name == "download":
            return title
        # Any other role names something in Python. With ~, only the last part is shown.
        if not words and target.startswith("~"):
            words = target.split(".")[-1]
        return f"`{words or content}`"

    def _link_to_label(self, words: str, label: str) -> str:
        target = self.outline.labels.get(label)
        if target is None:
            return words or label
        words = words.replace("%s", target.number).replace("{number}", target.number)
        is_equation = target.name == f"({target.number})"
        anchor = equation_anchor(label) if is_equation else label
        return self.link_to(_with_number(words or target.name, target), target.page, anchor)

    def _link(self, words: str, href: str) -> str:
        parts = urlsplit(href)
        path, fragment = unquote(parts.path), unquote(parts.fragment)
        page = linked_page(self.page, href)
        is_source = page in self.contents and self.contents[page].path.suffix == ".ipynb"
        if not page or (path.endswith(".ipynb") and not is_source):
            return f"[{words}]({href.replace('(', '%28').replace(')', '%29')})"
        label = path or fragment
        if label in self.outline.labels:
            return self._link_to_label(words, label)
        if heading := self.outline.headings.get((page, fragment)):
            return self.link_to(words or heading, page, make_id(heading))
        return self.link_to(words or self.outline.titles.get(page, path), page, fragment)

    def _citation(self, content: str, *, textual: bool) -> str:
        """Return "Chen (1997)" if the citation is `textual`, and otherwise "(Chen, 1997)"."""
        links = []
        # Braces hold words to put before or after a key, as in `robert1995{Lemma 2}`.
        for key, before, after in parse_citation_targets(content):
            entry = self.entries.get(key.lower())
            if entry is None:
                links.append(key)
                continue
            self.cited.add(key.lower())
            authors, year = authors_and_year(entry)
            year = ", ".join(filter(None, [year, after]))
            words = f"{authors} ({year})" if textual else f"{authors}, {year}"
            links.append(f"{before} {self.link_to(words, self.outline.bibliography)}".strip())
        return ", ".join(links) if textual else f"({'; '.join(links)})"


def _with_number(words: str, target: Target) -> str:
    """Add the target's number to a link's words, for a program that cannot follow the link."""
    name, number = target.name, target.number
    if target.page.startswith("exercises/") and (exercise := EXERCISE_NAME.match(name)):
        name, number = exercise[0], exercise["number"]
    if not number or number in re.findall(r"\d+(?:\.\d+)*", words):
        return words
    if name == f"({number})":
        return f"{words} (equation {number})"
    return f"{words} ({name})"


def equation_anchor(label: str) -> str:
    """Return the id that Sphinx gives to the equation with this label."""
    return str(make_id(f"equation-{label}"))

"""List the links to the glossary and the API that a build has added, for an author to read through.

Run `python -m course.site.list_links _build/html`. A link whose word has another sense needs a rule
in `chapters/glossary-links.toml`.
"""

import argparse
import html
import re
from collections.abc import Iterator
from pathlib import Path

ADDED_LINK = re.compile(r'<a class="(?:glossary|api)-link[^>]*#([^"]*)">(.*?)</a>', re.S)
# A tag, or the part of one at either end of a piece that was cut from a page.
TAG = re.compile(r"<[^>]*(?:>|$)|^[^<]*>")
MARKUP_AROUND = 400  # characters that are read on each side of a link
WORDS_AROUND = 5


def links_in(page: str) -> Iterator[tuple[str, str]]:
    """Yield the anchor of each added link in a page's HTML, and its words with those around it."""
    for link in ADDED_LINK.finditer(page):
        before = _words(page[max(0, link.start() - MARKUP_AROUND) : link.start()])[-WORDS_AROUND:]
        after = _words(page[link.end() : link.end() + MARKUP_AROUND])[:WORDS_AROUND]
        yield link[1], " ".join([*before, f"[{' '.join(_words(link[2]))}]", *after])


def _words(markup: str) -> list[str]:
    return html.unescape(TAG.sub("", markup)).split()


def main() -> None:
    """Print a line for each link, with those to the same entry together."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the folder of a built site")
    site = parser.parse_args().site
    pages = [*site.glob("chapters/*.html"), *site.glob("exercises/*-*.html")]  # not the homework
    if not pages:
        parser.error(f"{site} holds no built chapters")
    lines = [
        f"{anchor}  {page.parent.name}/{page.stem}: {words}"
        for page in pages
        for anchor, words in links_in(page.read_text(encoding="utf-8"))
    ]
    print("\n".join(sorted(lines)))


if __name__ == "__main__":
    main()

"""Write the course's names, and the credit to the original book, as HTML and as Markdown.

`settings.py` reads the names. They are plain text, so none of their signs may act as markup.
"""

import html
import re
from pathlib import Path

from course.book.contents import read_contents
from course.book.settings import (
    ORIGINAL_AUTHORS,
    ORIGINAL_TITLE,
    CourseNames,
    course_names,
    read_config,
)

LICENCE_ADDRESS = "https://creativecommons.org/licenses/by/4.0/"
CREDIT = (
    f"Adapted from “{ORIGINAL_TITLE}”, by {ORIGINAL_AUTHORS}, whose text and figures are under the "
    f"licence CC BY 4.0 ({LICENCE_ADDRESS}) and whose code is under the MIT licence. That book is "
    "based on five documents: by Alex Alvarez and Ali Raisolsadat; by Richard B. Sowers; by Riyad "
    "Kettaf and Clément de Lardemelle; by Hiroyuki Masuyama; and by Thibault Tatou Dekou, Maria "
    "Abi Rizk and Patryk Wisniewski."
)
CSS_CLASS = "course-names"
# The grader removes this line from a handout's cell, whatever the names were, so it cannot change.
NAMES_LINE = re.compile(rf'^<p class="{CSS_CLASS}">.*</p>[ \t\r]*$', re.MULTILINE)
TITLE = re.compile(r"^# (.+)", re.MULTILINE)
MARKDOWN_SIGN = re.compile(r"[\\`*_\[\]{}<>&$#|~!%+:]|^-|(?<=\d)[.)](?= )")
# Jupyter looks for maths after it has read the Markdown, but not across the end of an element.
MATHS_SIGN = re.compile(r"&#(?:36|92);")


def credit(root: Path) -> str:
    """Return the credit that the licence requires of an altered book, or "" for the original."""
    has_new_author = read_config(root).get("author", ORIGINAL_AUTHORS) != ORIGINAL_AUTHORS
    has_other_pages = any(page.is_own or page.is_omitted for page in read_contents(root).values())
    return CREDIT if course_names(root).line or has_new_author or has_other_pages else ""


def as_markdown(text: str) -> str:
    """Return a line of Markdown or MyST that shows the text as it is."""
    escaped = MARKDOWN_SIGN.sub(lambda sign: f"&#{ord(sign[0])};", re.sub(r"[\r\n]+", " ", text))
    return MATHS_SIGN.sub(r"<span>\g<0></span>", escaped)


def with_names(markdown: str, names: CourseNames) -> str:
    """Return a handout's first cell, with a line for the names under its title."""
    escaped = html.escape(names.line, quote=False).replace("\\", "&#92;").replace("$", "&#36;")
    text = MATHS_SIGN.sub(r"<span>\g<0></span>", escaped)
    line = f'<p class="{CSS_CLASS}">{text}</p>'
    title, _, rest = markdown.partition("\n")
    parts = [title, line, rest] if title.startswith("#") else [line, markdown]
    return "\n\n".join(part.strip("\n") for part in parts).rstrip("\n")


def landing_page(source: str, names: CourseNames) -> str:
    """Return the MyST of the first page, with the book's title and the other names at its top."""

    def heading(found: re.Match[str]) -> str:
        parts = [found[0]]
        if names.title != ORIGINAL_TITLE:
            parts = [f"# {as_markdown(names.title)}", f"% formerly: {found[1]}"]
        if names.byline:
            parts.append(f"{{.{CSS_CLASS}}}\n{as_markdown(names.byline)}")
        return "\n\n".join(parts) + "\n" * (len(parts) > 1)

    return TITLE.sub(heading, source, count=1)

"""Put the course's names on the title page, and the credit to the original book on its back."""

import re

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.texescape import escape

from course.book.names import LICENCE_ADDRESS, credit
from course.book.settings import course_names

# A run of letters from an alphabet other than Latin, which the title's font may lack.
OTHER_ALPHABET = re.compile(r"[^\x00-\u036f\u1e00-\u2bff]+")


def as_latex(text: str) -> str:
    """Return LaTeX that prints the text as it is, in a font that has its letters."""
    return OTHER_ALPHABET.sub(
        lambda run: rf"\infontwith{{{ord(run[0][0])}}}{{{run[0]}}}", escape(text, "xelatex")
    )


def set_names(app: Sphinx, _env: BuildEnvironment, _pages: list[str]) -> None:
    """Set the title and the author. Jupyter Book has by now set the title, without escaping it."""
    if app.builder.format != "latex":
        return
    names = course_names(app.srcdir)
    lines = [as_latex(name) for name in (names.course, names.instructor) if name]
    app.config.latex_documents = [
        (start, target, as_latex(names.title), r"\\{}".join(lines) or author, *rest)
        for start, target, _title, author, *rest in app.config.latex_documents
    ]
    if text := credit(app.srcdir):
        linked = as_latex(text).replace(as_latex(LICENCE_ADDRESS), rf"\url{{{LICENCE_ADDRESS}}}")
        back = rf"\newcommand{{\sphinxbackoftitlepage}}{{\creditpage{{{linked}}}}}"
        app.builder.context["preamble"] += f"\n{back}"  # type: ignore[attr-defined]


def setup(app: Sphinx) -> None:
    app.connect("env-before-read-docs", set_names)

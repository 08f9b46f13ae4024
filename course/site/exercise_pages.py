"""Replace each set's source by its page, before Sphinx or a kernel sees it.

So no hidden test or withheld solution ever enters a build. The page is written by
`book/exercise_page.py`.
"""

import functools
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from course.book.build_errors import stopping_the_build
from course.book.exercise_page import page_source
from course.book.homework import withheld_numbers
from course.book.places import refuse_unknown_labels, site_link
from course.book.sets import all_set_paths, find_set, read_set, refuse_if_private
from course.book.sources import Book
from course.project import CourseError
from course.site.adapting import book_of


def replace_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replace the text of a set. Sphinx passes it as the one item of `source`."""
    book = book_of(app)
    is_omitted = docname in book.contents and book.contents[docname].is_omitted
    if docname.startswith("exercises/") and not is_omitted:
        with stopping_the_build():
            exercise_set = read_set(_source_of_set(app, docname))
        link_to = functools.partial(site_link, book)
        source[0] = page_source(exercise_set, withheld=app.config.withheld_sets, link_to=link_to)


def _source_of_set(app: Sphinx, docname: str) -> Path:
    """Return the file that Sphinx reads for this page, which must be the set itself."""
    path = Path(app.env.doc2path(docname))
    if path != find_set(path.stem, app.srcdir):
        raise CourseError(
            f"{path.name} would be published in place of the set {path.stem}.md; "
            f"move it out of {path.parent}"
        )
    refuse_if_private(path)
    return path


def expand_withheld_sets(app: Sphinx, config: Config) -> None:
    """Turn the setting, which may name whole sets, into a list of the exercises' numbers."""
    try:
        config.withheld_sets = withheld_numbers(Book(app.srcdir), config.withheld_sets)
    except CourseError as error:
        raise ConfigError(f"withheld_sets: {error}") from None


def check_scheme_labels(app: Sphinx) -> None:
    """Refuse a mark scheme that names an unknown label. Sphinx never sees most schemes."""
    book = book_of(app)
    for path in all_set_paths(book.root):
        try:
            exercise_set = read_set(path)
        except CourseError:
            continue  # `replace_source` reports it, unless the set is a draft that has no page
        with stopping_the_build():
            refuse_unknown_labels(book, exercise_set)


def setup(app: Sphinx) -> None:
    app.add_config_value("withheld_sets", [], "env")
    app.add_config_value("public_exams", [], "env")
    app.connect("config-inited", expand_withheld_sets)
    app.connect("builder-inited", check_scheme_labels)
    app.connect("source-read", replace_source)

"""Connect the search, the index of subjects and the list of results to Sphinx.

They take the addresses of Sphinx's own three pages: `search.html`, `genindex.html` and
`prf-prf.html`. `pdf/index.py` prints the same subjects.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.display import progress_message

from course.book.build_errors import stopping_the_build
from course.book.contents import omitted_pages
from course.search.curated import CURATED_FILE
from course.search.index_files import remove_index_files, write_catalogue, write_text_index
from course.search.listings import Listings, by_letter
from course.search.mentions import collect_mentions
from course.search.passages import Passage, read_passages
from course.search.subjects import SubjectIndex

HERE = Path(__file__).parent
SEARCH_SCRIPTS = ("words.js", "numbers.js", "ranking.js", "snippets.js", "page.js")
# For each of the pages that have no source: its template, and its title.
PAGES = {
    "search": ("book-search.html", "Search"),
    "genindex": ("book-subjects.html", "Index of subjects"),
    "prf-prf": ("book-results.html", "List of results"),
}
logger = logging.getLogger(__name__)


def add_folders(_app: Sphinx, config: Config) -> None:
    config.templates_path = [*config.templates_path, str(HERE / "templates")]
    config.html_static_path = [*config.html_static_path, str(HERE / "static")]


def replace_sphinx_search(app: Sphinx) -> None:
    """Turn off Sphinx's index of words, which holds folded answers, and remove our earlier one."""
    if isinstance(app.builder, StandaloneHTMLBuilder):
        app.builder.search = False
        remove_index_files(app.outdir)


def list_index_in_contents(app: Sphinx, doctree: nodes.document) -> None:
    """Add the index to the end of the contents. `_toc.yml` can list only pages with a source."""
    lists = list(doctree.findall(addnodes.toctree))
    if app.builder.format == "html" and app.env.docname == app.config.root_doc and lists:
        lists[-1]["entries"].append((PAGES["genindex"][1], "genindex"))


def check_subjects(_app: Sphinx, env: BuildEnvironment) -> None:
    """Report each mistake in the curated file. A warning fails the build."""
    with stopping_the_build():
        mistakes = SubjectIndex(env).mistakes
    for mistake in mistakes:
        logger.warning("%s: %s", CURATED_FILE.as_posix(), mistake)


def drop_sphinx_highlighting(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    """Remove the script that marks Sphinx's results. It would erase what Back needs to restore."""
    scripts = context["script_files"]
    scripts[:] = [each for each in scripts if "sphinx_highlight" not in str(each.filename)]


def search_page(_app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    yield "search", {}, PAGES["search"][0]


class Collector:
    """Keeps each page's passages as Sphinx writes it. The pages with no source are written last."""

    def __init__(self) -> None:
        self.passages_by_page: dict[str, list[Passage]] = {}

    def passages(self, app: Sphinx) -> list[Passage]:
        """Return all the passages, in the order of the contents."""
        pages = dict.fromkeys([*app.env.collect_relations(), *self.passages_by_page])
        return [passage for page in pages for passage in self.passages_by_page.get(page, [])]

    def visit_page(
        self, app: Sphinx, page: str, _template: str, context: dict[str, Any], doctree: object
    ) -> str | None:
        """Read a page that has a source. For one of ours, return the template to use."""
        if doctree is not None and page not in omitted_pages(app.srcdir):
            self.passages_by_page[page] = read_passages(page, context["body"])
        if page not in PAGES:
            return None
        template, context["title"] = PAGES[page]
        listings = context["listings"] = Listings(self.passages(app))
        context["has_results"] = bool(listings.results_by_page())
        app.add_css_file("search/search.css")
        app.add_js_file(app.config.mathjax_path, defer="defer")
        if page == "search":
            for name in SEARCH_SCRIPTS:
                app.add_js_file(f"search/{name}", defer="defer")
        else:
            context["letters"] = by_letter(SubjectIndex(app.env).subjects)
        return template

    def write_index_files(self, app: Sphinx, failure: Exception | None) -> None:
        if failure or not self.passages_by_page:
            return
        with progress_message("making the search index"):
            passages = self.passages(app)
            write_catalogue(app.outdir, passages, SubjectIndex(app.env))
            with stopping_the_build():
                write_text_index(app.outdir, passages)


def setup(app: Sphinx) -> None:
    collector = Collector()
    app.connect("config-inited", add_folders)
    app.connect("builder-inited", replace_sphinx_search)
    app.connect("doctree-read", list_index_in_contents, priority=400)  # before Sphinx notes it
    app.connect("doctree-read", collect_mentions, priority=600)  # after the former anchors
    app.connect("env-check-consistency", check_subjects)
    app.connect("html-collect-pages", search_page)
    app.connect("html-page-context", collector.visit_page, priority=800)
    app.connect("html-page-context", drop_sphinx_highlighting)
    app.connect("build-finished", collector.write_index_files)

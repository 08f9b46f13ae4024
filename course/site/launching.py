"""Add the buttons at the top of a page, and publish the notebooks and JupyterLite behind them.

The buttons are added as each page is written, and the rest when the build has finished.
"""

import html
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.display import progress_message
from sphinx.util.docutils import SphinxDirective

from course.book.build_errors import stopping_the_build
from course.book.settings import hosted_launchers, public_repository
from course.book.sources import Book
from course.live.lite import build_lite
from course.notebooks.pages import ARCHIVE, write_archive, write_notebooks
from course.notebooks.wheel import copy_to_earlier_names, wheel_name


class BookDownloads(SphinxDirective):
    """The directive `book-downloads`: buttons for the whole book, shown only on the site."""

    def run(self) -> list[nodes.Node]:
        top = "../" * self.env.docname.count("/")
        wheel = wheel_name(self.env.srcdir)
        links = [
            _link("Run in your browser", f"{top}lite/tree/index.html", 'class="launch-lite"'),
            _link("Download all notebooks", f"{top}notebooks/{ARCHIVE}", "download"),
            _link("Download the package", f"{top}notebooks/{wheel}", "download"),
        ]
        return [nodes.raw("", _button_bar("Run the book", links), format="html")]


def add_buttons(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Put the buttons under the title of a page that has code."""
    if app.builder.name != "html" or doctree is None or not _has_code(doctree):
        return
    top = "../" * page.count("/")
    name = quote(f"{page}.ipynb")
    hosted = hosted_launchers(app.srcdir, f"notebooks/{page}.ipynb")
    lite = f"{top}lite/notebooks/index.html?path={name}"
    download = "Download notebook"
    if page.startswith("exercises/"):
        download += " (blank)"  # a student must not take it for the one that downloads their work
    links = [
        _link("Run in your browser", lite, 'class="launch-lite"'),
        _link(download, f"{top}notebooks/{name}", 'class="launch-download" download'),
        *(_link(f"Open in {service}", address) for service, address in hosted.items()),
    ]
    bar = _button_bar("Run this page", links)
    context["body"] = context["body"].replace("</h1>", f"</h1>\n{bar}", 1)


def _has_code(doctree: nodes.document) -> bool:
    return any(node.get("nb_element") == "cell_code" for node in doctree.findall(nodes.container))


def publish_notebooks(app: Sphinx, failure: Exception | None) -> None:
    """Write the site's folders `notebooks/` and `lite/`, and what GitHub Pages and Binder need."""
    if failure or app.builder.name != "html":
        return
    notebooks = app.outdir / "notebooks"
    with stopping_the_build(), progress_message("writing notebooks and JupyterLite"):
        shutil.rmtree(notebooks, ignore_errors=True)
        write_notebooks(Book(app.srcdir, app.config.withheld_sets), notebooks)
        write_archive(notebooks)
        copy_to_earlier_names(notebooks / wheel_name(app.srcdir))
        build_lite(notebooks, app.outdir / "lite", app.config.html_title)
        _prepare_for_github(app.srcdir, app.outdir)


def _prepare_for_github(root: Path, site: Path) -> None:
    (site / ".nojekyll").touch()  # or Pages, serving a branch, leaves out _static and _images
    shutil.rmtree(site / "binder", ignore_errors=True)  # pages.yml looks for this folder
    if public_repository(root):
        # Binder builds from the published branch, so it sees only what the site shows.
        (site / "binder").mkdir()
        files = {
            "requirements.txt": f"./notebooks/{wheel_name(root)}",
            "runtime.txt": "python-3.12",
        }
        for name, line in files.items():
            (site / "binder" / name).write_bytes(f"{line}\n".encode())


def _link(words: str, address: str, attributes: str = "") -> str:
    return f'<a href="{html.escape(address)}" {attributes}'.rstrip() + f">{words}</a>"


def _button_bar(label: str, links: list[str]) -> str:
    opening = f'<div class="launch" role="group" aria-label="{label}">'
    return f"{opening}{' '.join(links)}</div>"


def setup(app: Sphinx) -> None:
    app.add_config_value("colab_and_binder", None, "html", types=[bool])
    app.add_directive("book-downloads", BookDownloads)
    app.connect("html-page-context", add_buttons)
    app.connect("build-finished", publish_notebooks)

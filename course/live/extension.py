"""The Sphinx extension behind the editors in the book's pages. `course.site` loads it.

It adds the directives of `answer_boxes`. At the end of the build it writes the site's folder
`live-VERSION/`, which holds the files of `scripts/` and the Python that `runtime` prepares. Each
page names that folder, so a browser can never use the files of two versions together.
"""

import functools
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.display import progress_message

from course.book.build_errors import stopping_the_build
from course.live.answer_boxes import AnswerBoxes, HandIn
from course.live.runtime import runtime_sources, short_hash, write_runtime

SCRIPTS = Path(__file__).with_name("scripts")


def folder_name(root: Path) -> str:
    """Return a name that changes whenever the scripts or their Python do."""
    files = [*sorted(SCRIPTS.rglob("*.*")), *runtime_sources(root)]
    content = b"".join(file.name.encode() + file.read_bytes() for file in files)
    return f"live-{short_hash(content)}"


def choose_folder(app: Sphinx) -> None:
    """Arrange for every page to name the folder, and for the build to write it."""
    if app.builder.name != "html":
        return
    with stopping_the_build():
        name = folder_name(app.srcdir)

    def name_in_page(_app: Sphinx, _page: str, _template: str, context: Any, _tree: Any) -> None:
        tag = f'<meta name="live-folder" content="{name}">\n'  # _static/live.js reads it
        context["metatags"] = context.get("metatags", "") + tag

    app.connect("html-page-context", name_in_page)
    app.connect("build-finished", functools.partial(publish_live, name=name))


def publish_live(app: Sphinx, failure: Exception | None, *, name: str) -> None:
    """Write the folder of this name, and remove those of other versions."""
    if failure:
        return
    out = app.outdir / name
    with stopping_the_build(), progress_message("writing the editors and their Python"):
        for earlier in app.outdir.glob("live-*/runtime.json"):
            shutil.rmtree(earlier.parent)
        shutil.copytree(SCRIPTS, out, dirs_exist_ok=True)
        write_runtime(app.srcdir, out)


def setup(app: Sphinx) -> None:
    app.add_directive("hand-in", HandIn)
    app.add_directive("answer-boxes", AnswerBoxes)
    app.connect("builder-inited", choose_folder)

"""Run Jupyter Book, for the site and for the PDF's LaTeX.

`build` and `serve` call `build_site`. During the run, the extension in `course.site` adds the
notebooks, JupyterLite and the slides. `export.py` then copies the site, if `--out` was given.
"""

import io
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from course.book.homework import withheld_numbers
from course.book.settings import public_repository, sphinx_setting
from course.book.settings_mistakes import refuse_lost_settings
from course.book.sources import Book
from course.builder.export import check_destination, export
from course.builder.freshness import is_up_to_date, record_build, sources_digest
from course.builder.progress import TERMINAL_CODE, Progress
from course.live.pyodide_release import pyodide_files
from course.project import ROOT, CourseError

PDF = Path("_build", "condbern.pdf")
NOTE = re.compile(r"Note: .*")  # the lines of the log that are shown after a success too
# MyST-NB makes up a line's number, such as 30003, from cells that are not those of the saved file.
PLACE_IN_NOTEBOOK = re.compile(r"(?<=\.ipynb):\d{5,}")


def build_site(root: Path = ROOT, out: Path | None = None, withhold: Sequence[str] = ()) -> Path:
    """Build the site unless it is up to date, copy it to `out` if given, and return its folder."""
    site = (root / "_build" / "html").resolve()
    out = out.expanduser().resolve() if out else site
    withheld = withheld_exercises(root, withhold)
    inputs = sources_digest(root), withheld, pyodide_files()
    if out != site:
        check_destination(out, root)
    if not is_up_to_date(site, inputs):
        if site.exists():
            shutil.rmtree(site)
        run_sphinx(root, site, "html", withheld)
        record_build(site, inputs)
    if out != site:
        export(site, out)
    if withheld:
        print(f"Solutions withheld: {', '.join(withheld)}")
        if (root / PDF).exists():
            print(f"{PDF} is not part of the site. It changes only when you run `pdf --withhold`.")
    return out


def withheld_exercises(root: Path, names: Sequence[str]) -> list[str]:
    """Return the numbers of the exercises that these names, or `_config.yml`, withhold."""
    refuse_lost_settings(root)
    return withheld_numbers(Book(root), sphinx_setting(root, "withheld_sets"), *names)


def run_sphinx(root: Path, out: Path, builder: str, withheld: list[str]) -> None:
    """Do as `jupyter-book build -W -n --keep-going` does, with working files beside `out`."""
    from jupyter_book.sphinx import build_sphinx  # slow, and not needed if nothing has changed

    public_repository(root)  # only to refuse a bad setting now, and not a minute later
    settings: dict[str, Any] = {
        "external_toc_path": (root / "_toc.yml").as_posix(),
        "latex_individualpages": False,
        "nitpicky": True,
        "withheld_sets": withheld,
        "nb_execution_cache_path": str(root / "_build" / ".jupyter_cache"),
    }
    warnings = io.StringIO()  # kept for the end, where progress messages cannot bury them
    with (
        _environment_restored(),
        Progress() as log,
        redirect_stdout(log),
        redirect_stderr(warnings),
    ):
        failure = build_sphinx(
            root,
            out,
            noconfig=True,
            path_config=root / "_config.yml",
            confoverrides=settings,
            builder=builder,
            freshenv=True,
            warningiserror=True,
            keep_going=True,
        )
    if failure:
        if isinstance(failure, KeyboardInterrupt):
            raise failure
        print(log.text(), file=sys.stderr)
        cause = PLACE_IN_NOTEBOOK.sub("", TERMINAL_CODE.sub("", warnings.getvalue())).strip()
        raise CourseError(f"the book did not build cleanly:\n{cause}")
    for note in NOTE.findall(log.text()):
        print(note)


@contextmanager
def _environment_restored() -> Iterator[None]:
    """Undo a build's environment variables, which would make later kernels draw fixed sliders."""
    environment = dict(os.environ)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(environment)

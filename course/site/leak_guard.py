"""End each build, of the site or of the PDF's LaTeX, with a search for secret text."""

from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.display import progress_message

from course.book.homework import HOMEWORK_PAGE
from course.book.leaks import TEXT_SUFFIXES, Leak, Secrets
from course.search.index_files import remove_index_files

# Folders of the site that are copied from other projects, and are large.
LIBRARY_FOLDERS = ("_static", "live/pyodide", "lite/build", "lite/extensions", "lite/static")
AFTER_ALL_ELSE = 900  # Sphinx calls its listeners from 0 to 999, and by default at 500


def refuse_leaks(app: Sphinx, failure: Exception | None) -> None:
    """Delete each file that holds a secret, so that it cannot be published, and fail the build."""
    if failure:
        return
    with progress_message("searching for solutions and hidden tests"):
        secrets = Secrets(app.srcdir, app.config.withheld_sets)
        found = (secrets.leak_in(path, path.read_bytes()) for path in _our_files(app.outdir))
        leaks = [leak for leak in found if leak] or _solutions_in_homework_page(app)
        for leak in leaks:
            leak.output.unlink()
    if leaks:
        remove_index_files(app.outdir)  # they hold the same words
        raise ExtensionError(f"{leaks[0]}. Every file that held a secret was deleted")


def _solutions_in_homework_page(app: Sphinx) -> list[Leak]:
    """Search the homework page again, since it may not hold even a solution that is published."""
    path = app.outdir / HOMEWORK_PAGE
    leak = Secrets(app.srcdir).leak_in(path, path.read_bytes()) if path.exists() else None
    return [leak] if leak else []


def _our_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        is_library = path.relative_to(folder).as_posix().startswith(LIBRARY_FOLDERS)
        if path.suffix in (*TEXT_SUFFIXES, ".zip") and path.is_file() and not is_library:
            yield path


def setup(app: Sphinx) -> None:
    app.connect("build-finished", refuse_leaks, priority=AFTER_ALL_ELSE)

"""Open the plain notebooks in JupyterLab, for the command `lab`.

They are written to a folder of the reader's own. A notebook that the reader has edited is never
replaced or removed.
"""

# mypy: allow-untyped-calls
import hashlib
import json
import os
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from condbern.teaching.sliders import STATIC_VARIABLE
from course.book.contents_mistakes import refuse_mistakes_in_contents
from course.book.homework import withheld_numbers
from course.book.leaks import Secrets
from course.book.sets import all_set_paths
from course.book.settings import sphinx_setting
from course.book.sources import Book
from course.files import remove, write_atomically
from course.live.lite import BOOK_EXTENSION
from course.notebooks import solutions
from course.notebooks.cells import file_content
from course.notebooks.contents import CONTENTS
from course.notebooks.pages import files_beside_notebooks, notebooks_with_solutions
from course.notebooks.wheel import build_wheel
from course.project import LOOPBACK, ROOT

# Outside _build, which `make clean` removes.
FOLDER = "my-notebooks"
# The key of a notebook's metadata that holds the digest of its cells as we wrote them.
ORIGINAL_DIGEST = "condbern_original"
# The defaults in this folder make JupyterLab draw every cell when a notebook opens, since a link
# cannot arrive until the cells above its target are drawn. They also turn off Jupyter's news.
SETTINGS = Path(__file__).with_name("lab_settings")
# Installing nbgrader turns these on. The book's extension turns off their menus and buttons.
NBGRADER_SERVERS = ("formgrader", "validate_assignment", "assignment_list", "course_list")


def refresh_notebooks(root: Path = ROOT) -> list[str]:
    """Write or update each notebook that the reader has not edited. Return the names of all."""
    folder = root / FOLDER
    book = Book(root, withheld_numbers(Book(root), sphinx_setting(root, "withheld_sets")))
    refuse_mistakes_in_contents(book)
    notebooks = notebooks_with_solutions(book)
    _refuse_leaks(book, notebooks)
    for name, notebook in notebooks.items():
        latest = _digest(notebook)
        notebook.metadata[ORIGINAL_DIGEST] = latest
        original, current = _original_and_current_digests(folder / name)
        is_edited = current != original
        is_outdated = original != latest
        if not (folder / name).exists() or (is_outdated and not is_edited):
            write_atomically(folder / name, file_content(notebook))
        elif is_outdated:
            print(f"Kept your {name}. Rename or delete it to get the book's latest version.")
    stems = [path.stem for path in all_set_paths(root)]
    for name in {*map(solutions.solutions_path, stems), *(f"exercises/{s}.ipynb" for s in stems)}:
        original, current = _original_and_current_digests(folder / name)
        if name not in notebooks and current == original:  # it has been withheld or omitted since
            remove(folder / name)
    wheel = build_wheel(folder, root)  # for another environment, whose first cell looks here
    for name, source in files_beside_notebooks(book, wheel).items():
        copy = folder / name
        # A copy that is newer than the book's may hold the reader's edits.
        if not copy.exists() or copy.stat().st_mtime < source.stat().st_mtime:
            write_atomically(copy, source.read_bytes())
    write_atomically(folder / ".gitignore", "*\n")
    return list(notebooks)


def open_lab(root: Path = ROOT, *, browser: bool = True) -> None:
    """Bring the notebooks up to date, and run JupyterLab until it is stopped."""
    refresh_notebooks(root)
    print(f"Your notebooks are in {root / FOLDER}")
    print("Starting JupyterLab. To stop it, save your work and press Ctrl+C twice.", flush=True)
    from jupyterlab.labapp import LabApp

    os.environ.pop(STATIC_VARIABLE, None)  # so that the sliders are live
    options = [
        f"--ServerApp.ip={LOOPBACK}",
        f"--ServerApp.root_dir={root / FOLDER}",
        f"--LabApp.default_url=/lab/tree/{CONTENTS}",
        f"--LabApp.extra_labextensions_path={BOOK_EXTENSION.parent}",
        f"--LabApp.app_settings_dir={SETTINGS}",
        # Containers often have no other user. The token and loopback still apply.
        "--ServerApp.allow_root=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    for name in NBGRADER_SERVERS:
        options.append(f"--ServerApp.jpserver_extensions=nbgrader.server_extensions.{name}=False")
    # Jupyter's log is long. Without it, Jupyter still prints an address that has a new token.
    options.append("--log-level=ERROR" if browser else "--no-browser")
    LabApp.launch_instance(options)


def _refuse_leaks(book: Book, notebooks: dict[str, NotebookNode]) -> None:
    """Search every notebook for what is secret, and all but the solutions for any solution."""
    files = {name: (book.root / FOLDER / name, file_content(n)) for name, n in notebooks.items()}
    Secrets(book.root, book.withheld).refuse_leaks(files.values())
    Secrets(book.root).refuse_leaks(
        file for name, file in files.items() if not name.startswith(f"{solutions.FOLDER}/")
    )


def _digest(notebook: NotebookNode) -> str:
    """Return a digest of what was typed. Running a notebook does not count as editing it."""
    sources = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]


def _original_and_current_digests(path: Path) -> tuple[str | None, str]:
    """Return the digest of a notebook as we wrote it, and as it is on the disk."""
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        return notebook.metadata.get(ORIGINAL_DIGEST), _digest(notebook)
    except Exception:  # whatever cannot be read is not ours to replace
        return None, ""

"""Find the files that an instructor's chapter reads, so that they can go with its notebook.

A file counts if the code names it in quotes, or imports it. No other file is ever published.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from course.book.contents import SUFFIXES, Page
from course.book.syntax import read_page

QUOTED = re.compile(r"""(?=["']([^"'\n\0]{1,200})["'])""")
IMPORTED = re.compile(r"^\s*(?:import|from) +(\w+)", re.MULTILINE)
# These hold solutions and hidden tests, or the book's own machinery.
NEVER_PUBLISHED = ("exercises", "tests", "course", "condbern", "_build", "my-notebooks")


def files_read_by(page: Page, root: Path) -> list[Path]:
    """Return the data files and modules that the page's code names, if they are in the book."""
    if not page.is_own or page.is_omitted or not page.path.exists():
        return []
    code = "\n".join(cell.source for cell in read_page(page.path).cells if cell.cell_type == "code")
    names = {*QUOTED.findall(code), *(f"{module}.py" for module in IMPORTED.findall(code))}
    beside = page.path.parent
    # The code may join the two itself, as in Path("data") / "rain.csv".
    folders = [beside, *(beside / name for name in names if _exists(beside / name))]
    paths = {Path(os.path.normpath(folder / name)) for folder in folders for name in names}
    return sorted(p for p in paths if _exists(p) and p.is_file() and _may_publish(p, root))


def files_of_pages(pages: Iterable[Page], root: Path) -> dict[str, Path]:
    """Return the files that any of the pages reads, by their paths from the book's folder."""
    paths = [path for page in pages for path in files_read_by(page, root)]
    return {path.relative_to(root).as_posix(): path for path in paths}


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # most quoted text is no file's name, and some is too long to be one
        return False


def _may_publish(path: Path, root: Path) -> bool:
    if not path.is_relative_to(root) or path.suffix in SUFFIXES:
        return False
    parts = path.relative_to(root).parts
    return parts[0] not in NEVER_PUBLISHED and not any(part.startswith(".") for part in parts)

"""The release of Pyodide (Python for browsers) that the site uses, and where its files come from.

If the variable PYODIDE_DIR names an unpacked release, `runtime` and `lite` copy it into the site.
Otherwise the reader's browser fetches it from jsDelivr.
"""

import json
import os
from pathlib import Path
from typing import Any

from course.project import CourseError

PYODIDE_VERSION = "0.27.7"
OFFICIAL_ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
CORE_FILES = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip")
LOCK_FILE = "pyodide-lock.json"
BOOK_PACKAGES = ("numpy", "scipy", "matplotlib", "ipython")
OPTIONAL_PACKAGE = "pandas"  # Some students use it. The site has it if PYODIDE_DIR does.
JUPYTERLITE_PACKAGES = ("micropip", "ssl", "sqlite3", "jedi")


def pyodide_files() -> list[Path]:
    """Return the files in PYODIDE_DIR that the site needs, or none if that variable is not set."""
    setting = os.environ.get("PYODIDE_DIR")
    if not setting:
        return []
    folder = Path(setting).expanduser().resolve()
    advice = f"it must be the unpacked release {PYODIDE_VERSION} of Pyodide"
    try:
        lock = json.loads((folder / LOCK_FILE).read_bytes())
        version, packages = lock["info"]["version"], lock["packages"]
    except (OSError, ValueError, KeyError) as error:
        problem = f"PYODIDE_DIR ({folder}) has no readable {LOCK_FILE}"
        raise CourseError(f"{problem}: {advice}") from error
    if version.split(".")[:2] != PYODIDE_VERSION.split(".")[:2]:
        raise CourseError(f"PYODIDE_DIR ({folder}) holds Pyodide {version}: {advice}")

    names = _with_dependencies([*BOOK_PACKAGES, *JUPYTERLITE_PACKAGES], packages)
    if OPTIONAL_PACKAGE in packages:
        optional = _with_dependencies([OPTIONAL_PACKAGE], packages)
        if all((folder / packages[name]["file_name"]).is_file() for name in optional):
            names |= optional
    files = [folder / name for name in (LOCK_FILE, *CORE_FILES)]
    files += [folder / packages[name]["file_name"] for name in sorted(names)]
    missing = [file.name for file in files if not file.is_file()]
    if missing:
        raise CourseError(f"PYODIDE_DIR ({folder}) lacks {', '.join(missing)}: {advice}")
    return files


def _with_dependencies(names: list[str], packages: dict[str, Any]) -> set[str]:
    """Return the names, and those of all that they depend on in the lock file's `packages`."""
    found: set[str] = set()
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += [other.replace("_", "-") for other in packages[name]["depends"]]
    return found

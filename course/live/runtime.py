"""Write the Python that a page's editors fetch: Pyodide, its packages, and the book's own code.

`extension` calls `write_runtime` at the end of a build. In the browser, `scripts/downloads.js`
reads `runtime.json` to learn what to fetch.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

from course.book.contents import read_contents
from course.book.page_files import files_of_pages
from course.live.kernel.folders import PAGE_FILES
from course.live.pyodide_release import CORE_FILES, LOCK_FILE, OFFICIAL_ADDRESS, pyodide_files
from course.notebooks.wheel import build_wheel
from course.project import ROOT, CourseError

# Python starts with these. SciPy needs the shared library OpenBLAS.
FIRST_PACKAGES = ("numpy", "scipy", "openblas")
# Each of these groups is fetched when code imports it. Matplotlib's other dependencies serve
# formats and backends that a page does not use.
LATER_PACKAGES = {
    "Matplotlib": (
        *("matplotlib", "contourpy", "cycler", "kiwisolver", "packaging", "pillow", "pyparsing"),
        *("python-dateutil", "six"),
    ),
    "pandas": ("pandas", "pytz", "python-dateutil", "six"),
}
# The sizes in Pyodide's own release, for the page's progress bar. "Python" includes the core.
OFFICIAL_BYTES = {"Python": 36_390_000, "Matplotlib": 8_270_000, "pandas": 6_450_000}
PYODIDE_FOLDER = "live/pyodide"
BROWSER_MODULES = ("slicing/*.py", "live/kernel/*.py")
COMPILER = Path(__file__).with_name("bytecode.py")
MAX_LOG_CHARACTERS = 2000


def runtime_sources(root: Path) -> list[Path]:
    """Return the files on which the output of `write_runtime` depends."""
    package = [path for path in (root / "condbern").rglob("*.*") if path.suffix != ".pyc"]
    modules = [path for pattern in BROWSER_MODULES for path in (ROOT / "course").glob(pattern)]
    writers = [Path(__file__), COMPILER, Path(__file__).with_name("pyodide_release.py")]
    lock = [file for file in pyodide_files() if file.name == LOCK_FILE]
    return [*sorted(filter(Path.is_file, package)), *sorted(modules), *writers, *lock]


def write_runtime(root: Path, out: Path) -> None:
    """Write `book.zip` and `runtime.json` into `out`, and Pyodide beside it if PYODIDE_DIR is set.

    Pyodide has a version of its own, so readers need not fetch it again when the book changes.
    """
    out.mkdir(parents=True, exist_ok=True)
    write_book_archive(root, out / "book.zip")
    shutil.rmtree(out.parent / PYODIDE_FOLDER, ignore_errors=True)
    hashed = [out / "book.zip"]  # The lock file has the hashes of the packages.
    groups = {"Python": FIRST_PACKAGES, **LATER_PACKAGES}
    address, sizes = OFFICIAL_ADDRESS, dict(OFFICIAL_BYTES)
    if files := pyodide_files():
        release = files[0].parent
        packages = json.loads((release / LOCK_FILE).read_bytes())["packages"]
        supplied = {name for name in packages if release / packages[name]["file_name"] in files}
        groups = {name: group for name, group in groups.items() if supplied.issuperset(group)}
        names = sorted({name for group in groups.values() for name in group})
        reduced = _reduced_pyodide(release, names, cache=root / "_build" / ".pyodide")
        shutil.copytree(reduced, out.parent / PYODIDE_FOLDER / reduced.name)
        address = f"../{PYODIDE_FOLDER}/{reduced.name}/"
        hashed += [reduced / name for name in (*CORE_FILES, LOCK_FILE)]
        for name, group in groups.items():
            sizes[name] = _size(reduced / packages[other]["file_name"] for other in group)
        sizes["Python"] += _size(reduced / name for name in CORE_FILES)
    sizes["Python"] += _size([out / "book.zip"])

    later = {name: {"packages": group, "bytes": sizes[name]} for name, group in groups.items()}
    settings = {
        "pyodide": address,
        "core": CORE_FILES,
        "hashes": {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in hashed},
        "start": later.pop("Python"),
        "later": later,
    }
    (out / "runtime.json").write_text(json.dumps(settings), encoding="utf-8")


def _size(files: Iterable[Path]) -> int:
    return sum(file.stat().st_size for file in files)


def write_book_archive(root: Path, target: Path) -> None:
    """Write a zip of `condbern`, and of the few modules of `course` that run in the browser.

    It also holds any files that an instructor's own chapters read.
    """
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copyfile(build_wheel(Path(scratch), root), target)
    with zipfile.ZipFile(target, "a") as archive:
        for package in ("course", "course/live"):
            archive.writestr(zipfile.ZipInfo(f"{package}/__init__.py"), "")
        for pattern in BROWSER_MODULES:
            for path in sorted((ROOT / "course").glob(pattern)):
                entry = zipfile.ZipInfo(path.relative_to(ROOT).as_posix())
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
        for name, path in files_of_pages(read_contents(root).values(), root).items():
            entry = zipfile.ZipInfo(f"{PAGE_FILES}/{name}")
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)


def _reduced_pyodide(release: Path, packages: list[str], cache: Path) -> Path:
    """Return a folder in `cache` with only the core of the release, and these packages.

    They are compiled if this machine has Pyodide's version of Python. That is slow, so the folder
    is used again by later builds.
    """
    lock = json.loads((release / LOCK_FILE).read_bytes())
    lock["packages"] = {name: lock["packages"][name] for name in packages}
    version = lock["info"]["python"].rpartition(".")[0]
    python = _find_python(version)
    inputs = json.dumps([lock, bool(python)]).encode() + COMPILER.read_bytes()
    folder = cache / short_hash(inputs)
    if not python:
        print(f"Note: with no python{version} to compile Pyodide, a first check will be slower.")
    if (folder / LOCK_FILE).exists():
        return folder

    shutil.rmtree(cache, ignore_errors=True)
    folder.mkdir(parents=True)
    names = [*CORE_FILES, *(package["file_name"] for package in lock["packages"].values())]
    for name in names:
        shutil.copyfile(release / name, folder / name)
    if python:
        archives = [release / name for name in names if zipfile.is_zipfile(release / name)]
        run = _run_python(python, version, COMPILER, folder, *archives)
        if run.returncode != 0:
            log = run.stderr[-MAX_LOG_CHARACTERS:]
            raise CourseError(f"Pyodide's packages could not be compiled:\n{log}")
    for package in lock["packages"].values():
        package["sha256"] = hashlib.sha256((folder / package["file_name"]).read_bytes()).hexdigest()
    # The lock file is written last, so it shows that the folder is complete.
    (folder / LOCK_FILE).write_text(json.dumps(lock), encoding="utf-8")
    return folder


def _find_python(version: str) -> list[str] | None:
    """Return the command that starts CPython of a version such as "3.12", if there is one."""
    identify = "import sys; print(sys.implementation.name, '%d.%d' % sys.version_info[:2])"
    for command in ([sys.executable], [f"python{version}"], ["py", f"-{version}"]):
        if shutil.which(command[0]):
            reply = _run_python(command, version, "-c", identify).stdout
            if reply.split() == ["cpython", version]:
                return command
    return None


def _run_python(
    python: list[str], version: str, *arguments: str | Path
) -> subprocess.CompletedProcess[str]:
    # With pyenv, `python3.12` is on PATH but runs only when that version is selected.
    environment = {**os.environ, "PYENV_VERSION": version}
    command = [*python, "-I", *arguments]
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, errors="replace"
    )


def short_hash(content: bytes) -> str:
    """Return a name for this content that is short enough for an address."""
    return hashlib.sha256(content).hexdigest()[:12]

"""Write the Python that a page's editors fetch: Pyodide, its packages, and the book's own code.

`extension` calls `write_runtime` at the end of a build. In the browser, `scripts/worker.js` reads
`runtime.json` to learn what to fetch.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from course.live.pyodide_release import CORE_FILES, LOCK_FILE, OFFICIAL_ADDRESS, pyodide_files
from course.notebooks.wheel import build_wheel
from course.project import ROOT, CourseError

# Matplotlib's other dependencies serve formats and backends that a page does not use.
WHEELS = (
    "numpy",
    "scipy",
    "matplotlib",
    "contourpy",
    "cycler",
    "kiwisolver",
    "packaging",
    "pillow",
    "pyparsing",
    "python-dateutil",
    "six",
)
SHARED_LIBRARY = "openblas"  # SciPy needs it. It is not a wheel, so Pyodide itself loads it.
# The size of those files and of the core in Pyodide's own release, for the page's progress bar.
OFFICIAL_BYTES = 44_700_000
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
    files = pyodide_files()
    if files:
        reduced = _reduced_pyodide(files[0].parent, cache=root / "_build" / ".pyodide")
        shutil.copytree(reduced, out.parent / PYODIDE_FOLDER / reduced.name)
        address = f"../{PYODIDE_FOLDER}/{reduced.name}/"
        size = sum(file.stat().st_size for file in reduced.iterdir())
    else:
        address = OFFICIAL_ADDRESS
        size = OFFICIAL_BYTES
    book = (out / "book.zip").read_bytes()
    settings = {
        "pyodide": address,
        "wheels": WHEELS,
        "library": SHARED_LIBRARY,
        "book": "book.zip",
        "bytes": size + len(book),
    }
    (out / "runtime.json").write_text(json.dumps(settings), encoding="utf-8")


def write_book_archive(root: Path, target: Path) -> None:
    """Write a zip of `condbern`, and of the few modules of `course` that run in the browser."""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copyfile(build_wheel(Path(scratch), root), target)
    with zipfile.ZipFile(target, "a") as archive:
        for package in ("course", "course/live"):
            archive.writestr(zipfile.ZipInfo(f"{package}/__init__.py"), "")
        for pattern in BROWSER_MODULES:
            for path in sorted((ROOT / "course").glob(pattern)):
                entry = zipfile.ZipInfo(path.relative_to(ROOT).as_posix())
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)


def _reduced_pyodide(release: Path, cache: Path) -> Path:
    """Return a folder in `cache` with only the parts of the release that a page uses.

    They are compiled if this machine has Pyodide's version of Python. That is slow, so the folder
    is used again by later builds.
    """
    lock = json.loads((release / LOCK_FILE).read_bytes())
    lock["packages"] = {name: lock["packages"][name] for name in (*WHEELS, SHARED_LIBRARY)}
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

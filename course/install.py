"""Make the environment `.venv`, and install the book into it: `python -m course.install`.

The Makefile runs this before any other command. Nothing is installed yet, and Python may be too
old for the book, so this module uses only the standard library and older syntax.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

SUMMARY = "Make the environment .venv, and install the book into it."
# The versions of Python on which the book is tested.
OLDEST, NEWEST = (3, 11), (3, 14)
ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Empty files in .venv that record its state. The Makefile looks for the first two.
INSTALLED, TOOLS_INSTALLED, UNFINISHED = "installed", "tools-installed", "unfinished"
# This one exists while .venv is being repaired, so that an interrupted repair is done again.
REPAIRING = "repairing"
# uv compiles nothing, and the grader's sandbox cannot keep what it compiles. Importing these once
# takes a fraction of the time that compiling everything would.
FIRST_IMPORTS = (
    "import ipywidgets, jupytext, matplotlib.pyplot, nbgrader.preprocessors, pandas, scipy.stats"
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m course.install", description=SUMMARY)
    parser.add_argument("--tools", action="store_true", help="add the test tools and linters")
    parser.add_argument(
        "--print-if-moved",
        action="store_true",
        help='install nothing, and print "moved" if .venv was made for another folder',
    )
    arguments = parser.parse_args()
    if not arguments.print_if_moved:
        install(sys.version_info[:2], tools=arguments.tools)
    elif has_moved():
        print("moved")


def has_moved() -> bool:
    """Return whether `.venv` was made when the book was in another folder."""
    if (VENV / REPAIRING).exists():
        return True
    # An installer records there the folder that it installed from (PEP 610).
    record = "site-packages/condbern-*.dist-info/direct_url.json"
    for path in [*VENV.glob(f"lib/*/{record}"), *VENV.glob(f"Lib/{record}")]:
        address = urlsplit(json.loads(path.read_bytes())["url"])
        host = f"//{address.netloc}" if address.netloc else ""
        return Path(url2pathname(host + address.path)).resolve() != ROOT
    return False


def install(version: tuple[int, int], *, tools: bool) -> None:
    """Install the book, for this version of Python. On a failure, exit with advice."""
    if not ((VENV / INSTALLED).exists() and PYTHON.exists()):
        if version < OLDEST:
            sys.exit(
                f"The book needs Python {_dotted(OLDEST)} or later, and this is "
                f"{_dotted(version)}. {_advice()}"
            )
        _make_environment()
    moved = has_moved()
    if moved:
        print("The book's folder has been moved or renamed, so .venv needs repair.", flush=True)
        (VENV / REPAIRING).touch()
        _rewrite_activation_scripts()
        tools = tools or (VENV / TOOLS_INSTALLED).exists()
    requirements = "requirements-dev.txt" if tools else "requirements.txt"
    _install_requirements(requirements, version, again=moved)
    imports = _run(PYTHON, "-c", FIRST_IMPORTS)
    if imports.returncode:
        sys.exit(
            f"{imports.stdout}\nThe book's libraries do not load on Python {_dotted(version)}. "
            f"{_advice()}"
        )
    (VENV / UNFINISHED).unlink(missing_ok=True)
    (VENV / REPAIRING).unlink(missing_ok=True)
    (VENV / INSTALLED).touch()
    if tools:
        (VENV / TOOLS_INSTALLED).touch()


def _dotted(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"


def _advice() -> str:
    return f"Install Python {_dotted(NEWEST)}, and name it: make PYTHON=python{_dotted(NEWEST)}"


def _make_environment() -> None:
    """Make `.venv`. Clear one that we made earlier, but only add to one that the user made."""
    is_ours = not VENV.exists() or (VENV / INSTALLED).exists() or (VENV / UNFINISHED).exists()
    options = ["--clear"] if is_ours else []
    made = _run(sys.executable, "-m", "venv", *options, VENV)
    if is_ours and VENV.exists():
        (VENV / UNFINISHED).touch()
    if made.returncode:
        sys.exit(f"{made.stdout}\nPython could not make {VENV}.")


def _rewrite_activation_scripts() -> None:
    """Make `.venv` again with the same Python, and keep the packages that the user has added."""
    settings = (VENV / "pyvenv.cfg").read_text("utf-8")
    base = re.findall(r"^executable = (.+)$", settings, re.MULTILINE)
    options = ["--system-site-packages"] if "system-site-packages = true" in settings else []
    python = base[0] if base and Path(base[0]).exists() else PYTHON
    made = _run(python, "-m", "venv", "--without-pip", *options, VENV)
    if made.returncode:
        sys.exit(f"{made.stdout}\nPython could not repair {VENV}. Delete it, and try again.")


def _install_requirements(requirements: str, version: tuple[int, int], *, again: bool) -> None:
    """Install what is missing, or with `again` everything, since commands hold their own paths."""
    print(f"Installing {requirements} into .venv...", flush=True)
    options = ["-r", requirements]
    if again:
        options += ["--force-reinstall", "pip"]
    if version > NEWEST:
        # With no wheel for a new Python, SciPy would compile for a long time, and probably fail.
        options += ["--only-binary", ":all:", "--no-binary", "condbern"]
    if _install_with_uv(options):
        return
    print("uv did not succeed, so pip is trying. This takes a few minutes.", flush=True)
    pip = _run(PYTHON, "-m", "pip", "install", "--quiet", *options)
    if pip.returncode and version > NEWEST:
        sys.exit(
            f"{pip.stdout}\nThe book is tested on Python {_dotted(OLDEST)} to {_dotted(NEWEST)}. "
            f"The versions of its libraries may have no build for {_dotted(version)}. {_advice()}"
        )
    if pip.returncode:
        sys.exit(f"{pip.stdout}\npip could not install {requirements}; its reason is above.")


def _install_with_uv(options: list[str]) -> bool:
    """Install uv, which is much faster than pip, and use it. Return whether both succeeded."""
    pin = re.findall(r"^uv==\S+", (ROOT / "requirements.txt").read_text("utf-8"), re.MULTILINE)
    if _run(PYTHON, "-m", "pip", "install", "--only-binary", ":all:", *pin).returncode:
        return False
    # uv does not read pip's settings, where a university may have named its own index.
    settings = _run(PYTHON, "-m", "pip", "config", "list").stdout
    indexes = dict(re.findall(r"^(\S+)\.index-url='(.+)'$", settings, re.MULTILINE))
    index = indexes.get(":env:") or indexes.get("install") or indexes.get("global")
    command = [PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, *options]
    variables = {"UV_DEFAULT_INDEX": index} if index else {}
    return _run(*command, **variables).returncode == 0


def _run(*command: object, **variables: str) -> subprocess.CompletedProcess[str]:
    """Run a command and capture its output. The user's own environment variables override ours."""
    environment = {**variables, **os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.run(
        [str(word) for word in command],
        cwd=ROOT,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


if __name__ == "__main__":
    main()

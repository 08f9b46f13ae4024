"""The pinned requirements, and what `make setup` says when it cannot use them."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from course import install
from tests.elsewhere import UV, output_of
from tests.support import ROOT, require_program

# Each system that chapters/running.md names, with the oldest Python that it is named for.
SYSTEMS = {
    "x86_64-manylinux_2_28": "3.11",
    "aarch64-manylinux_2_28": "3.11",
    "x86_64-apple-darwin": "3.11",
    "aarch64-apple-darwin": "3.11",
    "x86_64-pc-windows-msvc": "3.11",
    "aarch64-pc-windows-msvc": "3.12",
}


def pins(name):
    return [line for line in (ROOT / name).read_text("utf-8").splitlines() if "==" in line]


def test_the_tests_run_on_the_versions_that_readers_get():
    book, tools = (
        {pin.split()[0] for pin in pins(name)}
        for name in ("requirements.txt", "requirements-dev.txt")
    )
    assert book < tools
    assert not {pin.partition("==")[0] for pin in book} & {"pytest", "playwright", "mypy"}


@pytest.mark.slow
@pytest.mark.parametrize(("system", "oldest"), SYSTEMS.items())
def test_every_pin_has_a_wheel(tmp_path, system, oldest):
    (tmp_path / "pins.txt").write_text("\n".join(pins("requirements.txt")))
    for python in (oldest, "{}.{}".format(*install.NEWEST)):
        options = [f"--python-platform={system}", f"--python-version={python}", "--no-build"]
        command = [*UV, "pip", "compile", "pins.txt", "--no-deps", *options]
        assert "scipy==" in output_of(*command, cwd=tmp_path)


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """What is run. Anything with a word from `commands.failing` fails."""

    class Commands(list):
        failing = frozenset()

    def run(*command, **variables):
        ran.append([*map(str, command), *variables.values()])
        if "venv" in command:
            install.VENV.mkdir(exist_ok=True)
        said = "global.index-url='https://mirror.example/simple'" if "config" in command else "why"
        return subprocess.CompletedProcess(command, len(ran.failing & set(command)), said)

    ran = Commands()
    monkeypatch.setattr(install, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(install, "PYTHON", tmp_path / ".venv" / "python")
    monkeypatch.setattr(install, "_run", run)
    return ran


def test_an_old_python_is_refused_before_anything_is_made(commands):
    with pytest.raises(SystemExit, match=r"3\.11 or later, and this is 3\.9"):
        install.install((3, 9), tools=False)
    assert commands == []


def test_a_newer_python_is_tried_and_its_failure_explained(commands):
    commands.failing = {"-r"}
    with pytest.raises(SystemExit, match=r"(?s)why.*no build for 3\.99.*make PYTHON=python3\.14"):
        install.install((3, 99), tools=False)
    assert "--only-binary" in commands[-1] and not (install.VENV / "installed").exists()

    commands.clear()
    commands.failing = set()
    install.install((3, 14), tools=False)
    assert "--clear" in commands[0] and (install.VENV / "installed").exists()


def test_uv_is_told_pips_index_and_pip_stands_in_for_it(commands):
    commands.failing = {"uv"}
    install.install((3, 12), tools=True)
    by_uv, by_pip = (command for command in commands if "requirements-dev.txt" in command)
    assert "https://mirror.example/simple" in by_uv and "uv" not in by_pip
    assert (install.VENV / "tools-installed").exists()


@pytest.mark.parametrize(
    ("found", "failing", "cleared"),
    [(None, "venv", True), ("installed", "-r", True), ("pyvenv.cfg", "-r", False)],
    ids=["venv failed halfway", "its Python has gone", "the user's own"],
)
def test_only_an_environment_of_ours_is_cleared(commands, found, failing, cleared):
    if found:
        install.VENV.mkdir()
        (install.VENV / found).touch()
    commands.failing = {failing}
    for _ in range(2):
        commands.clear()
        with pytest.raises(SystemExit):
            install.install((3, 12), tools=False)
        assert ("--clear" in commands[0]) == cleared


def installed_from(folder, venv):
    """Leave in an environment what an installation of the book from this folder leaves."""
    record = venv / "lib/python3.12/site-packages/condbern-0.2.0.dist-info/direct_url.json"
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_text(json.dumps({"url": folder.as_uri(), "dir_info": {"editable": True}}))
    (venv / "installed").touch()


def test_a_moved_environment_is_repaired_and_not_cleared(commands, tmp_path):
    installed_from(tmp_path / "old name", install.VENV)
    for name in ("python", "pyvenv.cfg", "tools-installed"):
        (install.VENV / name).touch()
    commands.failing = {"-r"}
    with pytest.raises(SystemExit):
        install.install((3, 12), tools=False)
    installed_from(ROOT, install.VENV)  # as if the failure had come halfway
    assert install.has_moved()

    commands.failing = set()
    install.install((3, 12), tools=False)
    assert "venv" in commands[0] and not any("--clear" in command for command in commands)
    assert {"--force-reinstall", "requirements-dev.txt"} <= set(commands[-2])
    assert not install.has_moved()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no make")
@pytest.mark.parametrize("relocate", [shutil.move, shutil.copytree])
def test_make_notices_that_the_folder_has_changed(tmp_path, relocate):
    def plan(folder):
        return output_of(require_program("make"), "-n", "setup", cwd=folder, MAKEFLAGS="")

    book = tmp_path / "Zoë's book"
    (book / "course").mkdir(parents=True)
    for name in ("Makefile", "requirements.txt", "pyproject.toml", "course/install.py"):
        shutil.copy2(ROOT / name, book / name)
    (book / "course" / "__init__.py").touch()
    output_of(sys.executable, "-m", "venv", "--without-pip", ".venv", cwd=book)
    installed_from(book, book / ".venv")
    assert "course.install" not in plan(book)
    assert "course.install" in plan(relocate(book, tmp_path / "new name"))

"""The files that the build writes for a page's worker."""

import json
import subprocess
import sys
import zipfile

import pytest

from course.live import runtime
from course.live.bytecode import compile_archive
from course.live.pyodide_release import CORE_FILES, LOCK_FILE
from tests.elsewhere import output_of
from tests.support import ROOT


def test_the_archive_stands_alone_and_imports_from_compiled_wheels(tmp_path):
    runtime.write_book_archive(ROOT, tmp_path / "book.zip")
    with zipfile.ZipFile(tmp_path / "book.zip") as archive:
        archive.extractall(tmp_path)
    with zipfile.ZipFile(tmp_path / "source.whl", "w") as wheel:
        for name in ("__init__.py", "used.py", "unused.py", "data/table.csv"):
            wheel.writestr(f"made_up/{name}", "value = 7")
    compile_archive(tmp_path / "source.whl", tmp_path / "compiled.whl")
    code = (
        "import sys, course.live.kernel.session, course.live.kernel.wheels as wheels\n"
        "sys.meta_path.insert(0, wheels.WheelFinder(['compiled.whl'], 'out'))\n"
        "from made_up.used import value; print(value, wheels.__file__)"
    )
    assert output_of(sys.executable, "-c", code, cwd=tmp_path).startswith(f"7 {tmp_path}")
    unpacked = {path.name for path in (tmp_path / "out").rglob("*.*")}
    assert unpacked == {
        "used.pyc",
        "table.csv",
    }  # The package's own file was removed once it was read.


def test_without_a_compiler_the_sources_are_published(pyodide_dir, book, monkeypatch, capsys):
    def no_such_python(*_):
        return subprocess.CompletedProcess([], 127, "", "")

    monkeypatch.setattr(runtime, "_run_python", no_such_python)
    runtime.write_runtime(book, book / "live-1")
    assert "a first check will be slower" in capsys.readouterr().out
    files = [path for path in book.glob("live/pyodide/*/*") if path.name != LOCK_FILE]
    assert {*CORE_FILES} < {path.name for path in files}
    assert all(path.read_bytes() == (pyodide_dir / path.name).read_bytes() for path in files)
    settings = json.loads((book / "live-1" / "runtime.json").read_bytes())
    sizes = {name: group["bytes"] for name, group in settings["later"].items()}
    sizes["Python"] = settings["start"]["bytes"] - (book / "live-1" / "book.zip").stat().st_size
    assert sizes == pytest.approx({name: runtime.OFFICIAL_BYTES[name] for name in sizes}, rel=0.005)


@pytest.mark.parametrize("left_out", ["pandas", "joblib"])
def test_the_site_has_pandas_if_the_release_does(
    pyodide_dir, book, tmp_path, monkeypatch, left_out
):
    release = tmp_path / "release"
    release.mkdir()
    lock = json.loads((pyodide_dir / LOCK_FILE).read_bytes())
    (release / LOCK_FILE).write_text(json.dumps(lock), encoding="utf-8")
    names = [package["file_name"] for name, package in lock["packages"].items() if name != left_out]
    for name in [*CORE_FILES, *names]:
        (release / name).touch()
    monkeypatch.setenv("PYODIDE_DIR", str(release))
    monkeypatch.setattr(runtime, "_find_python", lambda _: None)
    runtime.write_runtime(book, book / "live-1")
    later = json.loads((book / "live-1" / "runtime.json").read_bytes())["later"]
    has_wheel = any(book.glob("live/pyodide/*/pandas-*"))
    assert ("pandas" in later) == has_wheel == (left_out == "joblib")

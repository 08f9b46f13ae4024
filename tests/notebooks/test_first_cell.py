"""A notebook's first cell, in the Pythons that students have, and the handouts of old releases."""

import json
import os
import re
import shutil
import sys

import nbformat
import pytest

import condbern
from course.book.homework import choose
from course.book.sources import Book
from course.notebooks.handouts import solution_notebook
from course.notebooks.pages import write_notebook
from course.notebooks.setup_cell import setup_source
from course.notebooks.wheel import EARLIER_NAMES, build_wheel, copy_to_earlier_names
from tests.browsing import serving
from tests.elsewhere import (
    PAGES,
    RUNNER,
    UV,
    environment,
    long_run,
    output_of,
    python_3_13,
    run_chapter,
    whole_page,
)
from tests.miniature import PACKAGE, copy_parts, make_book
from tests.support import BOOK, ROOT

# From googlecolab/backend-info, August 2026, when Colab had Python 3.13.
COLAB = ["ipywidgets==7.7.1", "ipykernel==6.17.1", "ipython==7.34.0"]
COLAB += ["numpy==2.1.3", "scipy==1.16.3", "matplotlib==3.10.0"]
FORMAT_1 = ROOT / "tests" / "format1"
# With no index, pip could not succeed by asking PyPI for the name.
OFFLINE = {"PIP_NO_INDEX": "1", "no_proxy": "127.0.0.1"}
VERSION = "\nimport condbern; print('running', condbern.__version__)"
CURRENT = f"running {condbern.__version__}"


def installed(python):
    listing = output_of(*UV, "pip", "list", "-q", "--format=json", "--python", python, cwd=ROOT)
    return {package["name"]: package["version"] for package in json.loads(listing)}


def wheel_of_version(version, folder):
    copy_parts(PACKAGE, folder / "source")
    (folder / "source" / "condbern" / "__init__.py").write_text(f'__version__ = "{version}"')
    return build_wheel(folder, folder / "source")


def answered_handout(path, folder):
    """Write a handout of format 1 with that release's model answers, and return its name."""
    answers = json.loads((FORMAT_1 / "answers.json").read_bytes())[path.name[:2]]
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.id.endswith("_answer"):
            cell.source = answers.get(cell.id.removesuffix("_answer"), cell.source)
    write_notebook(notebook, folder / path.name)
    return path.name


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """The cell of a book with no address, and a line that says what it made available."""
    return setup_source(Book(make_book(tmp_path_factory.mktemp("book")))) + VERSION


@pytest.fixture(scope="module")
def colab_libraries(tmp_path_factory):
    return environment(tmp_path_factory.mktemp("colab"), "pip", *COLAB, python=python_3_13())


@pytest.fixture
def colab(colab_libraries):
    """Colab's Python, without condbern."""
    output_of(*UV, "pip", "uninstall", "--python", colab_libraries, "condbern", cwd=ROOT)
    return colab_libraries


@pytest.mark.slow
def test_a_handout_and_a_chapter_in_colab(colab, cell, tmp_path):
    before = installed(colab)
    with pytest.raises(AssertionError, match=r"(?s)ImportError: Put condbern-\S+\.whl.*In Colab"):
        output_of(colab, "-c", cell, cwd=tmp_path)

    build_wheel(tmp_path)
    write_notebook(solution_notebook(choose(BOOK, "01")), tmp_path / "set.ipynb")
    assert "ran set.ipynb" in output_of(colab, "-I", RUNNER, "set.ipynb", cwd=tmp_path)
    run_chapter(colab, tmp_path)
    assert installed(colab) == {**before, "condbern": condbern.__version__}


@pytest.mark.slow
def test_an_older_condbern_is_replaced_and_a_missing_library_added(colab, cell, tmp_path):
    before = installed(colab)
    old = wheel_of_version("0.0.9", tmp_path)
    output_of(*UV, "pip", "install", "--python", colab, "--no-deps", old, cwd=tmp_path)
    with pytest.raises(
        AssertionError, match="ImportError: Put condbern-"
    ):  # the old wheel is there
        output_of(colab, "-c", cell, cwd=tmp_path)

    build_wheel(tmp_path)
    output_of(*UV, "pip", "uninstall", "--python", colab, "cycler", cwd=tmp_path)
    assert CURRENT in output_of(colab, "-c", f"import condbern\n{cell}", cwd=tmp_path)
    after = installed(colab)
    assert after == {**before, "condbern": condbern.__version__, "cycler": after["cycler"]}


@pytest.fixture
def bare_python(tmp_path):
    """A Python with pip, and a wheel of condbern beside it that needs no other package."""
    copy_parts(PACKAGE, tmp_path / "source")
    project = tmp_path / "source" / "pyproject.toml"
    project.write_text(re.sub(r"(?m)^dependencies = .*", "", project.read_text()))
    (tmp_path / "source" / "condbern" / "__init__.py").write_text('__version__ = "10.0.0"')
    build_wheel(tmp_path, tmp_path / "source")
    output_of(sys.executable, "-m", "venv", "--system-site-packages", "env", cwd=tmp_path)
    return tmp_path / "env" / "bin" / "python"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="this test uses Linux's permissions")
@pytest.mark.parametrize("home", [".local", ".condbern"], ids=["user site", "no user site"])
def test_a_shared_python_that_cannot_be_changed(bare_python, cell, tmp_path, home):
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "condbern").mkdir()  # an older release, which the administrator installed
    (packages / "condbern" / "__init__.py").write_text('__version__ = "0.0.9"')
    (packages / "condbern-0.0.9.dist-info").mkdir()
    about = {"METADATA": "Name: condbern\nVersion: 0.0.9\n", "RECORD": "condbern/__init__.py,,\n"}
    for name, text in about.items():
        (packages / "condbern-0.0.9.dist-info" / name).write_text(text)
    if home == ".local":
        shutil.rmtree(packages / "condbern")
        shutil.rmtree(packages / "condbern-0.0.9.dist-info")
    else:
        settings = tmp_path / "env" / "pyvenv.cfg"
        settings.write_text(settings.read_text().replace("packages = true", "packages = false"))
    output_of("chmod", "-R", "a-w", "env", cwd=tmp_path)
    # Permissions bind the administrator's account only once it has given up this power.
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    try:
        run = [*as_a_user, bare_python, "-c", cell]
        first = output_of(*run, cwd=tmp_path, HOME=str(tmp_path / "home"), **OFFLINE)
        second = output_of(*run, cwd=tmp_path, HOME=str(tmp_path / "home"), **OFFLINE)
    finally:
        output_of("chmod", "-R", "u+w", "env", cwd=tmp_path)
    assert "Installing" in first and first.endswith("running 10.0.0\n")
    assert second == "running 10.0.0\n"
    assert list((tmp_path / "home" / home).rglob("condbern/__init__.py"))


def test_a_kernel_with_no_pip_is_named_in_the_advice(cell, tmp_path):
    build_wheel(tmp_path)
    output_of(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    (python,) = [*tmp_path.glob("env/bin/python"), *tmp_path.glob("env/Scripts/python.exe")]
    with pytest.raises(AssertionError, match=re.escape(f'"{python}" -m ensurepip')):
        output_of(python, "-c", cell, cwd=tmp_path)


def test_a_newer_condbern_is_kept_and_needs_no_pip(cell, tmp_path):
    wheel_of_version("10.0.0", tmp_path)
    assert "running 10.0.0" in output_of(sys.executable, "-S", "-c", cell, cwd=tmp_path / "source")


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="NumPy 1.26 has no wheel for this Python")
@pytest.mark.slow
def test_an_older_numpy_is_left_alone(cell, tmp_path):
    python = environment(tmp_path, "pip", "numpy==1.26.4")
    before = installed(python)
    build_wheel(tmp_path)
    with pytest.raises(
        AssertionError, match=r"(?s)ImportError: .*numpy==1\.26\.4.*new environment"
    ):
        output_of(python, "-c", cell, cwd=tmp_path)
    assert installed(python) == before


@pytest.mark.slow
def test_a_lone_notebook_installs_from_the_site(colab, tmp_path):
    build_wheel(tmp_path / "site" / "notebooks")
    with serving(tmp_path / "site") as address:
        code = setup_source(Book(make_book(tmp_path / "book", address=address))) + VERSION
        assert CURRENT in output_of(colab, "-c", code, cwd=tmp_path, **OFFLINE)
    # Once it is installed the cell asks for nothing, so the site may have gone.
    assert CURRENT in output_of(colab, "-c", code, cwd=tmp_path, **OFFLINE)


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2])
def test_an_earlier_handout_installs_a_later_package_from_the_site(colab, tmp_path, number):
    copy_to_earlier_names(wheel_of_version("10.0.0", tmp_path / "site" / "notebooks"))
    handout = nbformat.read(next(ROOT.glob(f"tests/format{number}/handouts/01-*")), as_version=4)
    (old,) = [cell.source for cell in handout.cells if cell.id == "setup"]
    assert re.findall(r'wheel = "(.*)"', old) == [EARLIER_NAMES[number - 1]]
    with serving(tmp_path / "site") as address:
        code = old.replace('book = ""', f'book = "{address}"') + VERSION
        assert "running 10.0.0" in output_of(colab, "-c", code, cwd=tmp_path, **OFFLINE)


@pytest.mark.slow
def test_every_handout_of_format_1_runs_with_this_package(tmp_path):
    names = [answered_handout(path, tmp_path) for path in sorted(FORMAT_1.glob("handouts/*"))]
    shutil.copy(RUNNER, tmp_path)  # so that this checkout's package comes first on the path
    copy_parts(["condbern"], tmp_path)
    output = output_of(sys.executable, RUNNER.name, *names, cwd=tmp_path)
    assert len(re.findall(r"^ran ", output, re.MULTILINE)) == 12
    assert f"condbern is {tmp_path}" in output


@long_run
@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_page_in_colab(colab, tmp_path, page):
    wheel, name = build_wheel(tmp_path), whole_page(page, tmp_path)
    output_of(*UV, "pip", "install", "--python", colab, "--no-deps", wheel, cwd=tmp_path)
    assert f"ran {name}" in output_of(colab, "-I", RUNNER, name, cwd=tmp_path)

"""Build JupyterLite, in which a reader can run a whole notebook without installing anything.

`course.site.launching` calls `build_lite` at the end of a build, for the site's `lite/` folder.
It shares only the release of Pyodide with the editors in the book's pages.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from course.live.pyodide_release import BOOK_PACKAGES, OFFICIAL_ADDRESS, pyodide_files
from course.notebooks.wheel import repack_wheel, wheel_name
from course.project import CourseError

KERNEL_EXTENSION = "@jupyterlite/pyodide-kernel-extension"
# Other installed extensions expect a Jupyter server, and jupytext's breaks the page.
EXTENSIONS = (KERNEL_EXTENSION, "@jupyter-widgets/jupyterlab-manager")
# The book's own extension, which `make lab` also loads.
BOOK_EXTENSION = Path(__file__).with_name("lab_extensions") / "condbern-notebooks"
# A wheel's address is resolved by the kernel's worker, in extensions/SCOPE/NAME/static/.
WORKER_TO_WHEELS = "../../../../pypi"
# Links open "notebooks", whose File menu leads to "tree" and "edit". Older links open "lab".
APPS = ("notebooks", "tree", "edit", "lab")
PAGE_SCRIPT = Path(__file__).with_name("lite-page.js")
# Pyodide's Matplotlib announces, in red and at every start, that it is building its font cache.
STARTUP = '__import__("logging").getLogger("matplotlib.font_manager").setLevel("ERROR")'
STARTUP_PATH = "/lib/python3.12/site-packages/book_startup.py"
# The notebook's page asks for these as its kernel starts and stops work, but JupyterLite has none.
TAB_ICONS = ("favicon-notebook.ico", "favicon-busy-1.ico")
MAX_LOG_CHARACTERS = 3000
DOWNLOAD_BUTTON = {
    "name": "download",
    "command": "docmanager:download",
    "label": "Download",
    "rank": 0,
}
INTERFACE_SETTINGS = {
    "@jupyterlab/notebook-extension:panel": {"toolbar": [DOWNLOAD_BUTTON]},
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2},
    # Otherwise cells out of view do not exist for a link, a screen reader or the browser's search.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    # Otherwise this version drops the anchors that links to theorems and figures lead to.
    "@jupyterlab/apputils-extension:sanitizer": {"allowNamedProperties": True},
}


def build_lite(notebooks: Path, out: Path, title: str) -> None:
    """Replace `out` by a JupyterLite that holds a folder written by `write_notebooks`."""
    pyodide = pyodide_files()
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch).resolve()
        _write_source(source, notebooks, title, bundled=bool(pyodide))
        _run_jupyterlite(source)
        shutil.rmtree(out, ignore_errors=True)
        shutil.move(source / "_output", out)
    _add_page_script(out)
    _add_tab_icons(out)
    if pyodide:
        (out / "static" / "pyodide").mkdir(parents=True)
        for file in pyodide:
            shutil.copyfile(file, out / "static" / "pyodide" / file.name)


def _write_source(source: Path, notebooks: Path, title: str, *, bundled: bool) -> None:
    """Fill the folder that JupyterLite builds from. `bundled` says that the site holds Pyodide."""
    shutil.copytree(notebooks, source / "files", ignore=shutil.ignore_patterns("*.whl", "*.zip"))
    wheel_folder = source / "pypi"
    wheel_folder.mkdir()
    wheels = [
        repack_wheel("comm", wheel_folder),
        repack_wheel("ipywidgets", wheel_folder),
        Path(shutil.copy(notebooks / wheel_name(), wheel_folder)),
        _write_startup_wheel(wheel_folder),
    ]
    settings = {
        "overrides.json": INTERFACE_SETTINGS,
        "jupyter_lite_config.json": _build_settings(),
        "jupyter-lite.json": _page_settings(title, wheels, bundled=bundled),
    }
    for name, content in settings.items():
        (source / name).write_text(json.dumps(content), encoding="utf-8")


def _run_jupyterlite(source: Path) -> None:
    command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
    run = subprocess.run(command, cwd=source, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if run.returncode != 0:
        log = run.stdout.decode(errors="replace")[-MAX_LOG_CHARACTERS:]
        raise CourseError(f"JupyterLite could not be built:\n{log}")


def _add_page_script(out: Path) -> None:
    shutil.copy(PAGE_SCRIPT, out)
    # JupyterLite names its icon too late, and the browser would ask the server's root for one.
    icon = '<link rel="icon" href="favicon.ico">'
    script = f'{icon}<script type="module" src="../{PAGE_SCRIPT.name}"></script></head>'
    for app in APPS:
        page = out / app / "index.html"
        page.write_bytes(page.read_bytes().replace(b"</head>", script.encode(), 1))


def _add_tab_icons(out: Path) -> None:
    folder = out / "static" / "favicons"
    folder.mkdir(parents=True, exist_ok=True)
    for name in TAB_ICONS:
        shutil.copyfile(out / "notebooks" / "favicon.ico", folder / name)


def _write_startup_wheel(folder: Path) -> Path:
    """Put STARTUP in a wheel, which is the only way to give the kernel a file before it starts."""
    path = folder / "book_startup-1-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr(zipfile.ZipInfo("book_startup.py"), STARTUP)
        about = "Metadata-Version: 2.1\nName: book_startup\nVersion: 1\n"
        wheel.writestr(zipfile.ZipInfo("book_startup-1.dist-info/METADATA"), about)
    return path


def _build_settings() -> dict[str, Any]:
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    extensions = [*(installed / name for name in EXTENSIONS), BOOK_EXTENSION]
    return {
        "LiteBuildConfig": {
            "apps": APPS,
            "no_sourcemaps": True,
            "ignore_sys_prefix": True,
            "federated_extensions": list(map(str, extensions)),
        }
    }


def _page_settings(title: str, wheels: list[Path], *, bundled: bool) -> dict[str, Any]:
    # These are loaded as the kernel starts, since Pyodide cannot see what condbern will import.
    packages = [*BOOK_PACKAGES, *(f"{WORKER_TO_WHEELS}/{wheel.name}" for wheel in wheels)]
    pyodide_address = "./static/pyodide/" if bundled else OFFICIAL_ADDRESS
    kernel = {
        "pyodideUrl": f"{pyodide_address}pyodide.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": packages, "env": {"PYTHONSTARTUP": STARTUP_PATH}},
    }
    return {
        "jupyter-lite-schema-version": 0,
        "jupyter-config-data": {
            "appName": title,
            "exposeAppInBrowser": True,  # for lite-page.js
            "litePluginSettings": {f"{KERNEL_EXTENSION}:kernel": kernel},
        },
    }

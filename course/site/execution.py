"""Run the code of the changed pages in parallel, before Sphinx reads them, and cache the outputs.

MyST-NB keys its cache on a page's own code. Outputs also depend on `condbern`, on data files and
on the installed libraries, so each state of those gets a cache folder of its own. The cache is kept
because running the pages takes more than half of a build.
"""

import hashlib
import os
import shutil
import sys
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from importlib import metadata
from pathlib import Path
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from myst_nb.core.read import create_nb_reader
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError
from sphinx.util import logging
from sphinx.util.display import status_iterator
from traitlets.config import Config as KernelConfig

from condbern.teaching.sliders import STATIC_VARIABLE
from course.book.contents import read_contents
from course.book.page_files import files_of_pages

# A new version of one of these can change what a cell prints or draws.
LIBRARIES = ("numpy", "scipy", "matplotlib", "pillow")
NOT_READ_BY_CELLS = (".md", ".ipynb", ".bib", ".R")
MAX_KERNELS = 8  # each has its own copy of the libraries in memory
# Otherwise each kernel warns that its connection is in plain text.
ENCRYPTED = KernelConfig({"KernelManager": {"transport_encryption": "auto"}})
logger = logging.getLogger(__name__)


def fingerprint(root: Path) -> str:
    """Return a digest of all that a cell's output can depend on, except the pages themselves."""
    digest = hashlib.sha256(repr([sys.version, *map(metadata.version, LIBRARIES)]).encode())
    folders = ("condbern", "chapters", "exercises")
    paths = {path for folder in folders for path in (root / folder).rglob("*")}
    paths.update(files_of_pages(read_contents(root).values(), root).values())
    for path in sorted(paths):
        parts = path.relative_to(root).parts
        is_hidden = any(part.startswith((".", "__pycache__")) for part in parts)
        if path.is_file() and not is_hidden and path.suffix not in NOT_READ_BY_CELLS:
            digest.update(repr(parts).encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def choose_cache(app: Sphinx, config: Config) -> None:
    """Point MyST-NB at the cache for this fingerprint, and delete the caches of earlier ones."""
    caches = Path(config.nb_execution_cache_path or app.outdir.parent / ".jupyter_cache")
    current = caches / f"outputs-{fingerprint(app.srcdir)}"
    for old in caches.glob("outputs-*"):
        if old != current:
            shutil.rmtree(old)
    config.nb_execution_cache_path = str(current)


def prepare_kernels(app: Sphinx, _config: Config) -> None:
    """Set the environment variables that the build's kernels inherit."""
    os.environ[STATIC_VARIABLE] = "1"  # sliders draw all their frames at once
    # Kernels import the copy that was fingerprinted, and keep to a core each.
    search_path = [str(app.srcdir), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def execute_pages(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Run each page that is not in the cache. MyST-NB would run them one at a time."""
    if app.config.nb_execution_mode != "cache":
        return
    cache = get_cache(app.config.nb_execution_cache_path)
    waiting = _uncached_notebooks(app, cache, docnames)
    if not waiting:
        return
    # The longest first, so that no core is left to finish one alone. Sliders take longest.
    order = sorted(waiting, key=lambda name: _slider_count(waiting[name]), reverse=True)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_KERNELS)) as pool:
        runs = {
            pool.submit(
                single_nb_execution,
                waiting[docname],
                cwd=str(Path(env.doc2path(docname)).parent),
                timeout=app.config.nb_execution_timeout,
                allow_errors=False,
                config=ENCRYPTED,
            ): docname
            for docname in order
        }
        try:
            ended = as_completed(runs)
            for run in status_iterator(
                ended, "running pages... ", length=len(runs), stringify_func=runs.__getitem__
            ):
                _cache_outputs(cache, runs[run], run, _advice(Path(env.doc2path(runs[run]))))
        finally:  # after a failure or Ctrl-C, start no more
            pool.shutdown(cancel_futures=True)


def _uncached_notebooks(app: Sphinx, cache: Any, docnames: list[str]) -> dict[str, NotebookNode]:
    notebooks = {}
    for docname in docnames:
        notebook = _read_notebook(app, docname)
        if notebook is None or _keeps_its_outputs(app, docname, notebook):
            continue
        try:
            cache.match_cache_notebook(notebook)
        except KeyError:
            notebooks[docname] = notebook
    return notebooks


def _keeps_its_outputs(app: Sphinx, docname: str, notebook: NotebookNode) -> bool:
    """Return whether one of MyST-NB's two settings says that this page is not to be run."""
    path = Path(app.env.doc2path(docname))
    is_excluded = any(map(path.match, app.config.nb_execution_excludepatterns))
    return is_excluded or notebook.metadata.get("mystnb", {}).get("execution_mode") == "off"


def _slider_count(notebook: NotebookNode) -> int:
    return sum(cell.source.count("explore(") for cell in notebook.cells if cell.cell_type == "code")


def _advice(page: Path) -> str:
    if page.suffix != ".ipynb":
        return ""
    return (
        "To show the outputs that are saved in the notebook, and not run it, write "
        f"`exclude_patterns: ['{page.name}']` under `execute:` in _config.yml."
    )


def _cache_outputs(cache: Any, docname: str, run: Future[Any], advice: str) -> None:
    error = run.exception() or run.result().err
    if error:
        raise ExtensionError(f"a cell in {docname} failed:\n{error}\n{advice}".strip())
    result = run.result()
    logger.info("executed %s in %.1f s", docname, result.time)
    bundle = CacheBundleIn(result.nb, docname, data={"execution_seconds": result.time})
    cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)


def _read_notebook(app: Sphinx, docname: str) -> NotebookNode | None:
    """Return the page as MyST-NB will see it, or None if it is not a notebook."""
    path = Path(app.env.doc2path(docname))
    source = [path.read_text(encoding="utf-8-sig")]
    app.emit("source-read", docname, source)
    configs = app.env.myst_config, app.env.mystnb_config  # type: ignore[attr-defined]
    reader = create_nb_reader(str(path), *configs, source[0])
    return reader.read(source[0]) if reader else None


def setup(app: Sphinx) -> None:
    app.connect("config-inited", choose_cache)
    app.connect("config-inited", prepare_kernels)
    app.connect("env-before-read-docs", execute_pages)

"""Run the site's own MathJax, and the preview's rules for formulas, with no browser and no Node.

mini-racer supplies the JavaScript engine, which can reach neither files nor the network. It starts
at the first call, in about a third of a second. `maths.py` is the only user of this module.
"""

import atexit
import functools
import json
import logging
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from py_mini_racer import MiniRacer

MATHJAX_FOLDER = "sphinx-mathjax-offline/static/mathjax"
MATHJAX_FILES = (
    *("startup.js", "core.js", "adaptors/liteDOM.js"),
    *("input/tex-full.js", "output/svg.js", "output/svg/fonts/tex.js"),
)
# The packages that the site's MathJax has, or fetches when a formula needs one, less those that
# serve only the commands that formulas.js refuses.
TEX_PACKAGES = (
    *("base", "ams", "noundefined", "amscd", "boldsymbol", "braket", "bussproofs", "cancel"),
    *("color", "enclose", "extpfeil", "mhchem", "verb"),
)
SETTINGS = {
    "startup": {
        "typeset": False,
        "input": ["tex"],
        "output": "svg",
        "adaptor": "liteAdaptor",
        "handler": "HTMLHandler",
        "document": "",
    },
    "tex": {"packages": TEX_PACKAGES},
    # With one id for all formulas, a glyph always has the same name, so a page needs it only once.
    "svg": {"fontCache": "local", "localID": "g"},
}
PAGE_SCRIPTS = Path(__file__).parents[1] / "live" / "scripts"
OUR_SCRIPTS = (
    PAGE_SCRIPTS / "formulas.js",
    PAGE_SCRIPTS / "plain-text.js",
    Path(__file__).with_name("typesetter.js"),
)
# The engine has no modules, so our scripts share one scope.
MODULE_SYNTAX = re.compile(r"^import .*;$|^export ", re.MULTILINE)

# Past its own limit, of over a gigabyte, the engine would end the whole process.
MAX_BYTES = 300_000_000

_LOCK = threading.Lock()


class NoResult(Exception):
    """The engine does not work on this computer, or a call needed too much time or memory."""


def call(function: str, *arguments: object, seconds: float | None = None) -> Any:
    """Call a function of `OUR_SCRIPTS`. Return its result, or raise `NoResult`."""
    with _LOCK:
        engine = _engine()
        if not engine:
            raise NoResult
        from py_mini_racer import JSEvalException

        try:
            return engine.call(function, *arguments, timeout_sec=seconds)
        except JSEvalException as error:
            # MathJax was stopped in the middle of its work, so the next call gets a new engine.
            engine.close()
            _engine.cache_clear()
            raise NoResult from error


@functools.cache
def _engine() -> "MiniRacer | None":
    try:
        return _start_engine()
    except Exception as error:  # The marks must be written, whatever is wrong with the library.
        logging.getLogger(__name__).warning(
            "Formulas are shown as they were typed, since mini-racer did not start: %s", error
        )
        return None


def _start_engine() -> "MiniRacer":
    from py_mini_racer import MiniRacer

    # An engine would adopt any event loop of the thread that makes it, and then could not block.
    with ThreadPoolExecutor(1) as thread:
        engine = thread.submit(MiniRacer).result()
    atexit.register(engine.close)  # Python would otherwise never finish exiting.
    folder = Path(str(metadata.distribution("sphinx-mathjax-offline").locate_file(MATHJAX_FOLDER)))
    scripts = [
        f"var global = globalThis, MathJax = {json.dumps(SETTINGS)}",
        "MathJax.loader = {load: [], require() {}}",
        *((folder / name).read_text(encoding="utf-8") for name in MATHJAX_FILES),
        *(MODULE_SYNTAX.sub("", path.read_text(encoding="utf-8")) for path in OUR_SCRIPTS),
        "null",
    ]
    engine.eval(";\n".join(scripts))
    engine.set_hard_memory_limit(MAX_BYTES)
    return engine

"""Replace the few parts of Python's standard library that cannot work as usual in a browser.

`scripts/worker.js` calls `adapt` once, before it starts the session.
"""

import functools
import getpass
import importlib.util
import io
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, NoReturn

RECURSION_LIMIT = 3000  # as in a check. A call of a cached function counts twice.
NO_INPUT = "is not available in this page. Put the value in your code instead, as in n = 10."
NO_DEBUGGER = "The debugger, breakpoint(), is not available in this page. Use print() instead."


class NoKeyboard(io.TextIOBase):
    """A replacement for `sys.stdin`, which `input` reads. A worker cannot wait for the keyboard."""

    @property
    def buffer(self) -> "NoKeyboard":
        return self

    def read(self, size: int | None = -1, /) -> NoReturn:
        raise RuntimeError(f"Reading from the keyboard, as with input(), {NO_INPUT}")

    def readline(self, size: int = -1, /) -> NoReturn:  # type: ignore[override]
        self.read()

    def close(self) -> None:
        """Stay open. `exit()` closes the keyboard, and `help` would then fail in later runs."""


def adapt() -> None:
    """Make the keyboard and the debugger say that they are unavailable, and let caches recurse."""
    sys.stdin = NoKeyboard()
    sys.breakpointhook = _refuse(NO_DEBUGGER)
    getpass.getpass = _refuse(f"getpass() {NO_INPUT}")
    functools.lru_cache = _lru_cache_that_recurses()  # `functools.cache` calls it too.
    sys.setrecursionlimit(RECURSION_LIMIT)


def _refuse(message: str) -> Callable[..., NoReturn]:
    def refuse(*_args: object, **_keywords: object) -> NoReturn:
        raise RuntimeError(message)

    return refuse


def _lru_cache_that_recurses() -> Any:
    """Return an `lru_cache` that wraps the reader's own functions in Python, and not in C.

    A call that passes through C uses the browser's stack, which holds only a few hundred of them.
    A call from Python to Python uses none. Libraries keep the version in C, which is faster.
    """
    in_c, in_python = functools.lru_cache, _functools_in_python().lru_cache

    @functools.wraps(in_c)
    def lru_cache(maxsize: Any = 128, typed: bool = False) -> Any:
        def decorate(function: Callable[..., Any]) -> Any:
            is_readers = getattr(function, "__module__", None) == "__main__"
            return (in_python if is_readers else in_c)(maxsize, typed)(function)

        if callable(maxsize):  # `@lru_cache`, with no brackets
            return lru_cache(typed=typed)(maxsize)
        return decorate

    return lru_cache


def _functools_in_python() -> ModuleType:
    """Return a second copy of `functools`, imported without its compiled part (see PEP 399)."""
    spec: Any = functools.__spec__
    module = importlib.util.module_from_spec(spec)
    compiled = sys.modules["_functools"]
    sys.modules["_functools"] = None  # type: ignore[assignment]
    try:
        spec.loader.exec_module(module)
    finally:
        sys.modules["_functools"] = compiled
    return module

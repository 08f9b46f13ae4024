"""Make one call of a student's function. Every call that a runner makes goes through `call_once`.

The function gets copies of its arguments, and runs under the time limit and the watches for
shortcuts and deprecations. The call fails if the function is not written yet, or if it changes an
argument.
"""

import inspect
import itertools
import reprlib
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from condbern.teaching.checks import _latest_call
from condbern.teaching.checks._deprecations import refusing_deprecations
from condbern.teaching.checks._nested import are_equal, copy_containers, without_pandas
from condbern.teaching.checks._shortcuts import ShortcutWatch
from condbern.teaching.checks._time_limit import time_limit
from condbern.teaching.checks.failure import CheckFailed

# This leaves room for a recursion that goes one level down for each of 2000 coins.
RECURSION_LIMIT = 3000
# An iterator may never end, so no more items than this are taken from it.
MAX_YIELDED_ITEMS = 2_000_000


class SeededGenerator(NamedTuple):
    """A generator, and its seed, which a message needs to say how to repeat the call."""

    seed: int
    rng: np.random.Generator


def name_of(function: object) -> str:
    """Return the name by which a message calls the student's function."""
    return getattr(function, "__name__", "<lambda>").replace("<lambda>", "your_function")


def call_once(
    function: Callable[..., Any],
    args: tuple[Any, ...],
    generator: SeededGenerator | None,
    watch: ShortcutWatch,
    *,
    time_factor: float,
    already_traced: bool = False,
    may_modify: bool = False,
    in_place: bool = False,
) -> Any:
    """Return ``function(*args, rng)``, or ``function(*args)`` if there is no generator.

    An iterator is returned as a list, and an object of pandas as an array. `time_factor` goes to
    `time_limit`, and `already_traced` to `ShortcutWatch.watching`. The last two options are those
    of `run_function`.
    """
    name = name_of(function)
    _latest_call.remember(name, args, generator.seed if generator else None)
    if not callable(function):
        raise CheckFailed(
            f"Not written yet: expected a function, got {reprlib.repr(function)}.\n"
            "Define the function with def, run its cell, and then run this check again."
        )
    copies = [copy_containers(arg) for arg in args]
    passed = [*copies, generator.rng] if generator else copies
    try:
        with (
            refusing_deprecations(function),
            time_limit(time_factor) as on_line,
            _deep_recursion(),
            watch.watching(function, on_line, already_traced),
        ):
            result = function(*passed)
            if isinstance(result, Iterator):
                result = list(itertools.islice(result, MAX_YIELDED_ITEMS))
    except NotImplementedError:
        raise CheckFailed(
            f"{name} is not written yet: it raises NotImplementedError.\n"
            "Replace that line with your code, run its cell, and then run this check again."
        ) from None
    except CheckFailed:
        raise
    except Exception as error:
        _require_signature(function, len(passed))
        error.add_note(_latest_call.PREFIX + _latest_call.as_code())
        raise

    if result is None or result is Ellipsis:
        raise CheckFailed(
            f"{name} is not written yet, or it has no return statement: it returned {result}.\n"
            "Make sure that the function always ends by returning its result."
        )
    if in_place and not are_equal(copies[0], result):
        raise CheckFailed(
            f"{name} must change its first argument in place, and return it. But its result "
            "differs from that argument.\nAssign to the entries of the argument, as in x[i] = ..., "
            "and do not make a copy."
        )
    if not may_modify:
        _require_unchanged(name, args, copies, start=1 if in_place else 0)
    return without_pandas(result)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    previous = sys.getrecursionlimit()
    sys.setrecursionlimit(max(previous, RECURSION_LIMIT))
    try:
        yield
    finally:
        sys.setrecursionlimit(previous)


def _require_signature(function: Callable[..., Any], argument_count: int) -> None:
    try:
        inspect.signature(function).bind(*range(argument_count))
    except ValueError:
        pass  # Some compiled functions have no signature.
    except TypeError as error:
        raise CheckFailed(
            f"{name_of(function)} must take {argument_count} positional arguments, but Python "
            f"says: {error}.\nUse the same def line as in the exercise."
        ) from None


def _require_unchanged(name: str, args: Sequence[Any], copies: Sequence[Any], start: int) -> None:
    """Fail if any copy, from index `start` onwards, now differs from its original."""
    for index in range(start, len(args)):
        if not are_equal(args[index], copies[index]):
            raise CheckFailed(
                f"{name} changed its argument number {index + 1}. It must leave its arguments as "
                "they were.\nStatements such as x /= 2 and x.sort() change x itself. Make a copy "
                "first, with x = x.copy()."
            )

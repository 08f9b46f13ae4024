"""Fail a visible check if the student's code uses something that NumPy or SciPy has deprecated.

The book's pages have older libraries than the grader, which may refuse what they only warn about.
So the student is told while there is time to change it. `_calling` puts this watch on every call.
It is off during grading, so no mark depends on it.
"""

import linecache
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from condbern.teaching.checks.failure import CheckFailed

CATEGORIES = (DeprecationWarning, FutureWarning, np.exceptions.VisibleDeprecationWarning)
# A warning belongs to the student's code unless it points to a module of one of these.
_STUDENT_MODULE = r"(?!(numpy|scipy|pandas|matplotlib)\b)"
_LIBRARIES = (sys.stdlib_module_names - {"__main__"}) | {"numpy", "scipy", "pandas", "condbern"}
# Compiled code leaves no frame on the stack, so its warning is known by its words.
_WORDS_OF_NUMPY = re.compile(r"numpy|scipy|\bnp\.|array|dtype", re.IGNORECASE)
# What to write instead, by some words of the warning.
ADVICE = {
    "Conversion of an array with ndim > 0": (
        "The line uses an array of one number as a number. Take the number out with x[0] or "
        "x.item(). Or draw without a size: write rng.random(), and not rng.random(1)."
    ),
    "`trapz`": "Write np.trapezoid instead of np.trapz.",
    "`in1d`": "Write np.isin instead of np.in1d.",
    "`row_stack`": "Write np.vstack instead of np.row_stack.",
    "np.sum(generator)": "Write Python's own sum(...) instead of np.sum(...), or pass a list.",
    "truth value of an empty array": "To ask whether an array x is empty, write x.size == 0.",
    "`interpolation=`": "Write method= instead of interpolation=.",
    "2-dimensional vectors": "Instead of np.cross(a, b), write a[0] * b[1] - a[1] * b[0].",
}


class _OtherWarnings:
    """The other warnings that the latest function has shown.

    Python forgets which it has shown whenever a filter changes, and a runner makes many calls.
    """

    function: object = None
    shown: set[tuple[object, ...]] = set()  # noqa: RUF012


@contextmanager
def refusing_deprecations(function: object) -> Iterator[None]:
    """Raise CheckFailed after the block, if the student's code got such a warning in it."""
    if _is_grading():
        yield
        return
    if _OtherWarnings.function is not function:
        _OtherWarnings.function, _OtherWarnings.shown = function, set()
    messages: list[str] = []
    show_as_before = warnings.showwarning

    def show(warning: Any, category: type[Warning], file: str, line: int, *more: Any) -> None:
        key = (str(warning), category, file, line)
        if key in _OtherWarnings.shown:
            return
        if issubclass(category, CATEGORIES) and (frame := _student_frame(str(warning), file)):
            if not messages:
                messages.append(_explain(str(warning), frame.f_code.co_filename, frame.f_lineno))
        else:
            _OtherWarnings.shown.add(key)
            show_as_before(warning, category, file, line, *more)

    # The warning is not raised as an error, since the student's code could catch that.
    with warnings.catch_warnings():
        for category in CATEGORIES:
            warnings.filterwarnings("always", category=category, module=_STUDENT_MODULE)
        vars(warnings)["showwarning"] = show
        yield
    if messages:
        raise CheckFailed(messages[0])


def _is_grading() -> bool:
    # With the value "check", the grader is trying a model answer as a student would.
    is_ours = os.environ.get("CONDBERN_GRADING", "") not in ("", "check")
    return is_ours or os.environ.get("NBGRADER_EXECUTION") == "autograde"


def _student_frame(text: str, file: str) -> FrameType | None:
    """Return the student's frame, if NumPy or SciPy gave it the warning that is being shown."""
    packages = []  # of the frames from the warning's source to the student's code
    frame: FrameType | None = sys._getframe(2)
    while frame and _package_of(frame) in _LIBRARIES:
        if _package_of(frame) not in ("warnings", "_py_warnings"):
            packages.append(_package_of(frame))
        frame = frame.f_back
    # Some warnings point one frame too far out, at the runner that called the student's function.
    is_at_runner = Path(file).parent == Path(_explain.__code__.co_filename).parent
    if frame is None or not (file == frame.f_code.co_filename or is_at_runner):
        return None
    is_theirs = packages[0] in ("numpy", "scipy") if packages else _WORDS_OF_NUMPY.search(text)
    return frame if is_theirs else None


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _explain(warning: str, file: str, line: int) -> str:
    code = linecache.getline(file, line).strip()
    place = f"Line {line} of your code ({code})" if code else f"Line {line} of your code"
    advice = [text for words, text in ADVICE.items() if words in warning]
    advice.append(f"The library says: {' '.join(warning.split())}")
    return (
        f"{place} uses something that is deprecated: later versions of NumPy or SciPy refuse it, "
        f"or will.\n{advice[0]}"
    )

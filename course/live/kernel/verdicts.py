"""Put an exception into words, with the lines of the page's cells and none of the libraries'.

`session` sends the result to the page, where `scripts/results.js` shows it.
"""

import traceback
from collections.abc import Mapping
from typing import NamedTuple, TypedDict

from condbern.teaching import CheckFailed
from course.live.kernel.advice import advice_for
from course.live.kernel.request import Request
from course.live.kernel.screen import EndlessOutput
from course.live.kernel.wheels import Unavailable

# These limits keep a verdict short enough to read.
MAX_PLACES = 6
MAX_MESSAGE_CHARACTERS = 4000
MAX_LINE_CHARACTERS = 200
MAX_CAUSES = 10
NO_PANDAS = (
    "This site cannot supply pandas. Use NumPy instead, or download your work and go on in Jupyter."
)


class Verdict(TypedDict):
    """How a run ended. Students' browsers store these, so the keys must not change."""

    state: str  # "stopped", "failed" or "error"
    name: str  # the exception's class
    message: str
    where: list[str]  # the lines that led to it, innermost first
    line: int | None  # the innermost of those in the cell that was run


class Place(NamedTuple):
    cell: str
    line: int


def verdict_for_error(error: BaseException, request: Request, later: list[str]) -> Verdict:
    """Return the verdict on a request that raised `error`. The page can fetch `later`."""
    sources = request.sources()
    own = request.cell.name
    places = _places(error, sources)
    # A check may have turned the reader's exception into a failure of its own.
    cause = error.__cause__ or error.__context__
    if cause is not None and _first_line_in(own, places) is None:
        places_of_cause = _places(cause, sources)
        if _first_line_in(own, places_of_cause) is not None:
            places = places_of_cause

    # A handout's check is a function, and the line that calls it would tell the reader nothing.
    calls = [place for place in places if place.cell == request.check.name][1:]
    places = [place for place in places if place not in calls]

    where = []
    for cell, line in places[:MAX_PLACES]:
        label = "your code" if cell == own else cell
        where.append(f"Line {line} of {label}: {_text_of_line(sources[cell], line)}")
    errors = _with_causes(error)
    state, message = _state_and_message(errors, later)
    advice = "" if state == "stopped" else advice_for(errors)
    return Verdict(
        state=state,
        name=type(error).__name__,
        message=f"{message[:MAX_MESSAGE_CHARACTERS]}\n{advice}".strip(),
        where=where,
        line=_first_line_in(own, places),
    )


def _with_causes(error: BaseException) -> list[BaseException]:
    """Return an error, and those that led to it. A check may wrap the reader's error in its own."""
    errors = [error]
    while len(errors) < MAX_CAUSES and (cause := errors[-1].__cause__ or errors[-1].__context__):
        errors.append(cause)
    return errors


def _state_and_message(errors: list[BaseException], later: list[str]) -> tuple[str, str]:
    error = errors[0]
    name = type(error).__name__
    if isinstance(error, KeyboardInterrupt):
        return "stopped", ""
    if isinstance(error, EndlessOutput):
        return "error", str(error)
    # A check that lacks a module has not judged the answer.
    for cause in errors if isinstance(error, CheckFailed) else [error]:
        if isinstance(cause, Unavailable):
            return "error", str(cause)
        if isinstance(cause, ModuleNotFoundError):
            return "error", _explain_missing(cause, later)
    if isinstance(error, CheckFailed):
        return "failed", str(error)
    if isinstance(error, SyntaxError):
        return "error", f"{name}: {error.msg}"
    if isinstance(error, NotImplementedError) and not error.args:
        return "error", f"{name}: this code is not written yet. Replace that line by your answer."
    summary = traceback.TracebackException.from_exception(error, limit=0)
    return "error", "".join(summary.format_exception_only()).strip()


def _explain_missing(error: ModuleNotFoundError, later: list[str]) -> str:
    if error.name == "pandas":
        return f"ModuleNotFoundError: {NO_PANDAS}"
    packages = ", ".join(["NumPy", "SciPy", *later, "condbern"])
    available = f"This page has {packages} and the standard library."
    return f"ModuleNotFoundError: there is no module {error.name!r}. {available}"


def _places(error: BaseException, sources: Mapping[str, str]) -> list[Place]:
    """Return the traceback's lines that are in cells, innermost first and without repeats."""
    # An endless recursion can have a million frames, so the repeats are dropped at once.
    last_depths = {
        (frame.f_code.co_filename, line): depth
        for depth, (frame, line) in enumerate(traceback.walk_tb(error.__traceback__))
    }
    places = [Place(*place) for place in sorted(last_depths, key=last_depths.__getitem__)]
    if isinstance(error, SyntaxError):
        places.append(Place(error.filename or "", error.lineno or 1))
    return list(dict.fromkeys(place for place in reversed(places) if place.cell in sources))


def _first_line_in(cell: str, places: list[Place]) -> int | None:
    for place in places:
        if place.cell == cell:
            return place.line
    return None


def _text_of_line(source: str, number: int) -> str:
    lines = source.split("\n")
    if number > len(lines):
        return ""
    return lines[number - 1].strip()[:MAX_LINE_CHARACTERS]

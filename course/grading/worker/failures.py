"""Turn the exception that ended a test in `attempt` into a reply that a student may read.

If the test itself raised the exception, the answer is wrong, and the test's message is shown. If
the student's code raised it, the reply gives the line. During a hidden test it then leaves out the
exception's text, because the student's code could have copied the test into it.
"""

import base64
import builtins
import contextlib
import io
import linecache
import traceback

from condbern.teaching.checks import CheckFailed

from .protocol import Reply

MAX_MESSAGE_CHARACTERS = 2000
MAX_LINE_CHARACTERS = 200
MAX_PLOT_BYTES = 500_000
PLOT_DPI = 110
# A student's cells are compiled under file names such as "<cell 7>".
STUDENT_FILE_PREFIX = "<cell "
# The checks add a note to an exception, which begins like this, to say how they called the answer.
CALL_NOTE_PREFIX = "The call was "
# This module stops an answer that calls a library function which it was meant to write itself.
SHORTCUT_MODULE = "condbern.teaching.checks._shortcuts"


def explain(error: BaseException, hidden: bool) -> Reply:
    """Return the reply for an exception. `hidden` says whether the test is secret."""
    chain = with_causes(error)
    if any(isinstance(link, MemoryError) for link in chain):
        return {"kind": "memory"}
    if any(isinstance(link, NotImplementedError) for link in chain):
        return {"kind": "unwritten"}
    for link in reversed(chain):
        place = _student_line(link)
        if place and not _is_forbidden_shortcut(link):
            return {"kind": "error", "message": _describe_student_error(link, place, hidden)}
    if isinstance(error, AssertionError):
        message = f"{error}" or "The answer is not the one expected."
    else:
        message = f"{type(error).__name__}: {error}"
    return {"kind": "failed", "message": _shorten(message), "plot": _plot(error)}


def with_causes(error: BaseException) -> list[BaseException]:
    """Return the exception, then the one that caused it, and so on."""
    chain = [error]
    while True:
        cause = chain[-1].__cause__ or chain[-1].__context__
        if not cause or cause in chain:
            return chain
        chain.append(cause)


def _describe_student_error(error: BaseException, place: str, hidden: bool) -> str:
    headline = _built_in_type_name(error)
    if not hidden:
        # A SyntaxError's `msg` is its text without the file and the line, which `place` gives.
        headline += f": {getattr(error, 'msg', None) or error}"
    lines = [_shorten(headline), place]
    # Only the last note can be the check's. Any before it came from the student's code.
    notes = getattr(error, "__notes__", [])
    if notes and str(notes[-1]).startswith(CALL_NOTE_PREFIX):
        lines.append(_shorten(notes[-1]))
    return "\n".join(lines)


def _built_in_type_name(error: BaseException) -> str:
    """Name the nearest built-in class, since the name of a student's class could be any text."""
    for kind in type(error).__mro__:
        if vars(builtins).get(kind.__name__) is kind:
            return str(kind.__name__)
    return "BaseException"


def _student_line(error: BaseException) -> str:
    """Return where in the student's code the error arose, or "" if it arose outside that code."""
    frames = traceback.walk_tb(error.__traceback__)
    places = [(frame.f_code.co_filename, line) for frame, line in frames]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno or 1))
    for filename, line in reversed(places):
        if filename.startswith(STUDENT_FILE_PREFIX) and filename in linecache.cache:
            code = linecache.getline(filename, line).strip()[:MAX_LINE_CHARACTERS]
            return f"{filename.strip('<>')}, line {line}: {code}"
    # Code that a student built with exec() is still the student's.
    if any(filename == "<string>" for filename, _ in places):
        return "code run by exec or eval"
    return ""


def _is_forbidden_shortcut(error: BaseException) -> bool:
    """Return whether a check raised the error, from inside the student's function."""
    innermost_frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
    return innermost_frame.f_globals.get("__name__") == SHORTCUT_MODULE


def _plot(error: BaseException) -> str:
    """Return the plot of a failed check as a PNG in base 64, or "" if there is none."""
    png = io.BytesIO()
    with contextlib.suppress(Exception):  # the message matters more than its plot
        figure = error.figure() if isinstance(error, CheckFailed) else None
        if figure:
            figure.savefig(png, format="png", dpi=PLOT_DPI, facecolor="white", transparent=False)
    if png.tell() >= MAX_PLOT_BYTES:
        return ""
    return base64.b64encode(png.getvalue()).decode()


def _shorten(text: str) -> str:
    return text if len(text) <= MAX_MESSAGE_CHARACTERS else text[:MAX_MESSAGE_CHARACTERS] + " …"

"""Explain the errors and warnings that come from running in a browser, and say what to write.

`verdicts` adds these words to an error's message, and `screen` adds them to a warning.
"""

import re

INTEGERS = "In the browser, NumPy's default integers and all indices have 32 bits, not 64."
MEMORY = (
    "The code needs more memory than this page allows, which is about 180 MB. Look for a loop that "
    "never ends and keeps adding to a list, or for an array that is far too large. If you need so "
    "many numbers, work on them in smaller batches."
)
RECURSION = (
    "Calls can be nested about 3000 deep in this page, or 1500 deep with a cache. Check that the "
    "recursion reaches its base case. If it must go deeper, use a loop, or fill the cache from the "
    "smallest argument upwards."
)
PARALLEL = (
    "This page cannot start threads or other processes. Use a plain loop, or NumPy's operations on "
    "whole arrays."
)
KEYBOARD = "The keyboard is not available in this page. Put the value in your code instead."
# Pyodide gives this error to code that opens the keyboard by its number, as in `open(0)`.
NO_KEYBOARD = "[Errno 29] I/O error"
# Python 3.12 says only this when there is no memory left for another call.
NO_ROOM_FOR_CALL = "error return without exception set"
NO_THREADS = re.compile(
    r"can't start new thread|does not support processes|'_multiprocessing'|'_posixshmem'"
)
# Each pattern finds the words of NumPy, SciPy or Python. The first that matches gives the advice.
INTEGER_ADVICE = {
    r"[Cc]annot cast .*dtype\('(u?int64|uint32)'\) to dtype\('int32'\)"
    r"|dtype mismatch, expected .* but got '(unsigned )?long long'|could not parse sorter": (
        "Functions such as rng.integers still return 64 bits. Convert the counts or indices with "
        ".astype(int), as in np.bincount(x.astype(int)). That works on every computer. If the "
        "error comes from SciPy's rvs, give it the argument random_state=rng instead."
    ),
    r"(high|low) is out of bounds for int32": (
        "They end at 2**31 - 1, about 2.1 billion. For larger values, write "
        "rng.integers(low, high, dtype=np.int64)."
    ),
    r"lam value too large|out of bounds for long": (
        "The functions np.random.poisson and the like end at 2**31 - 1, about 2.1 billion. The "
        "methods of a generator go further: write rng.poisson(lam), or give SciPy's rvs the "
        "argument random_state=rng."
    ),
    r"too large to convert to C (long|ssize_t|int)\b|out of bounds for int32"
    r"|into an index-sized integer": (
        "They end at 2**31 - 1, about 2.1 billion, and so does the length of a list or a range. "
        "Make the array with dtype=np.int64 or dtype=float, as in np.arange(n, dtype=np.int64). "
        "Python's own int, as in int(x), has no limit."
    ),
    r"array is too big|Maximum allowed (dimension|size) exceeded|iterator is too large"
    r"|(broadcast|array) dimensions too large|dimensions are too large|invalid dims: array size": (
        "An array of this size cannot be made here. Use a smaller one, or work in batches."
    ),
    r"overflow encountered in (scalar (add|subtract|multiply|power|negative)|cast)"
    r"|invalid value encountered in cast": (
        "If these numbers are integers, the result is wrong beyond 2**31 - 1, about 2.1 billion. "
        "Use dtype=np.int64 or .astype(np.int64), or Python's own int(x), which has no limit."
    ),
}


def integer_advice(message: str) -> str:
    """Return advice if the message of an error or a warning points to 32-bit integers, or ""."""
    for pattern, advice in INTEGER_ADVICE.items():
        if re.search(pattern, message):
            return f"{INTEGERS} {advice}"
    return ""


def advice_for(errors: list[BaseException]) -> str:
    """Return advice on the first of an error and its causes that has any, or ""."""
    for error in errors:
        if isinstance(error, MemoryError):
            return MEMORY
        if isinstance(error, RecursionError):
            return RECURSION
        if message_of(error) == NO_ROOM_FOR_CALL:
            return f"{MEMORY} A recursion that never reaches its base case also fills the memory."
        if message_of(error) == NO_KEYBOARD:
            return KEYBOARD
        if NO_THREADS.search(message_of(error)):
            return PARALLEL
        if advice := integer_advice(message_of(error)):
            return advice
    return ""


def message_of(error: BaseException) -> str:
    """Return an error's message. A reader's own class of error may fail to give one."""
    try:
        return str(error)
    except Exception:
        return ""

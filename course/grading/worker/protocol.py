"""The messages between the grader and a worker. Each is one line of JSON.

The grader sends `Settings`, and the worker answers `{}` when it is ready. After that the grader
sends a `Job` for each test, and the worker answers with a `Reply`.
"""

from typing import NotRequired, TypedDict

MAX_REPLY_BYTES = 3_000_000

# The name of a cell, and the index of one of its top-level statements.
StatementAddress = tuple[str, int]


class Settings(TypedDict):
    """What applies to every job."""

    start_method: str  # "fork" or "spawn", as in `multiprocessing`
    scratch_folders: list[str]  # to be emptied before each job
    seconds: float
    memory_bytes: int


class Job(TypedDict):
    """One test on one answer. `test` and `token` are removed before the student's code runs."""

    test: NotRequired[str]  # bytecode, marshalled and in base 64
    token: NotRequired[str]  # random text that a reply must repeat for a pass to count
    hidden: bool  # whether the test is secret
    as_student: bool  # whether a deprecation fails, as it does in a student's own check
    shares_variables: bool  # whether the test runs among the student's variables, as in a notebook
    sources: dict[str, str]  # the code of each cell, by its name
    given: list[StatementAddress]  # the book's code, which the test may use
    program: list[StatementAddress]  # the student's code
    names: list[str]  # what the test takes from the student's code


class Reply(TypedDict):
    """How a job ended."""

    kind: str  # a key of `runner.CAUSES`
    message: NotRequired[str]
    plot: NotRequired[str]  # a PNG in base 64
    token: NotRequired[str]
    # Why the student's own Python may not have had the test's error, and may not have had the
    # error of a statement that was skipped before the test.
    difference: NotRequired[str]
    earlier_difference: NotRequired[str]

"""Run one test on one answer, in a child process of `supervisor` that is then thrown away.

The student's statements and the test get separate namespaces. Only the names that the exercise asks
for are copied from the first to the second, so a student cannot redefine what the test calls.
"""

import __future__

import ast
import asyncio
import base64
import contextlib
import json
import linecache
import marshal
import os
import sys
from collections.abc import Iterator
from multiprocessing.connection import Connection
from types import CodeType, ModuleType
from typing import Any

from .differences import (
    OTHER_PANDAS,
    difference_behind,
    missing_optional_package,
    record_chained_assignments,
)
from .environment import behave_like_a_notebook, limit_resources, seed_generators
from .failures import explain, with_causes
from .guard import Guard
from .protocol import Job, Reply, Settings, StatementAddress

LAZY_ANNOTATIONS = "from __future__ import annotations"


def attempt(job: Job, settings: Settings, pipe: Connection) -> None:
    """Run the job, send the reply to the supervisor, and end this process."""
    behave_like_a_notebook(job["as_student"])
    limit_resources(settings["memory_bytes"])
    pipe.send_bytes(b"")  # the supervisor starts the clock
    # These are looked up first, because the student's code could replace them.
    encode, exit_now = json.JSONEncoder().encode, os._exit
    pipe.send_bytes(encode(_run_test(job)).encode())
    exit_now(0)  # without waiting for any thread that the student started


def _run_test(job: Job) -> Reply:
    token = job.pop("token")
    test = marshal.loads(base64.b64decode(job.pop("test")))
    test_namespace: dict[str, Any] = {"__name__": "__main__"}
    # Libraries such as `dataclasses` and `pickle` look for a notebook's names in this module.
    sys.modules["__main__"] = ModuleType("__main__")
    student_namespace = vars(sys.modules["__main__"])
    _forget_worker_modules()
    seed_generators()

    given_errors = _execute(job["given"], job["sources"], test_namespace)
    if given_errors:
        return explain(given_errors[0], hidden=False)
    guard = Guard()
    warned = record_chained_assignments()
    errors = _execute(job["program"], job["sources"], student_namespace)

    def failure(reply: Reply, error: BaseException | None = None) -> Reply:
        code = "\n".join(job["sources"].values())
        earlier = (difference_behind(with_causes(skipped), code) for skipped in errors)
        reply["earlier_difference"] = next(filter(None, earlier), "")
        if reply["kind"] == "error" and not reply["earlier_difference"]:
            reply["earlier_difference"] = missing_optional_package(_statements_of(job))
        difference = difference_behind(with_causes(error), code) if error else ""
        reply["difference"] = difference or (OTHER_PANDAS if warned else "")
        return reply

    missing = [name for name in job["names"] if name not in student_namespace]
    if missing and errors:
        return failure(explain(errors[0], job["hidden"]))
    if missing:
        return {"kind": "missing", "message": ", ".join(missing)}

    test_namespace.update({name: student_namespace[name] for name in job["names"]})
    if job["shares_variables"]:
        student_namespace.update(test_namespace)
        test_namespace = student_namespace
    # A trace function that the student's code left could watch the test, or alter it.
    sys.settrace(None)
    sys.setprofile(None)
    if changed := guard.find_change():
        return {"kind": "tampering", "message": changed}
    try:
        exec(test, test_namespace)
    except BaseException as error:
        # A helper that failed to load is the real cause of a NameError.
        cause = errors[0] if errors and isinstance(error, NameError) else error
        return failure(explain(cause, job["hidden"]), error)
    if changed := guard.find_change():
        return {"kind": "tampering", "message": changed}
    return {"kind": "passed", "token": token}


def _statements_of(job: Job) -> Iterator[ast.stmt]:
    """Yield those of the student's statements that parse."""
    program = {(cell, index) for cell, index in job["program"]}
    for cell, source in job["sources"].items():
        with contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            for index, statement in enumerate(ast.parse(source).body):
                if (cell, index) in program:
                    yield statement


def _forget_worker_modules() -> None:
    """Make an import of this package load a new copy, and not the one that judges the answer."""
    for name in list(sys.modules):
        if name.partition(".")[0] == __package__:
            del sys.modules[name]


def _execute(
    program: list[StatementAddress], sources: dict[str, str], namespace: dict[str, Any]
) -> list[BaseException]:
    """Run the statements, continuing after any error, and return the errors."""
    parsed_cells: dict[str, list[ast.stmt]] = {}
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    # Each statement is compiled alone, so that import would not reach the others.
    if any(LAZY_ANNOTATIONS in sources[cell] for cell, _ in program):
        flags |= __future__.annotations.compiler_flag

    def compile_statement(cell: str, index: int) -> CodeType:
        filename, source = f"<{cell}>", sources[cell]
        if cell not in parsed_cells:
            # This lets `failures` quote the line on which an error arose.
            lines = source.splitlines(keepends=True)
            linecache.cache[filename] = (len(source), None, lines, filename)
            parsed_cells[cell] = ast.parse(source, filename).body
        statement = ast.Module([parsed_cells[cell][index]], [])
        code: CodeType = compile(statement, filename, "exec", flags)
        return code

    while True:
        failed, errors = [], []
        for cell, index in program:
            try:
                # The value is None, unless the statement has `await`.
                if coroutine := eval(compile_statement(cell, index), namespace):
                    asyncio.run(coroutine)
            except BaseException as error:
                failed.append((cell, index))
                errors.append(error)
        # A cell that was moved above the one that it needs can succeed at a second try.
        made_progress = len(failed) < len(program)
        if not (made_progress and any(type(error) is NameError for error in errors)):
            return errors
        program = failed

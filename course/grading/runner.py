"""Start worker processes, send them tests to run, and read their replies.

`grade_notebook` and `model_answers` ask a `Runner` for a `Worker`. The process at the other end is
`worker/supervisor.py`, and `worker/protocol.py` describes the messages. Students' code runs there,
so every reply is checked before it is believed.
"""

import base64
import contextlib
import json
import marshal
import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from course.grading import sandbox
from course.grading.worker import supervisor
from course.grading.worker.protocol import MAX_REPLY_BYTES, Job, Settings
from course.lms.files import MEGABYTE
from course.project import CourseError
from course.slicing.statements import Statement

# macOS cannot fork safely once its system libraries are loaded, and Windows cannot fork at all.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
START_UP_SECONDS = 120  # to import the libraries, even on a slow and busy machine
MAX_MESSAGE_CHARACTERS = 3000
MAX_LOG_CHARACTERS = 2000
BASE_64 = re.compile(r"[A-Za-z0-9+/=]*")
# The ways in which a test can end, each with the words that the instructor and the student read.
CAUSES = {
    "passed": "passed",
    "failed": "wrong answer",
    "error": "error",
    "unwritten": "not written yet",
    "missing": "not found",
    "tampering": "changes a library",
    "timeout": "out of time",
    "memory": "out of memory",
    "crash": "crash",
}


@dataclass(frozen=True)
class Limits:
    """The time and the memory that one test may use."""

    seconds: float = 60
    megabytes: int = 2000


@dataclass(frozen=True)
class Outcome:
    """How one test ended."""

    kind: str  # a key of `CAUSES`
    message: str = ""
    plot: str = ""  # a PNG in base 64
    difference: str = ""  # `worker.protocol.Reply` explains these two
    earlier_difference: str = ""

    def describe(self, limits: Limits) -> str:
        """Return the explanation for the student, which is "" for a pass."""
        explanations = {
            "unwritten": "The code is as it was handed out, or still raises NotImplementedError.",
            "missing": f"Nothing in the notebook defines {self.message}; keep the names given.",
            "tampering": f"The code replaces {self.message}, which the tests rely on.",
            "timeout": (
                f"Stopped after {limits.seconds:g} seconds. Is there a loop that never ends?"
            ),
            "memory": f"Stopped on asking for more than {limits.megabytes:,} MB of memory.",
            "crash": f"Python stopped before the test had finished ({self.message or 'no reply'}).",
        }
        return explanations.get(self.kind, self.message)


class Stopped(Exception):
    """Grading was interrupted, so whatever was running has no result."""


class Runner:
    """Makes workers, and stops them all when its `with` block ends. Threads may share it.

    With `isolate`, the workers run in a sandbox, from which the paths in `private` are hidden.
    """

    def __init__(self, limits: Limits, *, isolate: bool, private: list[Path]) -> None:
        self.limits = limits
        self.stopped = False
        self.running: set[subprocess.Popen[bytes]] = set()
        self._temporary = tempfile.TemporaryDirectory(prefix="grading-", ignore_cleanup_errors=True)
        self._code_folder = Path(self._temporary.name)
        sandbox.copy_worker_code(self._code_folder)
        self._isolated = sandbox.isolated(self._code_folder, private) if isolate else None

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self._temporary.cleanup()

    def stop(self) -> None:
        """Kill every worker. The threads that were using them get `Stopped`."""
        self.stopped = True
        for process in list(self.running):
            _kill(process)

    @contextlib.contextmanager
    def worker(self) -> Iterator["Worker"]:
        """Provide a worker for one notebook. Its process starts when it is first needed."""
        with tempfile.TemporaryDirectory(prefix="student-", ignore_cleanup_errors=True) as scratch:
            launch = self._isolated or sandbox.unisolated(self._code_folder, Path(scratch))
            worker = Worker(self, launch, Path(scratch))
            try:
                yield worker
            finally:
                worker.close()


class Worker:
    """The grader's connection to one worker process, which runs one test at a time."""

    def __init__(self, runner: Runner, launch: sandbox.Launch, scratch: Path) -> None:
        self.runner = runner
        self.launch = launch
        self.scratch = scratch
        self.process: subprocess.Popen[bytes] | None = None

    def run(
        self,
        test: str,
        given: list[Statement],
        program: list[Statement],
        names: set[str],
        *,
        hidden: bool,
        as_student: bool = False,
        shares_variables: bool = False,
    ) -> Outcome:
        """Run the code `test` after `given`, on the values that `program` gives to `names`.

        If the test is `hidden`, the text of an error in the student's code is withheld. With
        `as_student`, a deprecation is a failure. With `shares_variables`, the student's functions
        see the test's variables.
        """
        process = self.process or self.start()
        token = secrets.token_hex(16)
        # Only bytecode is sent, so the test's text is nowhere for a student's code to find.
        # `optimize=0` keeps the test's assertions, even if Python was started with -O.
        bytecode = marshal.dumps(compile(test, "<test>", "exec", optimize=0))
        job = Job(
            test=base64.b64encode(bytecode).decode(),
            sources={statement.cell: statement.source for statement in given + program},
            given=[(statement.cell, statement.index) for statement in given],
            program=[(statement.cell, statement.index) for statement in program],
            names=sorted(names),
            hidden=hidden,
            as_student=as_student,
            shares_variables=shares_variables,
            token=token,
        )
        # The worker applies the time limit itself. This one is for a worker that has hung.
        seconds = supervisor.CLOCK_FACTOR * self.runner.limits.seconds + START_UP_SECONDS
        outcome = _read_reply(self._request(process, job, seconds) or {}, token)
        if outcome is None:
            self.close()  # the next test gets a new process
            return Outcome("crash")
        return outcome

    def start(self) -> subprocess.Popen[bytes]:
        """Start the process and wait until it is ready. A sandbox ends with the calling thread."""
        settings = Settings(
            start_method=START_METHOD,
            scratch_folders=self.launch.scratch_folders,
            seconds=self.runner.limits.seconds,
            memory_bytes=self.runner.limits.megabytes * MEGABYTE,
        )
        with tempfile.TemporaryFile() as log:
            process = subprocess.Popen(
                self.launch.command,
                env=self.launch.environment,
                cwd=self.scratch,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                # Ctrl-C must reach the grader alone, or it would be recorded as a student's crash.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self.process = process
            self.runner.running.add(process)
            if self._request(process, settings, START_UP_SECONDS) is None:
                log.seek(0)
                output = log.read().decode(errors="replace")[-MAX_LOG_CHARACTERS:]
                raise CourseError(f"the process that runs students' code did not start:\n{output}")
        return process

    def close(self) -> None:
        """End the process, if one is running."""
        process, self.process = self.process, None
        if process:
            _kill(process)
            self.runner.running.discard(process)
            with contextlib.suppress(OSError), process:
                pass  # leaving the block closes the pipes, and waits for the process

    def _request(
        self, process: subprocess.Popen[bytes], message: Job | Settings, seconds: float
    ) -> dict[str, Any] | None:
        """Send a message and return the reply, or None if no readable reply comes in time."""
        assert process.stdin and process.stdout
        watchdog = threading.Timer(seconds, _kill, [process])
        watchdog.daemon = True
        watchdog.start()
        reply = None
        with contextlib.suppress(OSError, ValueError, RecursionError):
            if not self.runner.stopped:
                process.stdin.write(json.dumps(message).encode() + b"\n")
                process.stdin.flush()
                # The supervisor encodes the reply again, which can make it longer.
                reply = json.loads(process.stdout.readline(2 * MAX_REPLY_BYTES))
        watchdog.cancel()
        if self.runner.stopped:
            raise Stopped
        return reply if isinstance(reply, dict) else None


def _read_reply(reply: dict[str, Any], token: str) -> Outcome | None:
    """Return the outcome that a reply reports, or None if the reply cannot be genuine."""
    kind = str(reply.get("kind"))
    if kind == "passed":
        return Outcome("passed") if reply.get("token") == token else None
    if kind not in CAUSES:
        return None

    def text(key: str) -> str:
        # JSON can hold half of a surrogate pair, which could not be written to a file later.
        return (
            str(reply.get(key) or "").encode("utf-8", "replace").decode()[:MAX_MESSAGE_CHARACTERS]
        )

    plot = str(reply.get("plot", ""))
    plot = plot if BASE_64.fullmatch(plot) else ""
    return Outcome(kind, text("message"), plot, text("difference"), text("earlier_difference"))


def _kill(process: subprocess.Popen[bytes]) -> None:
    """Kill a worker, and everything that it has started."""
    if process.poll() is None:
        supervisor.kill_descendants(process.pid)
        if sys.platform != "win32":  # the worker leads a group, which also holds any orphans
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()

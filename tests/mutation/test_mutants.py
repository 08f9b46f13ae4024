"""Every mutant of a model answer fails its hidden test, or is listed in harmless.toml.

The long run needs CONDBERN_LONG=1 and a Unix; with -s it prints each exercise's score.
"""

import os
import signal
import sys
import time
import tomllib
import warnings
from collections import Counter
from pathlib import Path

import pytest

from tests.mutation.mutants import mutants
from tests.test_exercises import GRADED, namespace_with

HARMLESS = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text(encoding="utf-8"))
NAMES = [f"set_{s.number}-{e.id}" for s, e in GRADED]
MAX_BYTES = 2**31


def verdict(test, namespace, code, seconds):
    """Mark one mutant in a forked process, which a limit on its processor time may end."""
    if not (child := os.fork()):
        try:
            if sys.platform == "linux":
                import resource

                resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))
            warnings.simplefilter("ignore")
            signal.setitimer(signal.ITIMER_PROF, seconds)
            exec(code, namespace)
            exec(test, dict(namespace))  # a copy, so that the answer cannot see the test's names
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return {0: "survived", 1: "failed"}.get(status, "ran away")


@pytest.mark.skipif(not os.environ.get("CONDBERN_LONG"), reason="set CONDBERN_LONG=1")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(("exercise_set", "exercise"), GRADED, ids=NAMES)
def test_only_harmless_mutants_survive(exercise_set, exercise, monkeypatch):
    monkeypatch.setenv("CONDBERN_GRADING", "1")
    test, start = exercise.code["grading"], time.process_time()
    exec(test, namespace_with(exercise_set, exercise, exercise.answer))
    seconds = 0.2 + 2.5 * (time.process_time() - start)
    # In a project, the earlier answers that are run depend on this one.
    namespace = namespace_with(
        exercise_set, exercise, exercise.answer if exercise_set.is_chained else ""
    )
    assert verdict(test, namespace, exercise.answer, seconds) == "survived"
    verdicts = [
        (name, verdict(test, namespace, code, seconds)) for name, code in mutants(exercise.answer)
    ]
    key = f"set_{exercise_set.number}-{exercise.id}"
    print(key, dict(Counter(outcome for _, outcome in verdicts)))
    listed = HARMLESS.get(key, {}).keys()
    assert {name for name, outcome in verdicts if outcome == "survived"} <= listed
    assert listed <= {name for name, _ in verdicts}, "the record lists a mutant that is gone"


def test_the_kinds_of_mutant():
    assert [name for name, _ in mutants("while n < m:\n    n += 1")] == [
        "one pass: while n < m:",
        "while n <= m:",
        "while n > m:",
        "n -= 1",
        "dropped: n += 1",
        "n += 2",
        "n += 0",
    ]

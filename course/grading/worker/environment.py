"""Prepare the process in which `attempt` runs an answer: its built-ins, limits and random seeds."""

import builtins
import contextlib
import os
import random
import sys
import warnings
from typing import NoReturn

import matplotlib.pyplot as plt
import numpy as np

MAX_FILE_BYTES = 100_000_000  # for any one file that a student's code writes
STANDARD_STREAMS = (0, 1, 2)  # the descriptors of input, output and errors


def behave_like_a_notebook(as_student: bool) -> None:
    """Supply the built-ins that Jupyter would, but show nothing and never wait for input."""

    def do_nothing(*arguments: object, **keywords: object) -> None:
        return None

    def refuse_input(*arguments: object) -> NoReturn:
        raise EOFError("input() cannot be answered during grading")

    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in STANDARD_STREAMS:
        os.dup2(null, descriptor)
    warnings.simplefilter("ignore")
    # The checks then leave the time limit to the grader. With "1" they also allow deprecations.
    os.environ["CONDBERN_GRADING"] = "check" if as_student else "1"
    vars(builtins).update(
        display=do_nothing, breakpoint=do_nothing, input=refuse_input, exit=sys.exit, quit=sys.exit
    )
    vars(builtins)["get_ipython"] = do_nothing  # as IPython's own function does outside a session
    vars(plt).update(show=do_nothing, pause=do_nothing)


def limit_resources(memory_bytes: int) -> None:
    """Make Linux refuse a huge allocation at once. Elsewhere only the supervisor limits memory."""
    if sys.platform == "linux":
        import resource

        limits = {
            resource.RLIMIT_DATA: memory_bytes,
            resource.RLIMIT_FSIZE: MAX_FILE_BYTES,
            resource.RLIMIT_CORE: 0,
        }
        for which, limit in limits.items():
            with contextlib.suppress(ValueError):  # a lower limit is already in force
                resource.setrlimit(which, (limit, limit))


def seed_generators() -> None:
    """Seed every generator that code can reach without a seed, so that a result never varies."""
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    # An unseeded NumPy generator takes its seed from `randbits`, a private name. NumPy has no
    # public way to set that source, and a wrapper for `default_rng` would miss `PCG64()`,
    # `RandomState()` and the copies that libraries have imported. If NumPy changes this,
    # tests/grading/test_environment.py fails.
    # Successive generators still differ, which is how a check sees that `rng` was ignored.
    vars(np.random.bit_generator)["randbits"] = random.Random(1).getrandbits

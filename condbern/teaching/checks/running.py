"""The runners, which call a student's function and find the mistakes that need no statistics.

A runner is the first step of an exercise's test, and its result goes to a check. This module
decides which calls to make, with which sizes and seeds. `_calling` makes each call.
"""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from condbern._arguments import as_count
from condbern.teaching.checks import _latest_call, _randomness, _shapes
from condbern.teaching.checks._calling import SeededGenerator, call_once, name_of
from condbern.teaching.checks._draws import as_array
from condbern.teaching.checks._shapes import Shape
from condbern.teaching.checks._shortcuts import ShortcutWatch
from condbern.teaching.checks.failure import CheckFailed

# The probe is a small sample that shows whether a sampler ends and is repeatable. With it, a slow
# sampler has to make its full sample only once. It is a small fraction of the full sample.
MAX_PROBE_SIZE = 64
MIN_PROBE_SIZE = 4
DRAWS_PER_PROBE_DRAW = 16

# A sampler that makes only one batch of proposals fails in just some of its calls for one draw. So
# many such calls are made, but few enough to cost little beside the full sample.
DRAWS_PER_SINGLE_CALL = 100
MAX_SINGLE_CALLS = 200
# A call that uses this many random numbers for one draw is slow, and its batch is rarely too short.
LARGE_BATCH = 5000

# The time limits are multiples of `_time_limit.BASE_SECONDS`. That of a full sample grows by one
# for every DRAWS_PER_TIME_FACTOR draws, so that an answer made of plain loops has time to finish.
PROBE_TIME_FACTOR = 1
FUNCTION_TIME_FACTOR = 2
SAMPLE_TIME_FACTOR = 6
DRAWS_PER_TIME_FACTOR = 4000


def run_sampler(
    function: Callable[..., Any],
    *args: Any,
    size: int,
    seed: int = 0,
    shape: Shape | list[Shape] = None,
    allow_library: bool = False,
    forbid: Sequence[str] = (),
    calls: int | None = None,
    any_size: bool = True,
) -> Any:
    """Call ``function(*args, size, rng)`` and return its draws as an array.

    It fails if the function is not written yet, changes its arguments, takes a shortcut, ignores
    `rng`, does not end, or returns NaN or the wrong shape. Any other exception keeps its own
    traceback. An extra axis of length 1 is accepted, and so is an iterator such as ``zip(*pairs)``.

    The function is called once in full, and twice for at most 64 draws to see that it is
    repeatable. It is also asked for 2 and 3 draws, and for a single draw once for every 100 of
    `size`, up to 200 times. This finds a sampler that makes one batch of proposals, and no more
    when too few of them are accepted.

    Parameters
    ----------
    function : function
        The student's sampler.
    *args
        Its parameters. Lists, dicts, arrays and other containers are passed as copies.
    size, seed : int
        The number of draws, and the seed of `rng`.
    shape : tuple or list of tuples, optional
        The shape of the *whole* result: ``(size, 2)`` for points, ``(size + 1, N)`` for a path,
        ``(3, size)`` for draws along axis 1. By default, anything with `size` draws along axis 0.
        A list means that the function returns a tuple, and gives the shape of each part:
        ``[(size,), ()]`` for draws and a count, ``[(size,), (size,)]`` for x and y.
    allow_library : bool
        Whether the function may call condbern's numerical modules. Functions and objects in `args`
        may always be used, so pass p and k rather than a law that can sample itself.
    forbid : sequence of str
        Other shortcuts: modules (``"scipy.stats"``, ``"heapq"``), functions
        (``"numpy.searchsorted"``), methods of the generator (``"rng.choice"``), and SciPy's laws
        (``"scipy.stats.truncnorm"``), of which only ``rvs``, ``ppf`` and ``isf`` are forbidden.
    calls : int, optional
        Make this many independent calls, and stack their results along a new first axis. It tests
        the law of a small sample, such as the first step of a chain.
    any_size : bool
        False if the function need not work for 1, 2 or 3 draws.

    Returns
    -------
    ndarray or tuple
        A tuple if `shape` is a list. A part of shape ``()`` is a Python number.

    Examples
    --------
    >>> def exponential(rate, n, rng):
    ...     return -np.log1p(-rng.random(n)) / rate
    >>> run_sampler(exponential, 2.0, size=1000, forbid=["rng.exponential"]).shape
    (1000,)
    """
    size = as_count("size", size)
    seed = as_count("seed", seed)
    is_tuple = isinstance(shape, list)
    shapes = shape if isinstance(shape, list) else [shape]
    sampler = _Sampler(function, args, ShortcutWatch(args, allow_library, forbid))
    name = name_of(function)
    global_state = _randomness.global_state()

    # The probe comes first, so that a loop with no end is stopped early.
    probe = _run_probe(sampler, size, seed, any_size)
    _randomness.require_global_generators_unused(name, global_state)

    full = sampler.run(size, seed, already_traced=True)
    parts = _shapes.as_parts(full.result, shapes, size, is_tuple)

    repeated = sampler.run(probe.size, seed, already_traced=True)
    _randomness.require_same_for_same_seed(probe.result, repeated.result)
    # A law with only one outcome has no need of rng.
    if _randomness.is_unused(full.rng, seed) and _shapes.draws_vary(parts[0], size):
        other = sampler.run(probe.size, seed + 1)
        _randomness.require_different_for_different_seeds(probe.result, other.result)

    if any_size and not probe.small_size_refused:
        _require_tiny_samples(sampler, parts, size, seed, is_tuple)

    if calls is not None:
        parts_by_call = []
        for call_seed in range(seed, seed + as_count("calls", calls, 1)):
            run = sampler.run(size, call_seed, already_traced=True)
            parts_by_call.append(_shapes.as_parts(run.result, shapes, size, is_tuple))
        parts = [as_array(part) for part in zip(*parts_by_call, strict=True)]

    # If a check fails next, it must name the call that made the full sample.
    _latest_call.remember(name, (*args, size), seed)
    # This is not done after every call, because it takes longer than many calls do.
    _randomness.require_global_generators_unused(name, global_state)
    results = tuple(part if part.ndim else part.item() for part in parts)
    return results if is_tuple else results[0]


class _Run(NamedTuple):
    """What one call returned, and the generator as the call left it."""

    result: Any
    rng: np.random.Generator


class _Sampler(NamedTuple):
    """A student's sampler with its parameters, ready to be called for any size and seed."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    watch: ShortcutWatch

    def run(self, size: int, seed: int, already_traced: bool = False) -> _Run:
        time_factor: float = PROBE_TIME_FACTOR
        if size > MAX_PROBE_SIZE:
            time_factor = SAMPLE_TIME_FACTOR + size / DRAWS_PER_TIME_FACTOR
        rng = self.watch.generator(seed)
        result = call_once(
            self.function,
            (*self.args, size),
            SeededGenerator(seed, rng),
            self.watch,
            time_factor=time_factor,
            already_traced=already_traced,
        )
        return _Run(result, rng)


class _Probe(NamedTuple):
    """The first sample. Its result is a copy, which later calls cannot change."""

    size: int
    result: Any
    small_size_refused: bool


def _run_probe(sampler: _Sampler, size: int, seed: int, any_size: bool) -> _Probe:
    """Ask for a small sample. If the sampler cannot give one, ask for the full size."""
    probe_size = size
    if any_size:
        probe_size = min(size, MAX_PROBE_SIZE, MIN_PROBE_SIZE + size // DRAWS_PER_PROBE_DRAW)
    try:
        result = copy.deepcopy(sampler.run(probe_size, seed).result)
    except CheckFailed:
        raise
    except Exception as error:
        # A sampler may refuse, on purpose, a size that the exercise never asks for.
        refused = isinstance(error, AssertionError | ValueError)
        result = copy.deepcopy(sampler.run(size, seed).result)
        return _Probe(size, result, small_size_refused=refused)
    return _Probe(probe_size, result, small_size_refused=False)


def _require_tiny_samples(
    sampler: _Sampler, full_parts: list[NDArray[Any]], size: int, seed: int, is_tuple: bool
) -> None:
    """Ask for 3 draws, for 2, and many times for 1, and check the shape of each result."""
    tiny_sizes = [3, 2, 1]
    if size <= max(tiny_sizes):
        return
    single_calls = min(1 + size // DRAWS_PER_SINGLE_CALL, MAX_SINGLE_CALLS)
    for index, tiny_size in enumerate(tiny_sizes + [1] * (single_calls - 1)):
        run = sampler.run(tiny_size, seed + index, already_traced=index >= len(tiny_sizes))
        shapes = [_shapes.resized(part.shape, size, tiny_size) for part in full_parts]
        _shapes.as_parts(run.result, shapes, tiny_size, is_tuple)
        if tiny_size == 1 and _randomness.has_used_at_least(LARGE_BATCH, run.rng, seed + index):
            break


def run_function(
    function: Callable[..., Any],
    *args: Any,
    allow_library: bool = False,
    seed: int | None = None,
    forbid: Sequence[str] = (),
    may_modify: bool = False,
    in_place: bool = False,
) -> Any:
    """Call ``function(*args)``, or ``function(*args, rng)`` if given a seed; return its result.

    It fails if the function is not written yet, changes its arguments, takes a shortcut or does not
    end. With a seed it is called twice, and must give the same result from `rng` alone.

    Parameters
    ----------
    function, *args, allow_library, forbid
        As in :func:`run_sampler`.
    seed : int, optional
        The seed of `rng`, for a random function.
    may_modify : bool
        Whether the function may change its arguments. It still gets copies, so it must return
        what it has changed.
    in_place : bool
        Whether it must change its first argument, and return that.

    Examples
    --------
    >>> run_function(lambda p: p / (1 - p), 0.75)
    3.0
    """
    watch = ShortcutWatch(args, allow_library, forbid)
    global_state = _randomness.global_state()

    def run() -> Any:
        generator = None
        if seed is not None:
            generator = SeededGenerator(seed, watch.generator(as_count("seed", seed)))
        return call_once(
            function,
            args,
            generator,
            watch,
            time_factor=FUNCTION_TIME_FACTOR,
            may_modify=may_modify,
            in_place=in_place,
        )

    result = run()
    if seed is not None:
        _randomness.require_global_generators_unused(name_of(function), global_state)
        _randomness.require_same_for_same_seed(result, run())
    return result


class _TooManyNumbers(BaseException):
    """Ends a call that has taken more random numbers than `random_cost` allows."""


def random_cost(
    function: Callable[..., Any], *args: Any, size: int, seed: int = 0, most: float = np.inf
) -> tuple[int, int]:
    """Count what ``function(*args, size, rng)`` takes from `rng`, as a measure of its cost.

    Numbers from a generator that the function makes for itself are not seen, and a method such as
    ``choice`` counts as more than one. So compare the costs of two inputs, with a wide margin.

    Parameters
    ----------
    function, *args, size, seed
        As in :func:`run_sampler`.
    most : float
        Stop the function once it has taken more numbers than this.

    Returns
    -------
    numbers, requests : int
        How many random numbers it took, and in how many calls to the methods of `rng`.

    Examples
    --------
    >>> random_cost(lambda n, rng: rng.random(n) + rng.normal(size=n), size=50)
    (100, 2)
    """
    numbers = requests = 0

    def with_counting(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            nonlocal numbers, requests
            drawn = method(*args, **kwargs)
            numbers += getattr(drawn, "size", 1)
            requests += 1
            if numbers > most:
                raise _TooManyNumbers
            return drawn

        return wrapper

    public_methods = [
        name
        for name, attribute in vars(np.random.Generator).items()
        if callable(attribute) and not name.startswith("_")
    ]
    rng = _randomness.generator_with_wrappers(as_count("seed", seed), public_methods, with_counting)
    with contextlib.suppress(_TooManyNumbers):
        call_once(
            function,
            (*args, as_count("size", size)),
            SeededGenerator(seed, rng),
            ShortcutWatch(args, allow_library=True, forbid=()),
            time_factor=FUNCTION_TIME_FACTOR,
            already_traced=True,  # No shortcut is forbidden here, so there is nothing to trace.
        )
    return numbers, requests

"""Randomised quasi-Monte Carlo draws from the conditional Bernoulli law (chapter 7).

The table sampler turns N uniform numbers into one draw. Give it points that are each uniform but
are spread evenly as a set, and every draw still has the exact law while their errors cancel.

The "sobol" scheme, for n draws:

1. Make n scrambled Sobol points in the cube [0, 1)^N.
2. Map each point to a draw with the table sampler.

The "array" scheme starts n draws, each with r = k ones to place. Then, for each coin i:

1. Sort the draws by their count r.
2. Scramble the first n van der Corput points again, and give them to the draws in that order.
3. In each draw, set x_i = 1 if its point is less than rho(r, i), and subtract x_i from r.
"""

from __future__ import annotations

import numpy as np
import scipy  # loads scipy.stats, which is slow, only on first use

from condbern._arguments import (
    Bools,
    Floats,
    Seed,
    as_count,
    as_generator,
    memory_size,
    require_memory,
)
from condbern.bernoulli.law import ConditionalBernoulli, require_law
from condbern.bernoulli.table import table_bytes

SCHEMES = ("sobol", "array")
BITS = 30
SEED_KEYWORD = "rng" if np.lib.NumpyVersion(scipy.__version__) >= "1.15.0" else "seed"


def rqmc_sample(
    law: ConditionalBernoulli, size: int, *, scheme: str = "sobol", rng: Seed = None
) -> Bools:
    """Make draws that each have the exact law and balance one another: shape (size, N).

    Their averages are unbiased. The rows are *not* independent, so take error bars from repeated
    calls, never from the spread within one. The draws are Booleans, so convert them with
    ``x.astype(float)`` before a product such as ``x.T @ x``.

    Both schemes build the table of the "dp" sampler, which takes O(k(N - k)) time and up to
    10 k(N - k) bytes. For 30,000 coins with k = 15,000, that is over 2 GB.

    Parameters
    ----------
    law : ConditionalBernoulli
    size : int
        A power of two, or 0. Other sizes would lose the balance, and are refused.
    scheme : {"sobol", "array"}
        "sobol" passes scrambled Sobol points to ``law.from_uniforms``. It is best for small N, and
        takes at most 21,201 coins that can vary. "array" sorts the draws by their remaining count
        before each coin. It takes any N whose table fits, and is best for sums over the coins.
    rng : Generator, int or None
        Passed through ``numpy.random.default_rng``.

    Examples
    --------
    >>> law = ConditionalBernoulli([0.5, 0.5], 1)
    >>> rqmc_sample(law, 64, rng=1).mean(axis=0).tolist()
    [0.5, 0.5]
    """
    require_law(law)
    size, rng = as_count("size", size), as_generator(rng)
    _require_scheme(scheme, law)
    _require_size(size, bytes_per_draw=len(law) * (36 if scheme == "sobol" else 2) + 64)
    if size == 0 or len(law._free) == 0:
        return law.sample(size, rng=rng)
    draw = _sobol_draws if scheme == "sobol" else _array_draws
    return draw(law, size, rng)


def _sobol_draws(law: ConditionalBernoulli, n: int, rng: np.random.Generator) -> Bools:
    # Sure coins get no coordinate, since the first coordinates are the most evenly spread.
    u = np.zeros((n, len(law)))
    u[:, law._free] = _sobol_points(n, len(law._free), rng)  # step 1
    return law.from_uniforms(u)  # step 2


def _array_draws(law: ConditionalBernoulli, n: int, rng: np.random.Generator) -> Bools:
    x, u = np.empty((len(law._free), n), dtype=bool), np.empty(n)
    r = np.full(n, law._free_k, np.min_scalar_type(law.k))  # small types sort faster
    for i, rho_i in enumerate(law._table.rho):
        order = np.argsort(r, kind="stable")  # step 1
        u[order] = _sobol_points(n, 1, rng)[:, 0]  # step 2
        x[i] = u < rho_i[r]  # step 3
        r -= x[i]
    return law._with_fixed(np.ascontiguousarray(x.T))


def _sobol_points(size: int, dimension: int, rng: np.random.Generator) -> Floats:
    """Return scrambled Sobol points. In one dimension these are the van der Corput points."""
    # SciPy spawns from a generator and does not advance it, so it gets a new one. An integer seed
    # would give other points before SciPy 1.15.
    seed = {SEED_KEYWORD: np.random.default_rng(int(rng.integers(2**63, dtype=np.int64)))}
    points: Floats = scipy.stats.qmc.Sobol(dimension, bits=BITS, **seed).random(size)
    # SciPy's points lie on a grid. A random offset within one cell makes each exactly uniform.
    return points + rng.integers(2 ** (53 - BITS), size=dimension) * 2.0**-53


def _require_scheme(scheme: object, law: ConditionalBernoulli) -> None:
    if not isinstance(scheme, str) or scheme not in SCHEMES:
        raise ValueError(f"scheme must be one of {SCHEMES}, got {scheme!r}")
    coins, k, most = len(law._free), law._free_k, scipy.stats.qmc.Sobol.MAXDIM
    if scheme == "sobol" and coins > most:
        raise ValueError(
            f"law has {coins:,} coins that can vary, but Sobol points have at most {most:,} "
            "coordinates. scheme='array' has no such limit, but for this law it builds a table of "
            f"up to {memory_size(table_bytes(coins, k, k))}. Independent draws, from "
            "law.sample(size), need no such table."
        )


def _require_size(size: int, bytes_per_draw: int) -> None:
    above = 2 ** size.bit_length()
    if size != above // 2:
        raise ValueError(
            f"size must be a power of two, such as {above // 2} or {above}, got {size}: "
            "other sizes lose the balance that makes RQMC accurate"
        )
    require_memory(f"size={size}", size * bytes_per_draw)
    if size > 2**BITS:
        raise ValueError(f"size must be at most 2**{BITS}, got {size}")

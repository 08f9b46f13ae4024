"""Compare draws with a discrete law, for `check_pmf`, `check_vectors` and `check_pairs`.

There are three binomial tests: of single outcomes, of ranges of neighbouring outcomes, and of the
set of outcomes that are too common in the first half of the sample. Arrays of counts and of
probabilities have one extra entry at the end, for all the values that the pmf does not list.
"""

import itertools
import math
import reprlib
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from condbern._arguments import Floats, Ints, as_floats, require_entries
from condbern.teaching.checks import _bounds, _draws, _independence, _plots, _wording
from condbern.teaching.checks.failure import CheckFailed

# Each of the three tests uses this share of alpha. The test of order uses the rest.
ALPHA_SHARE = 0.3
# If an outcome is expected more often than this and never occurs, the message points that out.
CLEARLY_MISSING = 10


def compare_pmf(
    samples: object, pmf: Mapping[Any, float], truncated: bool, test_order: bool, alpha: float
) -> None:
    """Do the work of `check_pmf`, with false-alarm probability alpha."""
    outcomes, p = _read_pmf(pmf, truncated)
    draws = _draws.as_draws(samples, np.shape(outcomes[0]), allow_text=True)
    n = len(draws)
    indices = outcome_indices(draws, outcomes)
    counts = np.bincount(indices.astype(np.intp), minlength=len(p))
    possible = np.r_[p[:-1] > 0, truncated]

    # The first impossible draw, if any, is labelled with the outcomes so that all have one style.
    suspect = np.argmin(possible[indices])
    *labels, suspect_label = _wording.outcome_labels([*outcomes, draws[suspect]])
    labels.append("other")
    bar_chart = partial(_plots.frequencies, labels, counts / n, p, "outcome")
    allowed = _wording.short_list(list(itertools.compress(labels[:-1], possible)))
    _draws.require_support(
        draws,
        possible[indices],
        rule="a value with positive probability" if truncated else f"one of {allowed}",
        plot=partial(bar_chart, indices[suspect]),
        label=suspect_label if draws.ndim > 1 else "",
    )
    if test_order:
        _independence.require_random_order(draws, _independence.ALPHA_SHARE * alpha)

    alpha_per_test = ALPHA_SHARE * alpha
    pvalues = _bounds.binomial_pvalue(counts, n, p)
    worst = _bounds.most_significant(pvalues, counts - n * p)
    if _bounds.bonferroni_rejects(pvalues[possible], alpha_per_test):
        event = f"The outcome {labels[worst]}"
        if worst == len(outcomes):
            event = 'An outcome in the group "other" (see the plot)'
        finding: str | None = _wording.describe_count(event, counts[worst], n, p[worst])
    else:
        finding = _find_wrong_range(counts, p, labels, alpha_per_test)
    if test_order and not finding:
        finding = _find_wrong_set(indices, p, labels, alpha_per_test)
    if finding:
        advice = _advice(counts, p, worst, labels[worst])
        raise CheckFailed(f"{_wording.WRONG_LAW} {finding}\n{advice}", partial(bar_chart, worst))


def outcome_indices(draws: NDArray[Any], outcomes: Sequence[Any]) -> Ints:
    """Return the index of each draw among the outcomes, or len(outcomes) for any other value."""
    table = np.array(outcomes)
    other = len(table)
    if _draws.is_text(table) != _draws.is_text(draws):
        return np.full(len(draws), other, dtype=np.int64)
    if table.dtype.kind == "f" and draws.dtype == np.float32:
        table = table.astype(np.float32)
    index_of = {row: index for index, row in enumerate(_as_tuples(table))}
    # It is much quicker to look up each distinct value once than to look up every draw.
    values, value_of_draw = _draws.distinct(draws)
    index_of_value = [index_of.get(row, other) for row in _as_tuples(values)]
    return np.array(index_of_value, dtype=np.int64)[value_of_draw]


def _as_tuples(array: NDArray[Any]) -> list[tuple[Any, ...]]:
    return [tuple(row) for row in array.reshape(len(array), -1).tolist()]


def _read_pmf(pmf: Mapping[Any, float], truncated: bool) -> tuple[list[Any], Floats]:
    """Return the sorted outcomes, and their probabilities followed by that of all other values."""
    if not hasattr(pmf, "items"):
        raise TypeError(f"pmf must be a dict {{outcome: probability}}, got {reprlib.repr(pmf)}")
    table = dict(pmf.items())
    listed = as_floats("pmf", list(table.values()), ndim=1)
    require_entries("pmf", listed, listed >= 0, "must be at least 0")
    total = math.fsum(listed)
    too_large = total > 1 + _bounds.SUM_TOLERANCE
    too_small = total < 1 - _bounds.SUM_TOLERANCE and not truncated
    if not table or too_large or too_small:
        advice = "; pass truncated=True if outcomes are left out" if total < 1 else ""
        raise ValueError(f"pmf must sum to 1, got {total:.9g}{advice}")
    outcomes = sorted(table, key=lambda outcome: (isinstance(outcome, str), outcome))
    unlisted = max(1 - total, 0) if truncated else 0
    p = np.array([*(table[outcome] for outcome in outcomes), unlisted], dtype=float)
    return outcomes, p / p.sum()


def _find_wrong_range(
    counts: NDArray[Any], p: Floats, labels: list[str], alpha: float
) -> str | None:
    """Describe a range of neighbouring outcomes whose total count is wrong, if there is one."""
    p_before = np.r_[0, p.cumsum()]
    count_before = np.r_[0, counts.cumsum()]
    n = count_before[-1]
    edges = np.unique(np.r_[np.searchsorted(p_before, _bounds.QUANTILE_LEVELS[:-1]), len(p)])
    intervals = _bounds.intervals_between(p_before[edges], alpha)
    starts, stops = edges[intervals.left], edges[intervals.right]
    range_counts = count_before[stops] - count_before[starts]
    range_p = p_before[stops] - p_before[starts]
    pvalue_over_alpha = _bounds.binomial_pvalue(range_counts, n, range_p) / intervals.alpha
    worst = int(np.argmin(pvalue_over_alpha))
    if pvalue_over_alpha[worst] <= 1:
        end = "upwards" if stops[worst] == len(p) else f"to {labels[stops[worst] - 1]}"
        event = f"An outcome from {labels[starts[worst]]} {end}"
        return _wording.describe_count(event, range_counts[worst], n, range_p[worst])
    return None


def _find_wrong_set(indices: Ints, p: Floats, labels: list[str], alpha: float) -> str | None:
    """Describe an error that is spread thinly over many outcomes, if there is one.

    The first half of the sample chooses a set of outcomes, and the second half tests it.
    """
    first, second = np.array_split(indices, 2)
    too_common = np.bincount(first.astype(np.intp), minlength=len(p)) > len(first) * p
    count = int(too_common[second].sum())
    set_p = math.fsum(p[too_common])
    if _bounds.binomial_pvalue(count, len(second), set_p) > alpha:
        return None
    members = _wording.short_list(list(itertools.compress(labels, too_common)))
    event = f"In the second half of your sample, one of the outcomes {members}"
    return _wording.describe_count(event, count, len(second), set_p)


def _advice(counts: NDArray[Any], p: Floats, worst: int, worst_label: str) -> str:
    n = counts.sum()
    if counts.max() == n:
        return "Every draw is the same. Do you reuse one draw, or make a generator inside a loop?"
    if counts[worst] == 0 and n * p[worst] > CLEARLY_MISSING:
        if worst == len(counts) - 1:
            return "None of your draws is in that group. Does your code stop at a largest value?"
        return (
            f"The outcome {worst_label} never appears. Look for < or > where <= or >= is needed, "
            "or for a range that ends too early."
        )
    return _wording.GENERAL_ADVICE

"""Checks that test a sampler by the law of its draws, and explain what is wrong with it.

The test of an exercise has two steps. First a runner, such as :func:`run_sampler`, calls the
student's function. Then a check, such as :func:`check_pmf`, tests the result. Either step may raise
:class:`CheckFailed`; a check that passes returns None and prints nothing. Each statistical check
fails a right answer with probability at most 1e-8. docs/checks.md is the manual.

The runners are in `running`, which uses these modules:

- `_calling` makes one call, under `_time_limit` and the watches for `_shortcuts` and
  `_deprecations`.
- `_randomness` checks the use of `rng`, and `_shapes` the shape of the result.
- `_nested` copies and compares arguments, and `_latest_call` remembers them for the message.

The checks are in four modules:

- `laws` has check_pmf and check_cdf, whose work is done in `_discrete` and `_continuous`.
- `joint` has check_vectors, check_pairs and check_chain, with `_vectors`, `_pairs` and `_chains`.
- `region` has check_region, with `_region_parts`.
- `values` has check_probability, check_mean, check_close and check_that.

A statistical check reads the sample with `_draws`, tests its order with `_independence`, and takes
its p-values from `_bounds`. It explains a failure with `_wording` and `_plots`, and raises the
exception in `failure`. Each message is written beside the test that raises it.
"""

from condbern.teaching.checks._bounds import statistical_checks_made
from condbern.teaching.checks.failure import CheckFailed
from condbern.teaching.checks.joint import check_chain, check_pairs, check_vectors
from condbern.teaching.checks.laws import check_cdf, check_pmf
from condbern.teaching.checks.region import check_region
from condbern.teaching.checks.running import random_cost, run_function, run_sampler
from condbern.teaching.checks.values import check_close, check_mean, check_probability, check_that

__all__ = [
    "CheckFailed",
    "check_cdf",
    "check_chain",
    "check_close",
    "check_mean",
    "check_pairs",
    "check_pmf",
    "check_probability",
    "check_region",
    "check_that",
    "check_vectors",
    "random_cost",
    "run_function",
    "run_sampler",
    "statistical_checks_made",
]

"""A deprecation in the student's own code fails a visible check, and never a hidden test."""

import warnings

import numpy as np
import pytest

from condbern.teaching import CheckFailed, run_function, run_sampler


def stacked(n, rng):
    try:
        return np.row_stack([rng.random(n)])[0]  # noqa: NPY201
    except Exception:
        return rng.random(n)


@pytest.mark.parametrize("action", ["ignore", "default", "error"])
def test_a_deprecation_fails_every_time_whatever_the_filters(action):
    with warnings.catch_warnings(action=action):
        filters = list(warnings.filters)
        for _ in range(2):
            with pytest.raises(CheckFailed, match=r"(?s)Line 13 .*np.row_stack.*Write np.vstack"):
                run_sampler(stacked, size=100)
        assert warnings.filters == filters


def test_a_warning_from_compiled_code_is_quoted():
    def with_old_type():
        return np.dtype("a4")

    with pytest.raises(CheckFailed, match="The library says: Data type alias 'a'"):
        run_function(with_old_type)


@pytest.mark.parametrize("setting", ["CONDBERN_GRADING=1", "NBGRADER_EXECUTION=autograde"])
def test_grading_allows_it(monkeypatch, setting):
    monkeypatch.setenv(*setting.split("="))
    with warnings.catch_warnings(action="ignore"):
        assert run_sampler(stacked, size=100).shape == (100,)


def test_other_warnings_pass_and_are_shown_once():
    def noisy(n, rng):
        warnings.warn("An old habit.", DeprecationWarning, stacklevel=1)
        np.log(np.zeros(1))
        return rng.random(n)

    with warnings.catch_warnings(record=True, action="default") as shown:
        run_sampler(noisy, size=1000)
    assert [warning.category for warning in shown] == [DeprecationWarning, RuntimeWarning]

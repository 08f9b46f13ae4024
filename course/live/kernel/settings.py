"""Remember the settings that code leaves in modules, such as a global seed or a plot's style.

`history` keeps these with each checkpoint. So such a statement holds for the cells below it,
however often they run, and stops holding when it is deleted.
"""

import random
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

# These are taken now, since a slip such as `np.random.seed = 0` must not break every later run.
SEED_FUNCTIONS: dict[str, Callable[[], None]] = {"random": random.seed, "numpy": np.random.seed}
# The states that `Settings.restore` last gave the global generators, in place of any seed.
_unseeded: dict[str, object] = {}


class Settings:
    """The global generators, and the options of warnings, NumPy and Matplotlib, at one moment."""

    def __init__(self, *, with_seeds: bool = True) -> None:
        states = _generator_states() if with_seeds else {}
        self._states = {name: now for name, now in states.items() if now != _unseeded.get(name)}
        self._filters = list(warnings.filters)
        self._recursion_limit = sys.getrecursionlimit()
        self._float_errors = np.geterr()
        self._print_options: Any = np.get_printoptions()
        matplotlib = sys.modules.get("matplotlib")
        self._plot_options = _plot_options(matplotlib.rcParams) if matplotlib else None

    def restore(self) -> None:
        """Set everything back. A generator that no code had used or seeded gives new numbers."""
        for name, seed in SEED_FUNCTIONS.items():
            if name not in self._states:
                seed()
                _unseeded[name] = _generator_states()[name]
        if "random" in self._states:
            random.setstate(self._states["random"])
        if "numpy" in self._states:
            np.random.set_state(self._states["numpy"])  # noqa: NPY002
        warnings.resetwarnings()
        warnings.filters.extend(self._filters)  # type: ignore[attr-defined]
        sys.setrecursionlimit(self._recursion_limit)
        np.seterr(**self._float_errors)
        options = {**self._print_options}
        options.pop("override_repr", None)  # Some versions of NumPy return this, and refuse it.
        np.set_printoptions(**options)
        if matplotlib := sys.modules.get("matplotlib"):
            wanted = self._plot_options or _plot_options(matplotlib.rcParamsOrig)
            now = matplotlib.rcParams
            now.update({key: value for key, value in wanted.items() if now[key] is not value})


def _generator_states() -> dict[str, Any]:
    """Return the states of the two global generators, in forms that `==` can compare."""
    state: Any = np.random.get_state(legacy=False)  # noqa: NPY002
    state["state"] = {key: np.asarray(value).tolist() for key, value in state["state"].items()}
    return {"random": random.getstate(), "numpy": state}


def _plot_options(options: Any) -> dict[str, object]:
    return {key: options[key] for key in options if key != "backend"}

"""Run the book's own cells in order, and remember how far they have run.

Before `session` runs one of the book's cells, it calls `History.run_up_to` with the cells above.
A checkpoint is kept after each cell, because running a whole chapter again would make the reader
wait for many seconds after every edit.
"""

import copy
from typing import Any

import numpy as np

from course.live.kernel.execution import Namespace, execute, new_namespace, statements_of
from course.live.kernel.request import Cell
from course.live.kernel.settings import Settings


class Checkpoint:
    """The variables of a namespace at one moment, its generators' states, and modules' settings.

    The values are not copied. So a list or array that is later changed in place stays changed, as
    it does in Jupyter. Generators are set back so that an unedited cell prints the same numbers
    however often it is run.
    """

    def __init__(self, namespace: Namespace, settings: Settings | None = None) -> None:
        self._namespace = namespace
        self._settings = settings or Settings()
        self._variables = dict(namespace)
        # We save what pickle would, because `bit_generator.state` omits the count of spawned
        # generators, and SciPy's Sobol points depend on that.
        self._generator_states = [
            (value, copy.deepcopy(value.bit_generator.__getstate__()))
            for value in namespace.values()
            if isinstance(value, np.random.Generator)
        ]

    def restore(self) -> None:
        """Set the namespace back. It must stay the same object, since its functions refer to it."""
        self._namespace.clear()
        self._namespace.update(self._variables)
        self._settings.restore()
        for generator, state in self._generator_states:
            bit_generator: Any = generator.bit_generator  # Its type stub lacks `__setstate__`.
            bit_generator.__setstate__(copy.deepcopy(state))


class History:
    """The cells that have run, from the top of the page, and the namespace that they share."""

    def __init__(self, first_settings: Settings) -> None:
        self.namespace = new_namespace()
        self._cells: list[Cell] = []
        # Checkpoint n is the state after the first n cells.
        self._checkpoints = [Checkpoint(self.namespace, first_settings)]

    def run_up_to(self, cells: list[Cell]) -> None:
        """Bring the namespace to its state after `cells`, starting at the first that is new."""
        unchanged = 0
        for cell, already_run in zip(cells, self._cells, strict=False):
            if cell != already_run:
                break
            unchanged += 1
        del self._cells[unchanged:]
        del self._checkpoints[unchanged + 1 :]
        self._checkpoints[unchanged].restore()
        for cell in cells[unchanged:]:
            execute(statements_of([cell]), self.namespace)
            self.record(cell)

    def record(self, cell: Cell) -> None:
        """Note that the next cell of the page has run to its end."""
        # Stop can raise KeyboardInterrupt between these lines. `run_up_to` drops a spare
        # checkpoint, but could not make up for a missing one.
        self._checkpoints.append(Checkpoint(self.namespace))
        self._cells.append(cell)

"""The traces that one gather should have."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array

ABSENT = -1


@dataclass(frozen=True)
class Slots:
    """All arrays are (trace,), ascending in `x`."""

    x: Array
    traces: Array  # index in the file, or ABSENT
    wanted: Array  # which are to be filled: dead or absent, and inside the survey's outline

    @property
    def present(self) -> Array:
        """Which are in the file, live or dead."""
        return self.traces != ABSENT

    def nearest(self, places: Array) -> Array:
        """The index of the slot that is nearest to each of `places`."""
        return np.rint(np.interp(places, self.x, np.arange(len(self.x)))).astype(int)

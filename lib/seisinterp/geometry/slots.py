"""The traces that one gather should have."""

from dataclasses import dataclass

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

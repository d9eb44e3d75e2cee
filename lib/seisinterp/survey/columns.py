"""A file's trace headers as columns of numbers, which is all that the early stages see of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import scaled
from seisinterp.io.tracefile import Axes

COMPONENT_IDS = (*range(11, 18), *range(26, 42))  # pressure, velocity, field and rotation sensors
CDP_SORTED = 2  # a sorting code of the binary header
STACKED = 4  # another
HALF_WORDS = [f"{byte}:2" for byte in range(181, 237, 2)]  # where fields of two bytes may stand


@dataclass(frozen=True)
class Columns:
    """`columns["offset"]` is that field of every trace, shape (trace,), by Seismic Unix's name.

    Four more columns are true or false: "is_dead"; "is_auxiliary"; "is_new", which marks what an
    earlier run has filled; and "is_keyless", which marks dead traces that lack their gather's
    number. In a file with `axes`, every header field is zero.
    """

    count: int
    load: Callable[[str], Array]
    varying: tuple[str, ...] = ()  # the words of the header that differ among the traces
    samples: int = 1
    format: str = "segy"  # "segy", "su", "rsf" or "npy"
    sorting: int = 0  # the code in SEG-Y's binary header
    metres: float = 1.0  # a unit of length in the file
    axes: Axes | None = None
    name: str = "the file"  # for messages
    revision: int = 1  # before 1, and in SU, bytes 181 to 240 may hold anything

    def __getitem__(self, name: str) -> Array:
        return self.load(name)

    @property
    def is_stacked(self) -> bool:
        """Whether the binary header declares a stack."""
        return self.sorting == STACKED

    def with_values(self, fields: dict[str, Array]) -> "Columns":
        """The same columns, except for those in `fields`."""
        return replace(self, load=lambda name: fields[name] if name in fields else self.load(name))

    def lengths(self, name: str, traces: Array, scalar: str = "scalco") -> Array:
        """A coordinate of `traces`, or with "scalel" an elevation, in metres."""
        return scaled(self[name][traces], self[scalar][traces]) * self.metres

    def labels(self, names: tuple[str, ...], traces: Array) -> Array:
        """A number from 0 for each distinct value of these fields together; shape (trace,)."""
        labels = np.zeros(len(traces), dtype=np.int64)
        for name in names:
            labels = labels * 2**32 + self[name][traces]
            labels = np.searchsorted(np.unique(labels), labels)
        return labels

    def live_among(self, traces: Array) -> Array:
        """Those of `traces` that are not dead."""
        return traces[~self["is_dead"][traces]]

    def lacks(self, *names: str) -> Array:
        """Which dead traces are zero in all these fields, where their live neighbours are not."""
        is_dead = self["is_dead"]
        if not is_dead.any():
            return is_dead
        live = np.flatnonzero(~is_dead & ~self["is_auxiliary"])
        if not len(live):
            return np.zeros_like(is_dead)
        is_zero = ~np.any([self[name] != 0 for name in names], axis=0)
        is_blank = is_dead & is_zero
        after = np.searchsorted(live, np.flatnonzero(is_blank))
        neighbours = live[np.clip([after - 1, after], 0, len(live) - 1)]
        is_blank[is_blank] = ~is_zero[neighbours].all(axis=0)
        return is_blank


def field_label(name: str) -> str:
    """A field's name for messages."""
    return f"byte {name}" if name[0].isdigit() else name

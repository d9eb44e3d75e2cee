"""A file's trace headers as columns of numbers: what `io` hands to `geometry`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.gather import Array

DEAD_IDS = (2, 3)  # dead, dummy
AUXILIARY_IDS = (*range(4, 11), *range(18, 25))  # time break to water break; vibrators; tables
COMPONENT_IDS = (*range(11, 18), *range(26, 42))  # pressure, velocity, field and rotation sensors
DEPTH_IDS = (25, 130)  # SEG-Y's and SU's
CDP_SORTED, STACKED = 2, 4  # codes of the binary header


@dataclass(frozen=True)
class Axes:
    """The regular geometry of a file without trace headers."""

    shape: tuple[int, ...]  # (..., trace, time)
    x0: float
    dx: float
    is_offset: bool = False
    in_metres: bool = True
    transposed: bool = False  # stored with time as the slowest axis


@dataclass(frozen=True)
class Columns:
    """`columns["offset"]` is that field of every trace, shape (trace,), by Seismic Unix's name.

    Three more are true or false: "is_dead", "is_auxiliary" and "is_new", which marks what an
    earlier run has filled. A file with `axes` has only these.
    """

    count: int
    load: Callable[[str], Array]
    samples: int = 1
    format: str = "segy"  # "segy", "su", "rsf" or "npy"
    sorting: int = 0  # the code in SEG-Y's binary header
    metres: float = 1.0  # a unit of length in the file
    axes: Axes | None = None
    name: str = "the file"  # for messages
    revision: int = 1  # before 1, and in SU, bytes 181 to 240 may hold anything
    words: Callable[[], dict[str, Array]] = dict  # all 4-byte words of the first traces, by name

    @classmethod
    def from_values(cls, fields: dict[str, ArrayLike], **facts: Any) -> "Columns":
        """Columns with no file behind them. A number serves all traces; other fields are zero."""
        count = max(np.size(values) for values in fields.values())

        def load(name: str) -> Array:
            return np.broadcast_to(fields.get(name, False if name[:3] == "is_" else 0), count)

        return cls(count, load, **facts)

    def __getitem__(self, name: str) -> Array:
        return self.load(name)

    def with_values(self, fields: dict[str, Array]) -> "Columns":
        """The same columns, except for those in `fields`."""
        return replace(self, load=lambda name: fields[name] if name in fields else self.load(name))

    def lengths(self, name: str, traces: Array, scalar: str = "scalco") -> Array:
        """A coordinate of `traces`, or with "scalel" an elevation, in metres."""
        return scaled(self[name][traces], self[scalar][traces]) * self.metres


def scaled(values: Array, scalar: Array) -> Array:
    """Apply a SEG-Y scalar: positive multiplies, negative divides, zero does nothing."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)

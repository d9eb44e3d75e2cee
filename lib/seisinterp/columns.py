"""A file's trace headers as columns of numbers: what `io` hands to `geometry`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.gather import Array

DEAD_IDS = (2, 3)  # dead, dummy
AUXILIARY_IDS = (*range(4, 11), *range(18, 23))  # time break to water break; vibrator signals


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

    "is_new" says which traces an earlier run has filled. A file with `axes` has no fields.
    """

    count: int
    load: Callable[[str], Array]
    samples: int = 1
    format: str = "segy"  # "segy", "su", "rsf" or "npy"
    sorting: int = 0  # the code in SEG-Y's binary header
    metres: float = 1.0  # a unit of length in the file
    axes: Axes | None = None
    name: str = "the file"  # for messages

    @classmethod
    def from_values(cls, fields: dict[str, ArrayLike], **facts: Any) -> "Columns":
        """Columns with no file behind them. A number serves all traces; other fields are zero."""
        count = max(np.size(values) for values in fields.values())
        return cls(count, lambda name: np.broadcast_to(fields.get(name, 0), count), **facts)

    def __getitem__(self, name: str) -> Array:
        return self.load(name)

    def is_auxiliary(self) -> Array:
        """Which traces hold no seismic data, shape (trace,)."""
        if self.axes:
            return np.zeros(self.count, dtype=bool)
        return np.isin(self["trid"], AUXILIARY_IDS)


def scaled(values: Array, scalar: Array) -> Array:
    """Apply a SEG-Y scalar: positive multiplies, negative divides, zero does nothing."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)

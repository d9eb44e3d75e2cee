"""What goes into the estimate of a patch, and what comes out."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.regularization.axes import clusters_of, offsets_of
from seisinterp.regularization.clusters import means


@dataclass(frozen=True, eq=False)
class Recorded:
    """Live traces, and where they lie."""

    data: Array  # (trace, time), float32
    dt: float
    t0: float
    names: tuple[str, ...]
    places: Array  # (trace, axis), m

    @property
    def offsets(self) -> Array:
        """The distance from source to receiver, m; shape (trace,)."""
        return offsets_of(self.names, self.places)

    def select(self, chosen: Array) -> "Recorded":
        """The `chosen` traces (indices or a mask)."""
        return replace(self, data=self.data[chosen], places=self.places[chosen])

    def merged(self) -> "Recorded":
        """The mean trace at each position, sorted, so that no result depends on the given order."""
        distinct, labels = np.unique(self.places, axis=0, return_inverse=True)
        return replace(self, data=means(self.data, labels), places=distinct)

    def thinned(self) -> "Recorded":
        """Of `merged` traces, the mean of each cluster, at its mean position."""
        labels = clusters_of(self.places)
        return replace(self, data=means(self.data, labels), places=means(self.places, labels))

    def central(self, count: int, steps: Array) -> "Recorded":
        """So many traces around the middle, with distances measured in `steps` (axis,)."""
        scaled = self.places / steps
        away = np.linalg.norm(scaled - np.median(scaled, axis=0), axis=1)
        return self.select(np.sort(np.argsort(away, kind="stable")[:count]))


class Estimate(NamedTuple):
    """The traces at a patch's targets."""

    data: Array  # (target, time), float32
    error: Array  # (target,): the expected rms error
    method: str  # "auto" or "mwni"; "" if nothing had to be, or could be, estimated
    notes: tuple[str, ...] = ()

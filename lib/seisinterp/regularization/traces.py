"""What goes into the estimate of a patch, and what comes out."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from seisinterp.gather import Array
from seisinterp.regularization.axes import offsets_of

_CLUSTER = 0.1  # steps; the mean of traces so close is the trace at their mean position, to -40 dB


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
        return replace(self, data=_means(self.data, labels), places=distinct)

    def thinned(self, steps: Array) -> "Recorded":
        """The mean of each cluster of traces, at its mean position; `steps` is (axis,).

        A withheld trace that left a twin behind would make every estimate look good.
        """
        scaled = self.places / steps
        labels = np.full(len(scaled), -1)
        for trace, close in enumerate(KDTree(scaled).query_ball_point(scaled, _CLUSTER)):
            if labels[trace] < 0:
                labels[close] = np.where(labels[close] < 0, trace, labels[close])
        _, labels = np.unique(labels, return_inverse=True)
        return replace(self, data=_means(self.data, labels), places=_means(self.places, labels))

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


def rms(data: Array) -> Array:
    """The root mean square of each trace of `data` (trace, time); shape (trace,)."""
    return np.sqrt(np.einsum("ij,ij->i", data, data, dtype=float) / data.shape[1])


def _means(rows: Array, labels: Array) -> Array:
    """The mean of the `rows` that have each of the `labels` 0, 1, 2 and so on."""
    counts = np.bincount(labels).astype(rows.dtype)
    means = np.zeros((len(counts), rows.shape[1]), dtype=rows.dtype)
    np.add.at(means, labels, rows / counts[labels, None])
    return means

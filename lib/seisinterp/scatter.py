"""Neighbouring gathers as one list of traces, which is how methods see a volume or a survey."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.sampling import period_in_samples, resampled
from seisinterp.volume import Volume


@dataclass(frozen=True, eq=False, repr=False)
class Scatter:
    """Traces on two axes. Unlike those of a `Volume`, gathers need not share their positions.

    A single gather is the case of one `y`. All arrays but `data` are (trace,). Methods get the
    traces ascending in `y`, and within a gather in `x`.
    """

    data: Array  # (trace, time), float32
    dt: float
    y: Array
    x: Array
    nodes: Array  # `x`, moved a little onto positions that the gathers share
    t0: float
    live: Array
    x_is_offset: bool

    @classmethod
    def of(cls, traces: "Gather | Volume | Scatter") -> "Scatter":
        """The same traces, gather after gather; the samples are not copied."""
        if isinstance(traces, Scatter):
            return traces
        across = traces.y if isinstance(traces, Volume) else np.zeros(1)
        y, x = np.repeat(across, len(traces.x)), np.tile(traces.x, len(across))
        data, live = traces.data.reshape(len(x), -1), traces.live.ravel()
        return cls(data, traces.dt, y, x, x, traces.t0, live, traces.x_is_offset)

    @cached_property
    def gathers(self) -> list[Array]:
        """The indices of each gather's traces."""
        edges = [0, *(1 + np.flatnonzero(np.diff(self.y))), len(self.y)]
        return [np.arange(start, stop) for start, stop in pairwise(edges)]

    @property
    def period(self) -> float:
        """The dominant period of the live traces, in samples."""
        return period_in_samples(self.data[self.live])

    def gather(self, traces: Array | slice = slice(None)) -> Gather:
        """The chosen `traces` as one gather, wherever they lie across."""
        data, x, live = self.data[traces], self.x[traces], self.live[traces]
        return Gather(data, self.dt, x, self.t0, live, self.x_is_offset)

    def select(self, traces: Array | slice) -> "Scatter":
        """The chosen `traces` (indices, a mask or a slice)."""
        names = "data", "y", "x", "nodes", "live"
        return replace(self, **{name: getattr(self, name)[traces] for name in names})

    def with_data(self, data: Array) -> "Scatter":
        """The same places with other samples, all live."""
        return replace(self, data=data, live=np.ones_like(self.live))

    def without(self, removed: Array) -> "Scatter":
        """A copy in which the `removed` traces and all dead ones are zero."""
        live = self.live.copy()
        live[removed] = False
        return replace(self, data=np.where(live[:, None], self.data, np.float32(0)), live=live)

    def at_sampling(self, samples: int) -> "Scatter":
        """The same traces with that many `samples` between their first and last times."""
        if samples == self.data.shape[1]:
            return self
        dt = self.dt * (self.data.shape[1] - 1) / (samples - 1)
        return replace(self, data=resampled(self.data, samples), dt=dt)

    def turned(self) -> tuple["Scatter", Array]:
        """The traces of each node as a gather along `y`, and where each trace came from."""
        order = np.lexsort([self.y, self.nodes])
        swapped = replace(self, y=self.nodes, x=self.y, nodes=self.y, x_is_offset=False)
        return swapped.select(order), order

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
    y: Array  # the position of each trace's gather
    x: Array  # the offset or position of each trace within its gather
    nodes: Array  # `x`, moved a little onto positions that the gathers share
    t0: float
    live: Array
    x_is_offset: bool

    @classmethod
    def of(cls, traces: "Gather | Volume | Scatter") -> "Scatter":
        """Return the same traces, gather after gather; the samples are not copied."""
        if isinstance(traces, Scatter):
            return traces
        gather_positions = traces.y if isinstance(traces, Volume) else np.zeros(1)
        x = np.tile(traces.x, len(gather_positions))
        return cls(
            data=traces.data.reshape(len(x), -1),
            dt=traces.dt,
            y=np.repeat(gather_positions, len(traces.x)),
            x=x,
            nodes=x,
            t0=traces.t0,
            live=traces.live.ravel(),
            x_is_offset=traces.x_is_offset,
        )

    @cached_property
    def gathers(self) -> list[Array]:
        """The indices of each gather's traces."""
        later_starts = 1 + np.flatnonzero(np.diff(self.y))
        edges = [0, *later_starts, len(self.y)]
        return [np.arange(start, stop) for start, stop in pairwise(edges)]

    @property
    def period(self) -> float:
        """The dominant period of the live traces, in samples."""
        return period_in_samples(self.data[self.live])

    def gather(self, traces: Array | slice = slice(None)) -> Gather:
        """Return the chosen `traces` as one gather, whatever their `y`."""
        return Gather(
            self.data[traces], self.dt, self.x[traces], self.t0, self.live[traces], self.x_is_offset
        )

    def select(self, traces: Array | slice) -> "Scatter":
        """Return only the chosen `traces` (indices, a mask or a slice)."""
        return replace(
            self,
            data=self.data[traces],
            y=self.y[traces],
            x=self.x[traces],
            nodes=self.nodes[traces],
            live=self.live[traces],
        )

    def with_data(self, data: Array) -> "Scatter":
        """Return the same places with other samples, `data` (trace, time), all live."""
        return replace(self, data=data, live=np.ones_like(self.live))

    def without(self, removed: Array) -> "Scatter":
        """Return a copy in which the `removed` traces are dead, and all dead ones are zero."""
        live = self.live.copy()
        live[removed] = False
        return replace(self, data=np.where(live[:, None], self.data, np.float32(0)), live=live)

    def at_sampling(self, samples: int) -> "Scatter":
        """Return the same traces with that many `samples` between their first and last times."""
        if samples == self.data.shape[1]:
            return self
        dt = self.dt * (self.data.shape[1] - 1) / (samples - 1)
        return replace(self, data=resampled(self.data, samples), dt=dt)

    def turned(self) -> tuple["Scatter", Array]:
        """Swap the two axes, so that the traces of each node form a gather along `y`.

        Returns those traces, and the index that each of them has here, shape (trace,).
        """
        order = np.lexsort([self.y, self.nodes])
        swapped = replace(self, y=self.nodes, x=self.y, nodes=self.y, x_is_offset=False)
        return swapped.select(order), order

"""The gather that every method takes.

What goes with a gather can be imported from here too: the type of its arrays, the result of a
method, the score, and the checks of its input.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.arrays import Array
from seisinterp.inputs import (
    as_selection,
    check_sampling,
    checked_live,
    checked_positions,
    checked_samples,
    set_checked_fields,
)
from seisinterp.result import Kind, Result, Traces
from seisinterp.score import snr

__all__ = [
    "Array",
    "Gather",
    "Kind",
    "Result",
    "Traces",
    "as_selection",
    "check_sampling",
    "checked_live",
    "checked_positions",
    "checked_samples",
    "snr",
]

_AXES = ("trace", "time")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Gather:
    """Traces on one time axis, some of which may be missing.

    Parameters
    ----------
    data : (trace, time)
        Amplitudes. They are copied, as float32. In a masked array, masked traces are dead.
    dt
        Sample interval, s.
    x : (trace,)
        Signed offset, or position along a section, m; in any order. Left out, or the same
        for every trace, it becomes the trace number.
    t0
        Time of the first sample, s.
    live : (trace,) bool
        Which traces were recorded. By default those that are finite and not all zero.
    x_is_offset
        False where `x` is a position, so that no moveout equation applies.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import Gather
    >>> data = np.ones((4, 250))
    >>> data[2] = 0
    >>> gather = Gather(data, dt=0.004, x=[100, 125, 150, 175])
    >>> gather
    Gather(4 traces, 3 live; 250 samples at 0.004 s from 0 s; x 100 to 175)
    >>> gather.without([0]).live.tolist()
    [False, True, False, True]
    """

    data: Array
    dt: float
    x: Array
    t0: float
    live: Array
    x_is_offset: bool

    def __init__(
        self,
        data: ArrayLike,
        dt: float,
        x: ArrayLike | None = None,
        t0: float = 0.0,
        live: ArrayLike | None = None,
        x_is_offset: bool = True,
    ) -> None:
        set_checked_fields(
            self, _AXES, data=data, dt=dt, x=x, t0=t0, live=live, x_is_offset=x_is_offset
        )

    def __repr__(self) -> str:
        traces, samples = self.data.shape
        return (
            f"Gather({traces} traces, {self.live.sum()} live; {samples} samples at {self.dt:g} s "
            f"from {self.t0:g} s; x {self.x.min():g} to {self.x.max():g})"
        )

    @property
    def times(self) -> Array:
        """The time of each sample, s; shape (time,)."""
        return self.t0 + self.dt * np.arange(self.data.shape[1])

    def with_data(self, data: ArrayLike, live: ArrayLike | None = None) -> "Gather":
        """Return a gather of the same geometry with other amplitudes, `data` (trace, time).

        All its traces are live, unless `live` is given.
        """
        if live is None:
            live = np.ones_like(self.live)
        return Gather(data, self.dt, self.x, self.t0, live, self.x_is_offset)

    def without(self, removed: ArrayLike) -> "Gather":
        """Return a copy in which the `removed` traces (indices or a mask) are dead.

        All its dead traces are zero.
        """
        live = self.live.copy()
        live[as_selection(removed, live.shape)] = False
        return self.with_data(np.where(live[:, None], self.data, 0), live)

    def select(self, traces: Array | slice) -> "Gather":
        """Return a gather of only the chosen `traces` (indices, a mask or a slice)."""
        if not isinstance(traces, slice):
            traces = as_selection(traces, self.live.shape)
        return Gather(
            self.data[traces], self.dt, self.x[traces], self.t0, self.live[traces], self.x_is_offset
        )

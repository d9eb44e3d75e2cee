"""Gathers side by side: a cube, or a line of shots."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.gather import Array, Gather
from seisinterp.inputs import is_mask, set_checked_fields

_AXES = ("gather", "trace", "time")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Volume:
    """Gathers that lie side by side and share their trace positions; any trace may be missing.

    Parameters
    ----------
    data : (gather, trace, time)
        Amplitudes: inlines × crosslines, shots × offsets, midpoints × offsets, or receiver lines ×
        stations. They are copied, as float32. In a masked array, masked traces are dead.
    dt, t0
        Sample interval and time of the first sample, s.
    y : (gather,)
        Where each gather lies, in any unit and order; by default its number.
    x : (trace,)
        Signed offset or position, m; by default the trace number.
    live : (gather, trace) bool
        Which traces were recorded. By default those that are finite and not all zero. Whole
        gathers may be dead.
    x_is_offset
        True where `x` is an offset, so that moveout applies.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import Volume
    >>> data = np.ones((3, 4, 250))
    >>> data[1] = 0
    >>> volume = Volume(data, dt=0.004, x=[100, 125, 150, 175], x_is_offset=True)
    >>> volume
    Volume(3 gathers of 4 traces, 8 live; 250 samples at 0.004 s from 0 s; x 100 to 175)
    >>> volume.gather(1)
    Gather(4 traces, 0 live; 250 samples at 0.004 s from 0 s; x 100 to 175)
    """

    data: Array
    dt: float
    y: Array
    x: Array
    t0: float
    live: Array
    x_is_offset: bool

    def __init__(
        self,
        data: ArrayLike,
        dt: float,
        y: ArrayLike | None = None,
        x: ArrayLike | None = None,
        t0: float = 0.0,
        live: ArrayLike | None = None,
        x_is_offset: bool = False,
    ) -> None:
        set_checked_fields(
            self, _AXES, data=data, dt=dt, y=y, x=x, t0=t0, live=live, x_is_offset=x_is_offset
        )

    def __repr__(self) -> str:
        gathers, traces, samples = self.data.shape
        return (
            f"Volume({gathers} gathers of {traces} traces, {self.live.sum()} live; {samples} "
            f"samples at {self.dt:g} s from {self.t0:g} s; x {self.x.min():g} to {self.x.max():g})"
        )

    @property
    def times(self) -> Array:
        """The time of each sample, s; shape (time,)."""
        return self.t0 + self.dt * np.arange(self.data.shape[-1])

    def with_data(self, data: ArrayLike, live: ArrayLike | None = None) -> "Volume":
        """Return a volume of the same geometry with other amplitudes, `data` (gather, trace, time).

        All its traces are live, unless `live` is given.
        """
        if live is None:
            live = np.ones_like(self.live)
        return Volume(data, self.dt, self.y, self.x, self.t0, live, self.x_is_offset)

    def without(self, removed: ArrayLike) -> "Volume":
        """Return a copy in which the traces of the mask `removed` (gather, trace) are dead.

        All its dead traces are zero.
        """
        mask = np.asarray(removed)
        if not is_mask(mask, self.live.shape):
            raise ValueError(
                f"removed must be True or False for each trace, in shape {self.live.shape}, "
                f"but holds {mask.dtype} values in shape {mask.shape}"
            )
        live = self.live & (mask == 0)
        return self.with_data(np.where(live[..., None], self.data, 0), live)

    def gather(self, index: int) -> Gather:
        """Return a copy of the gather at that `index`, counted from 0."""
        return Gather(
            self.data[index], self.dt, self.x, self.t0, self.live[index], self.x_is_offset
        )

"""Normal moveout correction and its inverse."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picks import Picks, zero_offset_times
from seisinterp.moveout.warp import resample

_NEGLIGIBLE = 1e-4  # of the energy; losing it leaves a score of 40 dB within reach
_TRIM_STEP = 32  # samples; silence is cut off in whole steps, and the remainder stays as a margin


def nmo(gather: Gather, picks: Picks, whole: bool = False) -> Gather:
    """Flatten the curves of `picks`. Nothing is muted, however far it is stretched.

    Returns the corrected gather. It has the gather's time axis, which leaves out whatever arrives
    before the first curve. With `whole` the axis starts, even below zero, where the corrected data
    do: less than a ten-thousandth of their energy is left out.
    """
    curves = Curves.from_picks(gather, picks)
    first = _curve_at(gather, gather.t0)
    added = 0  # samples before the gather's first
    if whole:
        added = max(0, int(np.ceil(first - curves.curve_numbers.min())))

    # Above the first curve and below the last, all curves are parallel.
    numbers = first + np.arange(-added, gather.data.shape[1])
    nearest = np.clip(numbers, 0, curves.arrivals.shape[1] - 1)
    positions = curves.arrivals[:, nearest] + (numbers - nearest)
    data = resample(gather.without([]).data, positions)

    trimmed = _silent_samples(data) if whole else 0
    return _like(gather, data[:, trimmed:], gather.t0 + (trimmed - added) * gather.dt)


def inverse_nmo(corrected: Gather, picks: Picks, like: Gather | None = None) -> Gather:
    """Return the `corrected` gather with the moveout of `picks` put back.

    The result has the time axis of `like`; by default that of `corrected`.
    """
    if like is None:
        like = corrected
    positions = Curves.from_picks(like, picks).curve_numbers - _curve_at(like, corrected.t0)
    return _like(corrected, resample(corrected.without([]).data, positions), like.t0)


def _curve_at(gather: Gather, time: float) -> int:
    """The number of the gather's curve that has this zero-offset `time`, s."""
    return round((time - zero_offset_times(gather)[0]) / gather.dt)


def _silent_samples(data: Array) -> int:
    """How many samples at the start of `data` (trace, time) can be left out."""
    energy = np.cumsum(np.sum(data.astype(float) ** 2, axis=0))
    silent = int(np.searchsorted(energy, _NEGLIGIBLE * energy[-1]))
    return silent - silent % _TRIM_STEP


def _like(gather: Gather, data: Array, t0: float) -> Gather:
    """The `gather` with other `data`, which start at `t0`."""
    return Gather(data, gather.dt, gather.x, t0, gather.live, gather.x_is_offset)

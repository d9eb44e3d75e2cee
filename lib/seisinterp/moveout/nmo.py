"""Normal moveout correction and its inverse."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picks import Picks, zero_offset_times
from seisinterp.moveout.warp import resample


def nmo(gather: Gather, picks: Picks, whole: bool = False) -> Gather:
    """Flatten the curves of `picks`. Nothing is muted, however far it is stretched.

    The result has the gather's time axis, which leaves out whatever arrives before the first
    curve. With `whole` the axis starts, even below zero, where the corrected data do: less than a
    ten-thousandth of their energy is left out.
    """
    curves = Curves.from_picks(gather, picks)
    first = _first_curve(gather, gather.t0)
    earlier = max(0, int(np.ceil(first - curves.curve_numbers.min()))) if whole else 0
    numbers = first + np.arange(-earlier, gather.data.shape[1])
    inside = np.clip(numbers, 0, curves.arrivals.shape[1] - 1)
    positions = curves.arrivals[:, inside] + (numbers - inside)
    data = resample(gather.without([]).data, positions)
    energy = np.cumsum(np.sum(data.astype(float) ** 2, axis=0))
    silent = int(np.searchsorted(energy, 1e-4 * energy[-1])) // 32 * 32 if whole else 0
    return _like(gather, data[:, silent:], gather.t0 + (silent - earlier) * gather.dt)


def inverse_nmo(corrected: Gather, picks: Picks, like: Gather | None = None) -> Gather:
    """Put the moveout back, on the time axis of `like`; by default that of `corrected`."""
    like = like or corrected
    numbers = Curves.from_picks(like, picks).curve_numbers - _first_curve(like, corrected.t0)
    return _like(corrected, resample(corrected.without([]).data, numbers), like.t0)


def _first_curve(gather: Gather, time: float) -> int:
    return round((time - zero_offset_times(gather)[0]) / gather.dt)


def _like(gather: Gather, data: Array, t0: float) -> Gather:
    return Gather(data, gather.dt, gather.x, t0, gather.live, gather.x_is_offset)

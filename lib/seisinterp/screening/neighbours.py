"""What the traces on either side of a trace are like."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisinterp.gather import Array

NEIGHBOURS = 3  # on each side: their median survives one bad trace among them

_STEEPEST_TREND = 3.0  # times, over two traces: how fast amplitudes may go on rising at an end
_STEEPEST_FALL = 1e6  # times; it keeps the trend finite beside a silent trace
_TINY = np.finfo(float).tiny


class Sides(NamedTuple):
    """The neighbours' median on the `stronger` side of each trace, and on the `weaker` side."""

    stronger: Array
    weaker: Array


def beside(values: Array) -> Sides:
    """Those medians of `values` (trace, measure), of more than `NEIGHBOURS` traces.

    Amplitudes change along a gather, so a trace is held only to the side that favours it.
    """
    padded = np.pad(values, ((NEIGHBOURS, NEIGHBOURS), (0, 0)), mode="reflect")
    medians = np.sort(sliding_window_view(padded, NEIGHBOURS, axis=0))[..., NEIGHBOURS // 2]
    left = medians[: len(values)]
    right = medians[NEIGHBOURS + 1 :]
    stronger = np.maximum(left, right) + _TINY
    weaker = np.minimum(left, right)
    for end, near, far in (0, 1, 3), (-1, -2, -4):
        trend = values[near] / np.maximum(values[far], values[near] / _STEEPEST_FALL + _TINY)
        stronger[end] *= np.clip(trend, 1, _STEEPEST_TREND)
        weaker[end] *= np.minimum(trend, 1) ** 2  # a taper falls ever faster
    return Sides(stronger, weaker)

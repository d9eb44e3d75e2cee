"""Which traces share a gather, and what those on either side of a trace are like."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisinterp.gather import Array
from seisinterp.scatter import Scatter

NEIGHBOURS = 3  # on each side: their median survives one bad trace among them

_STEEPEST_TREND = 3.0  # times, over two traces: how fast amplitudes may go on rising at an end
_STEEPEST_FALL = 1e6  # times; it keeps the trend finite beside a silent trace
_TINY = np.finfo(float).tiny


class Sides(NamedTuple):
    """The neighbours' median on the `stronger` side of each trace, and on the `weaker` side."""

    stronger: Array
    weaker: Array


def rows_by_gather(traces: Scatter, chosen: Array) -> list[Array]:
    """Return the indices of the `chosen` traces (a mask), for each gather that has any."""
    return [members[chosen[members]] for members in traces.gathers if chosen[members].any()]


def beside(values: Array) -> Sides:
    """Return the medians of `values` (trace, measure) on the two sides of each trace.

    Amplitudes change along a gather, so a trace is held only to the side that favours it. There
    must be more than `NEIGHBOURS` traces.
    """
    padded = np.pad(values, ((NEIGHBOURS, NEIGHBOURS), (0, 0)), mode="reflect")
    medians = np.sort(sliding_window_view(padded, NEIGHBOURS, axis=0))[..., NEIGHBOURS // 2]
    left = medians[: len(values)]
    right = medians[NEIGHBOURS + 1 :]
    stronger = np.maximum(left, right) + _TINY
    weaker = np.minimum(left, right)

    # An end has neighbours on one side only, so their trend is carried on to it.
    for end, inwards in (0, 1), (-1, -1):
        near = values[end + inwards]
        far = values[end + NEIGHBOURS * inwards]
        trend = near / np.maximum(far, near / _STEEPEST_FALL + _TINY)
        stronger[end] *= np.clip(trend, 1, _STEEPEST_TREND)
        weaker[end] *= np.minimum(trend, 1) ** 2  # a taper falls ever faster
    return Sides(stronger, weaker)

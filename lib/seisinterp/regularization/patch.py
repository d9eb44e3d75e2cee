"""Estimate one patch: copy the traces that were recorded, and choose a method for the others."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.moveout.picks import Picks
from seisinterp.regularization.axes import distances, spacings
from seisinterp.regularization.lines import as_lines, estimate_lines
from seisinterp.regularization.scattered import estimate_scattered
from seisinterp.regularization.traces import Estimate, Recorded
from seisinterp.score import rms
from seisinterp.threads import one_blas_thread

_SAME_PLACE = 1e-6  # steps; positions that differ by less do so by rounding
_FARTHEST = 1000.0  # steps from a recorded trace; a target so far off is a slip, and gets nothing


def estimate_patch(traces: Recorded, wanted: Array, picks: Picks | None) -> Estimate:
    """The traces at `wanted` (target, axis), m, from the live `traces` of one patch.

    A target at the position of a recorded trace gets that trace, and an error of zero. One that
    is out of reach gets zeros, and the rms of the nearest trace as its error.
    """
    traces = traces.merged()
    wanted, copies = np.unique(wanted, axis=0, return_inverse=True)
    steps = spacings(traces.names, traces.places)
    away, nearest = distances(traces.places, wanted, steps)
    is_recorded = away < _SAME_PLACE
    data = np.where(is_recorded[:, None], traces.data[nearest], 0)
    error = np.where(is_recorded, 0, rms(traces.data)[nearest])

    is_open = ~is_recorded & (away < _FARTHEST)
    traces = traces.thinned()
    if not is_open.any() or len(traces.data) == 1 or not traces.data.any():
        return Estimate(data[copies], error[copies], "")
    lines = as_lines(traces.names, traces.places, wanted[is_open])
    with one_blas_thread():
        if lines:
            new = estimate_lines(traces, lines, picks)
        else:
            new = estimate_scattered(traces, wanted[is_open], steps, picks)
    data[is_open] = new.data
    error[is_open] = new.error
    return new._replace(data=data[copies], error=error[copies])

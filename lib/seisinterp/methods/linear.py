"""Method `linear`: the baseline that every other method must beat.

It comes from no paper, and needs neither a transform nor a solver.
"""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.scatter import Scatter


def fill(gather: Gather) -> Array:
    """Interpolate between the two nearest live traces at constant time; copy beyond the ends.

    Returns all traces, (trace, time). It is good on flat events, and worse than empty gaps where
    events dip by more than a third of a period from one live trace to the next.
    """
    dead = ~gather.live
    left, right, weight = live_neighbours(gather)
    filled = gather.data.copy()
    filled[dead] = (1 - weight[:, None]) * gather.data[left] + weight[:, None] * gather.data[right]
    return filled


def live_neighbours(gather: Gather) -> tuple[Array, Array, Array]:
    """Return the live traces to the left and the right of each dead one, and the right's weight.

    All three are (dead trace,). Beyond the ends, both neighbours are the outermost live trace.
    """
    live = np.flatnonzero(gather.live)
    place = np.interp(gather.x[~gather.live], gather.x[live], np.arange(len(live)))
    left = live[np.floor(place).astype(int)]
    right = live[np.ceil(place).astype(int)]
    return left, right, (place % 1).astype(np.float32)


def between_gathers(traces: Scatter) -> tuple[Array, Array]:
    """Interpolate as `fill` does, but across the gathers.

    Returns all traces (trace, time), and a mask of those that share their node with a live one.
    """
    data = traces.data.copy()
    reached = np.zeros_like(traces.live)
    across, order = traces.turned()
    for members in across.gathers:
        if across.live[members].any():
            rows = order[members]
            data[rows] = fill(across.gather(members))
            reached[rows] = True
    return data, reached

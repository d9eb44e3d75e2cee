"""Method `linear`: the baseline that every other method must beat."""

import numpy as np

from seisinterp.gather import Array, Gather


def fill(gather: Gather) -> Array:
    """Interpolate between the two nearest live traces at constant time; copy beyond the ends.

    It is good on flat events, and worse than empty gaps where events dip by more than a third
    of a period from one live trace to the next.
    """
    left, right, weight = live_neighbours(gather)
    return (1 - weight[:, None]) * gather.data[left] + weight[:, None] * gather.data[right]


def live_neighbours(gather: Gather) -> tuple[Array, Array, Array]:
    """For each trace, the live trace on its left, that on its right, and the right one's weight."""
    live = np.flatnonzero(gather.live)
    place = np.interp(gather.x, gather.x[live], np.arange(len(live)))
    place[live] = np.arange(len(live))
    left, right = live[np.floor(place).astype(int)], live[np.ceil(place).astype(int)]
    return left, right, (place % 1).astype(np.float32)

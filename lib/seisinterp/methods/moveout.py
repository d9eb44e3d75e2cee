"""Method `moveout`: linear interpolation along the reflection curves.

It comes from no paper. `moveout/picking.py` finds the velocities, and `moveout/curves.py` moves
the traces along them.
"""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.methods.linear import live_neighbours
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks


def fill(gather: Gather, *, velocity: Velocity = None) -> Array:
    """Interpolate between the two nearest live traces along the curves of `velocity`.

    Returns all traces, (trace, time). It is quick and indifferent to aliasing, but smears whatever
    has another slope than the picks.
    """
    return along_curves(gather, Curves.from_picks(gather, as_picks(gather, velocity)))


def along_curves(gather: Gather, curves: Curves) -> Array:
    """Return all traces (trace, time), with the dead ones interpolated along `curves`."""
    dead = np.flatnonzero(~gather.live)
    left, right, weight = live_neighbours(gather)
    # Each dead trace is the target of two terms.
    targets = np.concatenate([dead, dead])
    sources = np.concatenate([left, right])
    weights = np.concatenate([1 - weight, weight])
    filled = gather.data.copy()
    curves.prediction(targets, sources, weights).add(filled, gather.data)
    return filled

"""Method `moveout`: linear interpolation along the reflection curves."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.methods.linear import live_neighbours
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks


def fill(gather: Gather, *, velocity: Velocity = None) -> Array:
    """Interpolate between the two nearest live traces along the curves of `velocity`.

    It is quick and indifferent to aliasing, but smears whatever has another slope than the picks.
    """
    return along_curves(gather, Curves.from_picks(gather, as_picks(gather, velocity)))


def along_curves(gather: Gather, curves: Curves) -> Array:
    """All traces (trace, time), with the dead ones interpolated along `curves`."""
    dead = np.flatnonzero(~gather.live)
    left, right, weight = (values[dead] for values in live_neighbours(gather))
    filled = gather.data.copy()
    sources, weights = np.concatenate([left, right]), np.concatenate([1 - weight, weight])
    curves.prediction(np.tile(dead, 2), sources, weights).add(filled, gather.data)
    return filled

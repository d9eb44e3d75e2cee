"""Reflection time and slope against offset. Equation numbers are the seislet paper's."""

import numpy as np

from seisinterp.gather import Array

Values = Array | float


def traveltime(t0: Values, x: Values, velocity: Values, heterogeneity: Values = 1.0) -> Array:
    """The shifted hyperbola (equation 4), s; the hyperbola (equation 3) if `heterogeneity` is 1.

    `t0` is the zero-offset time in s, `x` the offset in m and `velocity` in m/s. They broadcast.
    """
    root = np.sqrt(t0**2 + heterogeneity * (x / velocity) ** 2)
    return t0 * (1 - 1 / heterogeneity) + root / heterogeneity


def slope(t0: Values, x: Values, velocity: Values, heterogeneity: Values = 1.0) -> Array:
    """dt/dx along that curve (equation 5), s/m; equation 4 of the slope paper if S is 1."""
    time = traveltime(t0, x, velocity, heterogeneity)
    return x / (np.maximum(heterogeneity * (time - t0) + t0, 1e-12) * velocity**2)

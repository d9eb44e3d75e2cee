"""Reflection time and slope against offset.

Equation numbers are those of the seislet paper, Liu, Zhang and Liu (2017).
"""

import numpy as np

from seisinterp.gather import Array

Values = Array | float

_LEAST_TIME = 1e-12  # s; it keeps the slope finite at zero offset and time zero


def traveltime(t0: Values, x: Values, velocity: Values, heterogeneity: Values = 1.0) -> Array:
    """Return the time, s, on the shifted hyperbola: equation 4 of Liu, Zhang and Liu (2017).

    If the `heterogeneity` S is 1, that is the hyperbola of their equation 3.

    `t0` is the zero-offset time in s, `x` the offset in m and `velocity` in m/s. They broadcast.
    """
    root = np.sqrt(t0**2 + heterogeneity * (x / velocity) ** 2)
    return t0 * (1 - 1 / heterogeneity) + root / heterogeneity


def slope(t0: Values, x: Values, velocity: Values, heterogeneity: Values = 1.0) -> Array:
    """Return dt/dx, s/m, along the curve of `traveltime`, which explains the arguments.

    It is equation 5 of Liu, Zhang and Liu (2017), and if S is 1, equation 4 of the slope paper,
    Liu, Cao, Gan, Chen, Zu and Jin (2016).
    """
    time = traveltime(t0, x, velocity, heterogeneity)
    root = heterogeneity * (time - t0) + t0  # the square root in `traveltime`
    return x / (np.maximum(root, _LEAST_TIME) * velocity**2)

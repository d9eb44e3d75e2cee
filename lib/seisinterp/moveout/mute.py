"""The tapered mutes of the authors' scripts."""

import numpy as np

from seisinterp.gather import Array, Gather

_TAPER = 0.15  # s, or s² in a hyperbolic mute; the scripts leave it at Madagascar's default


def tapered_mute(gather: Gather, velocity: float, hyperbolic: bool = False) -> Array:
    """Return weights (trace, time) that rise from zero to one after t = abs(x)/`velocity`.

    The `velocity` is in m/s, and the taper is a squared sine. A `hyperbolic` mute measures it in
    t² − x²/v², so that it is shortest at far offsets.
    """
    power = 2 if hyperbolic else 1
    beyond = gather.times**power - np.abs(gather.x[:, None] / velocity) ** power
    return (np.sin(np.pi / 2 * np.clip(beyond / _TAPER, 0, 1)) ** 2).astype(np.float32)

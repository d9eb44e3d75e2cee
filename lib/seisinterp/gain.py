"""A gain that lets the weak parts of a record count, in a picture or in a score."""

import numpy as np
from scipy.ndimage import uniform_filter

from seisinterp.gather import Array

_TRACES, _SECONDS = 9, 0.4  # several wavelets each way, so that the gain follows no single event
_FLOOR = 0.1  # of the mean level; it keeps mutes and silence from being raised without end


def evening_gain(data: Array, dt: float) -> Array:
    """1 / (e + 0.1·mean(e)), with e the rms of `data` (…, trace, time) over 9 traces and 0.4 s."""
    size = _TRACES, max(1, round(_SECONDS / dt))
    level = np.sqrt(np.abs(uniform_filter(np.square(data, dtype=float), size, axes=(-2, -1))))
    return 1 / (level + (_FLOOR * level.mean() or 1))

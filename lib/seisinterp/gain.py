"""A gain that lets the weak parts of a record count, in a picture or in a score."""

import numpy as np
from scipy.ndimage import uniform_filter

from seisinterp.gather import Array
from seisinterp.sampling import period_in_samples

_TRACES = 9  # so many that the gain follows no single trace
_USUAL_WINDOW = 0.4  # s; the stored scores were measured with it
_PERIODS = 5, 40  # the window holds so many at least and at most, as it does on all stored cases
_FLOOR = 0.1  # of the mean level; it keeps mutes and silence from being raised without end


def evening_gain(data: Array, dt: float) -> Array:
    """1 / (e + 0.1·mean(e)), with e the rms of `data` (…, trace, time) over 9 traces and 0.4 s.

    Where 0.4 s is fewer than 5 dominant periods, or more than 40, the window has that many.
    """
    period = period_in_samples(data.reshape(-1, data.shape[-1]))
    samples = np.clip(_USUAL_WINDOW / dt, *np.multiply(_PERIODS, period))
    size = _TRACES, max(1, round(samples))
    level = np.sqrt(np.abs(uniform_filter(np.square(data, dtype=float), size, axes=(-2, -1))))
    return 1 / (level + (_FLOOR * level.mean() or 1))

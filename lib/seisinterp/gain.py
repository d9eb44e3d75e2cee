"""A gain that lets the weak parts of a record count, in a picture or in a score."""

import numpy as np
from scipy.ndimage import uniform_filter

from seisinterp.gather import Array
from seisinterp.sampling import period_in_samples

_WINDOW_TRACES = 9  # traces; so many that the gain follows no single one
_USUAL_WINDOW = 0.4  # s; the stored scores were measured with it
# Dominant periods in the window. On all stored cases the usual window lies between the two.
_FEWEST_PERIODS = 5
_MOST_PERIODS = 40
_FLOOR = 0.1  # of the mean level; it keeps mutes and silence from being raised without end


def evening_gain(data: Array, dt: float) -> Array:
    """Return the gain that evens out the amplitudes of `data` (…, trace, time), in their shape.

    It is 1 / (e + 0.1·mean(e)), where e is the rms over a window of 9 traces and 0.4 s. Where
    0.4 s is fewer than 5 dominant periods, or more than 40, the window has that many. `dt` is the
    sample interval, s.
    """
    period = period_in_samples(data.reshape(-1, data.shape[-1]))
    samples = np.clip(_USUAL_WINDOW / dt, _FEWEST_PERIODS * period, _MOST_PERIODS * period)
    window = (_WINDOW_TRACES, max(1, round(samples)))
    power = uniform_filter(np.square(data, dtype=float), window, axes=(-2, -1))
    level = np.sqrt(np.abs(power))  # rounding in the running mean can leave it below zero
    floor = _FLOOR * level.mean()
    if floor == 0:  # the record is silent
        floor = 1
    return 1 / (level + floor)

"""The option `balance`: gains that even out the amplitudes within a patch."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array

# The gains are smoothed so that they follow no single wavelet, and no single trace. More smoothing
# evens out less. Both values were tuned on the field cases.
_HALF_WINDOW = 2  # periods
_FALL = 0.3  # of the logarithm of a trace's weight, for each squared step of distance
_POWER_FLOOR = 0.01  # of the mean power; it keeps silence from being raised without end
_TINY_POWER = 1e-20  # keeps the logarithm defined in a silent patch
_FARTHEST = 100  # squared steps; smaller weights would be denormal, which is slow


def gains_for(sources: Array, places: Array, period: float) -> Array:
    """The smoothed amplitude (place, time) of the `sources` (trace, time), at all `places`.

    `places` (axis, place) are in steps between live traces, and begin with those of the sources.
    `period` is the dominant one, in samples.
    """
    width = 2 * int(_HALF_WINDOW * period) + 1
    # Running sums can round to just below zero.
    power = np.abs(uniform_filter1d(uniform_filter1d(sources**2, width), width))
    floor = np.float32(_POWER_FLOOR * power.mean() + _TINY_POWER)
    log_amplitudes = np.log(power + floor) / 2

    lags = places[:, :, None] - places[:, None, : len(sources)]
    squared_distances = np.sum(lags**2, axis=0)
    beyond_nearest = squared_distances - squared_distances.min(axis=1, keepdims=True)
    nearness = np.exp(-_FALL * np.minimum(beyond_nearest, _FARTHEST))
    weights = nearness / nearness.sum(axis=1, keepdims=True)
    return np.exp(weights.astype(np.float32) @ log_amplitudes)

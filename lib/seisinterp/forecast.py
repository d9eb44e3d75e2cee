"""From the errors that a method expects to the score that it expects."""

import numpy as np

from seisinterp.gather import Array


def forecast(new: Array, error: Array) -> float:
    """Return the score, dB, of the `new` traces (trace, time), given their rms `error` (trace,).

    The error of a best estimate is uncorrelated with it, so the truth has the energy of both.
    A constant level is not counted as signal, even beside a mute.
    """
    unmuted_samples = np.maximum(np.count_nonzero(new, axis=1), 1)
    level = new.sum(axis=1, dtype=float) / unmuted_samples
    signal_power = np.mean(np.where(new == 0, 0, new - level[:, None]) ** 2)
    error_power = np.mean(error.astype(float) ** 2)
    if error_power == 0:
        return 0.0
    return float(10 * np.log10(1 + signal_power / error_power))

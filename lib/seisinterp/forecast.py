"""From the errors that a method expects to the score that it expects."""

import numpy as np

from seisinterp.gather import Array


def forecast(new: Array, error: Array) -> float:
    """The score, dB, of the `new` traces (trace, time), if each has that rms `error`.

    The error of a best estimate is uncorrelated with it, so the truth has the energy of both.
    A constant level is not counted as signal, even beside a mute.
    """
    level = new.sum(axis=1, dtype=float) / np.maximum(np.count_nonzero(new, axis=1), 1)
    signal = np.mean(np.where(new == 0, 0, new - level[:, None]) ** 2)
    noise = np.mean(error.astype(float) ** 2)
    return float(10 * np.log10(1 + signal / noise)) if noise else 0.0

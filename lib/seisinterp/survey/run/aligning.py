"""Put traces with differing delays on one time axis, and take new ones off it again."""

import numpy as np
from scipy import fft

from seisinterp.gather import Array

_FURTHEST_LENDER = 8  # live traces


def spread_out(data: Array, live: Array, shifts: Array) -> Array:
    """`data` (trace, time), each trace later by its `shifts`, in samples, on a longer axis.

    Outside its own window a live trace borrows the samples of the nearest that was recording:
    zeros there would weaken the new traces, and pass for a mute.
    """
    starts, samples = np.rint(shifts).astype(int), data.shape[1]
    rows = np.flatnonzero(live)
    own = np.zeros((len(data), starts.max() + samples), dtype=np.float32)
    for row, trace in zip(rows, _delayed(data[rows], (shifts - starts)[rows]), strict=True):
        own[row, starts[row] : starts[row] + samples] = trace
    wide = own.copy()
    for rank, row in enumerate(rows):
        near = rows[max(rank - _FURTHEST_LENDER, 0) : rank + _FURTHEST_LENDER + 1]
        for lender in near[np.argsort(-np.abs(near - row), kind="stable")]:  # its own come last
            window = slice(starts[lender], starts[lender] + samples)
            wide[row, window] = own[lender, window]
    return wide


def cut_back(wide: Array, shifts: Array, samples: int) -> Array:
    """The `samples` of each trace of `wide` that follow its `shifts`."""
    if not shifts.any():
        return wide[:, :samples]
    starts = np.rint(shifts).astype(int)
    indices = starts[:, None] + np.arange(samples)
    return np.take_along_axis(_delayed(wide, starts - shifts), indices, axis=1)


def _delayed(data: Array, fractions: Array) -> Array:
    """Each trace later by a fraction of a sample."""
    if np.abs(fractions).max(initial=0) < 1e-3:
        return data
    padded = np.pad(data, ((0, 0), (16, 16)), mode="edge")
    turns = np.exp(-2j * np.pi * np.outer(fractions, fft.rfftfreq(padded.shape[1])))
    return fft.irfft(fft.rfft(padded) * turns, padded.shape[1])[:, 16:-16].astype(np.float32)

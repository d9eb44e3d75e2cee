"""Put traces with differing delays on one time axis, and take new ones off it again."""

import numpy as np
from scipy import fft

from seisinterp.gather import Array

_FURTHEST_LENDER = 8  # live traces; one further off is no better than zeros
_NEGLIGIBLE_DELAY = 1e-3  # samples; it moves no frequency by a fifth of a degree
_PADDING = 16  # samples at each end, which keep the ends of a trace from wrapping round


def on_one_axis(data: Array, live: Array, shifts: Array) -> Array:
    """`data` (trace, time), each trace later by its `shifts`, in samples, on a longer axis.

    Outside its own window a live trace borrows the samples of the nearest that was recording:
    zeros there would weaken the new traces, and pass for a mute.
    """
    samples = data.shape[1]
    starts = np.rint(shifts).astype(int)
    rows = np.flatnonzero(live)
    shifted = np.zeros((len(data), starts.max() + samples), dtype=np.float32)
    for row, trace in zip(rows, _delayed(data[rows], (shifts - starts)[rows]), strict=True):
        shifted[row, starts[row] : starts[row] + samples] = trace

    completed = shifted.copy()
    for rank, row in enumerate(rows):
        nearby = rows[max(rank - _FURTHEST_LENDER, 0) : rank + _FURTHEST_LENDER + 1]
        # Nearer lenders overwrite further ones, and the trace itself comes last.
        for lender in nearby[np.argsort(-np.abs(nearby - row), kind="stable")]:
            window = slice(starts[lender], starts[lender] + samples)
            completed[row, window] = shifted[lender, window]
    return completed


def cut_back(data: Array, shifts: Array, samples: int) -> Array:
    """The `samples` of each trace of `data` (trace, time) that follow its `shifts`."""
    if not shifts.any():
        return data[:, :samples]
    starts = np.rint(shifts).astype(int)
    indices = starts[:, None] + np.arange(samples)
    return np.take_along_axis(_delayed(data, starts - shifts), indices, axis=1)


def _delayed(data: Array, fractions: Array) -> Array:
    """Each trace later by a fraction of a sample."""
    if np.abs(fractions).max(initial=0) < _NEGLIGIBLE_DELAY:
        return data
    padded = np.pad(data, ((0, 0), (_PADDING, _PADDING)), mode="edge")
    turns = np.exp(-2j * np.pi * np.outer(fractions, fft.rfftfreq(padded.shape[1])))
    delayed = fft.irfft(fft.rfft(padded) * turns, padded.shape[1])
    return delayed[:, _PADDING:-_PADDING].astype(np.float32)

"""Spitz's method in its usual form: one filter a frequency for the whole gather."""

import numpy as np
from scipy import fft
from scipy.linalg import convolution_matrix

from seisinterp.gather import Array, Gather
from seisinterp.methods.spitz.prediction import lag_products


def restore_as_printed(gather: Gather, order: int, prewhitening: float, highest: float) -> Array:
    """All traces (trace, time) of a gather in which every k-th is live, up to `highest` Hz.

    `prewhitening` is the share of the first diagonal element that both systems get added.
    """
    live, recorded = gather.live, np.flatnonzero(gather.live)
    strides = np.unique(np.diff(recorded))
    if len(strides) != 1:
        raise ValueError(
            "Spitz's method as published needs live traces at one regular interval; "
            "for other gaps leave algorithm='printed' out"
        )
    if order >= len(recorded):
        raise ValueError(f"order must be less than the {len(recorded)} live traces, not {order}")
    samples = gather.data.shape[1]
    size = fft.next_fast_len(samples, real=True)
    count = int(np.sum(fft.rfftfreq(size, gather.dt) <= highest))
    spectra = fft.rfft(gather.data.astype(float), size).T[:count]
    # Row n of this is at 1/k of the frequency of row n of `spectra`.
    below = fft.rfft(gather.data[live].astype(float), strides[0] * size).T[:count]
    for values, products in zip(spectra, lag_products(below, order), strict=True):
        taps = np.append(1, _damped_solve(products[1:, 1:], -products[1:, 0], prewhitening))
        both_ways = (taps, taps[::-1].conj())
        errors = np.vstack([convolution_matrix(each, len(live), "valid") for each in both_ways])
        unknown, known = errors[:, ~live], errors[:, live] @ values[live]
        adjoint = unknown.conj().T
        values[~live] = _damped_solve(adjoint @ unknown, -adjoint @ known, prewhitening)
    return fft.irfft(spectra.T, size)[:, :samples]


def _damped_solve(matrix: Array, right: Array, prewhitening: float) -> Array:
    damping = prewhitening * matrix[:1, :1].real.sum() + 1e-100
    return np.linalg.solve(matrix + damping * np.eye(len(matrix)), right)

"""Spitz's method in its usual form: one filter a frequency for the whole gather."""

import numpy as np
from scipy import fft
from scipy.linalg import convolution_matrix

from seisinterp.gather import Array, Gather
from seisinterp.methods.spitz.prediction import lag_products


def restore_as_printed(
    gather: Gather, order: int, prewhitening: float, band: tuple[float, float]
) -> Array:
    """All traces (trace, time) of a gather in which every k-th is live, within `band`, Hz.

    `prewhitening` is the share of the mean diagonal element that both systems get added.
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
    size = 1 << (samples - 1).bit_length()  # a power of two, as in the letter's scripts
    first, last = (int(min(edge * gather.dt * size, size // 2)) for edge in band)
    spectra = fft.rfft(gather.data.astype(float), size).T[: last + 1]
    spectra[:first] = 0
    # Row n of this is at 1/k of the frequency of row n of `spectra`.
    below = fft.rfft(gather.data[live].astype(float), strides[0] * size).T[first : last + 1]
    for values, products in zip(spectra[first:], lag_products(below, order), strict=True):
        taps = np.append(1, _damped_solve(products[1:, 1:], -products[1:, 0], prewhitening))
        both_ways = (taps, taps[::-1].conj())
        errors = np.vstack([convolution_matrix(each, len(live), "valid") for each in both_ways])
        unknown, known = errors[:, ~live], errors[:, live] @ values[live]
        adjoint = unknown.conj().T
        values[~live] = _damped_solve(adjoint @ unknown, -adjoint @ known, prewhitening)
    return fft.irfft(spectra.T, size)[:, :samples]


def _damped_solve(matrix: Array, right: Array, prewhitening: float) -> Array:
    damping = prewhitening * np.trace(matrix).real / max(len(matrix), 1) + 1e-100
    return np.linalg.solve(matrix + damping * np.eye(len(matrix)), right)

"""The method of Spitz (1991) in its usual form: one filter a frequency for the whole gather."""

import numpy as np
from scipy import fft
from scipy.linalg import convolution_matrix

from seisinterp.gather import Array, Gather
from seisinterp.methods.spitz.prediction import lag_products

_LEAST_DAMPING = 1e-100  # far below any signal; it keeps the system of an empty frequency regular


def restore_as_printed(
    gather: Gather, order: int, prewhitening: float, band: tuple[float, float]
) -> Array:
    """Return all traces (trace, time) of a gather in which every k-th is live, within `band`, Hz.

    `prewhitening` is the share of the mean diagonal element that both systems get added.
    """
    live = gather.live
    recorded = np.flatnonzero(live)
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
    lowest, highest = band
    first = int(min(lowest * gather.dt * size, size // 2))
    last = int(min(highest * gather.dt * size, size // 2))
    spectra = fft.rfft(gather.data.astype(float), size).T[: last + 1]
    spectra[:first] = 0
    # With k times the padding, each row lies at 1/k of the frequency of its row in `spectra`.
    unaliased = fft.rfft(gather.data[live].astype(float), strides[0] * size).T[first : last + 1]

    for values, products in zip(spectra[first:], lag_products(unaliased, order), strict=True):
        taps = np.append(1, _damped_solve(products[1:, 1:], -products[1:, 0], prewhitening))
        values[~live] = _best_predicted(values, live, taps, prewhitening)
    return fft.irfft(spectra.T, size)[:, :samples]


def _best_predicted(values: Array, live: Array, taps: Array, prewhitening: float) -> Array:
    """The dead ones among one frequency's `values` that give the filter `taps` the least error."""
    forward = convolution_matrix(taps, len(live), "valid")
    backward = convolution_matrix(taps[::-1].conj(), len(live), "valid")
    to_errors = np.vstack([forward, backward])
    from_dead = to_errors[:, ~live]
    errors_of_live = to_errors[:, live] @ values[live]
    adjoint = from_dead.conj().T
    return _damped_solve(adjoint @ from_dead, -adjoint @ errors_of_live, prewhitening)


def _damped_solve(matrix: Array, right_side: Array, prewhitening: float) -> Array:
    """Solve a system, with the share `prewhitening` of its mean diagonal element added to each."""
    damping = prewhitening * np.trace(matrix).real / max(len(matrix), 1) + _LEAST_DAMPING
    return np.linalg.solve(matrix + damping * np.eye(len(matrix)), right_side)

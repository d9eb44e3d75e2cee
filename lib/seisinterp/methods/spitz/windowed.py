"""Ours: Spitz's idea in windows of two sizes, with damping to suit each filter, for any gaps."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.methods import linear
from seisinterp.methods.fx_windows import in_best_windows
from seisinterp.methods.spitz.prediction import (
    fill_gaps,
    fit_filters,
    lag_products,
    prediction_errors,
)
from seisinterp.patches import Window

_WINDOWS = ((8, 128), (32, 2048))  # live traces and samples: for curved events, and straight ones
_NEIGHBOURS = 7  # frequencies that share their regressions in a short window
_STEPS = (2, 3, 4)


def restore_in_windows(gather: Gather, order: int, patch: tuple[int, int] | None) -> Array:
    """All traces (trace, time); `fill` explains the options."""
    if patch is None:
        stride = 1 / gather.live.mean()
        patches = [(round(stride * max(live, 2 * order + 2)), size) for live, size in _WINDOWS]
    else:
        patches = [patch]

    def restore(data: Array, window: Window) -> Array:
        live = gather.live[window]
        if live.all() or not data.any():
            return np.stack([data, np.zeros_like(data)])
        if live.sum() < 2:
            return np.stack([data, data])
        whole = data.shape[1] == gather.data.shape[1]
        return _fill_window(data, live, order, 1 if whole else _NEIGHBOURS)

    return in_best_windows(restore, linear.fill(gather), patches)


def _fill_window(data: Array, live: Array, order: int, neighbours: int) -> Array:
    """One window's estimate and prediction error; `data` holds a first guess in its gaps."""
    size = 2 * data.shape[1]
    spectra = fft.rfft(data, size).T
    # Nearly empty high frequencies are not worth their time.
    energy = np.cumsum(np.sum(np.abs(spectra[:, live]) ** 2, axis=1))
    spectra = spectra[: 2 + np.searchsorted(energy, (1 - 1e-5) * energy[-1])]
    order = min(order, 2 * int(live.sum()) // 3)
    filters = np.zeros((len(spectra), order + 1), dtype=complex)

    def regressions(values: Array, step: int = 1) -> Array:
        return uniform_filter1d(lag_products(values, order, step), neighbours, axis=0)

    def fill_band(band: Array | slice, products: Array) -> None:
        filters[band], unpredictable = fit_filters(products)
        # Where two aliases meet, only the damping bounds the answer; poor filters need more.
        spectra[band] = fill_gaps(spectra[band], live, filters[band], 0.1 * unpredictable)

    stride = np.gcd.reduce(np.diff(np.flatnonzero(live)))
    if stride > 1 and live.sum() * stride >= len(live) - stride:
        fill_band(slice(None), regressions(fft.rfft(data[live], stride * size).T[: len(spectra)]))
    else:
        low = max(2, size // 100)  # below this, the first guess is good enough
        while low < len(spectra):
            band = np.arange(low, min(3 * low // 2 + 1, len(spectra)))
            below = [
                _between(regressions(spectra[: band[-1] // step + 2], step), band / step)
                for step in _STEPS
            ]
            fill_band(band, np.sum(below, axis=0))
            fill_band(band, regressions(spectra[band]))
            low = band[-1] + 1
    both = np.stack([spectra.T, prediction_errors(spectra, filters).T])
    return fft.irfft(both, size)[..., : data.shape[1]]


def _between(matrices: Array, places: Array) -> Array:
    """`matrices` interpolated linearly at the fractional indices `places`."""
    first, weight = places.astype(int), (places % 1)[:, None, None]
    return (1 - weight) * matrices[first] + weight * matrices[first + 1]

"""Method `spitz`: f-x prediction filters borrowed from lower, unaliased frequencies.

Spitz (1991), Seismic trace interpolation in the F-X domain, Geophysics 56, 785–794.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter, uniform_filter1d

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.methods import linear
from seisinterp.patches import Window, in_patches
from seisinterp.solvers.fx_prediction import fill_gaps, fit_filters, lag_products, prediction_errors

_WINDOWS = ((8, 128), (32, 2048))  # live traces and samples: for curved events, and straight ones
_MISFIT_AREA = (16, 64)  # traces and samples over which the windows' errors are compared
_NEIGHBOURS = 7  # frequencies that share their regressions in a short window
_STEPS = (2, 3, 4)


def fill(gather: Gather, order: int = 3, patch: tuple[int, int] | None = None) -> Array:
    """Fill the gaps with the values that f-x filters predict best, window by window.

    A plane wave turns by the same phase from one trace to the next at frequency f as over k
    traces at f/k. So where every k-th trace is live, the live traces at f/k give the filter for
    all traces at f. Other patterns are filled from low frequencies upwards, each band with the
    filters of the bands already filled.

    It fails where the data hold nothing at f/k, where events are steep enough to leave a window
    through its top or bottom, and in gaps much wider than the filter.

    Parameters
    ----------
    order
        Prediction coefficients in a filter, which is the most dips that it can hold.
    patch
        Traces and samples in a window. By default a small and a large one are both tried, and
        each counts most where its prediction error is least.
    """
    check_count("order", order)
    if patch is not None:
        if np.shape(patch) != (2,):
            raise ValueError(f"patch must be (traces, samples), not {patch!r}")
        check_count("the traces in a patch", patch[0], least=3)
        check_count("the samples in a patch", patch[1], least=4)
        return _in_windows(gather, order, patch)[0]
    stride = 1 / gather.live.mean()
    patches = [(round(stride * max(live, 2 * order + 2)), samples) for live, samples in _WINDOWS]
    estimates, errors = np.stack([_in_windows(gather, order, size) for size in patches], axis=1)
    misfit = np.abs(uniform_filter(errors.astype(float) ** 2, (1, *_MISFIT_AREA)))
    return np.average(estimates, axis=0, weights=(misfit + 1e-6 * misfit.mean() + 1e-30) ** -2)


def _in_windows(gather: Gather, order: int, patch: tuple[int, int]) -> Array:
    """The estimate and its prediction error, shape (2, trace, time)."""
    samples = gather.data.shape[1]
    length = min(patch[1], samples)
    # The margins keep the taper's ends, which are divided out again, off the record.
    margin = length // 2 if length < samples else 0
    taper = np.sin(np.pi * (np.arange(length) + 0.5) / length) if margin else np.ones(length)
    guess = np.pad(linear.fill(gather), ((0, 0), (margin, margin)))

    def restore(window: Window) -> Array:
        live, data = gather.live[window[1]], guess[window[1:]]
        if live.all():
            return np.stack([data, np.zeros_like(data)])
        if live.sum() < 2:
            return np.stack([data, data])
        return _fill_window(data * taper, live, order, _NEIGHBOURS if margin else 1) / taper

    return in_patches(restore, (2, *guess.shape), (2, *patch))[..., margin : margin + samples]


def _fill_window(data: Array, live: Array, order: int, neighbours: int) -> Array:
    """One window's estimate and prediction error; `data` holds a first guess in its gaps."""
    size = 2 * data.shape[1]
    spectra = fft.rfft(data, size).T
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
        low = max(2, len(spectra) // 50)  # below this, the first guess is good enough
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

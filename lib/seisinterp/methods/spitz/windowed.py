"""Ours: Spitz's idea in windows of two sizes, with damping to suit each filter, for any gaps."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from seisinterp.fx_windows import in_best_windows, unchanged
from seisinterp.gather import Array, Gather
from seisinterp.methods import linear
from seisinterp.methods.spitz.prediction import (
    fill_gaps,
    fit_filters,
    lag_products,
    prediction_errors,
)
from seisinterp.patches import Window

# Live traces and samples in a window.
_SMALL_PATCH = (8, 128)  # for curved events
_LARGE_PATCH = (32, 2048)  # for straight ones

_PADDED = 2  # times a window's length, so that events which leave it do not wrap around
_NEGLIGIBLE = 1e-5  # of the energy; high frequencies that hold so little are not worth their time
_NEIGHBOURS = 7  # frequencies that share their regressions in a short window, which has few
# Times the share that a filter cannot predict. Where two aliases meet, only the damping bounds
# the answer, and poor filters need more of it.
_DAMPING = 0.1

# For irregular gaps.
_STEPS = (2, 3, 4)  # traces; over k of them, the frequency f/k turns as f does over one
_BAND_RATIO = 1.5  # a band's top over its bottom; below the least step, so that f/k is filled
_LOWEST_BAND = 0.01  # cycles a sample; below this, the first guess is good enough
_FEWEST_GUESSED = 2  # frequencies; the first band needs some below it to borrow from


def restore_in_windows(gather: Gather, order: int, patch: tuple[int, int] | None) -> Array:
    """Return all traces (trace, time); `fill` explains the options."""

    def restore(data: Array, window: Window) -> Array:
        live = gather.live[window]
        if live.all() or not data.any():
            return unchanged(data)
        if live.sum() < 2:  # no filter can be fitted, so all of the first guess counts as error
            return np.stack([data, data])
        spans_the_record = data.shape[1] == gather.data.shape[1]
        return _fill_window(data, live, order, 1 if spans_the_record else _NEIGHBOURS)

    patches = _default_patches(gather, order) if patch is None else [patch]
    return in_best_windows(restore, linear.fill(gather), patches)


def _default_patches(gather: Gather, order: int) -> list[tuple[int, int]]:
    """The small and the large window, as (traces, samples)."""
    traces_a_live_one = 1 / gather.live.mean()
    fewest_live = 2 * (order + 1)  # twice the filter's length
    return [
        (round(traces_a_live_one * max(live_traces, fewest_live)), samples)
        for live_traces, samples in (_SMALL_PATCH, _LARGE_PATCH)
    ]


def _fill_window(data: Array, live: Array, order: int, neighbours: int) -> Array:
    """One window's estimate and prediction error; `data` holds a first guess in its gaps."""
    samples = data.shape[1]
    size = _PADDED * samples
    spectra = fft.rfft(data, size).T
    energy = np.cumsum(np.sum(np.abs(spectra[:, live]) ** 2, axis=1))
    spectra = spectra[: 2 + np.searchsorted(energy, (1 - _NEGLIGIBLE) * energy[-1])]
    # Both directions give 2·(live − order) equations, which must be no fewer than the unknowns.
    order = min(order, 2 * int(live.sum()) // 3)
    filler = _BandFiller(spectra, live, order, neighbours)

    stride = np.gcd.reduce(np.diff(np.flatnonzero(live)))
    is_regular = stride > 1 and live.sum() * stride >= len(live) - stride
    if is_regular:
        # With k times the padding, each row lies at 1/k of the frequency of its row in `spectra`.
        unaliased = fft.rfft(data[live], stride * size).T[: len(spectra)]
        filler.fill(slice(None), filler.regressions(unaliased))
    else:
        filler.fill_upwards(max(_FEWEST_GUESSED, int(_LOWEST_BAND * size)))

    errors = prediction_errors(filler.spectra, filler.filters)
    return fft.irfft(np.stack([filler.spectra.T, errors.T]), size)[..., :samples]


class _BandFiller:
    """Fills a window's `spectra` (frequency, trace) in place, and keeps the `filters` it used."""

    def __init__(self, spectra: Array, live: Array, order: int, neighbours: int) -> None:
        self.spectra = spectra
        self.filters = np.zeros((len(spectra), order + 1), dtype=complex)
        self._live = live
        self._order = order
        self._neighbours = neighbours

    def regressions(self, spectra: Array, step: int = 1) -> Array:
        """The `lag_products` of some `spectra`, averaged over neighbouring frequencies."""
        return uniform_filter1d(lag_products(spectra, self._order, step), self._neighbours, axis=0)

    def fill(self, band: Array | slice, products: Array) -> None:
        """Fill the frequencies of the `band` with the filters that fit these `products`."""
        self.filters[band], unpredictable = fit_filters(products)
        damping = _DAMPING * unpredictable
        self.spectra[band] = fill_gaps(self.spectra[band], self._live, self.filters[band], damping)

    def fill_upwards(self, bottom: int) -> None:
        """Fill band after band from the row `bottom`, each with filters from those below it."""
        while bottom < len(self.spectra):
            top = min(int(_BAND_RATIO * bottom), len(self.spectra) - 1)
            band = np.arange(bottom, top + 1)
            borrowed = []
            for step in _STEPS:
                below = self.regressions(self.spectra[: top // step + 2], step)
                borrowed.append(_between(below, band / step))
            self.fill(band, np.sum(borrowed, axis=0))
            # Once it is filled, the band itself gives better filters.
            self.fill(band, self.regressions(self.spectra[band]))
            bottom = top + 1


def _between(matrices: Array, places: Array) -> Array:
    """`matrices` interpolated linearly at the fractional indices `places`."""
    below = places.astype(int)
    fraction = (places % 1)[:, None, None]
    return (1 - fraction) * matrices[below] + fraction * matrices[below + 1]

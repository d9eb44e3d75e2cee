"""Ours: the outer loop that learns the filter from a band of frequencies which widens."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array
from seisinterp.methods.pyramid.covariance import (
    burg_reflections,
    line_covariance,
    plane_covariance,
)
from seisinterp.methods.pyramid.direct_fit import Fit, fit_directly
from seisinterp.methods.pyramid.filters import GRADIENT, TINY, least_squares_filter
from seisinterp.transforms.pyramid import Pyramid

_LAPLACIAN = np.array([[0, -1, 0], [-1, 4.01, -1], [0, -1, 0]], dtype=complex)  # GRADIENT in 2-D
_MOST_FREQUENCIES = 128  # enough regressions for one filter; more only cost time
_FEWEST_FREQUENCIES = 3  # the rows at and next to zero frequency are too short to fit a filter in
_ROUNDING = 1e-9  # of a top; one that falls on a frequency must not lose it to rounding
_NOISE_SMOOTHING = 9  # frequencies; the few traces of a patch measure the noise of one poorly

# ε², as a share of the signal. With less the traces are fitted more closely, noise and all.
_FIRST_NOISE = 1e-2  # at least, while the filter knows no dips yet
_LEAST_NOISE = 3e-4
_MOST_NOISE = 10.0


class RestoredSpectra(NamedTuple):
    """What a loop ends with."""

    spectra: Array  # L·m at every trace, (frequency, trace)
    errors: Array  # by how much each live trace is missed, (frequency, trace); zero on dead ones


def restore(
    pyramid: Pyramid,
    spectra: Array,
    live: Array,
    order: int,
    tops: Iterable[float],
    floor: float = 0,
) -> RestoredSpectra:
    """The loop that de-aliases, on `spectra` (frequency, trace) along a line or over a plane.

    Each iteration learns the filter from the frequencies up to the next of `tops` (Hz). Start
    below the aliasing: the filter then tells the true dips from their aliases a little higher up.
    `floor` is a first guess of the noise's power in one entry of `spectra`; the loop refines it.

    Returns the spectra of all traces, and the error of each live trace when it is predicted from
    the others; both are (frequency, trace).
    """
    covariance = _first_covariance(pyramid)
    white = _white_noise(spectra[:, live], floor)
    noise = np.maximum(white, _FIRST_NOISE)
    for top in tops:
        rows = _rows_up_to(pyramid, top)
        learned = _thinned(rows)
        part = pyramid.select(learned)
        fit = fit_directly(part, spectra[learned], live, covariance, noise[learned], part.inside)
        covariance = _covariance_of(fit.model, part, order)

        growth = np.interp(rows, learned, _noise_growth(fit, spectra[learned][:, live]))
        noise[rows] = np.clip(noise[rows] * growth, _LEAST_NOISE, _MOST_NOISE)
        # Higher frequencies are taken to be no cleaner than the highest one so far.
        higher = slice(len(rows), None)
        noise[higher] = np.maximum(noise[rows[-1]], white[higher])

    # The last model is needed only in the bins that the traces read.
    read_by_traces = pyramid.spread(np.ones(spectra.shape)) != 0
    fit = fit_directly(pyramid, spectra, live, covariance, noise, read_by_traces)
    errors = np.zeros(spectra.shape, dtype=complex)
    errors[:, live] = fit.multipliers / fit.precision
    return RestoredSpectra(pyramid.sample(fit.model), errors)


def _rows_up_to(pyramid: Pyramid, top: float) -> Array:
    """The indices of the pyramid's frequencies up to `top`, Hz."""
    count = np.sum(pyramid.frequencies <= top * (1 + _ROUNDING))
    return np.arange(len(pyramid.frequencies))[: max(_FEWEST_FREQUENCIES, count)]


def _thinned(rows: Array) -> Array:
    """An even sample of the ascending `rows`, which includes the highest."""
    stride = 1 + rows[-1] // _MOST_FREQUENCIES
    return rows[rows[-1] % stride :: stride]


def _first_covariance(pyramid: Pyramid) -> Array:
    """The covariance of the paper's first filter, which knows no dips."""
    widths = pyramid.shape[1:]
    if len(widths) == 1:
        return line_covariance(GRADIENT[1:], widths[0])
    return plane_covariance(_LAPLACIAN, widths)


def _covariance_of(model: Array, pyramid: Pyramid, order: int) -> Array:
    """The covariance of the filter that fits the `model` inside its `pyramid`."""
    widths = pyramid.shape[1:]
    if len(widths) == 1:
        return line_covariance(burg_reflections(model, pyramid.inside, order), widths[0])
    return plane_covariance(least_squares_filter(model, pyramid.inside, order), widths)


def _white_noise(data: Array, floor: float) -> Array:
    """The ε², (frequency,), that white noise of power `floor` amounts to."""
    signal = uniform_filter1d(np.mean(np.abs(data) ** 2, axis=1), _NOISE_SMOOTHING) - floor
    return np.clip(floor / np.maximum(signal, TINY), _LEAST_NOISE, _MOST_NOISE)


def _noise_growth(fit: Fit, data: Array) -> Array:
    """The factor that brings ε² nearer to its maximum-likelihood value, (frequency,).

    At that value the energy of the multipliers, over the signal's variance, is the trace of G⁻¹.
    """
    variance = np.mean(fit.multipliers * data.conj(), axis=1).real + TINY
    found = np.sum(np.abs(fit.multipliers) ** 2, axis=1) / variance
    expected = fit.precision.sum(axis=1)
    return uniform_filter1d(found, _NOISE_SMOOTHING) / uniform_filter1d(expected, _NOISE_SMOOTHING)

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
from seisinterp.methods.pyramid.filters import GRADIENT, least_squares_filter
from seisinterp.transforms.pyramid import Pyramid

_LAPLACIAN = np.array([[0, -1, 0], [-1, 4.01, -1], [0, -1, 0]], dtype=complex)  # GRADIENT in 2-D
_MOST_FREQUENCIES = 128  # enough regressions for one filter; more only cost time
_FIRST_NOISE, _LEAST_NOISE, _MOST_NOISE = 1e-2, 3e-4, 10.0  # ε², as a share of the signal


class Restored(NamedTuple):
    """What the loop ends with."""

    spectra: Array  # L·m at every trace, (frequency, trace)
    errors: Array  # by how much each live trace is missed, (frequency, trace); zero on dead ones


def restore(
    pyramid: Pyramid,
    spectra: Array,
    live: Array,
    order: int,
    tops: Iterable[float],
    floor: float = 0,
) -> Restored:
    """The loop that de-aliases, on `spectra` (frequency, trace) along a line or over a plane.

    Each iteration learns the filter from the frequencies up to the next of `tops` (Hz). Start
    below the aliasing: the filter then tells the true dips from their aliases a little higher up.
    `floor` is a first guess of the noise's power in one entry of `spectra`; the loop refines it.
    The errors returned are those of each live trace when it is predicted from the others.
    """
    widths = pyramid.shape[1:]
    line = len(widths) == 1
    lags = line_covariance(GRADIENT[1:], *widths) if line else plane_covariance(_LAPLACIAN, widths)
    white = _white_noise(spectra[:, live], floor)
    noise = np.maximum(white, _FIRST_NOISE)
    for top in tops:
        rows = np.arange(len(spectra))[: max(3, np.sum(pyramid.frequencies <= top * (1 + 1e-9)))]
        band = rows[:: -(1 + rows[-1] // _MOST_FREQUENCIES)][::-1]
        part = pyramid.select(band)
        fit = fit_directly(part, spectra[band], live, lags, noise[band], part.inside)
        if line:
            lags = line_covariance(burg_reflections(fit.model, part.inside, order), *widths)
        else:
            lags = plane_covariance(least_squares_filter(fit.model, part.inside, order), widths)
        growth = np.interp(rows, band, _noise_growth(fit, spectra[band][:, live]))
        noise[rows] = np.clip(noise[rows] * growth, _LEAST_NOISE, _MOST_NOISE)
        noise[len(rows) :] = np.maximum(noise[rows[-1]], white[len(rows) :])
    at_traces = pyramid.spread(np.ones(spectra.shape)) != 0
    fit = fit_directly(pyramid, spectra, live, lags, noise, at_traces)
    errors = np.zeros(spectra.shape, dtype=complex)
    errors[:, live] = fit.multipliers / fit.precision
    return Restored(pyramid.sample(fit.model), errors)


def _white_noise(data: Array, floor: float) -> Array:
    """The ε², (frequency,), that white noise of power `floor` amounts to."""
    signal = uniform_filter1d(np.mean(np.abs(data) ** 2, axis=1), 9) - floor
    return np.clip(floor / np.maximum(signal, 1e-100), _LEAST_NOISE, _MOST_NOISE)


def _noise_growth(fit: Fit, data: Array) -> Array:
    """The factor that brings ε² nearer to its maximum-likelihood value, (frequency,)."""
    variance = np.mean(fit.multipliers * data.conj(), axis=1).real + 1e-100
    found = np.sum(np.abs(fit.multipliers) ** 2, axis=1) / variance
    found, expected = uniform_filter1d([found, fit.precision.sum(axis=1)], 9)
    return found / expected

"""The algorithm as Guitton and Claerbout print it. We add only room, damping and stable roots.

The paper leaves open how f(q) is minimised. Conjugate gradients need hundreds of steps, and a
loop that stops them early de-aliases poorly. `fit_model` computes their limit directly.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.methods.pyramid.filters import (
    GRADIENT,
    divide_rows,
    least_squares_filter,
    minimum_phase,
)
from seisinterp.methods.pyramid.hermitian import factorise, solve
from seisinterp.transforms.pyramid import Pyramid

_ROUNDING = 1e-5  # ε² as a share of the signal: next to zero, for traces that share a bin
_PREWHITENING = 1e-5  # of the energy in the filter's regressions, which the paper does not describe
_CORNERS = 2  # the bins that a trace reads: one on either side of it


class _LiveRows(NamedTuple):
    """W·L: the rows of the pyramid's operator that belong to the live traces."""

    bins: Array  # (frequency, live trace, corner)
    weights: Array  # in the same shape
    by_bin: Array  # the flat indices of those entries, in order of their bin


def restore_as_printed(
    pyramid: Pyramid, spectra: Array, live: Array, order: int, iterations: int
) -> Array:
    """Return L·m, (frequency, trace), from the live traces of `spectra` along one line.

    The division by A starts from rest at u = 0, and needs room to build up a wave: the origin of
    the `pyramid` must lie well before the first trace.
    """
    rows = _live_rows(pyramid, live)
    recorded = spectra[:, live]
    model = _fit_model(pyramid, recorded, rows, GRADIENT)
    for _ in range(iterations):
        taps = fit_filter(pyramid, model, order)
        model = _fit_model(pyramid, recorded, rows, taps)
    return pyramid.sample(model)


def fit_filter(pyramid: Pyramid, model: Array, order: int) -> Array:
    """Return the minimum-phase A, (order + 1,), of least ‖A·m‖ inside the pyramid.

    That is equation 14 of Guitton and Claerbout.
    """
    return minimum_phase(least_squares_filter(model, pyramid.inside, order, _PREWHITENING))


def fit_model(pyramid: Pyramid, spectra: Array, live: Array, taps: Array) -> Array:
    """Return m = A⁻¹·q, (frequency, u), with the least q that fits the live traces.

    That is equation 15 of Guitton and Claerbout with ε = 0, for `spectra` (frequency, trace).
    With B = W·L·A⁻¹ that q is B′·(B·B′)⁻¹·d, so m = A⁻¹·A⁻¹′·L′·(B·B′)⁻¹·d: one small system a
    frequency. Unlike in `fit_directly`, the division starts from rest at u = 0, so A⁻¹·A⁻¹′ depends
    on both bins and not only on their distance.
    """
    return _fit_model(pyramid, spectra[:, live], _live_rows(pyramid, live), taps)


def _live_rows(pyramid: Pyramid, live: Array) -> _LiveRows:
    bins = pyramid.bins.compress(live, axis=1)
    weights = pyramid.weights.compress(live, axis=1)
    return _LiveRows(bins, weights, np.argsort(bins, axis=None, kind="stable"))


def _fit_model(pyramid: Pyramid, recorded: Array, rows: _LiveRows, taps: Array) -> Array:
    """`fit_model` for the `recorded` spectra (frequency, live trace), whose `rows` are known."""
    impulse = np.eye(1, pyramid.shape[1], dtype=complex)
    (ringing,) = divide_rows(np.asarray(taps, complex), impulse)
    response = np.array([ringing.real, ringing.imag])  # apart, so that the loops vectorise

    multipliers = np.array(recorded, complex, order="C")
    _solve_all(_gram(response, rows.bins, rows.weights, rows.by_bin), multipliers)

    spikes = rows.weights * multipliers[..., None]
    widths = 1 + pyramid.bins.max(axis=(1, 2))
    model = np.empty(pyramid.shape, dtype=complex)
    model.real, model.imag = _superpose(response, rows.bins, spikes, rows.by_bin, widths)
    return model


@kernel()
def _solve_all(matrices: Array, vectors: Array) -> None:
    """Turn each frequency's vector d into (B·B′)⁻¹·d. The `matrices` are overwritten."""
    for frequency in range(len(vectors)):
        matrix = matrices[frequency]
        factorise(matrix, _ROUNDING * np.trace(matrix).real / len(matrix))
        solve(matrix, vectors[frequency])


@kernel(fast_math=True)
def _next_column(diagonals: Array, response: Array, column: int) -> tuple[Array, Array]:
    """The real and imaginary part of that `column` of A⁻¹·A⁻¹′. Call it for each column in turn.

    Each of the matrix's `diagonals` is a running sum of products of A⁻¹'s `response` (part, u).
    """
    width = response.shape[1]
    real = diagonals[0, width - 1 - column :]
    imag = diagonals[1, width - 1 - column :]
    conjugate_real = response[0, column]
    conjugate_imag = -response[1, column]
    for u in range(width):
        real[u] += conjugate_real * response[0, u] - conjugate_imag * response[1, u]
        imag[u] += conjugate_real * response[1, u] + conjugate_imag * response[0, u]
    return real, imag


@inner_kernel
def _unravel(entry: int, traces: int) -> tuple[int, int, int]:
    """The frequency, trace and corner of a flat index into the rows of so many `traces`."""
    row = entry // _CORNERS
    return row // traces, row % traces, entry % _CORNERS


@kernel(fast_math=True)
def _gram(response: Array, bins: Array, weights: Array, by_bin: Array) -> Array:
    """The lower triangles of B·B′, (frequency, trace, trace), from A⁻¹'s `response` (part, u).

    The entries of W·L are taken in order of their bin, so each column of A⁻¹·A⁻¹′ is made once.
    """
    traces = bins.shape[1]
    gram = np.zeros((len(bins), traces, traces), dtype=np.complex128)
    diagonals = np.zeros((2, 2 * response.shape[1]))
    column = 0
    real, imag = _next_column(diagonals, response, 0)
    for entry in by_bin:
        frequency, trace, corner = _unravel(entry, traces)
        while column < bins[frequency, trace, corner]:
            column += 1
            real, imag = _next_column(diagonals, response, column)
        for other in range(trace + 1):
            for other_corner in range(_CORNERS):
                u = bins[frequency, other, other_corner]
                weight = weights[frequency, other, other_corner] * weights[frequency, trace, corner]
                # The lower triangle needs a row of the matrix, which is the column's conjugate.
                gram[frequency, trace, other] += complex(weight * real[u], -weight * imag[u])
    return gram


@kernel(fast_math=True)
def _superpose(response: Array, bins: Array, spikes: Array, by_bin: Array, widths: Array) -> Array:
    """A⁻¹·A⁻¹′ times the `spikes` at `bins`, as (part, frequency, u), out to `widths`."""
    traces = bins.shape[1]
    model = np.zeros((2, len(bins), response.shape[1]))
    diagonals = np.zeros((2, 2 * response.shape[1]))
    column = 0
    real, imag = _next_column(diagonals, response, 0)
    for entry in by_bin:
        frequency, trace, corner = _unravel(entry, traces)
        while column < bins[frequency, trace, corner]:
            column += 1
            real, imag = _next_column(diagonals, response, column)
        spike = spikes[frequency, trace, corner]
        # A loop for each part: with two outputs the compiler could not rule out an overlap.
        model_real = model[0, frequency]
        for u in range(widths[frequency]):
            model_real[u] += spike.real * real[u] - spike.imag * imag[u]
        model_imag = model[1, frequency]
        for u in range(widths[frequency]):
            model_imag[u] += spike.imag * real[u] + spike.real * imag[u]
    return model

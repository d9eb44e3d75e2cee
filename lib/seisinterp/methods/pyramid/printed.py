"""The algorithm as Guitton and Claerbout print it. We add only room, damping and stable roots.

The paper leaves open how f(q) is minimised. Conjugate gradients need hundreds of steps, and a
loop that stops them early de-aliases poorly. `fit_model` computes their limit directly.
"""

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.methods.pyramid.filters import (
    GRADIENT,
    divide_rows,
    least_squares_filter,
    minimum_phase,
)
from seisinterp.transforms.pyramid import Pyramid

_ROUNDING = 1e-5  # ε² as a share of the signal: next to zero, for traces that share a bin
_PREWHITENING = 1e-5  # of the filter's regressions, which the paper does not describe


def restore_as_printed(
    pyramid: Pyramid, spectra: Array, live: Array, order: int, iterations: int
) -> Array:
    """L·m at every trace, from the live ones of `spectra` (frequency, trace) along one line.

    The division by A starts from rest at u = 0, and needs room to build up a wave: the origin of
    the `pyramid` must lie well before the first trace.
    """
    rows = _live_rows(pyramid, live)
    model = _fit_model(pyramid, spectra[:, live], rows, GRADIENT)
    for _ in range(iterations):
        model = _fit_model(pyramid, spectra[:, live], rows, fit_filter(pyramid, model, order))
    return pyramid.sample(model)


def fit_filter(pyramid: Pyramid, model: Array, order: int) -> Array:
    """The minimum-phase A, (order + 1,), of least ‖A·m‖ inside the pyramid (equation 14)."""
    return minimum_phase(least_squares_filter(model, pyramid.inside, order, _PREWHITENING))


def fit_model(pyramid: Pyramid, spectra: Array, live: Array, taps: Array) -> Array:
    """m = A⁻¹·q, with the least q that fits the live traces (equation 15 with ε = 0).

    With B = W·L·A⁻¹ that q is B′·(B·B′)⁻¹·d, so m = A⁻¹·A⁻¹′·L′·(B·B′)⁻¹·d: one small system a
    frequency. `spectra` is (frequency, trace), and the model (frequency, u).
    """
    return _fit_model(pyramid, spectra[:, live], _live_rows(pyramid, live), taps)


def _live_rows(pyramid: Pyramid, live: Array) -> tuple[Array, Array, Array]:
    """W·L as bins and weights (frequency, trace, corner), and its entries in order of their bin."""
    bins = pyramid.bins.compress(live, 1)
    return bins, pyramid.weights.compress(live, 1), np.argsort(bins, axis=None, kind="stable")


def _fit_model(
    pyramid: Pyramid, data: Array, rows: tuple[Array, Array, Array], taps: Array
) -> Array:
    bins, weights, by_bin = rows
    (ringing,) = divide_rows(np.asarray(taps, complex), np.eye(1, pyramid.shape[1], dtype=complex))
    response = np.array([ringing.real, ringing.imag])  # apart, so that the loops vectorise
    solution = _solve(_gram(response, bins, weights, by_bin), np.array(data, complex, order="C"))
    spikes = weights * solution[..., None]
    model, widths = np.empty(pyramid.shape, dtype=complex), 1 + pyramid.bins.max(axis=(1, 2))
    model.real, model.imag = _superpose(response, bins, spikes, by_bin, widths)
    return model


@kernel(fast_math=True)
def _solve(matrices: Array, vectors: Array) -> Array:
    """Elimination in place, which needs no pivots here; LAPACK is slow on so small a matrix."""
    count = vectors.shape[1]
    for f in range(len(vectors)):
        matrix, vector = matrices[f], vectors[f]
        rounding = _ROUNDING * np.trace(matrix).real / count
        for j in range(count):
            matrix[j, j] = inverse = 1 / (matrix[j, j].real + rounding)
            for i in range(j + 1, count):
                share = matrix[j, i].conjugate() * inverse
                vector[i] -= share * vector[j]
                for k in range(i, count):
                    matrix[i, k] -= share * matrix[j, k]
        for j in range(count - 1, -1, -1):
            for k in range(j + 1, count):
                vector[j] -= matrix[j, k] * vector[k]
            vector[j] *= matrix[j, j].real
    return vectors


@kernel(fast_math=True)
def _advance(diagonals: Array, response: Array, column: int) -> tuple[Array, Array]:
    """That `column` of A⁻¹·A⁻¹′, each of whose `diagonals` is a running sum. Call it in order."""
    width = response.shape[1]
    real, imaginary = diagonals[0, width - 1 - column :], diagonals[1, width - 1 - column :]
    a, b = response[0, column], -response[1, column]
    for u in range(width):
        real[u] += a * response[0, u] - b * response[1, u]
        imaginary[u] += a * response[1, u] + b * response[0, u]
    return real, imaginary


@kernel(fast_math=True)
def _gram(response: Array, bins: Array, weights: Array, by_bin: Array) -> Array:
    """The upper half of B·B′, (frequency, trace, trace), from A⁻¹'s `response` (part, u)."""
    count, diagonals = bins.shape[1], np.zeros((2, 2 * response.shape[1]))
    gram = np.zeros((len(bins), count, count), dtype=np.complex128)
    column, (real, imaginary) = 0, _advance(diagonals, response, 0)
    for entry in by_bin:
        f, trace, corner = entry // (2 * count), entry // 2 % count, entry % 2
        while column < bins[f, trace, corner]:
            column += 1
            real, imaginary = _advance(diagonals, response, column)
        for other in range(trace + 1):
            for side in range(2):
                u, weight = (
                    bins[f, other, side],
                    weights[f, other, side] * weights[f, trace, corner],
                )
                gram[f, other, trace] += complex(weight * real[u], weight * imaginary[u])
    return gram


@kernel(fast_math=True)
def _superpose(response: Array, bins: Array, spikes: Array, by_bin: Array, widths: Array) -> Array:
    """A⁻¹·A⁻¹′ times the `spikes` at `bins`, as (part, frequency, u), out to `widths`."""
    count, diagonals = bins.shape[1], np.zeros((2, 2 * response.shape[1]))
    model = np.zeros((2, len(bins), response.shape[1]))
    column, (real, imaginary) = 0, _advance(diagonals, response, 0)
    for entry in by_bin:
        f, trace, corner = entry // (2 * count), entry // 2 % count, entry % 2
        while column < bins[f, trace, corner]:
            column += 1
            real, imaginary = _advance(diagonals, response, column)
        a, b = spikes[f, trace, corner].real, spikes[f, trace, corner].imag
        # A loop for each part: with two outputs the compiler could not rule out an overlap.
        for row, left, right in (model[0, f], a, -b), (model[1, f], b, a):
            for u in range(widths[f]):
                row[u] += left * real[u] + right * imaginary[u]
    return model

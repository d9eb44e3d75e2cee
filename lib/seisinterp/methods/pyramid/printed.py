"""The algorithm as Guitton and Claerbout print it, with none of our changes.

The paper leaves open how f(q) is minimised. Conjugate gradients need hundreds of steps, and a
loop that stops them early de-aliases poorly. `fit_model` computes their limit directly.
"""

import numpy as np
from scipy.signal import lfilter

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.methods.pyramid.filters import GRADIENT, least_squares_filter, minimum_phase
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
    model = fit_model(pyramid, spectra, live, GRADIENT)
    for _ in range(iterations):
        model = fit_model(pyramid, spectra, live, fit_filter(pyramid, model, order))
    return pyramid.sample(model)


def fit_filter(pyramid: Pyramid, model: Array, order: int) -> Array:
    """The minimum-phase A, (order + 1,), of least ‖A·m‖ inside the pyramid (equation 14)."""
    return minimum_phase(least_squares_filter(model, pyramid.inside, order, _PREWHITENING))


def fit_model(pyramid: Pyramid, spectra: Array, live: Array, taps: Array) -> Array:
    """m = A⁻¹·q, with the least q that fits the live traces (equation 15 with ε = 0).

    With B = W·L·A⁻¹ that q is B′·(B·B′)⁻¹·d, so m = A⁻¹·A⁻¹′·L′·(B·B′)⁻¹·d: one small system a
    frequency. `spectra` is (frequency, trace), and the model (frequency, u).
    """
    ringing = lfilter([1], taps, np.arange(pyramid.shape[1]) == 0)
    response = np.array([ringing.real, ringing.imag])  # apart, so that the loops vectorise
    bins, weights = pyramid.bins.compress(live, 1), pyramid.weights.compress(live, 1)
    by_bin = np.argsort(bins, axis=None, kind="stable")
    gram = _gram(response, bins, weights, by_bin)
    level = np.einsum("fii->f", gram).real / bins.shape[1]
    gram += _ROUNDING * level[:, None, None] * np.eye(bins.shape[1])
    spikes = weights * np.linalg.solve(gram, spectra[:, live, None])
    parts = _superpose(response, bins, spikes, by_bin, pyramid.inside.sum(axis=1))
    return parts[0] + 1j * parts[1]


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
    """B·B′, (frequency, trace, trace), for the impulse `response` (part, u) of A⁻¹."""
    count, diagonals = bins.shape[1], np.zeros((2, 2 * response.shape[1]))
    gram = np.zeros((len(bins), count, count), dtype=np.complex128)
    column, (real, imaginary) = 0, _advance(diagonals, response, 0)
    for entry in by_bin:
        f, trace, corner = entry // (2 * count), entry // 2 % count, entry % 2
        while column < bins[f, trace, corner]:
            column += 1
            real, imaginary = _advance(diagonals, response, column)
        for other in range(count):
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
        for u in range(widths[f]):
            model[0, f, u] += a * real[u] - b * imaginary[u]
            model[1, f, u] += a * imaginary[u] + b * real[u]
    return model

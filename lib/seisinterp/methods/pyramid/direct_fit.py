"""Ours: equation 15 solved exactly, as one small system a frequency."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.transforms.pyramid import Pyramid


class Fit(NamedTuple):
    """What `fit_directly` finds. G is the covariance of the live traces, noise included."""

    model: Array
    multipliers: Array  # G⁻¹·d, (frequency, live trace)
    precision: Array  # the diagonal of G⁻¹, (frequency, live trace)


def fit_directly(
    pyramid: Pyramid, data: Array, live: Array, lags: Array, noise: Array, wanted: Array
) -> Fit:
    """The exact minimum of ‖W·(L·A⁻¹·q − d)‖² + ε²‖q‖², with the recursion long under way.

    It is m = C·L′·G⁻¹·d, with C = A⁻¹·A⁻¹′ and G = L·C·L′ + ε² on the live traces: one small
    system a frequency. `lags` is C, from `line_covariance` or `plane_covariance`, and `noise`
    (frequency,) is ε² as a share of the signal's variance. The model is computed in the bins of
    the mask `wanted`, and is zero in the others.
    """
    # Renumber the bins so that the difference of two numbers is a flat index into `lags`.
    numbers = np.ravel_multi_index(tuple(np.indices(pyramid.shape[1:])), lags.shape).ravel()
    bins, weights = numbers[pyramid.bins.compress(live, 1)], pyramid.weights.compress(live, 1)
    known = np.ascontiguousarray(data[:, live], dtype=complex)
    multipliers, precision = _solve(bins, weights, known, lags.ravel(), noise)
    wanted = wanted.reshape(len(data), -1)
    model = _superpose(bins, weights * multipliers[..., None], lags.ravel(), numbers, wanted)
    return Fit(model.reshape(pyramid.shape), multipliers, precision)


@kernel(fast_math=True)
def _superpose(bins: Array, heights: Array, lags: Array, numbers: Array, wanted: Array) -> Array:
    """C applied to spikes of `heights` at `bins`."""
    model = np.zeros(wanted.shape, dtype=np.complex128)
    for f in range(len(model)):
        places, spikes = len(lags) // 2 - bins[f].ravel(), heights[f].ravel()
        for u in np.flatnonzero(wanted[f]):
            total = 0j
            for k in range(len(spikes)):
                total += spikes[k] * lags[np.uint64(numbers[u] + places[k])]
            model[f, u] = total
    return model


@kernel(fast_math=True)
def _solve(
    bins: Array, weights: Array, data: Array, lags: Array, noise: Array
) -> tuple[Array, Array]:
    """G⁻¹·d and the diagonal of G⁻¹, by Cholesky's method; LAPACK is slow on so small a matrix."""
    count, corners = bins.shape[1:]
    multipliers, precision = np.zeros_like(data), np.zeros(data.shape)
    factor = np.zeros((count, count), dtype=np.complex128)
    inverse = np.zeros_like(factor)  # of the factor, transposed
    for f in range(len(data)):
        for i in range(count):
            for j in range(i + 1):
                entry = 0j
                for a in range(corners):
                    for b in range(corners):
                        lag = len(lags) // 2 + bins[f, i, a] - bins[f, j, b]
                        entry += weights[f, i, a] * weights[f, j, b] * lags[lag]
                for k in range(j):
                    entry -= factor[i, k] * factor[j, k].conjugate()
                if j < i:
                    factor[i, j] = entry * inverse[j, j].real
                else:
                    inverse[i, i] = (max(entry.real, 0) + noise[f]) ** -0.5
            whitened = inverse[i, i].real * data[f, i]
            for j in range(i):
                entry = 0j
                for k in range(j, i):
                    entry -= factor[i, k] * inverse[j, k]
                inverse[j, i] = entry * inverse[i, i].real
                whitened += inverse[j, i] * data[f, j]
            for j in range(i + 1):
                multipliers[f, j] += inverse[j, i].conjugate() * whitened
                precision[f, j] += inverse[j, i].real ** 2 + inverse[j, i].imag ** 2
    return multipliers, precision

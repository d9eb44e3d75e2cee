"""Ours: equation 15 solved exactly, as one small system a frequency."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.methods.pyramid.hermitian import factorise, inverse_diagonal, solve
from seisinterp.transforms.pyramid import Pyramid


class Fit(NamedTuple):
    """What `fit_directly` finds. G is the covariance of the live traces, noise included."""

    model: Array  # m, in the pyramid's shape
    multipliers: Array  # G⁻¹·d, (frequency, live trace)
    precision: Array  # the diagonal of G⁻¹, (frequency, live trace)


def fit_directly(
    pyramid: Pyramid, data: Array, live: Array, lags: Array, noise: Array, wanted: Array
) -> Fit:
    """Return the `Fit` at the exact minimum of ‖W·(L·A⁻¹·q − d)‖² + ε²‖q‖².

    That is equation 15 of Guitton and Claerbout, for `data` (frequency, trace), except that the
    division by A is taken to have begun far before u = 0, so that the pyramid needs no room.

    The model is m = C·L′·G⁻¹·d, with C = A⁻¹·A⁻¹′ and G = L·C·L′ + ε² on the live traces: one
    small system a frequency. `lags` is C, from `line_covariance` or `plane_covariance`, and `noise`
    (frequency,) is ε² as a share of the signal's variance. The model is computed in the bins of
    the mask `wanted`, and is zero in the others.
    """
    # Renumber the bins so that the difference of two numbers is a flat index into `lags`.
    numbers = np.ravel_multi_index(tuple(np.indices(pyramid.shape[1:])), lags.shape).ravel()
    bins = numbers[pyramid.bins.compress(live, axis=1)]
    weights = pyramid.weights.compress(live, axis=1)

    recorded = np.ascontiguousarray(data[:, live], dtype=complex)
    multipliers, precision = _solve_all(bins, weights, recorded, lags.ravel(), noise)
    heights = weights * multipliers[..., None]
    model = _superpose(bins, heights, lags.ravel(), numbers, wanted.reshape(len(data), -1))
    return Fit(model.reshape(pyramid.shape), multipliers, precision)


@kernel()
def _solve_all(
    bins: Array, weights: Array, data: Array, lags: Array, noise: Array
) -> tuple[Array, Array]:
    """G⁻¹·d and the diagonal of G⁻¹ at every frequency; both are (frequency, live trace)."""
    multipliers = data.copy()
    precision = np.zeros(data.shape)
    traces = data.shape[1]
    matrix = np.zeros((traces, traces), dtype=np.complex128)
    for frequency in range(len(data)):
        _fill_covariance(matrix, bins[frequency], weights[frequency], lags)
        factorise(matrix, noise[frequency])
        solve(matrix, multipliers[frequency])
        inverse_diagonal(matrix, precision[frequency])
    return multipliers, precision


@inner_kernel
def _fill_covariance(matrix: Array, bins: Array, weights: Array, lags: Array) -> None:
    """Write the lower triangle of L·C·L′ into `matrix`, for the rows (trace, corner) of one L."""
    traces, corners = bins.shape
    zero_lag = len(lags) // 2
    for trace in range(traces):
        for other in range(trace + 1):
            entry = 0j
            for corner in range(corners):
                for other_corner in range(corners):
                    lag = zero_lag + bins[trace, corner] - bins[other, other_corner]
                    entry += weights[trace, corner] * weights[other, other_corner] * lags[lag]
            matrix[trace, other] = entry


@kernel(fast_math=True)
def _superpose(bins: Array, heights: Array, lags: Array, numbers: Array, wanted: Array) -> Array:
    """C applied to spikes of `heights` at `bins`, in the `wanted` bins (frequency, bin)."""
    model = np.zeros(wanted.shape, dtype=np.complex128)
    zero_lag = len(lags) // 2
    for frequency in range(len(model)):
        shifts = zero_lag - bins[frequency].ravel()
        spikes = heights[frequency].ravel()
        for u in np.flatnonzero(wanted[frequency]):
            total = 0j
            for spike in range(len(spikes)):
                total += spikes[spike] * lags[np.uint64(numbers[u] + shifts[spike])]
            model[frequency, u] = total
    return model

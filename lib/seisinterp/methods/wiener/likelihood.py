"""The equations of `SlownessModel`, as kernels. The last axis of every array counts time windows.

At each frequency the live traces y have the covariance C = Σ P·a·aᴴ + σ², summed over plane waves
a. The likelihood is stationary where |aᴴC⁻¹y|², which is observed, equals aᴴC⁻¹a, which is
expected. So each P, and each factor of σ², is multiplied by the ratio of the two.
"""

from typing import Any, NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.methods.wiener.hermitian import divide_by_adjoint, divide_by_factor, factor, invert
from seisinterp.methods.wiener.lanes import (
    WIDTH,
    as_complex,
    at_least,
    at_most,
    complex_lanes,
    conj,
    imag,
    lanes,
    real,
    real_lanes,
    sqrt,
)
from seisinterp.methods.wiener.steering import Steering, transform

_LEAST_NOISE = 1e-4  # keeps C invertible in float32
_LEAST_POWER = 1e-12  # denormals are slow


class Patch(NamedTuple):
    """The whitened spectra of the live traces, and what each frequency counts for."""

    data: Array  # (frequency, trace, real or imaginary, window)
    say: Array  # (frequency, window): its weight in the fit of P
    bands: Array  # (frequency, band): P at a frequency is this mixture of the bands' spectra


class Parameters(NamedTuple):
    """What is fitted. σ² is the product of the two noises."""

    power: Array  # (band, slowness across, slowness along, window)
    frequency_noise: Array  # (frequency, window)
    trace_noise: Array  # (trace, window); so that a bad trace misleads its neighbours less


class Smoothing(NamedTuple):
    """Square matrices that smooth the parameters along each of their axes."""

    across: Array
    along: Array
    frequency: Array
    window: Array


@kernel(fast_math=True)
def fit(
    patch: Patch, steering: Steering, model: Parameters, smoothing: Smoothing, iterations: int
) -> None:
    """Update `model` in place."""
    for left in range(iterations - 1, -1, -1):
        # Neighbouring frequencies say much the same, so until the last update they take turns.
        stride = 2 if left and len(patch.data) > 7 else 1
        of_power, of_frequencies, of_traces = _evidence(
            patch, steering, model, left % stride, stride
        )
        _update_power(model.power, of_power, smoothing)
        _update_noise(model, of_frequencies, of_traces, smoothing)


@kernel(fast_math=True)
def predict(
    patch: Patch, steering: Steering, targets: Steering, model: Parameters, with_variance: bool
) -> tuple[Array, Array]:
    """The estimates kᴴC⁻¹y, shaped as the data, and their variances Σ P + σ² − kᴴC⁻¹k.

    k is the covariance of the live traces with a target, at the lags of `targets`.
    """
    count, size, _, windows = patch.data.shape
    wanted = len(targets.along_lags)
    estimates = np.zeros((count, wanted, 2, windows), dtype=np.float32)
    variances = np.zeros((count, wanted, windows), dtype=np.float32)
    estimate, variance = lanes(estimates), lanes(variances)
    power, matrix = real_lanes(*model.power.shape[1:3]), complex_lanes(size, size)
    own_lags, target_lags = _room_for_lags(steering), _room_for_lags(targets)
    k, weights = complex_lanes(1, size)[0], complex_lanes(1, size)[0]
    for block in range(windows // WIDTH):
        for frequency in range(count):
            _mix_bands(patch.bands, model.power, frequency, block, power)
            covariance = _covariance(power, steering, frequency, own_lags)
            prior = _factor_covariance(covariance, steering, model, frequency, block, matrix)
            _weights(patch.data, frequency, block, matrix, weights)
            covariance = _covariance(power, targets, frequency, target_lags)
            for target in range(wanted):
                total, rest = weights[0] * 0, prior
                for trace in range(size):
                    lag = targets.across_lags[target, trace], targets.along_lags[target, trace]
                    k[trace] = covariance[lag]
                    total += conj(k[trace]) * weights[trace]
                estimate[frequency, target, 0, block] = real(total)
                estimate[frequency, target, 1, block] = imag(total)
                if with_variance:
                    divide_by_factor(matrix, k)
                    for trace in range(size):
                        rest -= real(k[trace] * conj(k[trace]))
                    variance[frequency, target, block] = at_least(rest, 0)
    return estimates, variances


@inner_kernel
def _evidence(
    patch: Patch, steering: Steering, model: Parameters, first: int, stride: int
) -> tuple[Array, Array, Array]:
    """The observed and the expected, stacked, for each entry of the three arrays of `model`.

    They come from the frequencies `first`, `first` + `stride` and so on.
    """
    count, size, _, windows = patch.data.shape
    bands, across, along, _ = model.power.shape
    of_power = np.zeros((2, bands, across, along, windows), dtype=np.float32)
    of_frequencies = np.zeros((2, count, windows), dtype=np.float32)
    of_traces = np.zeros((2, size, windows), dtype=np.float32)
    power, matrix = real_lanes(across, along), complex_lanes(size, size)
    own_lags, weights = _room_for_lags(steering), complex_lanes(1, size)[0]
    lags_across, lags_along = own_lags[1].shape
    sums = complex_lanes(lags_along, lags_across), complex_lanes(lags_along, lags_across)
    halfway, beams = complex_lanes(across, lags_along), real_lanes(along, across)
    for block in range(windows // WIDTH):
        for frequency in range(first, count, stride):
            _mix_bands(patch.bands, model.power, frequency, block, power)
            covariance = _covariance(power, steering, frequency, own_lags)
            _factor_covariance(covariance, steering, model, frequency, block, matrix)
            _weights(patch.data, frequency, block, matrix, weights)
            invert(matrix)
            _sum_by_lag(weights, matrix, steering, sums[0], sums[1])
            for which in range(2):
                transform(steering.across[frequency].T, sums[which], halfway)
                transform(steering.along[frequency].T, halfway, beams)
                _add_to_bands(patch, frequency, block, beams, of_power[which])
            _add_to_noise(weights, matrix, model, frequency, block, of_frequencies, of_traces)
    return of_power, of_frequencies, of_traces


@inner_kernel
def _room_for_lags(steering: Steering) -> tuple[Any, Any]:
    _, lags_across, slownesses_across = steering.across.shape
    lags_along = steering.along.shape[1]
    return complex_lanes(lags_along, slownesses_across), complex_lanes(lags_across, lags_along)


@inner_kernel
def _weights(data: Array, frequency: int, block: int, matrix: Array, weights: Array) -> None:
    """C⁻¹y, given the Cholesky factor in `matrix`."""
    parts = lanes(data)
    for trace in range(len(weights)):
        weights[trace] = as_complex(
            parts[frequency, trace, 0, block], parts[frequency, trace, 1, block]
        )
    divide_by_factor(matrix, weights)
    divide_by_adjoint(matrix, weights)


@inner_kernel
def _mix_bands(bands: Array, spectra: Array, frequency: int, block: int, power: Array) -> None:
    """P at one frequency."""
    by_band = lanes(spectra)
    for q in range(power.shape[0]):
        for p in range(power.shape[1]):
            total = by_band[0, q, p, block] * bands[frequency, 0]
            for band in range(1, len(by_band)):
                total += by_band[band, q, p, block] * bands[frequency, band]
            power[q, p] = total


@inner_kernel
def _covariance(power: Array, steering: Steering, frequency: int, room: tuple[Any, Any]) -> Any:
    """Σ P(q, p)·exp(−2πi·f·(q·Δy + p·Δx)), as (lag across, lag along)."""
    halfway, covariance = room
    transform(steering.along[frequency], power, halfway)
    transform(steering.across[frequency], halfway, covariance)
    return covariance


@inner_kernel
def _factor_covariance(
    covariance: Array,
    steering: Steering,
    model: Parameters,
    frequency: int,
    block: int,
    matrix: Array,
) -> Any:
    """Put the Cholesky factor of C into `matrix`, and return the variance of a typical trace."""
    noise, shares = lanes(model.frequency_noise)[frequency, block], lanes(model.trace_noise)
    across, along = steering.across_lags, steering.along_lags
    for row in range(len(matrix)):
        for column in range(row + 1):
            matrix[row, column] = covariance[across[row, column], along[row, column]]
        matrix[row, row] += noise * shares[row, block] + _LEAST_NOISE
    factor(matrix)
    return real(covariance[across[0, 0], along[0, 0]]) + noise + _LEAST_NOISE


@inner_kernel
def _sum_by_lag(
    weights: Array, inverse: Array, steering: Steering, observed: Array, expected: Array
) -> None:
    """Sum the conjugates of w·wᴴ and of C⁻¹ over the pairs at each (lag along, lag across).

    The upper triangles are left out, so the diagonals count half.
    """
    for along in range(observed.shape[0]):
        for across in range(observed.shape[1]):
            observed[along, across] = expected[along, across] = weights[0] * 0
    for row in range(len(weights)):
        for column in range(row + 1):
            lag = steering.along_lags[row, column], steering.across_lags[row, column]
            share = np.float32(0.5 if row == column else 1)
            observed[lag] += conj(weights[row]) * weights[column] * share
            expected[lag] += conj(inverse[row, column]) * share


@inner_kernel
def _add_to_bands(patch: Patch, frequency: int, block: int, beams: Array, totals: Array) -> None:
    by_band, say = lanes(totals), lanes(patch.say)[frequency, block]
    for band in range(len(by_band)):
        share = patch.bands[frequency, band]
        if share > 0:
            for q in range(beams.shape[1]):
                for p in range(beams.shape[0]):
                    by_band[band, q, p, block] += say * share * beams[p, q]


@inner_kernel
def _add_to_noise(
    weights: Array,
    inverse: Array,
    model: Parameters,
    frequency: int,
    block: int,
    of_frequencies: Array,
    of_traces: Array,
) -> None:
    """The a of a trace's noise picks out that trace alone."""
    by_frequency, by_trace = lanes(of_frequencies), lanes(of_traces)
    noise, shares = lanes(model.frequency_noise)[frequency, block], lanes(model.trace_noise)
    for trace in range(len(weights)):
        pair = real(weights[trace] * conj(weights[trace])), real(inverse[trace, trace])
        for which in range(2):
            by_frequency[which, frequency, block] += pair[which] * shares[trace, block]
            by_trace[which, trace, block] += pair[which] * noise


@inner_kernel
def _update_power(spectra: Array, evidence: Array, smoothing: Smoothing) -> None:
    power, sums = lanes(spectra), lanes(evidence)
    bands, across, along, blocks = power.shape
    updated, halfway = real_lanes(across, along), real_lanes(along, across)
    for block in range(blocks):
        for band in range(bands):
            for q in range(across):
                for p in range(along):
                    ratio = _ratio(sums[0, band, q, p, block], sums[1, band, q, p, block])
                    # At the power 1.75, half as many updates do.
                    updated[q, p] = power[band, q, p, block] * ratio * ratio / sqrt(sqrt(ratio))
            transform(smoothing.along, updated, halfway)
            transform(smoothing.across, halfway, updated)
            for q in range(across):
                for p in range(along):
                    power[band, q, p, block] = at_least(updated[q, p], _LEAST_POWER)


@inner_kernel
def _update_noise(
    model: Parameters, of_frequencies: Array, of_traces: Array, smoothing: Smoothing
) -> None:
    noise, shares = lanes(model.frequency_noise), lanes(model.trace_noise)
    by_frequency, by_trace = lanes(of_frequencies), lanes(_smoothed(of_traces, smoothing.window))
    for block in range(noise.shape[1]):
        for frequency in range(len(noise)):
            observed = expected = noise[0, 0] * 0
            for other in range(len(noise)):
                observed += smoothing.frequency[frequency, other] * by_frequency[0, other, block]
                expected += smoothing.frequency[frequency, other] * by_frequency[1, other, block]
            noise[frequency, block] *= _ratio(observed, expected)
        total = noise[0, 0] * 0
        for trace in range(len(shares)):
            shares[trace, block] *= sqrt(
                _ratio(by_trace[0, trace, block], by_trace[1, trace, block])
            )
            total += shares[trace, block]
        for trace in range(len(shares)):
            shares[trace, block] *= len(shares) / total


@inner_kernel
def _smoothed(evidence: Array, matrix: Array) -> Array:
    """`evidence` (which, trace, window) times `matrix` (window, window)."""
    result = np.zeros(evidence.shape, dtype=np.float32)
    sums, rows = lanes(result), lanes(matrix)
    for which in range(2):
        for trace in range(evidence.shape[1]):
            for window in range(len(rows)):
                for block in range(rows.shape[1]):
                    sums[which, trace, block] += (
                        evidence[which, trace, window] * rows[window, block]
                    )
    return result


@inner_kernel
def _ratio(observed: Any, expected: Any) -> Any:
    """An update factor, bounded so that silent windows neither underflow nor divide by zero."""
    return at_most(at_least(observed / at_least(expected, 1e-12), 0.05), 20)

"""`fit` and `predict` of `likelihood.py` as kernels, which take sixteen time windows at once.

Read that file first: it has the equations, and the shapes. Here a `block` is sixteen windows, each
in one of the lanes of `lanes.py`.

A user's first run waits for these kernels to compile. So they allocate nothing, and their inner
kernels call no further ones: numba compiles a function again for each level that it is nested in.
That is why `_add_evidence` and `_predict` both spell out the steps from P to C⁻¹·y.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.methods.wiener.hermitian import divide_by_adjoint, divide_by_factor, factor, invert
from seisinterp.methods.wiener.lanes import (
    as_complex,
    at_least,
    at_most,
    complex_lanes,
    conj,
    imag,
    like,
    real,
    real_lanes,
    sqrt,
    zero_like,
)
from seisinterp.methods.wiener.layout import LANES, aligned_zeros
from seisinterp.methods.wiener.likelihood import (
    EXPECTED,
    LEAST_EXPECTED,
    LEAST_NOISE,
    LEAST_POWER,
    LEAST_RATIO,
    MOST_RATIO,
    OBSERVED,
    Evidence,
    Parameters,
    Patch,
    Smoothing,
    schedule,
    update_noise,
)
from seisinterp.methods.wiener.steering import Steering


class _SolvingRoom(NamedTuple):
    """Memory for the steps from P to C⁻¹·y, in one block at one frequency."""

    power: Array  # (slowness across, slowness along), real
    halfway: Array  # (lag along, slowness across)
    covariance: Array  # (lag across, lag along)
    matrix: Array  # (trace, trace): C, then its factor, and then perhaps its inverse
    weights: Array  # (trace,): y, and then C⁻¹·y


class _BeamRoom(NamedTuple):
    """The steering tables transposed, and memory for the steps from a matrix M to aᴴ·M·a."""

    across: Array  # (frequency, slowness, lag)
    along: Array
    sums: Array  # (observed or expected, lag along, lag across)
    halfway: Array  # (slowness across, lag along)
    beams: Array  # (slowness along, slowness across), real


class _TargetRoom(NamedTuple):
    """Memory for the steps from P to the covariances k with a target."""

    halfway: Array  # (lag along, slowness across)
    covariance: Array  # (lag across, lag along)
    k: Array  # (trace,)


def fit(
    patch: Patch, steering: Steering, model: Parameters, smoothing: Smoothing, iterations: int
) -> None:
    """Update the `model` so many times, in place, as `likelihood.fit` does."""
    evidence = Evidence(*(aligned_zeros(2, *array.shape) for array in model))
    room = _solving_room(steering)
    beam_room = _beam_room(steering)
    for turn in schedule(len(patch.data), iterations):
        for sums in evidence:
            sums.fill(0)
        _add_evidence(patch, steering, model, turn.start, turn.step, room, beam_room, evidence)
        _update_power(model.power, evidence.power, smoothing, room.power, beam_room.beams)
        update_noise(model, evidence, smoothing)


def predict(
    patch: Patch, steering: Steering, to_targets: Steering, model: Parameters, with_variance: bool
) -> tuple[Array, Array]:
    """The estimates and their variances, as `likelihood.predict` returns them."""
    frequencies, _, _, windows = patch.data.shape
    targets = len(to_targets.along_lags)
    estimates = aligned_zeros(frequencies, targets, 2, windows)
    variances = aligned_zeros(frequencies, targets, windows)
    room = _solving_room(steering)
    target_room = _target_room(to_targets)
    _predict(
        patch, steering, to_targets, model, with_variance, room, target_room, estimates, variances
    )
    return estimates, variances


def _solving_room(steering: Steering) -> _SolvingRoom:
    _, lags_across, slownesses_across = steering.across.shape
    _, lags_along, slownesses_along = steering.along.shape
    traces = len(steering.along_lags)
    return _SolvingRoom(
        power=aligned_zeros(slownesses_across, slownesses_along * LANES),
        halfway=_complex_room(lags_along, slownesses_across),
        covariance=_complex_room(lags_across, lags_along),
        matrix=_complex_room(traces, traces),
        weights=_complex_room(traces),
    )


def _beam_room(steering: Steering) -> _BeamRoom:
    _, lags_across, slownesses_across = steering.across.shape
    _, lags_along, slownesses_along = steering.along.shape
    return _BeamRoom(
        across=np.ascontiguousarray(steering.across.swapaxes(1, 2)),
        along=np.ascontiguousarray(steering.along.swapaxes(1, 2)),
        sums=_complex_room(2, lags_along, lags_across),
        halfway=_complex_room(slownesses_across, lags_along),
        beams=aligned_zeros(slownesses_along, slownesses_across * LANES),
    )


def _target_room(to_targets: Steering) -> _TargetRoom:
    _, lags_across, slownesses_across = to_targets.across.shape
    _, lags_along, _ = to_targets.along.shape
    _, traces = to_targets.along_lags.shape
    return _TargetRoom(
        halfway=_complex_room(lags_along, slownesses_across),
        covariance=_complex_room(lags_across, lags_along),
        k=_complex_room(traces),
    )


def _complex_room(*shape: int) -> Array:
    """Floats that `complex_lanes` views as an array of that `shape`."""
    return aligned_zeros(*shape[:-1], shape[-1] * 2 * LANES)


@kernel(fast_math=True, allocates=False)
def _add_evidence(
    patch: Patch,
    steering: Steering,
    model: Parameters,
    first: int,
    stride: int,
    room: _SolvingRoom,
    beam_room: _BeamRoom,
    evidence: Evidence,
) -> None:
    """Add what the frequencies `first`, `first` + `stride` and so on say to the `evidence`."""
    data = real_lanes(patch.data)
    say = real_lanes(patch.say)
    band_power = real_lanes(model.power)
    frequency_noise = real_lanes(model.frequency_noise)
    trace_noise = real_lanes(model.trace_noise)
    of_power = real_lanes(evidence.power)
    of_frequencies = real_lanes(evidence.frequency_noise)
    of_traces = real_lanes(evidence.trace_noise)
    power = real_lanes(room.power)
    halfway = complex_lanes(room.halfway)
    covariance = complex_lanes(room.covariance)
    matrix = complex_lanes(room.matrix)
    weights = complex_lanes(room.weights)
    sums = complex_lanes(beam_room.sums)
    half_beams = complex_lanes(beam_room.halfway)
    beams = real_lanes(beam_room.beams)

    for block in range(data.shape[3]):
        for frequency in range(first, len(data), stride):
            bands = patch.bands[frequency]
            noise = frequency_noise[frequency, block]
            _mix_bands(band_power, bands, block, power)
            _multiply(steering.along[frequency], power, halfway)
            _multiply(steering.across[frequency], halfway, covariance)
            _set_covariance_matrix(covariance, steering, noise, trace_noise, block, matrix)
            _load_traces(data[frequency], block, weights)
            factor(matrix)
            divide_by_factor(matrix, weights)
            divide_by_adjoint(matrix, weights)
            invert(matrix)

            _sum_by_lag(weights, matrix, steering, sums)
            for term in range(2):
                _multiply(beam_room.across[frequency], sums[term], half_beams)
                _multiply(beam_room.along[frequency], half_beams, beams)
                _add_to_bands(beams, say[frequency, block], bands, block, of_power[term])

            for trace in range(len(weights)):
                observed = real(weights[trace] * conj(weights[trace]))
                expected = real(matrix[trace, trace])
                share = trace_noise[trace, block]
                of_frequencies[OBSERVED, frequency, block] += observed * share
                of_frequencies[EXPECTED, frequency, block] += expected * share
                of_traces[OBSERVED, trace, block] += observed * noise
                of_traces[EXPECTED, trace, block] += expected * noise


@kernel(fast_math=True, allocates=False)
def _update_power(
    band_power: Array, evidence: Array, smoothing: Smoothing, room: Array, transposed_room: Array
) -> None:
    """Update P in place. The rooms hold P of one band and block, and its transpose."""
    power = real_lanes(band_power)
    sums = real_lanes(evidence)
    updated = real_lanes(room)
    halfway = real_lanes(transposed_room)
    bands, across, along, blocks = power.shape
    for block in range(blocks):
        for band in range(bands):
            for q in range(across):
                for p in range(along):
                    expected = at_least(sums[EXPECTED, band, q, p, block], LEAST_EXPECTED)
                    ratio = sums[OBSERVED, band, q, p, block] / expected
                    ratio = at_most(at_least(ratio, LEAST_RATIO), MOST_RATIO)
                    step = ratio * ratio / sqrt(sqrt(ratio))  # the ratio to the power 1.75
                    updated[q, p] = power[band, q, p, block] * step
            _multiply(smoothing.along, updated, halfway)
            _multiply(smoothing.across, halfway, updated)
            for q in range(across):
                for p in range(along):
                    power[band, q, p, block] = at_least(updated[q, p], LEAST_POWER)


@kernel(fast_math=True, allocates=False)
def _predict(
    patch: Patch,
    steering: Steering,
    to_targets: Steering,
    model: Parameters,
    with_variance: bool,
    room: _SolvingRoom,
    target_room: _TargetRoom,
    estimates: Array,
    variances: Array,
) -> None:
    """Fill the `estimates` kᴴ·C⁻¹·y, and perhaps the `variances` Σ P + σ² − kᴴ·C⁻¹·k."""
    data = real_lanes(patch.data)
    band_power = real_lanes(model.power)
    frequency_noise = real_lanes(model.frequency_noise)
    trace_noise = real_lanes(model.trace_noise)
    estimate = real_lanes(estimates)
    variance = real_lanes(variances)
    power = real_lanes(room.power)
    halfway = complex_lanes(room.halfway)
    covariance = complex_lanes(room.covariance)
    matrix = complex_lanes(room.matrix)
    weights = complex_lanes(room.weights)
    target_halfway = complex_lanes(target_room.halfway)
    target_covariance = complex_lanes(target_room.covariance)
    k = complex_lanes(target_room.k)

    for block in range(data.shape[3]):
        for frequency in range(len(data)):
            noise = frequency_noise[frequency, block]
            _mix_bands(band_power, patch.bands[frequency], block, power)
            _multiply(steering.along[frequency], power, halfway)
            _multiply(steering.across[frequency], halfway, covariance)
            _set_covariance_matrix(covariance, steering, noise, trace_noise, block, matrix)
            _load_traces(data[frequency], block, weights)
            factor(matrix)
            divide_by_factor(matrix, weights)
            divide_by_adjoint(matrix, weights)

            _multiply(to_targets.along[frequency], power, target_halfway)
            _multiply(to_targets.across[frequency], target_halfway, target_covariance)
            # Σ P is the covariance of a trace with itself.
            total_power = real(covariance[steering.across_lags[0, 0], steering.along_lags[0, 0]])
            for target in range(estimate.shape[1]):
                total = zero_like(k)
                for trace in range(len(k)):
                    lag_across = to_targets.across_lags[target, trace]
                    lag_along = to_targets.along_lags[target, trace]
                    k[trace] = target_covariance[lag_across, lag_along]
                    total += conj(k[trace]) * weights[trace]
                estimate[frequency, target, 0, block] = real(total)
                estimate[frequency, target, 1, block] = imag(total)
                if with_variance:
                    divide_by_factor(matrix, k)  # kᴴ·C⁻¹·k is the squared length of L⁻¹·k
                    unknown = total_power + noise + LEAST_NOISE
                    for trace in range(len(k)):
                        unknown -= real(k[trace] * conj(k[trace]))
                    variance[frequency, target, block] = at_least(unknown, 0)


@inner_kernel
def _mix_bands(band_power: Array, shares: Array, block: int, power: Array) -> None:
    """Set `power` to P at a frequency that has these `shares` of the bands."""
    for q in range(power.shape[0]):
        for p in range(power.shape[1]):
            total = zero_like(power)
            for band in range(len(shares)):
                total += band_power[band, q, p, block] * shares[band]
            power[q, p] = total


@inner_kernel
def _multiply(table: Array, values: Array, result: Array) -> None:
    """Set `result` to `table`·`values`ᵀ, or its real part. Done twice, it transforms both axes."""
    last = len(table) - 1
    # Four sums at once keep the processor busy. At the end, the last row fills the spare places.
    for row_0 in range(0, len(table), 4):
        row_1 = min(row_0 + 1, last)
        row_2 = min(row_0 + 2, last)
        row_3 = min(row_0 + 3, last)
        for column in range(len(values)):
            sum_0 = sum_1 = sum_2 = sum_3 = zero_like(result)
            for k in range(values.shape[1]):
                value = values[column, k]
                sum_0 += like(result, table[row_0, k] * value)
                sum_1 += like(result, table[row_1, k] * value)
                sum_2 += like(result, table[row_2, k] * value)
                sum_3 += like(result, table[row_3, k] * value)
            result[row_0, column] = sum_0
            result[row_1, column] = sum_1
            result[row_2, column] = sum_2
            result[row_3, column] = sum_3


@inner_kernel
def _set_covariance_matrix(
    covariance: Array,
    steering: Steering,
    noise: Array,
    trace_noise: Array,
    block: int,
    matrix: Array,
) -> None:
    """Set the lower triangle of `matrix` to C, given the signal's `covariance` at each lag."""
    for row in range(len(matrix)):
        for column in range(row + 1):
            lag_across = steering.across_lags[row, column]
            lag_along = steering.along_lags[row, column]
            matrix[row, column] = covariance[lag_across, lag_along]
        matrix[row, row] += noise * trace_noise[row, block] + LEAST_NOISE


@inner_kernel
def _load_traces(parts: Array, block: int, vector: Array) -> None:
    """Set `vector` to y, given its `parts` (trace, real or imaginary, block)."""
    for trace in range(len(vector)):
        vector[trace] = as_complex(parts[trace, 0, block], parts[trace, 1, block])


@inner_kernel
def _sum_by_lag(weights: Array, inverse: Array, steering: Steering, sums: Array) -> None:
    """Set `sums` to those of the conjugates of w·wᴴ and of C⁻¹, over the pairs at each lag.

    The upper triangles are left out, so the diagonals count half. The sums are then half of what
    `likelihood.py` has, which leaves their ratio as it is.
    """
    for along in range(sums.shape[1]):
        for across in range(sums.shape[2]):
            sums[OBSERVED, along, across] = zero_like(sums)
            sums[EXPECTED, along, across] = zero_like(sums)
    for row in range(len(weights)):
        for column in range(row + 1):
            lag_along = steering.along_lags[row, column]
            lag_across = steering.across_lags[row, column]
            share = 0.5 if row == column else 1.0
            sums[OBSERVED, lag_along, lag_across] += conj(weights[row]) * weights[column] * share
            sums[EXPECTED, lag_along, lag_across] += conj(inverse[row, column]) * share


@inner_kernel
def _add_to_bands(beams: Array, say: Array, shares: Array, block: int, totals: Array) -> None:
    """Add the `beams` of a frequency to the `totals` of the bands in which it has `shares`."""
    for band in range(len(shares)):
        if shares[band] > 0:
            weight = say * shares[band]
            for q in range(beams.shape[1]):
                for p in range(beams.shape[0]):
                    totals[band, q, p, block] += weight * beams[p, q]

"""The inner loops of plane-wave construction, whose symbols `Construction` explains.

A step from a trace x to its neighbour y solves (B′B + ε²D′D)·y = B′B̃·x, where D takes the second
difference. That matrix is banded, and is factorised once for each pair of neighbours.

Indices are cast to unsigned where it matters for speed: those need no check for being negative.
"""

from typing import Any

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel

# A float32 zero for each band beside the diagonal: the state of a recursion that has not begun.
# As the length of a tuple, the number of bands is known when compiling, so loops are unrolled.
AtRest = tuple[Any, ...]

_FLOOR = np.float32(1e-18)  # keeps the recursion's tails from ending in slow denormal numbers
_ROUGHNESS = (6, -4, 1)  # D′D on its diagonal, and on the two bands beside it


@kernel(fast_math=True)
def factorise_bands(taps: Array, damping: float, at_rest: AtRest) -> Array:
    """Return B′B + ε²D′D as L·Λ·L′, for each filter of `taps` (filter, tap, time).

    `damping` is ε². The result is (filter, time + bands, bands + 1). Its row t holds 1/Λ, and then
    L[t, t − 1], L[t, t − 2], and so on.
    """
    bands = len(at_rest)
    samples = taps.shape[-1]
    factors = np.zeros((len(taps), samples + bands, bands + 1), dtype=np.float32)
    for index in range(len(taps)):
        matrix = _normal_matrix(taps[index], damping, at_rest)
        inverse = np.zeros(samples + bands)  # 1/Λ
        for time in range(bands, samples + bands):
            for lag in range(bands, -1, -1):  # entries of L·Λ, and last of all Λ itself
                for further in range(lag + 1, bands + 1):
                    other = matrix[further - lag, time - lag] * inverse[time - further]
                    matrix[lag, time] -= matrix[further, time] * other
            inverse[time] = 1 / matrix[0, time]
            factors[index, time - bands, 0] = inverse[time]
            for lag in range(1, bands + 1):
                factors[index, time - bands, lag] = matrix[lag, time] * inverse[time - lag]
    return factors


@kernel(fast_math=True)
def _normal_matrix(taps: Array, damping: float, at_rest: AtRest) -> Array:
    """The bands of B′B + ε²D′D, as (lag, time), for one filter of `taps` (tap, time).

    Column `bands` + t is sample t; the columns before it make the first samples no special case.
    """
    bands = len(at_rest)
    samples = taps.shape[-1]
    matrix = np.zeros((bands + 1, samples + 2 * bands))
    for lag in range(bands + 1):
        for tap in range(lag, bands + 1):
            band = matrix[lag, bands // 2 + tap :]
            left = taps[tap]
            right = taps[tap - lag]
            for time in range(samples):
                band[time] += float(left[time]) * right[time]
    for lag, roughness in enumerate(_ROUGHNESS):
        for time in range(bands + lag, samples + bands):
            matrix[lag, time] += roughness * damping
    return matrix


@kernel(fast_math=True, recursive=True)
def march(
    output: Array,
    traces: Array,
    targets: Array,
    sources: Array,
    weights: Array,
    taps: Array,
    factors: Array,
    at_rest: AtRest,
) -> None:
    """Step each of the `sources` across to its target, and add it to `output` with its weight.

    `taps` and `factors` have (direction, trace) in front. Terms go two at a time, each in a lane,
    since one recursion would spend half of its time waiting for its last result.
    """
    bands = len(at_rest)
    samples = traces.shape[1]
    padded = np.zeros((2, samples + bands), np.float32)
    lanes = (padded[0, bands // 2 :], padded[1, bands // 2 :])
    scratch = np.zeros(samples, np.float32)

    first = 0
    while first < len(targets):
        distance = abs(targets[first] - sources[first])
        second = min(first + 1, len(targets) - 1)
        if abs(targets[second] - sources[second]) != distance:
            second = first  # with no partner that goes as far, a term fills both lanes
        terms = (first, second)

        for lane in range(2):
            trace = lanes[lane]
            source = traces[sources[terms[lane]]]
            for time in range(samples):
                trace[time] = source[time]

        for steps_taken in range(distance):
            first_step = _next_step(targets[first], sources[first], steps_taken)
            second_step = _next_step(targets[second], sources[second], steps_taken)
            _convolve(padded[0], scratch, taps[first_step], at_rest)
            _convolve(padded[1], scratch, taps[second_step], at_rest)
            first_factors = factors[first_step].ravel()
            second_factors = factors[second_step].ravel()
            _divide(lanes[0], lanes[1], first_factors, second_factors, at_rest)

        for lane in range(second - first + 1):
            trace = lanes[lane]
            target = output[targets[terms[lane]]]
            weight = weights[terms[lane]]
            for time in range(samples):
                target[time] += weight * trace[time]
        first = second + 1


@inner_kernel
def _next_step(target: int, source: int, steps_taken: int) -> tuple[int, int]:
    """The direction (0 to the right, 1 to the left) and the left trace of a term's next step."""
    if target < source:
        return 1, source - steps_taken - 1
    return 0, source + steps_taken


@kernel(fast_math=True, recursive=True)
def _convolve(padded: Array, scratch: Array, taps: Array, at_rest: AtRest) -> None:
    """Replace the trace x inside `padded` by B′B̃·x."""
    bands = len(at_rest)
    samples = taps.shape[1]
    for time in range(samples):  # by B̃
        total = np.float32(0)
        for tap in range(bands + 1):
            total += taps[tap, time] * padded[np.uint64(time + bands - tap)]
        scratch[time] = total
    padded.fill(_FLOOR)
    for tap in range(bands + 1):  # by B′
        for time in range(samples):
            padded[np.uint64(time + tap)] += taps[tap, time] * scratch[time]


@kernel(fast_math=True, recursive=True)
def _divide(
    first: Array, second: Array, first_factors: Array, second_factors: Array, at_rest: AtRest
) -> None:
    """Divide two traces in place, each by its L·Λ·L′: a flat result of `factorise_bands`.

    The latest values of each recursion are held in a tuple, which the compiler keeps in registers.
    """
    bands = len(at_rest)
    samples = len(first_factors) // (bands + 1) - bands

    first_latest = at_rest
    second_latest = at_rest
    for time in range(samples):  # by L and by Λ
        row = time * (bands + 1)
        first_value = first[time]
        second_value = second[time]
        for lag in range(bands, 0, -1):
            entry = np.uint64(row + lag)
            first_value -= first_factors[entry] * first_latest[lag - 1]
            second_value -= second_factors[entry] * second_latest[lag - 1]
        first_latest = (first_value,) + first_latest[:-1]  # noqa: RUF005  (for numba)
        second_latest = (second_value,) + second_latest[:-1]  # noqa: RUF005
        first[time] = first_value * first_factors[np.uint64(row)]
        second[time] = second_value * second_factors[np.uint64(row)]

    first_latest = at_rest
    second_latest = at_rest
    for time in range(samples - 1, -1, -1):  # by L′
        first_value = first[np.uint64(time)]
        second_value = second[np.uint64(time)]
        for lag in range(bands, 0, -1):
            entry = np.uint64((time + lag) * (bands + 1) + lag)
            first_value -= first_factors[entry] * first_latest[lag - 1]
            second_value -= second_factors[entry] * second_latest[lag - 1]
        first_latest = (first_value,) + first_latest[:-1]  # noqa: RUF005
        second_latest = (second_value,) + second_latest[:-1]  # noqa: RUF005
        first[np.uint64(time)] = first_value
        second[np.uint64(time)] = second_value

"""Prediction by plane-wave construction (Fomel and Guitton, 2006, Geophysics 71, A43–A47).

This is how the authors' programs move a trace along slopes. `Curves` is our faster and more
accurate way to the same end.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.moveout.destruction import shift_taps

_FLOOR = np.float32(1e-18)  # keeps the recursion's tails from ending in slow denormal numbers
_NEGLIGIBLE = 1e-8  # a weight below single precision, whose products could be denormal
_BLOCK_SAMPLES = 64  # narrower blocks skip more zeros, but multiply less efficiently


class Construction:
    """Each trace is the one that plane-wave destruction would cancel against its neighbour.

    With B the filter of `shift_taps` and B̃ its mirror image, the neighbour y of a trace x
    minimises ‖B·y − B̃·x‖² + ε²‖y″‖². A trace further away takes one such step for each between.

    Parameters
    ----------
    gather
        Its traces are evenly spaced, and ascending in `x`.
    slopes : (trace, time)
        From each trace to the next, s/m.
    order
        B has 2·`order` + 1 taps. With seven, slopes near twenty samples a trace are unstable.
    smoothing
        ε.
    """

    def __init__(
        self, gather: Gather, slopes: Array, order: int = 1, smoothing: float = 0.01
    ) -> None:
        check_count("order", order)
        check_positive("smoothing", smoothing)
        steps = np.diff(gather.x)
        if not len(steps) or steps[0] <= 0 or not np.allclose(steps, steps[0], rtol=0.05):
            raise ValueError("plane-wave construction needs evenly spaced traces, ascending in x")
        if np.shape(slopes) != gather.data.shape:
            raise ValueError(f"slopes need the shape {gather.data.shape}, not {np.shape(slopes)}")
        self.shape = gather.data.shape
        shifts = np.asarray(slopes * steps.mean() / gather.dt, dtype=np.float32)
        taps = polyval(shifts, shift_taps(order).astype(np.float32)).swapaxes(0, 1)
        self._taps = np.array([taps, taps[:, ::-1]])  # (direction, trace, tap, time)
        self._taps[..., :order] = self._taps[..., -order:] = 0  # there B hangs over the ends
        self._rest = (np.float32(0),) * (2 * order)
        factors = _factorise(self._taps.reshape(-1, *taps.shape[1:]), smoothing**2, self._rest)
        self._factors = factors.reshape(2, -1, *factors.shape[1:])

    def prediction(self, targets: Array, sources: Array, weights: Array) -> "Steps":
        """The operator that adds each weighted source to its target, moved along the slopes."""
        return Steps(targets, sources, weights, self._taps, self._factors, self._rest)


class SharedConstruction:
    """One `Construction` for so many `gathers` with the same slopes, as (trace, gather, time).

    Each prediction is then one matrix for them all, which is ten times faster on a long line.
    """

    def __init__(self, single: Construction, gathers: int) -> None:
        self._single, self.shape = single, (single.shape[0], gathers, single.shape[1])

    def prediction(self, targets: Array, sources: Array, weights: Array) -> "Matrices":
        """As `Construction.prediction`."""
        traces, samples = self._single.shape
        matrices = np.zeros((len(targets), samples, samples), dtype=np.float32)
        for matrix, *term in zip(matrices, targets, sources, weights, strict=True):
            steps = self._single.prediction(*(np.array([each]) for each in term))
            spike, moved = np.zeros((2, traces, samples), dtype=np.float32)
            for sample in range(samples):
                spike[term[1]], moved[term[0]] = np.arange(samples) == sample, 0
                steps.add(moved, spike)
                matrix[sample] = moved[term[0]]
        matrices[np.abs(matrices) < _NEGLIGIBLE] = 0
        terms = zip(targets, sources, matrices, strict=True)
        return Matrices([block for term in terms for block in _blocks(*term)])


class _Block(NamedTuple):
    """A part of a term's matrix: what some samples of the source give to some of the target."""

    target: tuple[int, slice, slice]
    source: tuple[int, slice, slice]
    matrix: Array  # (source's time, target's time)


def _blocks(target: int, source: int, matrix: Array) -> Iterator[_Block]:
    """A sample moves only so far, so most of a `matrix` is zeros that need no multiplying."""
    for start in range(0, len(matrix), _BLOCK_SAMPLES):
        columns = slice(start, start + _BLOCK_SAMPLES)
        if len(used := np.flatnonzero(matrix[:, columns].any(axis=1))):
            rows = slice(used[0], used[-1] + 1)
            block = matrix[rows, columns].copy()
            yield _Block(np.s_[target, :, columns], np.s_[source, :, rows], block)


class Matrices(NamedTuple):
    """What `SharedConstruction.prediction` gives."""

    blocks: list[_Block]

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """As `Steps.add`."""
        for target, source, matrix in self.blocks:
            output[target] += traces[source] @ (scale * matrix)


class Steps(NamedTuple):
    """What `Construction.prediction` gives; it is used as a `Warp` is."""

    targets: Array
    sources: Array
    weights: Array
    taps: Array
    factors: Array
    rest: tuple[Any, ...]  # a zero for each band: its length is then known when compiling

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · the predictions from `traces`, in place."""
        _march(output, traces, *self._replace(weights=(scale * self.weights).astype("f4")))


@kernel(fast_math=True)
def _factorise(taps: Array, damping: float, rest: tuple[Any, ...]) -> Array:
    """B′B + ε²D′D as L·Λ·L′. Row t holds 1/Λ, and then L[t, t − 1], L[t, t − 2], and so on."""
    bands, samples = len(rest), taps.shape[-1]
    factors = np.zeros((len(taps), samples + bands, bands + 1), dtype=np.float32)
    for which in range(len(taps)):
        # Row `bands` + t is sample t; the rows before it make the first samples no special case.
        matrix, own = np.zeros((bands + 1, samples + 2 * bands)), taps[which]
        for lag in range(bands + 1):
            for tap in range(lag, bands + 1):
                row, left, right = matrix[lag, bands // 2 + tap :], own[tap], own[tap - lag]
                for time in range(samples):
                    row[time] += float(left[time]) * right[time]
        for lag, roughness in enumerate((6, -4, 1)):
            for time in range(bands + lag, samples + bands):
                matrix[lag, time] += roughness * damping
        inverse = np.zeros(samples + bands)
        for time in range(bands, samples + bands):
            for lag in range(bands, -1, -1):  # entries of L·Λ, and last of all Λ itself
                for further in range(lag + 1, bands + 1):
                    other = matrix[further - lag, time - lag] * inverse[time - further]
                    matrix[lag, time] -= matrix[further, time] * other
            inverse[time] = 1 / matrix[0, time]
            factors[which, time - bands, 0] = inverse[time]
            for lag in range(1, bands + 1):
                factors[which, time - bands, lag] = matrix[lag, time] * inverse[time - lag]
    return factors


@kernel(fast_math=True, recursive=True)
def _march(
    output: Array,
    traces: Array,
    targets: Array,
    sources: Array,
    weights: Array,
    taps: Array,
    factors: Array,
    rest: tuple[Any, ...],
) -> None:
    """Terms go two at a time, since one recursion would spend half of its time waiting."""
    bands, samples = len(rest), traces.shape[1]
    padded, mirrored = np.zeros((2, samples + bands), np.float32), np.zeros(samples, np.float32)
    lanes = padded[0, bands // 2 :], padded[1, bands // 2 :]
    first = 0
    while first < len(targets):
        distance, second = abs(targets[first] - sources[first]), min(first + 1, len(targets) - 1)
        terms = first, second if abs(targets[second] - sources[second]) == distance else first
        for lane in range(2):
            trace, source = lanes[lane], traces[sources[terms[lane]]]
            for time in range(samples):
                trace[time] = source[time]
        for count in range(distance):
            one = _place(targets[terms[0]], sources[terms[0]], count)
            other = _place(targets[terms[1]], sources[terms[1]], count)
            _convolve(padded[0], mirrored, taps[one], rest)
            _convolve(padded[1], mirrored, taps[other], rest)
            _divide(lanes[0], lanes[1], factors[one].ravel(), factors[other].ravel(), rest)
        for lane in range(terms[1] - first + 1):
            trace, target = lanes[lane], output[targets[terms[lane]]]
            weight = weights[terms[lane]]
            for time in range(samples):
                target[time] += weight * trace[time]
        first = terms[1] + 1


@inner_kernel
def _place(target: int, source: int, count: int) -> tuple[int, int]:
    """The direction and the left trace of the step that follows `count` others."""
    return (1, source - count - 1) if target < source else (0, source + count)


@kernel(fast_math=True, recursive=True)
def _convolve(padded: Array, mirrored: Array, taps: Array, rest: tuple[Any, ...]) -> None:
    """Replace the trace x inside `padded` by B′B̃·x. Unsigned indices need no checks."""
    bands, samples = len(rest), taps.shape[1]
    for time in range(samples):
        total = np.float32(0)
        for tap in range(bands + 1):
            total += taps[tap, time] * padded[np.uint64(time + bands - tap)]
        mirrored[time] = total
    padded.fill(_FLOOR)
    for tap in range(bands + 1):
        for time in range(samples):
            padded[np.uint64(time + tap)] += taps[tap, time] * mirrored[time]


@kernel(fast_math=True, recursive=True)
def _divide(one: Array, other: Array, first: Array, second: Array, rest: tuple[Any, ...]) -> None:
    """Divide `one` trace by the `first` L·Λ·L′, and the `other` by the `second`, in place."""
    bands = len(rest)
    samples = len(first) // (bands + 1) - bands
    ones = others = rest  # the latest values, in tuples, which the compiler keeps in registers
    for time in range(samples):  # by L and by Λ
        left, right, row = one[time], other[time], time * (bands + 1)
        for lag in range(bands, 0, -1):
            left -= first[np.uint64(row + lag)] * ones[lag - 1]
            right -= second[np.uint64(row + lag)] * others[lag - 1]
        ones, others = (left,) + ones[:-1], (right,) + others[:-1]  # noqa: RUF005  (for numba)
        one[time], other[time] = left * first[np.uint64(row)], right * second[np.uint64(row)]
    ones = others = rest
    for time in range(samples - 1, -1, -1):  # by L′
        left, right = one[np.uint64(time)], other[np.uint64(time)]
        for lag in range(bands, 0, -1):
            entry = np.uint64((time + lag) * (bands + 1) + lag)
            left -= first[entry] * ones[lag - 1]
            right -= second[entry] * others[lag - 1]
        ones, others = (left,) + ones[:-1], (right,) + others[:-1]  # noqa: RUF005
        one[np.uint64(time)], other[np.uint64(time)] = left, right

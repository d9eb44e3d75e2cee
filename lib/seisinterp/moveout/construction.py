"""Prediction by plane-wave construction (Fomel and Guitton, 2006, Geophysics 71, A43–A47).

This is how the authors' programs move a trace along slopes. `Curves` is our faster and more
accurate way to the same end.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.moveout.destruction import shift_taps

_FLOOR = np.float32(1e-18)  # keeps the recursion's tails from ending in slow denormal numbers
_NEGLIGIBLE = 1e-8  # a weight below single precision, whose products could be denormal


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
        self._factors = _factorise(self._taps, smoothing**2, self._rest)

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
        return Matrices(targets, sources, matrices)


class Matrices(NamedTuple):
    """What `SharedConstruction.prediction` gives."""

    targets: Array
    sources: Array
    matrices: Array  # (term, source's time, target's time)

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """As `Steps.add`."""
        for target, source, matrix in zip(*self, strict=True):
            output[target] += (scale * traces[source]) @ matrix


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
    factors = np.zeros((2, taps.shape[1], samples + bands, bands + 1), dtype=np.float32)
    for which in np.ndindex(2, taps.shape[1]):
        # Row `bands` + t is sample t; the rows before it make the first samples no special case.
        matrix, own = np.zeros((bands + 1, samples + 2 * bands)), taps[which]
        for lag in range(bands + 1):
            for tap in range(lag, bands + 1):
                row, left, right = matrix[lag, bands // 2 + tap :], own[tap], own[tap - lag]
                for time in range(samples):
                    row[time] += float(left[time]) * right[time]
        matrix[0, bands:] += 6 * damping
        matrix[1, bands + 1 :] -= 4 * damping
        matrix[2, bands + 2 :] += damping
        inverse = np.zeros(samples + bands)
        for time in range(bands, samples + bands):
            for lag in range(bands, -1, -1):  # entries of L·Λ, and last of all Λ itself
                for further in range(lag + 1, bands + 1):
                    other = matrix[further - lag, time - lag] * inverse[time - further]
                    matrix[lag, time] -= matrix[further, time] * other
            inverse[time] = 1 / matrix[0, time]
            factors[which][time - bands, 0] = inverse[time]
            for lag in range(1, bands + 1):
                factors[which][time - bands, lag] = matrix[lag, time] * inverse[time - lag]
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
    bands, samples = len(rest), traces.shape[1]
    padded, mirrored = np.zeros(samples + bands, np.float32), np.zeros(samples, np.float32)
    trace = padded[bands // 2 : bands // 2 + samples]
    for term in range(len(targets)):
        for time, value in enumerate(traces[sources[term]]):
            trace[time] = value
        backwards = int(targets[term] < sources[term])
        for start in range(sources[term], targets[term], 1 - 2 * backwards):
            which = backwards, start - backwards
            _step(padded, mirrored, taps[which], factors[which].ravel(), rest)
        target = output[targets[term]]
        for time in range(samples):
            target[time] += weights[term] * trace[time]


@kernel(fast_math=True, recursive=True)
def _step(
    padded: Array, mirrored: Array, taps: Array, factor: Array, rest: tuple[Any, ...]
) -> None:
    """Replace the trace inside `padded` by its neighbour. Unsigned indices need no checks."""
    bands, samples = len(rest), taps.shape[1]
    for time in range(samples):  # B̃·x
        total = np.float32(0)
        for tap in range(bands + 1):
            total += taps[tap, time] * padded[np.uint64(time + bands - tap)]
        mirrored[time] = total
    padded.fill(_FLOOR)
    for tap in range(bands + 1):  # B′ times that
        for time in range(samples):
            padded[np.uint64(time + tap)] += taps[tap, time] * mirrored[time]
    latest = rest  # a tuple, which the compiler keeps in registers
    for time in range(samples):  # divide by L and by Λ
        value = padded[np.uint64(time + bands // 2)]
        for lag in range(bands, 0, -1):
            value -= factor[np.uint64(time * (bands + 1) + lag)] * latest[lag - 1]
        latest = (value,) + latest[:-1]  # noqa: RUF005  (numba cannot unpack into a tuple)
        padded[np.uint64(time + bands // 2)] = value * factor[np.uint64(time * (bands + 1))]
    latest = rest
    for time in range(samples - 1, -1, -1):  # divide by L′
        value = padded[np.uint64(time + bands // 2)]
        for lag in range(bands, 0, -1):
            value -= factor[np.uint64((time + lag) * (bands + 1) + lag)] * latest[lag - 1]
        latest = (value,) + latest[:-1]  # noqa: RUF005
        padded[np.uint64(time + bands // 2)] = value

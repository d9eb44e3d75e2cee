"""Prediction by plane-wave construction (Fomel and Guitton, 2006, Geophysics 71, A43–A47).

This is how the authors' programs move a trace along slopes. `Curves` is our faster and more
accurate way to the same end. The inner loops are in `marching.py`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.moveout.destruction import shift_taps
from seisinterp.moveout.marching import AtRest, factorise_bands, march

_UNEVEN = 0.05  # of the first step; offsets are often rounded to whole metres
_NEGLIGIBLE = 1e-8  # a weight below single precision, whose products could be denormal
_BLOCK_SAMPLES = 64  # narrower blocks skip more zeros, but multiply less efficiently


class Construction:
    """Each trace is the one that plane-wave destruction would cancel against its neighbour.

    With B the filter of `shift_taps` and B̃ its mirror image, the neighbour y of a trace x
    minimises ‖B·y − B̃·x‖² + ε²‖y″‖². A trace further away takes one such step for each between.
    The method is that of Fomel and Guitton (2006).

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
        if not len(steps) or steps[0] <= 0 or not np.allclose(steps, steps[0], rtol=_UNEVEN):
            raise ValueError("plane-wave construction needs evenly spaced traces, ascending in x")
        if np.shape(slopes) != gather.data.shape:
            raise ValueError(f"slopes need the shape {gather.data.shape}, not {np.shape(slopes)}")
        self.shape = gather.data.shape
        shifts = np.asarray(slopes * steps.mean() / gather.dt, dtype=np.float32)
        taps = polyval(shifts, shift_taps(order).astype(np.float32)).swapaxes(0, 1)
        self._taps = np.array([taps, taps[:, ::-1]])  # (direction, trace, tap, time)
        # At the ends of a trace B hangs over, and those rows are left out.
        self._taps[..., :order] = 0
        self._taps[..., -order:] = 0
        self._at_rest = (np.float32(0),) * (2 * order)
        factors = factorise_bands(
            self._taps.reshape(-1, *taps.shape[1:]), smoothing**2, self._at_rest
        )
        self._factors = factors.reshape(2, -1, *factors.shape[1:])

    def prediction(self, targets: Array, sources: Array, weights: Array) -> "Steps":
        """Return the operator that adds each weighted source to its target, along the slopes."""
        return Steps(targets, sources, weights, self._taps, self._factors, self._at_rest)


class SharedConstruction:
    """One `Construction` for so many `gathers` with the same slopes, as (trace, gather, time).

    Each prediction is then one matrix for them all, which is ten times faster on a long line.
    """

    def __init__(self, single: Construction, gathers: int) -> None:
        traces, samples = single.shape
        self._single = single
        self.shape = (traces, gathers, samples)

    def prediction(self, targets: Array, sources: Array, weights: Array) -> "Matrices":
        """Return the operator of `Construction.prediction`, for all gathers at once."""
        blocks: list[_Block] = []
        for target, source, weight in zip(targets, sources, weights, strict=True):
            blocks.extend(_blocks(target, source, self._matrix(target, source, weight)))
        return Matrices(blocks)

    def _matrix(self, target: int, source: int, weight: float) -> Array:
        """One term as a matrix (source's time, target's time), found by moving a spike a row."""
        steps = self._single.prediction(np.array([target]), np.array([source]), np.array([weight]))
        samples = self._single.shape[1]
        matrix = np.zeros((samples, samples), dtype=np.float32)
        spike = np.zeros(self._single.shape, dtype=np.float32)
        moved = np.zeros_like(spike)
        for sample in range(samples):
            spike[source] = 0
            spike[source, sample] = 1
            moved[target] = 0
            steps.add(moved, spike)
            matrix[sample] = moved[target]
        matrix[np.abs(matrix) < _NEGLIGIBLE] = 0
        return matrix


class _Block(NamedTuple):
    """A part of a term's matrix: what some samples of the source give to some of the target."""

    target: tuple[int, slice, slice]
    source: tuple[int, slice, slice]
    matrix: Array  # (source's time, target's time)


def _blocks(target: int, source: int, matrix: Array) -> Iterator[_Block]:
    """The parts of a `matrix` that are not zero. A sample moves only so far, so they are few."""
    for start in range(0, len(matrix), _BLOCK_SAMPLES):
        columns = slice(start, start + _BLOCK_SAMPLES)
        used = np.flatnonzero(matrix[:, columns].any(axis=1))
        if len(used):
            rows = slice(used[0], used[-1] + 1)
            block = matrix[rows, columns].copy()
            yield _Block(np.s_[target, :, columns], np.s_[source, :, rows], block)


class Matrices(NamedTuple):
    """What `SharedConstruction.prediction` gives."""

    blocks: list[_Block]

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · the predictions from `traces` (trace, gather, time), in place."""
        for target, source, matrix in self.blocks:
            output[target] += traces[source] @ (scale * matrix)


class Steps(NamedTuple):
    """What `Construction.prediction` gives; it is used as a `Warp` is."""

    targets: Array
    sources: Array
    weights: Array
    taps: Array
    factors: Array
    at_rest: AtRest

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · the predictions from `traces` (trace, time), in place."""
        weights = (scale * self.weights).astype(np.float32)
        march(
            output,
            traces,
            self.targets,
            self.sources,
            weights,
            self.taps,
            self.factors,
            self.at_rest,
        )

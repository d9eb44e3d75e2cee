"""The seislet transform: a wavelet transform across traces that follows curves."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from seisinterp.checks import check_choice, check_positive
from seisinterp.gather import Array
from seisinterp.moveout.warp import Warp
from seisinterp.transforms.base import Transform

# Weights of the alternating predict and update steps of the Cohen-Daubechies-Feauveau wavelets.
# The 5/3 pair is equations 1 and 2 of the seislet paper.
LIFTING = {
    "5/3": (-1 / 2, 1 / 4),
    "9/7": (-1.586134342, -0.05298011854, 0.8829110762, 0.4435068522),
}
# What the steps of one level make of a constant.
SMOOTH_GAIN = {"5/3": 1.0, "9/7": 1.230174105}


class Prediction(Protocol):
    """Moved copies of some traces, to be added to others."""

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · the copies of `traces`, in place."""


class Predictor(Protocol):
    """What a seislet transform follows across the traces."""

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the data, with the traces first."""

    def prediction(self, targets: Array, sources: Array, weights: Array) -> Prediction:
        """The operator that adds each weighted source to its target."""


class _Level(NamedTuple):
    even: Array | slice
    odd: Array | slice
    steps: list[tuple[float, Prediction]]


class Seislet(Transform):
    """The generalised velocity-dependent seislet transform, when `curves` come from picks.

    It is that of Liu, Zhang and Liu (2017), which builds on Fomel and Liu (2010).

    Coefficients have the shape of the data, (trace, time), and stay in place: counted from the
    smallest offset, trace 0 becomes the coarsest coefficient, odd traces the finest details,
    traces 2, 6, 10, … the next, and so on. Any number of traces will do, and the inverse is exact
    up to rounding whatever the curves are.

    Parameters
    ----------
    curves
        What predicts one trace from another: `Curves`, or the authors' `Construction`.
    x : (trace,)
        Signed offsets, m, in any order. The sides of a split spread are transformed apart,
        because the coarsest trace must be one that sees every event.
    lifting
        "9/7" or "5/3".
    level_scale
        K: each level multiplies its smooth traces by K and divides its details by K. The default,
        √2 times the scheme's own gain, favours coarse scales, as interpolation needs.
    """

    def __init__(
        self, curves: Predictor, x: Array, lifting: str = "9/7", level_scale: float | None = None
    ) -> None:
        check_choice("lifting", lifting, LIFTING)
        self.shape = curves.shape
        if np.shape(x) != self.shape[:1]:
            raise ValueError(f"the curves cross {self.shape[0]} traces, but x has {np.size(x)}")
        level_scale = np.sqrt(2) * SMOOTH_GAIN[lifting] if level_scale is None else level_scale
        check_positive("level_scale", level_scale)
        self._scale = np.float32(level_scale)
        self.level_gain = float(level_scale * SMOOTH_GAIN[lifting])
        self._levels = [level for side in sides(x) for level in _levels(curves, side, lifting)]

    def forward(self, data: Array) -> Array:
        traces = self._checked(data).copy()
        for level in self._levels:
            for weight, neighbours in level.steps:
                neighbours.add(traces, traces, weight)
            _rescale(traces, level, self._scale)
        return traces

    def inverse(self, coefficients: Array) -> Array:
        traces = self._checked(coefficients).copy()
        for level in reversed(self._levels):
            _rescale(traces, level, 1 / self._scale)
            for weight, neighbours in reversed(level.steps):
                neighbours.add(traces, traces, -weight)
        return traces

    def inverse_adjoint(self, data: Array) -> Array:
        traces = self._checked(data).copy()
        for level in self._levels:
            for weight, neighbours in level.steps:
                if not isinstance(neighbours, Warp):
                    raise ValueError("only a seislet transform along `Curves` has an adjoint")
                neighbours.add_adjoint(traces, traces, -weight)
            _rescale(traces, level, 1 / self._scale)
        return traces


def sides(x: Array) -> list[Array]:
    """The traces on each side of the source, from the smallest offset outwards."""
    order = np.argsort(np.abs(x), kind="stable")
    negative = x[order] < 0 if np.max(x) > 0 else np.ones(len(x), dtype=bool)
    return [side for side in (order[negative], order[~negative]) if side.size]


def _levels(curves: Predictor, traces: Array, lifting: str) -> Iterator[_Level]:
    while len(traces) > 1:
        predict = _neighbours(curves, traces, parity=1)
        update = _neighbours(curves, traces, parity=0)
        steps = list(zip(LIFTING[lifting], (predict, update) * 2, strict=False))
        yield _Level(_as_index(traces[::2]), _as_index(traces[1::2]), steps)
        traces = traces[::2]


def _neighbours(curves: Predictor, traces: Array, parity: int) -> Prediction:
    """R⁺ + R⁻ of equations 1 and 2, for every other trace; the ends are mirrors."""
    mirrored = np.pad(traces, 1, mode="reflect")
    sources = np.column_stack([mirrored[:-2], mirrored[2:]])[parity::2].ravel()
    return curves.prediction(traces[parity::2].repeat(2), sources, np.ones(len(sources)))


def _as_index(traces: Array) -> Array | slice:
    """Evenly rising `traces` as a slice, through which they are scaled without a copy."""
    step = traces[1] - traces[0] if len(traces) > 1 else 1
    if step > 0 and np.all(np.diff(traces) == step):
        return slice(traces[0], traces[-1] + 1, step)
    return traces


def _rescale(traces: Array, level: _Level, scale: np.float32) -> None:
    traces[level.even] *= scale
    traces[level.odd] /= scale

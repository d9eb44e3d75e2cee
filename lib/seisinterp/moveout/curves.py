"""Families of curves across a gather, along which one trace is predicted from another."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.moveout.equations import slope, traveltime
from seisinterp.moveout.picks import Picks, zero_offset_times
from seisinterp.moveout.warp import Warp

_LEAST_GAP = 0.1  # samples between neighbouring curves; it bounds the stretch of any warp


class Curves:
    """Curves that never cross, given by where each one meets each trace.

    Integrating the moveout once makes the prediction of any trace from any other a single warp.

    Parameters
    ----------
    arrivals : (trace, curve)
        Fractional sample numbers. Above the first curve and below the last, all curves are
        taken as parallel.
    samples
        The length of the traces.
    strength : (curve,)
        Curves that would cross are squeezed together instead, and the stronger ones move less.
    """

    def __init__(self, arrivals: Array, samples: int, strength: Array | None = None) -> None:
        if np.ndim(arrivals) != 2 or not np.isfinite(arrivals).all():
            raise ValueError("arrivals must be a finite array of shape (trace, curve)")
        ramp = _LEAST_GAP * np.arange(arrivals.shape[1])
        fits = (isotonic_regression(row, weights=strength).x for row in arrivals - ramp)
        self.arrivals = np.array(list(fits)) + ramp
        self.shape = (len(arrivals), samples)

    @cached_property
    def curve_numbers(self) -> Array:
        """Which curve passes through each sample; (trace, time), fractional."""
        return _invert(self.arrivals, self.shape[1])

    def between(self, rows: Array) -> "Curves":
        """The same curves on other traces, which lie at these fractional `rows`."""
        below, share = rows.astype(int), (rows % 1)[:, None]
        curves = Curves.__new__(Curves)  # mixtures of curves that never cross do not cross either
        curves.arrivals, curves.shape = self.arrivals[below], (len(rows), self.shape[1])
        if share.any():
            curves.arrivals += share * (self.arrivals[np.ceil(rows).astype(int)] - curves.arrivals)
        return curves

    @classmethod
    def from_picks(cls, gather: Gather, picks: Picks) -> "Curves":
        """The shifted hyperbolas of `picks`, one for each of the gather's `zero_offset_times`."""
        t0 = zero_offset_times(gather)
        times = traveltime(t0, gather.x[:, None], *picks.at(t0))
        strength = np.interp(t0, picks.times, picks.strength)
        return cls((times - gather.t0) / gather.dt, gather.data.shape[1], strength)

    @classmethod
    def from_slopes(cls, gather: Gather, slopes: Array) -> "Curves":
        """Integrate a field of `slopes` (trace, time), s/m, outwards from the nearest trace."""
        if np.shape(slopes) != gather.data.shape:
            raise ValueError(f"slopes need the shape {gather.data.shape}, not {np.shape(slopes)}")
        count, samples = gather.data.shape
        order = np.argsort(gather.x, kind="stable")
        first = int(np.argmin(np.abs(gather.x[order])))
        axis = np.arange(samples)
        # Curves that start outside the record may enter it further along.
        arrivals = np.tile(np.arange(-samples, 2.0 * samples), (count, 1))
        for side in (order[first:], order[first::-1]):
            for near, far in pairwise(side):
                step = (gather.x[far] - gather.x[near]) / gather.dt
                leaving = step * np.interp(arrivals[near], axis, slopes[near])
                arriving = step * np.interp(arrivals[near] + leaving, axis, slopes[far])
                arrivals[far] = arrivals[near] + (leaving + arriving) / 2
        return cls(arrivals, samples)

    def positions(self, targets: Array, sources: Array) -> Array:
        """Where the curve through each sample of each target meets its source; (pair, time)."""
        return _follow(self.arrivals, self.curve_numbers, targets, sources)

    def alignment(self, reference: int, sources: Array, targets: Array) -> tuple[Array, Array]:
        """Positions that move `sources` onto the trace `reference`, and back out to `targets`.

        It is a local NMO, with far less stretch than one to zero offset. The common time axis is
        long enough to hold all of every target.
        """
        own = _invert(self.arrivals[targets], self.shape[1])
        back = _follow(self.arrivals, own, np.arange(len(own)), np.full(len(own), reference))
        # A velocity that does not suit the record must not make that axis endless.
        back = np.clip(back, -self.shape[1], 2 * self.shape[1])
        start = np.floor(back.min())
        numbers = _invert(self.arrivals[[reference]] - start, int(back.max() - start) + 2)
        return _follow(self.arrivals, numbers, np.zeros_like(sources), sources), back - start

    def prediction(self, targets: Array, sources: Array, weights: Array) -> Warp:
        """The operator that adds each weighted source to its target, moved along the curves."""
        return Warp(targets, sources, weights, self.positions(targets, sources), self.shape[1])


def velocity_slopes(gather: Gather, picks: Picks) -> Array:
    """The slope of equation 5 at every sample of the gather, s/m; shape (trace, time)."""
    axis = zero_offset_times(gather)
    t0 = np.interp(Curves.from_picks(gather, picks).curve_numbers, np.arange(len(axis)), axis)
    return slope(t0, gather.x[:, None], *picks.at(t0))


@kernel()
def _invert(arrivals: Array, samples: int) -> Array:
    numbers = np.empty((len(arrivals), samples))
    last = arrivals.shape[1] - 1
    for trace, row in enumerate(arrivals):
        curve = 0
        for sample in range(samples):
            while curve < last and row[curve + 1] <= sample:
                curve += 1
            gap = row[curve + 1] - row[curve] if curve < last and sample >= row[0] else 1.0
            numbers[trace, sample] = curve + (sample - row[curve]) / gap
    return numbers


@kernel()
def _follow(arrivals: Array, numbers: Array, targets: Array, sources: Array) -> Array:
    positions = np.empty((len(targets), numbers.shape[1]))
    last = arrivals.shape[1] - 1
    for pair in range(len(targets)):
        row = arrivals[sources[pair]]
        for sample, number in enumerate(numbers[targets[pair]]):
            curve = min(max(int(number), 0), last)
            gap = row[curve + 1] - row[curve] if 0 <= number < last else 1.0
            positions[pair, sample] = row[curve] + (number - curve) * gap
    return positions

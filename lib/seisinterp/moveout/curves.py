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
        # Less this ramp, the arrivals on a trace need only not fall.
        fits = [isotonic_regression(row, weights=strength).x for row in arrivals - ramp]
        self.arrivals = np.array(fits) + ramp
        self.shape = (len(arrivals), samples)

    @cached_property
    def curve_numbers(self) -> Array:
        """Which curve passes through each sample; (trace, time), fractional."""
        return _invert(self.arrivals, self.shape[1])

    def between(self, rows: Array) -> "Curves":
        """Return the same curves on other traces, which lie at these fractional `rows`."""
        arrivals = self.arrivals[rows.astype(int)]
        fraction = (rows % 1)[:, None]
        if fraction.any():
            arrivals += fraction * (self.arrivals[np.ceil(rows).astype(int)] - arrivals)
        # Mixtures of curves that never cross do not cross either, so the constructor is skipped.
        curves = Curves.__new__(Curves)
        curves.arrivals = arrivals
        curves.shape = (len(rows), self.shape[1])
        return curves

    @classmethod
    def from_picks(cls, gather: Gather, picks: Picks) -> "Curves":
        """Return the shifted hyperbolas of `picks`, one for each of the `zero_offset_times`."""
        t0 = zero_offset_times(gather)
        times = traveltime(t0, gather.x[:, None], *picks.at(t0))
        strength = np.interp(t0, picks.times, picks.strength)
        return cls((times - gather.t0) / gather.dt, gather.data.shape[1], strength)

    @classmethod
    def from_slopes(cls, gather: Gather, slopes: Array) -> "Curves":
        """Return the curves that have these `slopes` (trace, time), s/m.

        They are integrated outwards from the trace of smallest offset.
        """
        if np.shape(slopes) != gather.data.shape:
            raise ValueError(f"slopes need the shape {gather.data.shape}, not {np.shape(slopes)}")
        traces, samples = gather.data.shape
        order = np.argsort(gather.x, kind="stable")
        first = int(np.argmin(np.abs(gather.x[order])))
        axis = np.arange(samples)
        # Curves that start outside the record may enter it further along.
        arrivals = np.tile(np.arange(-samples, 2.0 * samples), (traces, 1))
        for side in (order[first:], order[first::-1]):
            for near, far in pairwise(side):
                # Heun's method: the mean of the slopes at both ends of the step.
                step = (gather.x[far] - gather.x[near]) / gather.dt
                leaving = step * np.interp(arrivals[near], axis, slopes[near])
                arriving = step * np.interp(arrivals[near] + leaving, axis, slopes[far])
                arrivals[far] = arrivals[near] + (leaving + arriving) / 2
        return cls(arrivals, samples)

    def positions(self, targets: Array, sources: Array) -> Array:
        """Return where the curve through each sample of each target meets its source.

        `targets` and `sources` are trace numbers, (pair,). The result is (pair, time), in samples.
        """
        return _follow(self.arrivals, self.curve_numbers, targets, sources)

    def alignment(self, reference: int, sources: Array, targets: Array) -> tuple[Array, Array]:
        """Return positions that move `sources` onto the trace `reference`, and back to `targets`.

        They are (source, common time) and (target, time), in samples, as `resample` takes them.
        It is a local NMO, with far less stretch than one to zero offset. The common time axis is
        long enough to hold all of every target.
        """
        samples = self.shape[1]
        on_targets = _invert(self.arrivals[targets], samples)
        count = len(on_targets)
        back = _follow(self.arrivals, on_targets, np.arange(count), np.full(count, reference))
        # A velocity that does not suit the record must not make the common axis endless.
        back = np.clip(back, -samples, 2 * samples)

        start = np.floor(back.min())
        length = int(back.max() - start) + 2
        on_reference = _invert(self.arrivals[[reference]] - start, length)
        onto = _follow(self.arrivals, on_reference, np.zeros_like(sources), sources)
        return onto, back - start

    def prediction(self, targets: Array, sources: Array, weights: Array) -> Warp:
        """Return the operator that adds each weighted source to its target, along the curves."""
        return Warp(targets, sources, weights, self.positions(targets, sources), self.shape[1])


def velocity_slopes(gather: Gather, picks: Picks) -> Array:
    """Return the slope of the curves of `picks` at every sample of the gather; (trace, time), s/m.

    It is equation 5 of Liu, Zhang and Liu (2017).
    """
    axis = zero_offset_times(gather)
    t0 = np.interp(Curves.from_picks(gather, picks).curve_numbers, np.arange(len(axis)), axis)
    return slope(t0, gather.x[:, None], *picks.at(t0))


def _invert(arrivals: Array, samples: int) -> Array:
    """The fractional number of the curve through each of so many `samples`; (trace, time)."""
    numbers = np.empty((len(arrivals), samples))
    _set_numbers(arrivals, numbers)
    return numbers


def _follow(arrivals: Array, numbers: Array, targets: Array, sources: Array) -> Array:
    """Where the curves in each target's row of `numbers` meet its source; (pair, time)."""
    positions = np.empty((len(targets), numbers.shape[1]))
    _set_positions(arrivals, numbers, targets, sources, positions)
    return positions


@kernel()
def _set_numbers(arrivals: Array, numbers: Array) -> None:
    """The loop of `_invert`."""
    last = arrivals.shape[1] - 1
    for trace, row in enumerate(arrivals):
        curve = 0
        for sample in range(numbers.shape[1]):
            while curve < last and row[curve + 1] <= sample:
                curve += 1
            gap = 1.0  # above the first curve and below the last
            if curve < last and sample >= row[0]:
                gap = row[curve + 1] - row[curve]
            numbers[trace, sample] = curve + (sample - row[curve]) / gap


@kernel()
def _set_positions(
    arrivals: Array, numbers: Array, targets: Array, sources: Array, positions: Array
) -> None:
    """The loop of `_follow`."""
    last = arrivals.shape[1] - 1
    for pair in range(len(targets)):
        row = arrivals[sources[pair]]
        for sample, number in enumerate(numbers[targets[pair]]):
            curve = min(max(int(number), 0), last)
            gap = 1.0  # above the first curve and below the last
            if 0 <= number < last:
                gap = row[curve + 1] - row[curve]
            positions[pair, sample] = row[curve] + (number - curve) * gap

"""Find the moveout of traces that come with no offsets and no start time.

Neighbouring live traces are correlated once, window by window. Any trial apex, start time and
velocity then predicts a delay between them, and is scored by looking that delay up. The few
best are then tested in full: velocities are picked, and withheld traces predicted along them.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import balanced, pick
from seisinterp.moveout.warp import resample
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

_FEWEST_LIVE, _TRACES_A_TEST = 6, 20
_MOST_PAIRS, _MOST_WINDOWS, _ZONES = 48, 60, 8
_LONGEST_DELAY = 6  # periods between live neighbours
_OUTSIDE = np.array([0.03, 0.08, 0.15, 0.3, 0.6])  # trial apexes, in widths beyond an end
_STARTS = np.array([0, 0.1, 0.25, 0.5, 0.9, 1.5])  # trial start times, in record lengths
_NEARLY_FLAT = 0.6  # see `level_share`
_MOST_ERROR = 0.6  # along moveout, as a share of that without
_NOMINAL_VELOCITY = 2000.0  # m/s; a typical event gets it, so that the usual scan finds all


class Apex(NamedTuple):
    """Where the hyperbolas of a gather are centred."""

    x: float
    t0: float  # s, of the first sample
    metres: float  # nominal, to a unit of x

    def with_offsets(self, traces: Scatter) -> Scatter:
        """`traces` with the offsets and the start time that this apex implies."""
        x, nodes = (self.metres * (own - self.x) for own in (traces.x, traces.nodes))
        return replace(traces, x=x, nodes=nodes, t0=self.t0, x_is_offset=True)


def find_apex(traces: Scatter, period: float, always: bool = False) -> Apex | None:
    """The apex that best explains the fullest gather; `period` is the dominant one, in samples.

    None if that has too few live traces; or, unless `always`, if moveout gains it little.
    """
    lines = [own[traces.live[own]] for own in traces.gathers]
    middle = len(lines) // 2
    gather = traces.select(max(lines[middle:] + lines[:middle], key=len))
    if len(gather.x) < _FEWEST_LIVE or not np.ptp(gather.x):
        return None
    neighbours = _Neighbours(gather, period)
    if neighbours.level_share > _NEARLY_FLAT and not always:
        return None
    # The correlations tell the apex for a given start time, but hardly the start time itself.
    trials = [neighbours.best_apex(start) for start in _STARTS]
    errors = list(thread_map(partial(_error, gather), trials))
    best = trials[np.argmin(errors)]
    moves = np.ptp(gather.x) * np.array([-0.04, -0.015, 0.015, 0.04])
    trials += [best._replace(x=best.x + move) for move in moves]
    errors += thread_map(partial(_error, gather), trials[len(errors) :])
    is_worthwhile = min(errors) < _MOST_ERROR * _error(gather, None)
    return trials[np.argmin(errors)] if is_worthwhile or always else None


class _Neighbours:
    """The correlations between neighbouring traces of a `gather` that are all live."""

    def __init__(self, gather: Scatter, period: float) -> None:
        self._gather, count = gather, len(gather.x)
        self._left = left = np.unique(np.linspace(0, count - 2, _MOST_PAIRS).round().astype(int))
        self._hop = max(int(2 * period), -(-gather.data.shape[1] // _MOST_WINDOWS))
        data, longest = balanced(gather.gather(), period * gather.dt).data, _LONGEST_DELAY * period
        self._table = _correlations(data[left], data[left + 1], self._hop, int(longest))
        # In samples over the gather's width, from nearly flat to the longest delay.
        self._slownesses = np.geomspace(period, longest * count, 128).astype(np.float32)

    @property
    def level_share(self) -> float:
        """The correlation at equal times, as a share of that at each window's best delay."""
        level = self._table[:, :, self._table.shape[2] // 2].sum()
        return float(level / (self._table.max(axis=2).sum() or 1))

    def best_apex(self, start: float) -> Apex:
        """The apex for a record that starts so many record lengths late."""
        x, dt, start = self._gather.x, self._gather.dt, start * self._gather.data.shape[1]

        def merit(place: float) -> float:
            return self._by_zone(place, start).max(axis=1).sum()

        best = max([*-_OUTSIDE, *np.linspace(0, 1, 11), *(1 + _OUTSIDE)], key=merit)
        for step in 0.05, 0.025, 0.012:
            best = max([best, best - step, best + step], key=merit)
        zones = self._by_zone(best, start)
        logarithms = np.log(self._slownesses[zones.argmax(axis=1)])
        typical = np.exp(np.average(logarithms, weights=np.maximum(zones.max(axis=1), 1e-20)))
        metres = typical * dt * _NOMINAL_VELOCITY / np.ptp(x)
        return Apex(x[0] + best * np.ptp(x), start * dt, metres)

    def _by_zone(self, place: float, start: float) -> Array:
        x = self._gather.x
        squares = (((x - x[0]) / np.ptp(x) - place) ** 2).astype(np.float32)
        near, far = squares[self._left], squares[self._left + 1]
        return _score(self._table, near, far, self._hop, float(start), self._slownesses)


def _error(gather: Scatter, apex: Apex | None) -> float:
    """By how much some traces miss the line between their two neighbours, along picked curves.

    With no `apex` the lines are level.
    """
    x, data = gather.x, gather.data
    tested = np.arange(1, len(x) - 1, max(2, len(x) // _TRACES_A_TEST))
    share = (x[tested] - x[tested - 1]) / np.maximum(x[tested + 1] - x[tested - 1], 1e-9)
    three = [data[tested + side] for side in (-1, 0, 1)]
    if apex:
        moved = apex.with_offsets(gather)
        picks = pick(moved.gather(np.unique([tested - 1, tested + 1])), heterogeneities=[1.0])
        curves = Curves.from_picks(
            moved.gather(np.concatenate([tested - 1, tested, tested + 1])), picks
        )
        rows = np.arange(len(tested))
        for side in 0, 2:
            three[side] = resample(
                three[side], curves.positions(rows + len(rows), rows + side * len(rows))
            )
    misses = three[1] - (1 - share[:, None]) * three[0] - share[:, None] * three[2]
    # Each trace counts alike, or a few near ones would decide.
    return float(np.mean(np.sum(misses**2, axis=1) / (np.sum(three[1] ** 2, axis=1) + 1e-12)))


@kernel(fast_math=True)
def _correlations(left: Array, right: Array, hop: int, longest: int) -> Array:
    """(pair, window, delay) for windows of `hop` samples and delays within ±`longest`."""
    pairs, samples = left.shape
    table = np.zeros((pairs, -(-samples // hop), 2 * longest + 1), dtype=np.float32)
    padded = np.zeros(samples + 2 * longest, dtype=np.float32)
    for pair in range(pairs):
        for sample in range(samples):
            padded[longest + sample] = right[pair, sample]
        for sample in range(samples):
            sums, later = table[pair, sample // hop], padded[sample:]
            for delay in range(len(sums)):
                sums[delay] += left[pair, sample] * later[delay]
    return table


@kernel(fast_math=True)
def _score(table: Array, near: Array, far: Array, hop: int, start: float, slow: Array) -> Array:
    """The correlation along hyperbolas, summed by (zone of zero-offset time, slowness).

    `near` and `far` are the squared offsets of each pair's two traces.
    """
    pairs, windows, delays = table.shape
    sums = np.zeros((_ZONES, len(slow)), dtype=np.float32)
    zones_a_sample = np.float32(_ZONES / (windows * hop))
    first, middle = np.float32(start), np.float32(delays // 2)
    for pair in range(pairs):
        for window in range(windows):
            time = np.float32(start + (window + 0.5) * hop)
            for trial in range(len(slow)):
                zero_offset = time * time - near[pair] * slow[trial] ** 2
                if zero_offset < 0:
                    break
                place = np.sqrt(zero_offset + far[pair] * slow[trial] ** 2) - time + middle
                if not 0 <= place < delays - 1:
                    break
                below = np.uint32(place)
                low, high = table[pair, window, below], table[pair, window, below + np.uint32(1)]
                zone = int(max((np.sqrt(zero_offset) - first) * zones_a_sample, 0))
                sums[min(zone, _ZONES - 1), trial] += low + (place - below) * (high - low)
    return sums

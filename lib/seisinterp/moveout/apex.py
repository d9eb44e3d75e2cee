"""Find the moveout of traces that come with no offsets and no start time.

Trial apexes and start times are scored by the delays between neighbours. The few best are then
tested in full: velocities are picked, and withheld traces predicted along them.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisinterp.moveout.curves import Curves
from seisinterp.moveout.delays import Delays
from seisinterp.moveout.picking import TYPICAL, scan
from seisinterp.moveout.warp import resample
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

_FEWEST_LIVE = 6  # fewer traces fit a hyperbola by chance
_TRACES_A_TEST = 20  # enough to rank the trials
_OUTSIDE = np.array([0.03, 0.08, 0.15, 0.3, 0.6])  # trial apexes, in widths beyond an end
_INSIDE = 11  # trial apexes between the ends
_REFINEMENTS = 0.05, 0.025, 0.012  # widths; each halves the step between the trials
_MOVES = np.array([-0.04, -0.015, 0.015, 0.04])  # widths; the full test tries these about the best
_STARTS = np.array([0, 0.1, 0.25, 0.5, 0.9, 1.5])  # trial start times, in record lengths
_NEARLY_FLAT = 0.6  # a `level_share` above which moveout has little to gain
_MOST_ERROR = 0.6  # along moveout, as a share of that without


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
    delays = Delays(gather.gather(), period)
    if delays.level_share > _NEARLY_FLAT and not always:
        return None
    # The correlations tell the apex for a given start time, but hardly the start time itself.
    trials = [_best_apex(gather, delays, start) for start in _STARTS * gather.data.shape[1]]
    errors = list(thread_map(partial(_error, gather), trials))
    best = trials[np.argmin(errors)]
    moves = np.ptp(gather.x) * _MOVES
    trials += [best._replace(x=best.x + move) for move in moves]
    errors += thread_map(partial(_error, gather), trials[len(errors) :])
    is_worthwhile = min(errors) < _MOST_ERROR * _error(gather, None)
    return trials[np.argmin(errors)] if is_worthwhile or always else None


def _best_apex(gather: Scatter, delays: Delays, start: float) -> Apex:
    """The apex for a record that starts so many samples late."""

    def merit(place: float) -> float:
        return delays.scores(place, start).max(axis=1).sum()

    best = max([*-_OUTSIDE, *np.linspace(0, 1, _INSIDE), *(1 + _OUTSIDE)], key=merit)
    for step in _REFINEMENTS:
        best = max([best, best - step, best + step], key=merit)
    width = np.ptp(gather.x)
    slowness = delays.typical_slowness(delays.scores(best, start))
    metres = slowness * gather.dt * TYPICAL / width
    return Apex(gather.x[0] + best * width, start * gather.dt, metres)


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
        picks = scan(moved.gather(np.unique([tested - 1, tested + 1])), None, [1.0])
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

"""Find the moveout of traces that come with no offsets and no start time.

Trial apexes and start times are scored by the delays between neighbours. The few best are then
tested in full: velocities are picked, and withheld traces predicted along them.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.delays import Delays
from seisinterp.moveout.picking import TYPICAL, scan
from seisinterp.moveout.warp import resample
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

_FEWEST_LIVE = 6  # traces; fewer fit a hyperbola by chance
_TRACES_A_TEST = 20  # enough to rank the trials

# The trials. More of them would place the apex more finely, and take longer. Places are in widths
# of the gather, from its first trace.
_BEYOND_AN_END = np.array([0.03, 0.08, 0.15, 0.3, 0.6])
_PLACES = (*-_BEYOND_AN_END, *np.linspace(0, 1, 11), *(1 + _BEYOND_AN_END))
_REFINEMENTS = (0.05, 0.025, 0.012)  # widths; each halves the step between the trials
_MOVES = np.array([-0.04, -0.015, 0.015, 0.04])  # widths; the full test tries these about the best
_STARTS = np.array([0, 0.1, 0.25, 0.5, 0.9, 1.5])  # times of the first sample, in record lengths

_NEARLY_FLAT = 0.6  # a `level_share` above which moveout has little to gain
# The error along moveout, as a share of that without. Some curve always fits a little better than
# level lines, so moveout must gain clearly.
_MOST_ERROR_SHARE = 0.6

# These keep divisions defined where traces share a position, or are silent.
_TINY_DISTANCE = 1e-9
_TINY_ENERGY = 1e-12


class Apex(NamedTuple):
    """Where the hyperbolas of a gather are centred."""

    x: float
    t0: float  # s, of the first sample
    metres: float  # nominal, to a unit of x

    @property
    def note(self) -> str:
        """What a method that has used this apex tells the user."""
        return (
            "With no offsets given, the moveout was found in the traces: its apex lies at "
            f"x = {self.x:.1f}, as if the record began at {self.t0:.2f} s."
        )

    def with_offsets(self, traces: Scatter) -> Scatter:
        """`traces` with the offsets and the start time that this apex implies."""
        offsets = self.metres * (traces.x - self.x)
        nodes = self.metres * (traces.nodes - self.x)
        return replace(traces, x=offsets, nodes=nodes, t0=self.t0, x_is_offset=True)


def find_apex(traces: Scatter, period: float, always: bool = False) -> Apex | None:
    """The apex that best explains the fullest gather; `period` is the dominant one, in samples.

    Returns None if that has too few live traces; or, unless `always`, if moveout gains it little.
    """
    gather = _fullest_gather(traces)
    if len(gather.x) < _FEWEST_LIVE or np.ptp(gather.x) == 0:
        return None
    delays = Delays(gather.gather(), period)
    if delays.level_share > _NEARLY_FLAT and not always:
        return None

    # The correlations tell the apex for a given start time, but hardly the start time itself.
    starts = _STARTS * gather.data.shape[1]
    trials = [_apex_for_start(gather, delays, start) for start in starts]
    error_of = partial(_prediction_error, gather)
    errors = list(thread_map(error_of, trials))

    best = trials[np.argmin(errors)]
    nearby = [best._replace(x=best.x + move) for move in np.ptp(gather.x) * _MOVES]
    trials += nearby
    errors += thread_map(error_of, nearby)

    if always or min(errors) < _MOST_ERROR_SHARE * _prediction_error(gather, None):
        return trials[np.argmin(errors)]
    return None


def _fullest_gather(traces: Scatter) -> Scatter:
    """The live traces of the gather that has most; among equals, the first from the middle on."""
    live_rows = [rows[traces.live[rows]] for rows in traces.gathers]
    middle = len(live_rows) // 2
    return traces.select(max(live_rows[middle:] + live_rows[:middle], key=len))


def _apex_for_start(gather: Scatter, delays: Delays, start: float) -> Apex:
    """The apex that best explains the `delays`, if the record starts so many samples late."""

    def merit(place: float) -> float:
        return delays.scores(place, start).max(axis=1).sum()

    place = max(_PLACES, key=merit)
    for step in _REFINEMENTS:
        place = max([place, place - step, place + step], key=merit)
    # The unit of x is unknown, so it is chosen to give the events a typical velocity.
    width = np.ptp(gather.x)
    slowness = delays.typical_slowness(delays.scores(place, start))
    metres = slowness * gather.dt * TYPICAL / width
    return Apex(gather.x[0] + place * width, start * gather.dt, metres)


def _prediction_error(gather: Scatter, apex: Apex | None) -> float:
    """The share of their energy by which some traces miss the line between their two neighbours.

    The lines follow curves that are picked about the `apex`. With no apex they are level.
    """
    x = gather.x
    stride = max(2, len(x) // _TRACES_A_TEST)  # no tested trace is the neighbour of another
    tested = np.arange(1, len(x) - 1, stride)
    if apex:
        left, right = _aligned_neighbours(apex.with_offsets(gather), tested)
    else:
        left = gather.data[tested - 1]
        right = gather.data[tested + 1]
    spans = np.maximum(x[tested + 1] - x[tested - 1], _TINY_DISTANCE)
    right_share = ((x[tested] - x[tested - 1]) / spans)[:, None]
    truth = gather.data[tested]
    misses = truth - (1 - right_share) * left - right_share * right
    # Each trace counts alike, or a few near ones would decide.
    return float(np.mean(np.sum(misses**2, axis=1) / (np.sum(truth**2, axis=1) + _TINY_ENERGY)))


def _aligned_neighbours(gather: Scatter, tested: Array) -> tuple[Array, Array]:
    """The left and the right neighbours of the `tested` traces, moved onto those along moveout."""
    left = tested - 1
    right = tested + 1
    # The picks must not see the tested traces. They are of plain hyperbolas.
    picks = scan(gather.gather(np.unique([left, right])), None, [1.0])
    curves = Curves.from_picks(gather.gather(np.concatenate([left, tested, right])), picks)
    left_rows, tested_rows, right_rows = np.arange(3 * len(tested)).reshape(3, -1)
    return (
        resample(gather.data[left], curves.positions(tested_rows, left_rows)),
        resample(gather.data[right], curves.positions(tested_rows, right_rows)),
    )

"""Take constant levels out of the traces, and bring unlike traces and gathers to one strength."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_opening

from seisinterp.gather import Array
from seisinterp.scatter import Scatter
from seisinterp.screening.neighbours import rows_by_gather

# Levels.
_QUANTILES = np.array([0.05, 0.5, 0.95])  # the median, and the span of nine samples in ten
_PLAIN_LEVEL = 0.08  # of that span; skewed wavelets move the median less
_FEWEST_SAMPLES = 32  # in a shorter trace, a level cannot be told from the signal
_SHORTEST_MUTE = 4  # zeros in a row; integer data have fewer by chance

# The strength of a gather.
_UNLIKE = 1.5  # times as strong as the next gather; the methods follow smaller changes themselves
_NEAREST = 4  # live gathers whose median a dead one takes, so that one weak shot does not count

# The strength of a trace.
_DROWNING = 3.0  # times the median trace's rms: so loud a trace outweighs the others in any fit
_FAINTEST = 0.03  # of that rms; a weaker trace holds little but noise, and is not raised further
_FEW_STATIONS = 5  # to either side of the loudest trace, over which the fall is measured
_STEEP = 1.8  # times weaker within those; marine data fall by 1.3 at most, land shots by over 2

_DENORMAL = 1e-12  # of the peak; the squares of such wavelet tails are slow to compute with


class Levels(NamedTuple):
    """Recorded trace = `level` + `gain` · evened trace; both are (trace, 1)."""

    level: Array
    gain: Array


def evened(traces: Scatter, by_trace: bool = True) -> tuple[Scatter, Levels]:
    """Return the `traces` about zero, at one strength and unit peak; and the way back.

    Without `by_trace`, the traces of a gather keep their strengths relative to one another.
    """
    live_gathers = rows_by_gather(traces, traces.live)
    data, level = _about_zero(traces, live_gathers)

    log_strengths = _log_strengths(traces.x, data, live_gathers)
    gain = np.exp(_for_all_traces(log_strengths, live_gathers, traces))
    if by_trace:
        gain *= _trace_gains(data / gain, traces)
    gain *= np.max(np.abs(data).max(axis=1, keepdims=True) / gain)
    if gain.all():  # it is zero if the traces were nothing but levels
        data /= gain
    data[np.abs(data) < _DENORMAL] = 0
    return replace(traces, data=data), Levels(level, gain)


def levels_of(data: Array) -> Array:
    """Return the value (trace, 1) about which each of `data` (trace, time) swings; as a rule zero.

    The levels count only if most traces plainly have one, as raw counts and unsigned bytes do.
    """
    levels = np.zeros((len(data), 1), dtype=np.float32)
    counts = np.count_nonzero(data, axis=1)
    rows = np.flatnonzero(counts >= _FEWEST_SAMPLES)
    if not len(rows):
        return levels
    ordered = np.sort(np.where(data[rows] == 0, np.inf, data[rows]))  # mutes go to the end
    ranks = (counts[rows, None] * _QUANTILES).astype(int)
    low, median, high = np.take_along_axis(ordered, ranks, axis=1).astype(float).T
    least_plain = _PLAIN_LEVEL * (high - low)
    if not _holds_for_most(np.abs(median) > least_plain):
        return levels

    # One level for all is known better than one for each trace.
    common = np.median(median)
    levels[:] = common
    if _holds_for_most(np.abs(median - common) > least_plain):
        levels[rows, 0] = median
    return levels


def without_levels(data: Array, levels: Array) -> Array:
    """Return `data` (trace, time) less their `levels` (trace, 1), except where they are muted."""
    if not levels.any():
        return data
    return np.where(is_muted(data), 0, data - levels)


def is_muted(data: Array) -> Array:
    """Return a mask of the samples of `data` (trace, time) that lie in a run of zeros."""
    return binary_opening(data == 0, np.ones((1, _SHORTEST_MUTE)))


def trace_energies(data: Array) -> Array:
    """Return the sum of squares (trace,) of `data` (trace, time), in double precision."""
    return np.einsum("ij,ij->i", data, data, dtype=float)


def _holds_for_most(condition: Array) -> bool:
    return bool(np.mean(condition) > 1 / 2)


def _about_zero(traces: Scatter, live_gathers: list[Array]) -> tuple[Array, Array]:
    """The samples less their levels, and those levels (trace, 1).

    A dead trace gets the level of its neighbours, and a dead gather that of the gathers nearby.
    """
    data = np.where(traces.live[:, None], traces.data, np.float32(0))
    level = np.zeros((len(data), 1), dtype=np.float32)
    for members in traces.gathers:
        rows = members[traces.live[members]]
        if not len(rows):
            continue
        live_levels = levels_of(data[rows])
        data[rows] = without_levels(data[rows], live_levels)
        level[members, 0] = np.interp(traces.x[members], traces.x[rows], live_levels[:, 0])
        level[rows] = live_levels

    in_dead_gather = ~np.isin(traces.y, traces.y[traces.live])
    medians = np.array([np.median(level[rows]) for rows in live_gathers])
    level[in_dead_gather] = _for_all_traces(medians, live_gathers, traces)[in_dead_gather]
    return data, level


def _log_strengths(x: Array, data: Array, live_gathers: list[Array]) -> Array:
    """The logarithm of each gather's strength; all zero unless some are unlike their neighbours.

    Traces are compared at the same offset, since which of them are live changes a gather's rms.
    """
    if len(live_gathers) == 1:
        return np.zeros(1)
    energy = trace_energies(data)
    log_sizes = np.log(np.where(energy > 0, energy, 1)) / 2
    with_energy = [rows[energy[rows] > 0] for rows in live_gathers]
    steps = [0.0]
    for before, after in pairwise(with_energy):
        if len(before) and len(after):
            expected = np.interp(x[after], x[before], log_sizes[before])
            steps.append(np.median(log_sizes[after] - expected))
        else:
            steps.append(0.0)
    if np.abs(steps).max() < np.log(_UNLIKE):
        return np.zeros(len(live_gathers))
    log_strengths = np.cumsum(steps)
    return log_strengths - np.median(log_strengths)


def _trace_gains(data: Array, traces: Scatter) -> Array:
    """Each trace's strength (trace, 1); all one, unless a few traces would drown the others.

    That is so beside a source on land, where the amplitudes also fall too steeply for a method
    to follow. A dead trace gets the strength of its neighbours.
    """
    sizes = np.sqrt(trace_energies(data))
    gains = np.ones((len(data), 1), dtype=np.float32)
    if not sizes.any():
        return gains
    usual = np.median(sizes[sizes > 0])
    if sizes.max() <= _DROWNING * usual:
        return gains

    log_sizes = np.log(np.maximum(sizes / usual, _FAINTEST))
    all_live = np.flatnonzero(traces.live)
    all_live = all_live[np.argsort(traces.x[all_live], kind="stable")]
    falls = []
    for members in traces.gathers:
        rows = members[traces.live[members]]
        if not len(rows):  # a dead gather follows all the others
            rows = all_live
        strengths = np.exp(np.interp(traces.x[members], traces.x[rows], log_sizes[rows]))
        gains[members, 0] = strengths
        falls.append(_fall_from_loudest(strengths))
    if np.median(falls) > _STEEP:
        return gains
    return np.ones_like(gains)


def _fall_from_loudest(strengths: Array) -> float:
    """How many times weaker a gather's `strengths` get within a few stations of the loudest."""
    loudest = np.argmax(strengths)
    nearby = strengths[max(loudest - _FEW_STATIONS, 0) : loudest + _FEW_STATIONS + 1]
    return strengths[loudest] / nearby.min()


def _for_all_traces(values: Array, live_gathers: list[Array], traces: Scatter) -> Array:
    """The `values` of the `live_gathers` for all traces, as float32 (trace, 1)."""
    by_trace = np.zeros((len(traces.y), 1), dtype=np.float32)
    if not values.any():
        return by_trace
    y = traces.y[[rows[0] for rows in live_gathers]]
    for members in traces.gathers:
        nearest = np.argsort(np.abs(y - traces.y[members[0]]), kind="stable")
        count = 1 if traces.live[members].any() else _NEAREST  # a live gather is its nearest
        by_trace[members] = np.median(values[nearest[:count]])
    return by_trace

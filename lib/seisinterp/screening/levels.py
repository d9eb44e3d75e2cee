"""Take constant levels out of the traces, and bring unlike traces and gathers to one strength."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_opening

from seisinterp.gather import Array
from seisinterp.scatter import Scatter

_PLAIN_LEVEL = 0.08  # of the span of nine samples in ten; skewed wavelets move the median less
_FEWEST_SAMPLES = 32  # in a shorter trace, a level cannot be told from the signal
_SHORTEST_MUTE = 4  # zeros in a row; integer data have fewer by chance
_UNLIKE = 1.5  # times as strong as the next gather; the methods follow smaller changes themselves
_DROWNING = 3.0  # times the median trace's rms: so loud a trace outweighs the others in any fit
_STEEP = (
    1.8  # times weaker a few stations on; marine data fall by 1.3 at most, land shots by over 2
)
_FEW_STATIONS = 5
_FAINTEST = 0.03  # of that rms; a weaker trace holds little but noise, and is not raised further
_NEAREST = 4  # live gathers whose median a dead one takes, so that one weak shot does not count
_DENORMAL = 1e-12  # of the peak; the squares of such wavelet tails are slow to compute with


class Levels(NamedTuple):
    """Recorded trace = `level` + `gain` · evened trace; both are (trace, 1)."""

    level: Array
    gain: Array


def evened(traces: Scatter, by_trace: bool = True) -> tuple[Scatter, Levels]:
    """The `traces` about zero, at one strength and unit peak; and the way back.

    Without `by_trace`, the traces of a gather keep their strengths relative to one another.
    """
    data = np.where(traces.live[:, None], traces.data, np.float32(0))
    level = np.zeros((len(data), 1), dtype=np.float32)
    gathers = []
    for members in traces.gathers:
        rows = members[traces.live[members]]
        if len(rows):
            gathers.append(rows)
            levels = levels_of(data[rows])
            data[rows] = without_levels(data[rows], levels)
            level[members, 0] = np.interp(traces.x[members], traces.x[rows], levels[:, 0])
            level[rows] = levels
    is_reached = np.isin(traces.y, traces.y[traces.live])
    medians = np.array([np.median(level[rows]) for rows in gathers])
    level[~is_reached] = _for_all_traces(medians, gathers, traces)[~is_reached]

    gain = np.exp(_for_all_traces(_strengths(traces.x, data, gathers), gathers, traces))
    if by_trace:
        gain *= _trace_gains(data / gain, traces)
    gain *= np.max(np.abs(data).max(axis=1, keepdims=True) / gain)
    if gain.all():
        data /= gain
    data[np.abs(data) < _DENORMAL] = 0
    return replace(traces, data=data), Levels(level, gain)


def _trace_gains(data: Array, traces: Scatter) -> Array:
    """Each trace's strength (trace, 1); all one, unless a few traces would drown the others.

    That is so beside a source on land, where the amplitudes also fall too steeply for a method
    to follow. A dead trace gets the strength of its neighbours.
    """
    sizes = np.sqrt(np.einsum("ij,ij->i", data, data, dtype=float))
    gains = np.ones((len(data), 1), dtype=np.float32)
    usual = np.median(sizes[sizes > 0]) if sizes.any() else 0
    if sizes.max() <= _DROWNING * usual:
        return gains
    logarithms = np.log(np.maximum(sizes / usual, _FAINTEST))
    everywhere = np.flatnonzero(traces.live)
    everywhere = everywhere[np.argsort(traces.x[everywhere], kind="stable")]
    falls = []
    for members in traces.gathers:
        rows = members[traces.live[members]] if traces.live[members].any() else everywhere
        strengths = np.exp(np.interp(traces.x[members], traces.x[rows], logarithms[rows]))
        gains[members, 0] = strengths
        loudest = np.argmax(strengths)
        nearby = strengths[max(loudest - _FEW_STATIONS, 0) : loudest + _FEW_STATIONS + 1]
        falls.append(strengths[loudest] / nearby.min())
    return gains if np.median(falls) > _STEEP else np.ones_like(gains)


def levels_of(data: Array) -> Array:
    """The value (trace, 1) about which each of `data` (trace, time) swings; all zero, as a rule.

    The levels count only if most traces plainly have one, as raw counts and unsigned bytes do.
    """
    levels = np.zeros((len(data), 1), dtype=np.float32)
    counts = np.count_nonzero(data, axis=1)
    rows = np.flatnonzero(counts >= _FEWEST_SAMPLES)
    if not len(rows):
        return levels
    ordered = np.sort(np.where(data[rows] == 0, np.inf, data[rows]))  # mutes go to the end
    ranks = (counts[rows, None] * np.array([0.05, 0.5, 0.95])).astype(int)
    low, median, high = np.take_along_axis(ordered, ranks, axis=1).astype(float).T
    least = _PLAIN_LEVEL * (high - low)
    if np.mean(np.abs(median) > least) <= 1 / 2:
        return levels
    # One level for all is known better than each trace's own.
    common = np.median(median)
    levels[:] = common
    if np.mean(np.abs(median - common) > least) > 1 / 2:
        levels[rows, 0] = median
    return levels


def without_levels(data: Array, levels: Array) -> Array:
    """`data` (trace, time) less their `levels` (trace, 1), except where they are muted."""
    return np.where(is_muted(data), 0, data - levels) if levels.any() else data


def is_muted(data: Array) -> Array:
    """Where `data` (trace, time) have a run of zeros."""
    return binary_opening(data == 0, np.ones((1, _SHORTEST_MUTE)))


def _strengths(x: Array, data: Array, gathers: list[Array]) -> Array:
    """The logarithm of each gather's strength; all zero unless some are unlike their neighbours.

    Traces are compared at the same offset, since which of them are live changes a gather's rms.
    """
    if len(gathers) == 1:
        return np.zeros(1)
    energy = np.einsum("ij,ij->i", data, data, dtype=float)
    sizes = np.log(np.where(energy > 0, energy, 1)) / 2
    steps = [0.0]
    for before, after in pairwise(rows[energy[rows] > 0] for rows in gathers):
        if len(before) and len(after):
            steps.append(np.median(sizes[after] - np.interp(x[after], x[before], sizes[before])))
        else:
            steps.append(0.0)
    if np.abs(steps).max() < np.log(_UNLIKE):
        return np.zeros(len(gathers))
    return np.cumsum(steps) - np.median(np.cumsum(steps))


def _for_all_traces(values: Array, gathers: list[Array], traces: Scatter) -> Array:
    """The `values` of the live `gathers` for all traces, as float32 (trace, 1)."""
    result = np.zeros((len(traces.y), 1), dtype=np.float32)
    if not values.any():
        return result
    y = traces.y[[rows[0] for rows in gathers]]
    for members in traces.gathers:
        nearest = np.argsort(np.abs(y - traces.y[members[0]]), kind="stable")
        count = 1 if traces.live[members].any() else _NEAREST
        result[members] = np.median(values[nearest[:count]])
    return result

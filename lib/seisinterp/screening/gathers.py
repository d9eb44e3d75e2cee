"""Judge a gather beside its neighbours: a misfired shot has nothing in common with them."""

from itertools import pairwise

import numpy as np
from scipy import fft

from seisinterp.gather import Array
from seisinterp.sampling import unit_traces
from seisinterp.scatter import Scatter
from seisinterp.screening.polarity import FEWEST_TRACES, reversed_traces, window_spectra

_ALIKE = 0.4  # a correlation above which gathers plainly show the same events
_UNLIKE = 0.25  # of the neighbours' own correlation; no change of geology is that abrupt
_FAR = 1.5  # usual steps; beyond such a gap in the line, a sound gather is unlike the rest too
_FEWEST_GATHERS = 3  # two that agree, and one to judge
_FEWEST_PAIRS = 3  # of traces at one position; the median of fewer is chance
_LONGEST_STATIC = 3  # periods; a shot that is later still has missed its time break
_OPPOSITE = 1.15  # trough over peak; a static of half a sample can leave the trough a little deeper


def misfired(traces: Scatter, sound: Array, period: float) -> Array:
    """The `sound` traces of each gather that is unlike its two nearest, though those are alike.

    `period` is the dominant one, in samples.
    """
    gathers = [members[sound[members]] for members in traces.gathers if sound[members].any()]
    found = np.zeros_like(sound)
    if len(gathers) < _FEWEST_GATHERS:
        return found
    links = np.array([_likeness(traces, *pair, period) for pair in pairwise(gathers)])
    steps = np.diff([traces.y[rows[0]] for rows in gathers])
    for index, rows in enumerate(gathers):
        near = slice(max(index - 1, 0), index + 1)
        if links[near].max() > _UNLIKE or steps[near].min() > _FAR * np.median(steps):
            continue
        first, second = _two_nearest(index, len(gathers))
        bridge = _likeness(traces, gathers[first], gathers[second], period)
        other_links = np.delete(links, near)
        usual = np.median(other_links) if len(other_links) else bridge
        found[rows] = min(usual, bridge) > _ALIKE and links[near].max() < _UNLIKE * usual
    return found


def reversed_across(traces: Scatter, sound: Array, period: float) -> Array:
    """The `sound` traces that are opposite to those at their position in the next gathers.

    Where a gather is aliased, only this direction shows the polarity.
    """
    found = np.zeros_like(sound)
    if len(traces.gathers) < FEWEST_TRACES:
        return found
    for node in np.unique(traces.nodes[sound]):
        rows = np.flatnonzero(sound & (traces.nodes == node))
        if len(rows) >= FEWEST_TRACES:
            spectra = window_spectra(unit_traces(traces.data[rows]), period)
            found[rows] = reversed_traces(spectra, traces.y[rows])
    return found


def _two_nearest(index: int, count: int) -> tuple[int, int]:
    if index == 0:
        return 1, 2
    if index == count - 1:
        return index - 1, index - 2
    return index - 1, index + 1


def _likeness(traces: Scatter, first: Array, second: Array, period: float) -> float:
    """The median correlation of two gathers' traces at the same positions, after the best static.

    It is negative if the gathers match best with opposite signs.
    """
    _, left, right = np.intersect1d(traces.nodes[first], traces.nodes[second], return_indices=True)
    if len(left) < _FEWEST_PAIRS:
        return _ALIKE  # which counts neither for nor against
    longest = round(_LONGEST_STATIC * period)
    length = fft.next_fast_len(traces.data.shape[1] + longest, real=True)
    earlier = fft.rfft(unit_traces(traces.data[first[left]]), length)
    later = fft.rfft(unit_traces(traces.data[second[right]]), length)
    correlations = fft.irfft(earlier * later.conj(), length)
    by_lag = np.median(correlations[:, np.arange(-longest, longest + 1) % length], axis=0)
    if -by_lag.min() > _OPPOSITE * by_lag.max():
        return float(by_lag.min())
    return float(by_lag.max())

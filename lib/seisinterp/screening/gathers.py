"""Judge a gather beside its neighbours: a misfired shot has nothing in common with them."""

from itertools import pairwise

import numpy as np
from scipy import fft

from seisinterp.gather import Array
from seisinterp.sampling import unit_traces
from seisinterp.scatter import Scatter
from seisinterp.screening.neighbours import rows_by_gather
from seisinterp.screening.polarity import FEWEST_TRACES, reversed_traces, window_spectra

_ALIKE = 0.4  # a correlation above which gathers plainly show the same events
_UNRELATED = 0.25  # a correlation; a gather that has more with either neighbour is not suspected
_ABRUPT = 0.25  # of the usual correlation along the line; no change of geology is that abrupt
_FAR = 1.5  # usual steps; beyond such a gap in the line, a sound gather is unlike the rest too
_FEWEST_GATHERS = 3  # two that agree, and one to judge
_FEWEST_PAIRS = 3  # of traces at one position; the median of fewer is chance
_LONGEST_STATIC = 3  # periods; a shot that is later still has missed its time break
_OPPOSITE = 1.15  # trough over peak; a static of half a sample can leave the trough a little deeper


def misfired(traces: Scatter, sound: Array, period: float) -> Array:
    """Return a mask (trace,) of the `sound` traces in the misfired gathers.

    Such a gather is unlike its two nearest, though those are alike. `period` is the dominant one,
    in samples.
    """
    gathers = rows_by_gather(traces, sound)
    is_misfired = np.zeros_like(sound)
    if len(gathers) < _FEWEST_GATHERS:
        return is_misfired

    # A link is the likeness of a gather to the next, and a step the distance between them.
    links = np.array([_likeness(traces, *pair, period) for pair in pairwise(gathers)])
    steps = np.diff([traces.y[rows[0]] for rows in gathers])
    for index, rows in enumerate(gathers):
        adjoining = slice(max(index - 1, 0), index + 1)
        best_link = links[adjoining].max()
        is_isolated = steps[adjoining].min() > _FAR * np.median(steps)
        if best_link > _UNRELATED or is_isolated:
            continue
        first, second = _two_nearest(index, len(gathers))
        bridge = _likeness(traces, gathers[first], gathers[second], period)
        other_links = np.delete(links, adjoining)
        usual_link = np.median(other_links) if len(other_links) else bridge
        if min(usual_link, bridge) > _ALIKE and best_link < _ABRUPT * usual_link:
            is_misfired[rows] = True
    return is_misfired


def reversed_across(traces: Scatter, sound: Array, period: float) -> Array:
    """Return a mask (trace,) of the `sound` traces that are opposite to the next gathers'.

    Traces are compared at the same position. Where a gather is aliased, only this direction shows
    the polarity.
    """
    is_reversed = np.zeros_like(sound)
    if len(traces.gathers) < FEWEST_TRACES:
        return is_reversed
    for node in np.unique(traces.nodes[sound]):
        rows = np.flatnonzero(sound & (traces.nodes == node))
        if len(rows) >= FEWEST_TRACES:
            spectra = window_spectra(unit_traces(traces.data[rows]), period)
            is_reversed[rows] = reversed_traces(spectra, traces.y[rows])
    return is_reversed


def _two_nearest(index: int, count: int) -> tuple[int, int]:
    """The two of `count` gathers that lie nearest to the one at `index`."""
    if index == 0:
        return 1, 2
    if index == count - 1:
        return index - 1, index - 2
    return index - 1, index + 1


def _likeness(traces: Scatter, first: Array, second: Array, period: float) -> float:
    """The median correlation of two gathers' traces at the same positions, after the best static.

    It is negative if the gathers match best with opposite signs.
    """
    _, in_first, in_second = np.intersect1d(
        traces.nodes[first], traces.nodes[second], return_indices=True
    )
    if len(in_first) < _FEWEST_PAIRS:
        return _ALIKE  # which counts neither for nor against
    longest_lag = round(_LONGEST_STATIC * period)
    length = fft.next_fast_len(traces.data.shape[1] + longest_lag, real=True)
    first_spectra = fft.rfft(unit_traces(traces.data[first[in_first]]), length)
    second_spectra = fft.rfft(unit_traces(traces.data[second[in_second]]), length)
    correlations = fft.irfft(first_spectra * second_spectra.conj(), length)

    lags = np.arange(-longest_lag, longest_lag + 1)
    by_lag = np.median(correlations[:, lags % length], axis=0)
    if -by_lag.min() > _OPPOSITE * by_lag.max():
        return float(by_lag.min())
    return float(by_lag.max())

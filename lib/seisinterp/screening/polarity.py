"""Find the traces whose sign is reversed, whatever the dips of the events.

A reversed wavelet looks much like one that is half a period late. But events run nearly straight
over three traces, so each triple is tried with each sign, along the dip that suits it best. A
trace that fails this test is cleared if a static explains it as well as a reversal does.
"""

from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import label

from seisinterp.gather import Array
from seisinterp.patches import sine_taper

FEWEST_TRACES = 5  # with fewer, two reversed traces would be no minority

_WINDOW = 17  # periods: long enough to resolve hum, and to hold an event's move to the next trace
_LONGEST_WINDOW = 2 / 3  # of the record, so that even a short one has two windows
_SILENT = 1e-12  # energy of a window, at unit peak; it keeps the weight of an empty one finite
_LAGS_A_PERIOD = 4  # at the top of the band; enough to land near the peak of a correlation
_EVENING = 0.4  # power of a window's size that is divided out, so that weak events count too
_BAND = 0.98  # share of the energy that is correlated; leaving out the rest saves half the time
_CHANCE = 1.25  # what one window of one triple gains from a wrong sign on aliased field data
_DEEPER = 1.05  # trough over peak; a reversed Ricker wavelet gives 1.6, and ground roll about 1.2


class _Choice(NamedTuple):
    """Some traces to flip, and the agreement that this gives, less its cost."""

    total: float
    flipped: list[int]


def window_spectra(data: Array, period: float) -> Array:
    """Return the spectra (trace, window, frequency) of tapered windows that lie end to end.

    `data` is (trace, time), and `period` is the dominant one, in samples.
    """
    samples = data.shape[1]
    length = fft.next_fast_len(round(_WINDOW * period), real=True)
    length = min(length, int(_LONGEST_WINDOW * samples))
    starts = np.linspace(0, samples - length, ceil(samples / length)).astype(int)
    taper = sine_taper(length).astype(np.float32)
    windows = sliding_window_view(data, length, axis=1)
    return fft.rfft(np.stack([windows[:, start] * taper for start in starts], axis=1))


def reversed_traces(spectra: Array, x: Array) -> Array:
    """Return a mask of the reversed traces at ascending `x`, from their `window_spectra`."""
    if len(x) < FEWEST_TRACES:
        return np.zeros(len(x), dtype=bool)
    spectra = _normalised(spectra)
    near = _correlations(spectra, 1)
    # Where each pair's highest peak beats its deepest trough, the triples have nothing to add.
    peak_less_trough = np.sum(near.max(axis=0) + near.min(axis=0), axis=1)
    if peak_less_trough.min() > 0:
        return np.zeros(len(x), dtype=bool)

    far = _correlations(spectra, 2)
    flips = _best_flips(_agreement(near, far, x), _flip_costs(spectra))
    return _without_statics(flips, near)


def _normalised(spectra: Array) -> Array:
    """The band that holds the energy, as (frequency, trace, window), with unit energy a trace.

    The negative frequencies hold the other half of it.
    """
    power = np.square(np.abs(spectra))
    cumulative = np.cumsum(power.sum(axis=(0, 1)))
    band = 2 + np.searchsorted(cumulative, _BAND * cumulative[-1])

    window_energy = power.sum(axis=2) + np.float32(_SILENT)
    weights = window_energy ** (-_EVENING / 2)
    weights /= np.sqrt(2 * np.vecdot(weights**2, window_energy))[:, None]
    return np.multiply(np.moveaxis(spectra[..., :band], 2, 0), weights, order="C")


def _correlations(spectra: Array, step: int) -> Array:
    """The correlations (lag, pair, window) of each trace with the one `step` further on."""
    products = spectra[:, step:] * spectra[:, :-step].conj()
    lags = fft.next_fast_len(_LAGS_A_PERIOD * len(spectra), real=True)
    return fft.irfft(products, lags, axis=0, norm="forward")


def _flip_costs(spectra: Array) -> Array:
    """The agreement (trace,) that flipping each trace can gain by chance alone."""
    traces = spectra.shape[1]
    triples_a_trace = np.convolve(np.ones(traces - 2), np.ones(3))
    # Chance averages out over the windows, as far as they share the energy.
    shares = 2 * np.square(np.abs(spectra)).sum(axis=0)
    return _CHANCE * np.sqrt(triples_a_trace * np.vecdot(shares, shares))


def _agreement(near: Array, far: Array, x: Array) -> Array:
    """The summed correlations of each triple's three pairs, from −3 to 3; (triple, 2, 2).

    The last axes say whether the first and the last trace are opposite to the middle one. `near`
    holds the correlations of neighbours, and `far` those of each triple's outer traces.
    """
    # Along a straight event, the lag across a triple divides as the distance does.
    whole_lags = np.rint(fft.fftfreq(len(far)) * len(far)).astype(int)[:, None]
    first_share = np.diff(x)[:-1] / np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
    first_lags = np.rint(whole_lags * first_share).astype(int)
    triples = np.arange(len(first_share))
    first = near[first_lags, triples]
    last = near[whole_lags - first_lags, triples + 1]

    def along_best_dips(correlations: Array) -> Array:
        return correlations.max(axis=0).sum(axis=1)

    both = first + last
    difference = first - last
    sums = np.empty((len(triples), 2, 2))
    sums[:, 0, 0] = along_best_dips(far + both)
    sums[:, 1, 1] = along_best_dips(far - both)
    sums[:, 0, 1] = along_best_dips(-far + difference)
    sums[:, 1, 0] = along_best_dips(-far - difference)
    return sums


def _best_flips(agreement: Array, costs: Array) -> Array:
    """The flips (trace,) of most `agreement`, less their `costs`, by dynamic programming."""
    states = list(product((False, True), repeat=2))

    def extended(choice: _Choice, trace: int, is_flipped: bool) -> _Choice:
        if is_flipped:
            return _Choice(choice.total - costs[trace], [*choice.flipped, trace])
        return choice

    # The best choice so far, by whether it flips each of the latest two traces.
    best = {}
    for first, second in states:
        best[first, second] = extended(extended(_Choice(0.0, []), 0, first), 1, second)

    for trace, table in enumerate(agreement.tolist(), 2):
        before = best
        best = {}
        for middle, last in states:
            candidates = []
            for first in False, True:
                total, flipped = before[first, middle]
                candidates.append(_Choice(total + table[first != middle][last != middle], flipped))
            best[middle, last] = extended(max(candidates), trace, last)

    flips = np.zeros(len(costs), dtype=bool)
    flips[max(best.values()).flipped] = True
    return flips


def _without_statics(flips: Array, near: Array) -> Array:
    """The `flips`, less each run of them that matches its neighbours as well with some delay.

    A wavelet's correlation with a late copy still has a peak higher than its troughs are deep.
    """
    peaks = near.max(axis=0).sum(axis=1)
    troughs = -near.min(axis=0).sum(axis=1)
    runs, count = label(flips)
    for run in range(1, count + 1):
        pairs_at_ends = np.flatnonzero(np.diff(runs == run))
        if troughs[pairs_at_ends].sum() < _DEEPER * peaks[pairs_at_ends].sum():
            flips[runs == run] = False
    return flips

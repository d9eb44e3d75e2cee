"""Find the traces whose sign is reversed, whatever the dips of the events.

A reversed wavelet looks much like one that is half a period late. But events run nearly straight
over three traces, so each triple is tried with each sign, along the dip that suits it best. A
trace that fails this test is cleared if a static explains it as well as a reversal does.
"""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import label

from seisinterp.gather import Array

FEWEST_TRACES = 5  # with fewer, two reversed traces would be no minority

_WINDOW = 17  # periods: long enough to resolve hum, and to hold an event's move to the next trace
_EVENING = 0.4  # power of a window's size that is divided out, so that weak events count too
_BAND = 0.98  # share of the energy that is correlated; leaving out the rest saves half the time
_CHANCE = 1.25  # what one window of one triple gains from a wrong sign on aliased field data
_DEEPER = 1.05  # trough over peak; a reversed Ricker wavelet gives 1.6, and ground roll about 1.2


def window_spectra(data: Array, period: float) -> Array:
    """(trace, window, frequency), of tapered windows that lie end to end; `period` in samples."""
    samples = data.shape[1]
    length = min(fft.next_fast_len(round(_WINDOW * period), real=True), samples * 2 // 3)
    starts = np.linspace(0, samples - length, -(-samples // length)).astype(int)
    taper = np.sin(np.pi * (np.arange(length, dtype="f4") + 0.5) / length)
    windows = sliding_window_view(data, length, axis=1)
    return fft.rfft(np.stack([windows[:, start] * taper for start in starts], axis=1))


def reversed_traces(spectra: Array, x: Array) -> Array:
    """Which traces at ascending `x` are reversed; `spectra` is (trace, window, frequency)."""
    if len(x) < FEWEST_TRACES:
        return np.zeros(len(x), dtype=bool)
    spectra = _normalised(spectra)
    near = _correlations(spectra, 1)
    # Where each pair's highest peak beats its deepest trough, the triples have nothing to add.
    if np.sum(near.max(axis=0) + near.min(axis=0), axis=1).min() > 0:
        return np.zeros(len(x), dtype=bool)
    triples = np.convolve(np.ones(len(x) - 2), np.ones(3))  # that each trace belongs to
    # Chance averages out over the windows, as far as they share the energy.
    shares = 2 * np.square(np.abs(spectra)).sum(axis=0)
    costs = _CHANCE * np.sqrt(triples * np.vecdot(shares, shares))
    flips = _best_flips(_agreement(near, _correlations(spectra, 2), x), costs)
    return _without_statics(flips, near)


def _without_statics(flips: Array, near: Array) -> Array:
    """The `flips`, less each run of them that matches its neighbours as well with some delay.

    A wavelet's correlation with a late copy still has a peak higher than its troughs are deep.
    """
    peaks = near.max(axis=0).sum(axis=1)
    troughs = -near.min(axis=0).sum(axis=1)
    runs, count = label(flips)
    for run in range(1, count + 1):
        edges = np.flatnonzero(np.diff(runs == run))
        if troughs[edges].sum() < _DEEPER * peaks[edges].sum():
            flips[runs == run] = False
    return flips


def _normalised(spectra: Array) -> Array:
    """The band that holds the energy, as (frequency, trace, window), with unit energy a trace.

    The negative frequencies hold the other half of it.
    """
    power = np.square(np.abs(spectra))
    energy, cumulative = power.sum(axis=2) + np.float32(1e-12), np.cumsum(power.sum(axis=(0, 1)))
    band = 2 + np.searchsorted(cumulative, _BAND * cumulative[-1])
    weights = energy ** (-_EVENING / 2)
    weights /= np.sqrt(2 * np.vecdot(weights**2, energy))[:, None]
    return np.multiply(np.moveaxis(spectra[..., :band], 2, 0), weights, order="C")


def _correlations(spectra: Array, step: int) -> Array:
    """(lag, pair, window), of each trace with the one `step` on; lags are a quarter period."""
    products = spectra[:, step:] * spectra[:, :-step].conj()
    count = fft.next_fast_len(4 * len(spectra), real=True)
    return fft.irfft(products, count, axis=0, norm="forward")


def _agreement(near: Array, far: Array, x: Array) -> Array:
    """The summed correlations of each triple's three pairs, from −3 to 3; (triple, 2, 2).

    The last axes say whether the first and the last trace are opposite to the middle one.
    """
    lags = np.rint(fft.fftfreq(len(far)) * len(far)).astype(int)[:, None]
    share = np.diff(x)[:-1] / np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
    first_lags, triples = np.rint(lags * share).astype(int), np.arange(len(share))
    first, last = near[first_lags, triples], near[lags - first_lags, triples + 1]
    sums = np.empty((len(share), 2, 2))
    for opposite, pairs, bridge in (0, first + last, far), (1, first - last, -far):
        sums[:, 0, opposite] = (bridge + pairs).max(axis=0).sum(axis=1)
        sums[:, 1, 1 - opposite] = (bridge - pairs).max(axis=0).sum(axis=1)
    return sums


def _best_flips(agreement: Array, costs: Array) -> Array:
    """The flips of most `agreement`, less their `costs`, by dynamic programming."""
    flips = np.zeros(len(costs), dtype=bool)
    # For each state of the latest two traces: the best total so far, and the traces it flips.
    best = {
        (a, b): (-a * costs[0] - b * costs[1], [0] * a + [1] * b)
        for a, b in product((0, 1), repeat=2)
    }
    for trace, table in enumerate(agreement.tolist(), 2):
        before, best = best, {}
        for b, c in product((0, 1), repeat=2):
            total, flipped = max(
                (before[a, b][0] + table[a ^ b][c ^ b], before[a, b][1]) for a in (0, 1)
            )
            best[b, c] = (total - costs[trace], [*flipped, trace]) if c else (total, flipped)
    flips[max(best.values())[1]] = True
    return flips

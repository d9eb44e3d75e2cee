"""The delays between neighbouring traces, and the hyperbolas that explain them.

Neighbours are correlated once, window by window. Any trial hyperbola then predicts a delay between
them, and is scored by looking that delay up. Everything is in samples and in widths of the gather,
so the result holds for seismic waves and for radar alike.
"""

from math import ceil

import numpy as np
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel

# These three bound the cost; more pairs, windows or trials do not change the outcome.
_MOST_PAIRS = 48
_MOST_WINDOWS = 60
_TRIALS = 128

_ZONES = 8  # of zero-offset time, each with one slowness, so that velocity may change with depth
_WINDOW = 2  # periods; it holds a whole wavelet, and yet the delay changes little within it
_LONGEST_DELAY = 6  # periods between live neighbours; a longer one takes a larger table
_LEAST_WEIGHT = 1e-20  # of a zone; it keeps the mean defined where nothing correlates

_GAIN_WINDOW = 8  # periods, so that the gain follows no single wavelet
_GAIN_FLOOR = 0.01  # of the mean power; it keeps silence from being raised without end
_GAIN_POWER = 0.375  # at 0.5 all amplitudes would be alike, and noise as strong as events


class Delays:
    """The correlations between neighbours in a `gather` that is all live, and ascending in `x`.

    `period` is the dominant one, in samples. The attribute `slownesses` holds the trials, in
    samples over the gather's width, from nearly flat to the longest delay.
    """

    def __init__(self, gather: Gather, period: float) -> None:
        traces, samples = gather.data.shape
        self._x = gather.x
        # The left trace of each pair.
        self._left = np.unique(np.linspace(0, traces - 2, _MOST_PAIRS).round().astype(int))
        self._hop = max(int(_WINDOW * period), ceil(samples / _MOST_WINDOWS))
        data = balanced(gather, period).data
        longest = _LONGEST_DELAY * period
        self._table = _correlations(data[self._left], data[self._left + 1], self._hop, int(longest))
        self.slownesses = np.geomspace(period, longest * traces, _TRIALS).astype(np.float32)

    @property
    def level_share(self) -> float:
        """The correlation at equal times, as a share of that at each window's best delay."""
        no_delay = self._table.shape[2] // 2
        level = self._table[:, :, no_delay].sum()
        best = self._table.max(axis=2).sum()
        return float(level / (best or 1))

    def scores(self, apex: float, start: float) -> Array:
        """Return the correlation along hyperbolas, by (zone of zero-offset time, slowness).

        The `apex` is in widths from the first trace, and the record starts at sample `start`.
        """
        places = (self._x - self._x[0]) / np.ptp(self._x)
        squared_offsets = ((places - apex) ** 2).astype(np.float32)
        left = squared_offsets[self._left]
        right = squared_offsets[self._left + 1]
        sums = np.zeros((_ZONES, len(self.slownesses)), dtype=np.float32)
        _add_scores(self._table, left, right, self._hop, float(start), self.slownesses, sums)
        return sums

    def typical_slowness(self, scores: Array) -> float:
        """Return the geometric mean of each zone's best slowness, weighted by its score."""
        logarithms = np.log(self.slownesses[scores.argmax(axis=1)])
        weights = np.maximum(scores.max(axis=1), _LEAST_WEIGHT)
        return float(np.exp(np.average(logarithms, weights=weights)))


def balanced(gather: Gather, period: float) -> Gather:
    """Return the `gather` with most of its range of amplitudes taken out, so far offsets count too.

    `period` is the dominant one, in samples.
    """
    data = gather.without([]).data.astype(float)
    power = np.abs(uniform_filter1d(data**2, int(_GAIN_WINDOW * period) + 1))
    floor = (_GAIN_FLOOR * power.mean()) or 1
    return gather.with_data(data / (power + floor) ** _GAIN_POWER, gather.live)


def _correlations(left: Array, right: Array, hop: int, longest: int) -> Array:
    """Correlate in windows of `hop` samples, at delays within ±`longest`; (pair, window, delay)."""
    pairs, samples = left.shape
    table = np.zeros((pairs, ceil(samples / hop), 2 * longest + 1), dtype=np.float32)
    _add_products(left, np.pad(right, ((0, 0), (longest, longest))), hop, table)
    return table


@kernel(fast_math=True)
def _add_products(left: Array, padded_right: Array, hop: int, table: Array) -> None:
    """The loop of `_correlations`."""
    pairs, samples = left.shape
    for pair in range(pairs):
        for sample in range(samples):
            sums = table[pair, sample // hop]
            later = padded_right[pair, sample:]
            for delay in range(len(sums)):
                sums[delay] += left[pair, sample] * later[delay]


@kernel(fast_math=True)
def _add_scores(
    table: Array, left: Array, right: Array, hop: int, start: float, slownesses: Array, sums: Array
) -> None:
    """Add the correlation along hyperbolas to `sums` (zone of zero-offset time, slowness).

    `left` and `right` are the squared offsets of each pair's two traces.
    """
    pairs, windows, delays = table.shape
    zones_a_sample = np.float32(_ZONES / (windows * hop))
    first_time = np.float32(start)
    no_delay = np.float32(delays // 2)
    for pair in range(pairs):
        for window in range(windows):
            time = np.float32(start + (window + 0.5) * hop)
            # The slownesses ascend, so once a hyperbola is too steep, all further ones are.
            for trial in range(len(slownesses)):
                squared_t0 = time * time - left[pair] * slownesses[trial] ** 2
                if squared_t0 < 0:
                    break
                time_on_right = np.sqrt(squared_t0 + right[pair] * slownesses[trial] ** 2)
                place = time_on_right - time + no_delay
                if not 0 <= place < delays - 1:
                    break
                below = np.uint32(place)  # an unsigned index needs no check
                low = table[pair, window, below]
                high = table[pair, window, below + np.uint32(1)]
                zone = int(max((np.sqrt(squared_t0) - first_time) * zones_a_sample, 0))
                sums[min(zone, _ZONES - 1), trial] += low + (place - below) * (high - low)

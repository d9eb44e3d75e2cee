"""How strong the noise is: at each place, time and frequency, and on each trace."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import gaussian_filter, median_filter, uniform_filter1d

from seisinterp.gather import Array
from seisinterp.patches import axis_windows, sine_taper
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime

Tile = tuple[slice, slice]  # gathers and traces

SHORTEST_PERIOD = 5.0  # samples; white noise would make the windows too short to measure in

# A tile has enough wavenumbers that some hold no signal.
_TILE_GATHERS = 8
_TILE_TRACES = 32
_WINDOW = 6  # periods; longer windows resolve the noise's spectrum, and shorter ones its changes
_QUIET = 0.3  # the share of the wavenumbers that is taken to hold noise alone
_FLOOR_SMOOTHING = 1  # frequencies, as a Gaussian's width; a quantile of one tile is unsteady
_MEDIAN_WINDOWS = 5  # in time; what rises for less than half as long is an event, not noise
_LEAST_POWER = 1e-12  # of the square of the peak; it keeps the ratios to the noise finite
_LEAST_LIVE = 0.15  # of a tile; the floor of an emptier one says little about its few live traces
_LULL = 0.15  # the share of a trace's samples that is taken to lie between events
_LULL_HOPS = 4  # steps between windows: a stretch of two windows, so that a lull falls within it
_BY_CHANCE = 1.4  # times; so far may two measures of the same noise power differ
_TRACE_SMOOTHING = 3  # windows and frequencies; a single trace's power needs that many to be steady
_TRACES_NEARBY = _TILE_TRACES // 2  # that give the usual level; as far as the tiles lie apart


class NoiseFloor:
    """The power that a `cube` has at all wavenumbers alike. Events lie above it, at a few.

    The cube is (gather, trace, time), and its peak is about one. Only the `live` traces have
    noise. `period` is the dominant one, in samples. `strength` scales the measured amplitude.
    """

    def __init__(self, cube: Array, live: Array, period: float, strength: float) -> None:
        self._transform = ShortTime(cube.shape[1:], _WINDOW * period)
        across = [window for window, _ in axis_windows(live.shape[0], _TILE_GATHERS)]
        along = [window for window, _ in axis_windows(live.shape[1], _TILE_TRACES)]
        self._middle_gathers = _middles(across)
        self._middle_traces = _middles(along)

        def floor_of(tile: Tile) -> Array:
            return self._measure(cube[tile], live[tile])

        floors = np.array(list(thread_map(floor_of, product(across, along))))
        floors *= np.float32(strength**2)
        # (tile across, tile along, window, frequency)
        self._floors = floors.reshape(len(across), len(along), *floors.shape[1:])

    def power_in(self, tile: Tile, times: Array, frequencies: Array) -> Array:
        """Return the power (time, frequency) of one trace's noise in the middle of a `tile`.

        The `times` are in samples, and the `frequencies` in cycles a sample.
        """
        gathers, traces = tile
        across = _interpolation(_middles([gathers]), self._middle_gathers)[0]
        along = _interpolation(_middles([traces]), self._middle_traces)[0]
        near = np.ix_(across > 0, along > 0)
        floor = np.tensordot(np.outer(across, along)[near], self._floors[near], 2)
        in_time = _interpolation(times, self._transform.centres)
        in_frequency = _interpolation(frequencies, self._transform.frequencies)
        return in_time @ floor @ in_frequency.T + np.float32(_LEAST_POWER)

    def _measure(self, data: Array, live: Array) -> Array:
        """The noise power (window, frequency) in the `data` (gather, trace, time) of one tile."""
        # The squared sine lets a strong event leak into fewer wavenumbers than the sine does.
        gathers, traces = live.shape
        taper = np.outer(sine_taper(gathers) ** 2, sine_taper(traces) ** 2).astype(np.float32)
        tapered = data * (taper[..., None] / np.linalg.norm(taper))

        powers = power_of(fft.fft2(tile_spectra(self._transform, tapered), axes=(0, 1)))
        by_wavenumber = powers.reshape(live.size, *powers.shape[2:])
        floor = _mean_from_quantile(by_wavenumber, _QUIET)
        floor = gaussian_filter(floor, (0, _FLOOR_SMOOTHING))
        floor = median_filter(floor, (_MEDIAN_WINDOWS, 1), mode="mirror")

        # Aliased events can fill every wavenumber; but unlike noise they leave lulls in time.
        most_variance = _BY_CHANCE * self._variance_in_lulls(tapered.reshape(live.size, -1))
        variance = 2 * floor.mean(axis=1) + np.float32(_LEAST_POWER)  # the sine taper took half
        floor = floor * np.minimum(1, most_variance / variance)[:, None]

        live_share = max(np.average(live, weights=taper**2), _LEAST_LIVE)
        return floor / np.float32(live_share)

    def _variance_in_lulls(self, traces: Array) -> Array:
        """The most noise that the `traces` together can hold around each window; (window,)."""
        samples = traces.shape[1]
        quadrature = fft.irfft(-1j * fft.rfft(traces), samples)
        squared_envelope = traces**2 + quadrature**2

        centres = self._transform.centres
        hop = centres[1]
        width = min(samples, _LULL_HOPS * hop)
        starts = np.clip(centres - width // 2, 0, samples - width)
        stretches = sliding_window_view(squared_envelope, width, axis=1)[:, starts]
        # The mean of a squared envelope is twice the variance.
        return _mean_from_quantile(stretches.T, _LULL).sum(axis=1) / 2


def without_excess(residual: Array, live: Array, period: float) -> Array:
    """Return the `residual`, turned down wherever it is stronger than on the live traces nearby.

    Both are (gather, trace, time). The result is zero on the traces that are not `live`.
    """
    transform = ShortTime(residual.shape[1:], _WINDOW * period)
    reduced = np.zeros_like(residual)
    for gather in np.flatnonzero(live.any(axis=1)):
        spectra = transform.forward(residual[gather, live[gather]])
        level = gaussian_filter(power_of(spectra), (_TRACE_SMOOTHING, 0, _TRACE_SMOOTHING))
        level += np.float32(_LEAST_POWER)
        # A harmonic mean, which the noisy traces hardly raise.
        usual = 1 / uniform_filter1d(1 / level.astype(float), _TRACES_NEARBY, axis=1)
        spectra *= np.minimum(1, _BY_CHANCE * np.abs(usual) / level)
        reduced[gather, live[gather]] = transform.inverse(spectra)
    return reduced


def tile_spectra(transform: ShortTime, data: Array) -> Array:
    """Return the spectra (gather, trace, window, frequency) of `data` (gather, trace, time)."""
    gathers, traces, samples = data.shape
    spectra = transform.forward(data.reshape(-1, samples)).transpose(1, 2, 0)
    return spectra.reshape(gathers, traces, *spectra.shape[1:])


def power_of(spectra: Array) -> Array:
    """Return the squared modulus of complex `spectra`."""
    return np.square(np.abs(spectra))


def _mean_from_quantile(powers: Array, share: float) -> Array:
    """The mean over the first axis, if the lowest `share` of `powers` is of Gaussian noise."""
    rank = int(share * len(powers))
    # Such power is exponential, and this is the expected value at that rank for a mean of one.
    expected = np.sum(1 / (len(powers) - np.arange(rank + 1)))
    return np.sort(powers, axis=0)[rank] / np.float32(expected)


def _middles(windows: list[slice]) -> Array:
    return np.array([(window.start + window.stop - 1) / 2 for window in windows])


def _interpolation(points: Array, knots: Array) -> Array:
    """The matrix (point, knot) that interpolates linearly, and is constant beyond the `knots`."""
    numbers = np.arange(len(knots))
    places = np.interp(points, knots, numbers)
    return np.maximum(0, 1 - np.abs(places[:, None] - numbers)).astype(np.float32)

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

_TILE, _PERIODS = (8, 32), 6  # gathers and traces: enough wavenumbers that some hold no signal
_QUIET = 0.3  # the share of the wavenumbers that is taken to hold noise alone
_WINDOWS = 5  # in time; what rises for less than half as long is an event, not noise
_LEAST = 1e-12  # of the square of the peak; it keeps the ratios to the noise finite
_LULL = 0.15  # the share of a trace's samples that is taken to lie between events
_BY_CHANCE = 1.4  # how far two measures of the same noise power may differ
_SMOOTHING = 3  # windows and frequencies; a single trace's power needs that many to be steady
_LEAST_LIVE = 0.15  # of a tile; the floor of an emptier one says little about its few live traces


class NoiseFloor:
    """The power that a `cube` has at all wavenumbers alike. Events lie above it, at a few.

    Only the `live` traces have noise. `period` is the dominant one, in samples. The cube's peak
    is about one. `strength` scales the amplitude that is measured.
    """

    def __init__(self, cube: Array, live: Array, period: float, strength: float) -> None:
        self._transform = ShortTime(cube.shape[1:], _PERIODS * period)
        axes = [
            [window for window, _ in axis_windows(length, size)]
            for length, size in zip(live.shape, _TILE, strict=True)
        ]
        self._middles = [np.array([_middle(window) for window in axis]) for axis in axes]
        floors = thread_map(lambda tile: self._floor(cube[tile], live[tile]), product(*axes))
        self._floors = np.reshape(list(floors), (*map(len, axes), len(self._transform.centres), -1))
        self._floors *= np.float32(strength**2)

    def at(self, tile: Tile, times: Array, frequencies: Array) -> Array:
        """The power (time, frequency) of a trace's noise in a `tile`, in samples and cycles."""
        across, along = (
            _interpolation(np.array([_middle(window)]), middles)[0]
            for window, middles in zip(tile, self._middles, strict=True)
        )
        near = np.ix_(across > 0, along > 0)
        floor = np.tensordot(np.outer(across, along)[near], self._floors[near], 2)
        in_time = _interpolation(times, self._transform.centres)
        in_frequency = _interpolation(frequencies, self._transform.frequencies)
        return in_time @ floor @ in_frequency.T + np.float32(_LEAST)

    def _floor(self, tile: Array, live: Array) -> Array:
        """The noise power (window, frequency) of one `tile`."""
        # The squared sine lets a strong event leak into fewer wavenumbers than the sine does.
        taper = np.outer(*(sine_taper(size) ** 2 for size in live.shape)).astype(np.float32)
        tile = tile * (taper[..., None] / np.linalg.norm(taper))
        powers = power(fft.fft2(short_spectra(self._transform, tile), axes=(0, 1)))
        floor = _mean_from_quantile(powers.reshape(live.size, *powers.shape[2:]), _QUIET)
        floor = median_filter(gaussian_filter(floor, (0, 1)), (_WINDOWS, 1), mode="mirror")
        # Aliased events can fill every wavenumber; but unlike noise they leave lulls in time.
        most = _BY_CHANCE * self._variance_in_lulls(tile.reshape(live.size, -1))
        variance = 2 * floor.mean(axis=1) + np.float32(_LEAST)  # the sine taper took half
        share = max(np.average(live, weights=taper**2), _LEAST_LIVE)
        return floor * np.minimum(1, most / variance)[:, None] / np.float32(share)

    def _variance_in_lulls(self, traces: Array) -> Array:
        """The most noise that the `traces` together can hold around each window; (window,)."""
        samples, centres = traces.shape[1], self._transform.centres
        envelope = traces**2 + fft.irfft(-1j * fft.rfft(traces), samples) ** 2
        width = min(samples, 4 * centres[1])
        starts = np.clip(centres - width // 2, 0, samples - width)
        windows = sliding_window_view(envelope, width, axis=1)[:, starts]
        return _mean_from_quantile(windows.T, _LULL).sum(axis=1) / 2


def without_excess(residual: Array, live: Array, period: float) -> Array:
    """The `residual` cube, turned down wherever it is stronger than on the `live` traces nearby."""
    transform, result = ShortTime(residual.shape[1:], _PERIODS * period), np.zeros_like(residual)
    for index in np.flatnonzero(live.any(axis=1)):
        spectra = transform.forward(residual[index, live[index]])
        level = gaussian_filter(power(spectra), (_SMOOTHING, 0, _SMOOTHING))
        level += np.float32(_LEAST)
        usual = 1 / uniform_filter1d(1 / level.astype(float), _TILE[1] // 2, axis=1)
        spectra *= np.minimum(1, _BY_CHANCE * np.abs(usual) / level)
        result[index, live[index]] = transform.inverse(spectra)
    return result


def short_spectra(transform: ShortTime, tile: Array) -> Array:
    """From (gather, trace, time) to (gather, trace, window, frequency)."""
    spectra = transform.forward(tile.reshape(-1, tile.shape[2])).transpose(1, 2, 0)
    return spectra.reshape(*tile.shape[:2], *spectra.shape[1:])


def power(spectra: Array) -> Array:
    """The squared modulus."""
    return np.square(np.abs(spectra))


def _mean_from_quantile(powers: Array, share: float) -> Array:
    """The mean over the first axis, if the lowest `share` of `powers` is of Gaussian noise."""
    rank = int(share * len(powers))
    expected = np.sum(1 / (len(powers) - np.arange(rank + 1)))  # such power is exponential
    return np.sort(powers, axis=0)[rank] / np.float32(expected)


def _middle(window: slice) -> float:
    return (window.start + window.stop - 1) / 2


def _interpolation(at: Array, knots: Array) -> Array:
    """The matrix that interpolates linearly from the `knots`, and is constant beyond them."""
    places = np.interp(at, knots, np.arange(len(knots)))
    return np.maximum(0, 1 - np.abs(places[:, None] - np.arange(len(knots)))).astype(np.float32)

"""Learn a patch's slowness spectrum from its live traces, and predict other traces from it."""

from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from seisinterp.gather import Array
from seisinterp.methods.wiener import whitening
from seisinterp.methods.wiener.fallback import equations
from seisinterp.methods.wiener.layout import aligned_zeros
from seisinterp.methods.wiener.likelihood import Parameters, Patch, Smoothing
from seisinterp.methods.wiener.steering import Axis, steering_among, steering_to

# All the values here were tuned on the field cases.

_FIRST_NOISE = 0.05  # where σ² starts, as a share of the signal's power
# A frequency's say in P is its amplitude to this power. Strong ones hold what is to be restored;
# at 0 all would count alike, and at 2 the whitening would be undone.
_SAY_EXPONENT = 1.5
# The widths of Gaussian filters. Wider ones give steadier estimates, and follow less detail.
_SCALE_BLUR = 2  # frequencies, for the whitening
_FREQUENCY_NOISE_BLUR = 1  # frequencies
_TRACE_NOISE_BLUR = 3  # windows
# How fast the logarithm of a live trace's weight in the noise of a new one falls, for each squared
# step across and along: noise belongs to one shot, but to a wide stretch of it.
_NOISE_FALL = (6.0, 0.04)


class SlownessModel:
    """Plane waves of random phase, plus noise, in each time window of a patch of traces.

    With P(q, p) the power at the slownesses q across and p along, two traces (Δy, Δx) apart have
    the covariance Σ P·exp(−2πi·f·(q·Δy + p·Δx)) at frequency f, and the noise σ² lies on the
    diagonal. It is the pyramid method's one filter for all frequencies in the limit δu → 0,
    except that P may drift slowly with frequency. `likelihood.py` fits P and σ².

    Parameters
    ----------
    spectra : (frequency, trace, window)
        Of the live traces, at the frequencies 0, `step`, 2·`step` and so on.
    places : (axis, trace)
        Their positions across and along, ascending along.
    axes
        The slownesses across and along. Frequency, position and slowness multiply to cycles.
    prior : (slowness across, slowness along)
        Where P starts; it sums to one. Of an event and its aliases, the fit prefers the one that
        this favours.
    """

    def __init__(
        self, spectra: Array, step: float, places: Array, axes: tuple[Axis, Axis], prior: Array
    ) -> None:
        self._step = step
        self._places = places
        self._axes = axes
        _, traces, self._windows = spectra.shape

        power = whitening.power_of(spectra)
        frequencies, padded_windows = power.shape
        self._scale = whitening.scale_for(power, _gaussian(frequencies, _SCALE_BLUR))
        self._patch = Patch(
            data=whitening.whitened(spectra, self._scale),
            say=(self._scale / self._scale.max(axis=0)) ** _SAY_EXPONENT,
            bands=whitening.bands_for(power),
        )
        self._steering = steering_among(places, axes, step, frequencies)
        self._model = Parameters(
            power=aligned_zeros(whitening.BANDS, *prior.shape, padded_windows),
            frequency_noise=np.full((frequencies, padded_windows), _FIRST_NOISE, dtype=np.float32),
            trace_noise=np.ones((traces, padded_windows), dtype=np.float32),
        )
        self._model.power[:] = prior[..., None]

    def fit(self, iterations: int, blur: float) -> None:
        """Update P and σ² so many times. Each time P is smoothed over `blur` slownesses."""
        across, along = self._axes
        frequencies, padded_windows = self._scale.shape
        smoothing = Smoothing(
            across=_gaussian(len(across.slownesses), blur, int(across.has_incoherent)),
            along=_gaussian(len(along.slownesses), blur, int(along.has_incoherent)),
            frequency=_gaussian(frequencies, _FREQUENCY_NOISE_BLUR),
            window=_gaussian(self._windows, _TRACE_NOISE_BLUR, padded_windows - self._windows),
        )
        equations().fit(self._patch, self._steering, self._model, smoothing, iterations)

    def predict(self, places: Array, with_variance: bool) -> tuple[Array, Array | None]:
        """The best linear estimate (frequency, trace, window) at `places` (axis, trace).

        Also its variance, of the same shape, if that is asked for.
        """
        to_targets = steering_to(places, self._places, self._axes, self._step, len(self._scale))
        parts, variance = equations().predict(
            self._patch, self._steering, to_targets, self._model, with_variance
        )
        estimate = whitening.coloured(parts, self._scale, self._windows)
        if not with_variance:
            return estimate, None
        variance *= self._scale[:, None] ** 2
        variance = variance * self._noisiness(places)
        return estimate, variance[..., : self._windows]

    def _noisiness(self, places: Array) -> Array:
        """How much noisier than the patch the live traces near each place are; (place, window)."""
        lags = places[:, :, None] - self._places[:, None]
        fall = np.square(lags).T @ _NOISE_FALL  # (live trace, place)
        nearness = np.exp(fall.min(axis=0) - fall).T
        return nearness @ self._model.trace_noise / nearness.sum(axis=1, keepdims=True)


@lru_cache(maxsize=256)
def _gaussian(size: int, width: float, extra: int = 0) -> Array:
    """A Gaussian filter as a matrix, with `extra` further entries that it leaves alone."""
    matrix = np.eye(size + extra, dtype=np.float32)
    matrix[:size, :size] = gaussian_filter1d(matrix[:size, :size], width)
    return matrix

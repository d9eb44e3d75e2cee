"""Learn a patch's slowness spectrum from its live traces, and predict other traces from it."""

from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from seisinterp.gather import Array
from seisinterp.methods.wiener.hermitian import invert_covariances, multiply, sum_by_lag

_BANDS = 3  # how many spectra P the frequencies are interpolated between
_LEAST_NOISE = 1e-4  # keeps C invertible in float32
_HASTE = 1.7  # a power of the updates of P; at 1 they need twice the iterations


class SlownessModel:
    """Plane waves of random phase, plus noise, in each time window of a strip of traces.

    With P(p) the power at slowness p, two traces Δx apart have the covariance
    Σ P(p)·exp(−2πi·f·p·Δx) at frequency f, and the noise σ² lies on the diagonal. It is the
    pyramid method's one filter for all frequencies in the limit δu → 0, except that P may drift
    slowly with frequency. P and σ² are fitted by multiplicative maximum-likelihood updates.

    Parameters
    ----------
    spectra : (frequency, trace, window)
        Of the live traces.
    frequencies, x, slownesses
        In any units whose product is cycles. `x` ascends, and `slownesses` are evenly spaced.
    prior : (slowness,)
        Where P starts. Of an event and its aliases, the fit prefers the one that this favours.
    """

    def __init__(
        self,
        spectra: Array,
        frequencies: Array,
        x: Array,
        slownesses: Array,
        prior: Array,
        iterations: int,
    ) -> None:
        self._frequencies, self._x, self._slownesses = frequencies, x, slownesses
        self._own_steering, self._lags = self._steering(np.abs(x[:, None] - x))
        self._whiten(spectra)
        self._start_from(prior)
        self._solve()
        for _ in range(iterations):
            self._update_power()
            self._update_noise()
            self._solve()

    def predict(self, x: Array) -> tuple[Array, Array]:
        """The best linear estimate (frequency, trace, window) at `x`, and its error variance."""
        steering, lags = self._steering(self._x - x[:, None])
        count, _, _, windows = self._weights.shape
        covariance = (steering @ self._power).reshape(count, 2, -1, windows)
        estimate = np.empty((count, len(x), windows), dtype=np.complex64)
        explained = np.empty(estimate.shape, dtype=np.float32)
        for target, own_lags in enumerate(lags):
            k = np.ascontiguousarray(covariance[:, :, own_lags])
            products = np.einsum("fatw,fbtw->abfw", k, self._weights)  # kᴴC⁻¹y, in four parts
            estimate.real[:, target] = products[0, 0] + products[1, 1]
            estimate.imag[:, target] = products[0, 1] - products[1, 0]
            explained[:, target] = np.einsum("fatw,fatw->fw", k, multiply(self._inverse, k))
        unexplained = np.maximum(self._power.sum(axis=1, keepdims=True) - explained, 0)
        variance = unexplained + self._noise.mean(axis=1, keepdims=True)
        return estimate * self._scale, variance * self._scale**2

    def misfit(self) -> float:
        """The error of predicting each live trace from the others, as a share of their energy."""
        errors = self._weights * (self._scale / self._precision())[:, None]
        return float(np.sum(errors**2)) / (self._energy or 1)

    def _whiten(self, spectra: Array) -> None:
        """Bring frequencies and windows to like power, so that one P can serve them all."""
        power = np.mean(np.abs(spectra) ** 2, axis=1, keepdims=True)
        level = gaussian_filter1d(power, 2, axis=0)
        self._scale = np.sqrt(level + 0.4 * level.mean(axis=0) + (1e-10 * level.max() or 1))
        self._energy = float(power.sum() * spectra.shape[1])
        whitened = spectra / self._scale
        self._data = np.ascontiguousarray(np.stack([whitened.real, whitened.imag], axis=1))
        # Strong frequencies get more say in P, since they hold what is to be restored.
        self._say = (self._scale / self._scale.max(axis=0)) ** 1.5
        self._bands = _bands(power.sum(axis=(1, 2)))

    def _start_from(self, prior: Array) -> None:
        """P as the `prior` in every band and window, and a tenth as much noise."""
        count, _, traces, windows = self._data.shape
        shares = (prior / prior.sum()).astype("f4")
        self._band_power = np.tile(shares[:, None], (_BANDS, 1, windows))
        self._frequency_noise = np.full((count, 1, windows), 0.1, dtype="f4")
        # Noise also varies from trace to trace, so that a bad one misleads its neighbours less.
        self._trace_noise = np.ones((traces, windows), dtype="f4")

    def _solve(self) -> None:
        """C⁻¹ and the weights C⁻¹y of the live traces y, under the present P and σ²."""
        count, _, _, windows = self._data.shape
        self._power = np.tensordot(self._bands, self._band_power, 1)
        self._noise = self._frequency_noise * self._trace_noise + np.float32(_LEAST_NOISE)
        covariance = (self._own_steering @ self._power).reshape(count, 2, -1, windows)
        self._inverse = invert_covariances(covariance, self._lags, self._noise)
        self._weights = multiply(self._inverse, self._data)

    def _update_power(self) -> None:
        """Multiply each P(p) by Σ|aᴴC⁻¹y|² / Σ aᴴC⁻¹a, with a the plane wave of slowness p."""
        count, _, _, windows = self._data.shape
        sums = sum_by_lag(self._inverse, self._weights, self._lags, self._lags.max() + 1)
        sums = sums.reshape(count, 2, -1, windows) * self._say[:, None]
        by_frequency = self._own_steering.transpose(0, 2, 1)[:, None] @ sums
        observed, expected = np.tensordot(self._bands.T, by_frequency, 1).swapaxes(0, 1)
        updated = self._band_power * _ratio(observed, expected) ** _HASTE
        self._band_power = _smoothing(updated.shape[1], 1) @ updated

    def _update_noise(self) -> None:
        """The same update for both factors of σ², whose a picks out a single trace."""
        count, _, _, windows = self._data.shape
        fits = np.array([np.sum(self._weights**2, axis=1), self._precision()])
        by_trace = np.sum(fits * self._frequency_noise, axis=1) @ _smoothing(windows, 3)
        by_frequency = _smoothing(count, 1) @ np.sum(fits * self._trace_noise, axis=2)
        self._frequency_noise *= _ratio(*by_frequency)[:, None]
        self._trace_noise *= np.sqrt(_ratio(*by_trace))
        self._trace_noise /= self._trace_noise.mean(axis=0)

    def _precision(self) -> Array:
        """The diagonal of C⁻¹; (frequency, trace, window)."""
        return np.einsum("fttw->ftw", self._inverse[:, 0])

    def _steering(self, distances: Array) -> tuple[Array, Array]:
        """exp(−2πi·f·p·Δx) as (frequency, part · distinct Δx, slowness), and each Δx's index."""
        distinct, lags = np.unique(distances.round(7), return_inverse=True)
        turns = (2 * np.pi * np.outer(self._frequencies, distinct)).astype("f4")[..., None]
        phase = turns * self._slownesses.astype("f4")
        # Each slowness stands for a narrow range, or the covariance would repeat at long lags.
        width = np.float32(0.3 * (self._slownesses[1] - self._slownesses[0]))
        fading = np.exp(-np.minimum((turns * width) ** 2 / 2, 25))
        return np.concatenate([fading * np.cos(phase), -fading * np.sin(phase)], axis=1), lags


def _bands(power: Array) -> Array:
    """Triangles (frequency, band) that sum to one, closer together where the signal is."""
    place = np.cumsum(np.sqrt(power))
    place = (place - place[0]) / (place[-1] - place[0] or 1) * (_BANDS - 1)
    return np.maximum(0, 1 - np.abs(place[:, None] - np.arange(_BANDS))).astype("f4")


@lru_cache(maxsize=64)
def _smoothing(size: int, width: float) -> Array:
    """A Gaussian filter as a matrix, which is quicker on arrays this small."""
    return gaussian_filter1d(np.eye(size, dtype="f4"), width)


def _ratio(observed: Array, expected: Array) -> Array:
    """An update factor, bounded so that silent windows neither underflow nor divide by zero."""
    return np.clip(observed / np.maximum(expected, 1e-12), 0.05, 20)

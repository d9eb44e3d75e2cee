"""Ours: δu and the frequency bands from the data. The paper has no bands, and tries δu."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.transforms.pyramid import coarsest_du

# Bounds on the steepest dip, in dominant periods a trace. Below the first, a weak event that the
# estimate missed would be lost; above the second, the estimate is more likely wrong than right.
_DIP_RANGE = (0.5, 2.0)
_OVERSAMPLING = 6  # at which linear interpolation along u errs by about 1% on the steepest dip


class Sampling(NamedTuple):
    """How to lay a gather out in the pyramid."""

    du: float  # m/s
    unaliased: float  # Hz, up to which the live traces sample the steepest dip
    dominant: float  # Hz
    highest: float  # Hz, above which there is next to no energy

    def tops(self, iterations: int) -> Array:
        """The highest frequency of each outer iteration, rising by a constant ratio."""
        return np.geomspace(self.unaliased, 2 * self.dominant, iterations)


def choose_sampling(gather: Gather) -> Sampling:
    """The sampling that suits the live traces of `gather`, which must lie on a regular grid."""
    size = max(8, gather.data.shape[1])
    spectra, frequencies = fft.rfft(gather.data[gather.live], size), fft.rfftfreq(size, gather.dt)
    power = np.sum(np.abs(spectra) ** 2, axis=0, dtype=float) + 1e-100
    power /= power.max()
    highest = np.quantile(frequencies[1:], 0.9999, weights=power[1:], method="inverted_cdf")
    # A floor of white noise must not pull the mean upwards.
    excess = np.maximum(power[1:] - noise_floor(power), 1e-9)
    dominant = max(np.average(frequencies[1:], weights=excess**2), highest / 10)
    delay = _steepest_delay(spectra, np.flatnonzero(gather.live), power, size) * gather.dt
    delay = np.clip(delay * dominant, *_DIP_RANGE) / dominant
    du = coarsest_du(delay / typical_spacing(gather.x)) / _OVERSAMPLING
    return Sampling(*map(float, (du, gather.live.mean() / (2 * delay), dominant, highest)))


def noise_floor(power: Array) -> float:
    """The level of white noise in a `power` spectrum up to Nyquist, a quarter of it signal-free."""
    return float(np.sort(power)[len(power) // 4])


def _steepest_delay(spectra: Array, traces: Array, power: Array, size: int) -> float:
    """Samples a trace, from the envelope of the correlation between neighbouring live traces.

    An envelope has no cycles to skip, so aliasing does not mislead it.
    """
    if len(traces) < 2:
        return 0
    gap = np.bincount(np.diff(traces)).argmax()
    left = np.flatnonzero(np.diff(traces) == gap)
    cross = np.sum(spectra[left + 1] * spectra[left].conj(), axis=0, dtype=complex)
    # Whitening removes the peaks that parallel events make with one another.
    envelope = np.abs(fft.ifft(cross / (power + 0.02), size))
    # Noise alone seldom reaches three times the median.
    weights = np.where(envelope > 3 * np.median(envelope), envelope, 0) ** 4
    if not weights.any():
        return 0
    lags = np.abs(fft.fftfreq(size, 1 / size))
    return float(np.quantile(lags, 0.8, weights=weights, method="inverted_cdf") / gap)

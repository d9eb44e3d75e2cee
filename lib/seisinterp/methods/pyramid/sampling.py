"""Ours: δu and the frequency bands from the data. The paper has no bands, and tries δu."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.methods.pyramid.filters import TINY
from seisinterp.transforms.pyramid import coarsest_du

# Bounds on the steepest dip, in dominant periods a trace. Below the first, a weak event that the
# estimate missed would be lost; above the second, the estimate is more likely wrong than right.
_DIP_RANGE = (0.5, 2.0)
_OVERSAMPLING = 6  # at which linear interpolation along u errs by about 1% on the steepest dip

_FEWEST_SAMPLES = 8  # a shorter trace is padded, so that it has a spectrum to speak of
_KEPT_ENERGY = 0.9999  # the share below the highest frequency; it leaves 40 dB within reach
_LEAST_EXCESS = 1e-9  # of the peak power; it keeps the mean defined on a flat spectrum
_WIDEST_BAND = 10  # highest over dominant frequency; a drift must not pull the latter to zero
_LAST_TOP = 2  # times the dominant frequency; little of a wavelet's energy lies above it

_WATER_LEVEL = 0.02  # of the peak power; whitening must not raise what is weaker, mostly noise
_ABOVE_NOISE = 3  # times the envelope's median, which noise alone seldom reaches
_SHARPENING = 4  # power of the envelope, so that its peaks count rather than their flanks
_STEEP_QUANTILE = 0.8  # of the delays; a higher one finds weaker dips, but stray peaks too


class Sampling(NamedTuple):
    """How to lay a gather out in the pyramid."""

    du: float  # m/s
    unaliased: float  # Hz, up to which the live traces sample the steepest dip
    dominant: float  # Hz
    highest: float  # Hz, above which there is next to no energy

    def tops(self, iterations: int) -> Array:
        """Return the highest frequency, Hz, of each outer iteration, rising by a constant ratio."""
        return np.geomspace(self.unaliased, _LAST_TOP * self.dominant, iterations)


def choose_sampling(gather: Gather) -> Sampling:
    """Return the sampling that suits the live traces of `gather`, which lie on a regular grid."""
    samples = max(_FEWEST_SAMPLES, gather.data.shape[1])
    spectra = fft.rfft(gather.data[gather.live], samples)
    power = np.sum(np.abs(spectra) ** 2, axis=0, dtype=float) + TINY
    power /= power.max()
    dominant, highest = _band(fft.rfftfreq(samples, gather.dt), power)

    delay = _steepest_delay(spectra, np.flatnonzero(gather.live), power, samples) * gather.dt
    delay = np.clip(delay * dominant, *_DIP_RANGE) / dominant  # s from one trace to the next
    du = coarsest_du(delay / typical_spacing(gather.x)) / _OVERSAMPLING
    unaliased = gather.live.mean() / (2 * delay)
    return Sampling(float(du), float(unaliased), dominant, highest)


def noise_floor(power: Array) -> float:
    """Return the level of white noise in a `power` spectrum that reaches up to Nyquist.

    A quarter of the frequencies are taken to be free of signal.
    """
    return float(np.sort(power)[len(power) // 4])


def _band(frequencies: Array, power: Array) -> tuple[float, float]:
    """The dominant and the highest frequency of a `power` spectrum; zero frequency is left out."""
    highest = np.quantile(frequencies[1:], _KEPT_ENERGY, weights=power[1:], method="inverted_cdf")
    # A floor of white noise must not pull the mean upwards.
    excess = np.maximum(power[1:] - noise_floor(power), _LEAST_EXCESS)
    dominant = max(np.average(frequencies[1:], weights=excess**2), highest / _WIDEST_BAND)
    return float(dominant), float(highest)


def _steepest_delay(spectra: Array, traces: Array, power: Array, samples: int) -> float:
    """Samples a trace, from the envelope of the correlation between neighbouring live traces.

    `traces` are the numbers of the rows of `spectra` on the grid. An envelope has no cycles to
    skip, so aliasing does not mislead it.
    """
    if len(traces) < 2:
        return 0
    commonest_step = np.bincount(np.diff(traces)).argmax()
    left = np.flatnonzero(np.diff(traces) == commonest_step)
    cross = np.sum(spectra[left + 1] * spectra[left].conj(), axis=0, dtype=complex)
    # Whitening removes the peaks that parallel events make with one another.
    envelope = np.abs(fft.ifft(cross / (power + _WATER_LEVEL), samples))
    weights = np.where(envelope > _ABOVE_NOISE * np.median(envelope), envelope, 0) ** _SHARPENING
    if not weights.any():
        return 0
    lags = np.abs(fft.fftfreq(samples, 1 / samples))
    steepest = np.quantile(lags, _STEEP_QUANTILE, weights=weights, method="inverted_cdf")
    return float(steepest / commonest_step)

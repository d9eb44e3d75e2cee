"""Wavelets, zero-phase filters and band-limited noise."""

import numpy as np
from scipy import fft

from seisinterp.checks import check_positive
from seisinterp.gather import Array

# The exponent beyond which a Ricker wavelet is set to zero. Its tail is then below 1e-11, and
# would end in denormal numbers, which are slow.
_RICKER_TAIL = 30


def ricker(times: Array, frequency: float) -> Array:
    """Return the Ricker wavelet of peak `frequency` (Hz) at `times` (s). At time 0 it is 1."""
    exponent = (np.pi * frequency * times) ** 2
    wavelet = (1 - 2 * exponent) * np.exp(-np.minimum(exponent, _RICKER_TAIL))
    return np.where(exponent < _RICKER_TAIL, wavelet, 0)


def bandpass(
    data: Array, dt: float, low: float | None = None, high: float | None = None, order: int = 6
) -> Array:
    """Return `data` (…, time), sampled at `dt` (s), through a zero-phase Butterworth filter.

    The gain is one half at `low` and at `high` (Hz); None leaves that side open. The result has
    the shape of `data`, and is float32.
    """
    samples = data.shape[-1]
    padded = fft.next_fast_len(2 * samples, real=True)  # so that the end does not wrap around
    frequencies = fft.rfftfreq(padded, dt)
    gain = np.ones(len(frequencies))
    if low:
        gain *= 1 - 1 / (1 + (frequencies / low) ** (2 * order))
    if high:
        gain /= 1 + (frequencies / high) ** (2 * order)
    spectrum = fft.rfft(np.asarray(data, dtype=np.float32), padded) * gain.astype(np.float32)
    return np.ascontiguousarray(fft.irfft(spectrum, padded)[..., :samples])


def band_limited_noise(
    signal: Array, dt: float, ratio: float, seed: int, band: tuple[float, float] = (5, 60)
) -> Array:
    """Return Gaussian noise within `band` (Hz), with 1/`ratio` of the energy of `signal`.

    It has the shape of `signal` (…, time), whose sample interval is `dt` (s).
    """
    check_positive("the signal-to-noise ratio", ratio)
    low, high = band
    white = np.random.default_rng(seed).standard_normal(signal.shape)
    noise = bandpass(white, dt, low, high)
    return noise * np.float32(np.linalg.norm(signal) / np.linalg.norm(noise) / np.sqrt(ratio))


def complex_noise(generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Return complex numbers in that `shape`, whose two parts are each standard normal."""
    parts = generator.standard_normal((*shape, 2))
    return parts[..., 0] + 1j * parts[..., 1]

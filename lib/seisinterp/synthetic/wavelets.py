"""Wavelets, zero-phase filters and band-limited noise."""

import numpy as np
from scipy import fft

from seisinterp.checks import check_positive
from seisinterp.gather import Array


def ricker(times: Array, frequency: float) -> Array:
    """The Ricker wavelet of peak `frequency` (Hz) and unit height at time 0, at `times` (s)."""
    phase = (np.pi * frequency * times) ** 2
    # Cut the tail, which would end in slow denormal numbers.
    return np.where(phase < 30, (1 - 2 * phase) * np.exp(-np.minimum(phase, 30)), 0)


def bandpass(
    data: Array, dt: float, low: float | None = None, high: float | None = None, order: int = 6
) -> Array:
    """Zero-phase Butterworth filter along the last axis, which is time.

    The gain is one half at `low` and at `high` (Hz); None leaves that side open.
    """
    samples = data.shape[-1]
    padded = fft.next_fast_len(2 * samples, real=True)
    frequency = fft.rfftfreq(padded, dt)
    gain = np.ones(len(frequency))
    if low:
        gain *= 1 - 1 / (1 + (frequency / low) ** (2 * order))
    if high:
        gain /= 1 + (frequency / high) ** (2 * order)
    spectrum = fft.rfft(np.asarray(data, dtype=np.float32), padded) * gain.astype(np.float32)
    return np.ascontiguousarray(fft.irfft(spectrum, padded)[..., :samples])


def band_limited_noise(
    signal: Array, dt: float, ratio: float, seed: int, band: tuple[float, float] = (5, 60)
) -> Array:
    """Gaussian noise within `band` (Hz), shaped like `signal` and with 1/`ratio` of its energy."""
    check_positive("the signal-to-noise ratio", ratio)
    noise = bandpass(np.random.default_rng(seed).standard_normal(signal.shape), dt, *band)
    return noise * np.float32(np.linalg.norm(signal) / np.linalg.norm(noise) / np.sqrt(ratio))

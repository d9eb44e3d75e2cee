"""Bring a patch's frequencies and windows to like power, so that one P can serve them all."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.wiener.layout import aligned_zeros, padded_to_lanes

# How many spectra P the frequencies are interpolated between. Events differ in their frequencies,
# but each further spectrum is fitted to less.
BANDS = 3

_WEAKEST_FREQUENCY = 1e-4  # of the strongest one's power; those above the last such are left out
# Of a window's mean power: it keeps mere noise from being blown up. Tuned on the field cases.
_WINDOW_FLOOR = 0.15
_SILENCE_FLOOR = 1e-10  # of the patch's highest power; it keeps silent windows from dividing by 0


def power_of(spectra: Array) -> Array:
    """The mean power (frequency, window) of `spectra` (frequency, trace, window).

    Weak high frequencies are left off, and the windows are padded with zeros to whole lanes.
    """
    _, traces, windows = spectra.shape
    power = np.square(np.abs(spectra)).sum(axis=1) / traces
    totals = power.sum(axis=1)
    is_weak = totals < _WEAKEST_FREQUENCY * totals.max()
    count = np.flatnonzero(~is_weak)[-1] + 1
    padded = np.zeros((count, padded_to_lanes(windows)), dtype=np.float32)
    padded[:, :windows] = power[:count]
    return padded


def scale_for(power: Array, smoothing: Array) -> Array:
    """The amplitude (frequency, window), after a `smoothing` matrix and with a floor under it."""
    level = smoothing @ power
    window_floor = _WINDOW_FLOOR / len(level) * level.sum(axis=0)
    silence_floor = _SILENCE_FLOOR * level.max() or 1
    return np.sqrt(level + (window_floor + silence_floor))


def whitened(spectra: Array, scale: Array) -> Array:
    """`spectra` over `scale`, as (frequency, trace, real or imaginary, padded window)."""
    count, padded_windows = scale.shape
    _, traces, windows = spectra.shape
    parts = aligned_zeros(count, traces, 2, padded_windows)
    parts[:, :, 0, :windows] = spectra[:count].real
    parts[:, :, 1, :windows] = spectra[:count].imag
    parts /= scale[:, None, None]
    return parts


def coloured(parts: Array, scale: Array, windows: int) -> Array:
    """The inverse of `whitened`: spectra (frequency, trace, window) of so many `windows`."""
    scaled = parts * scale[:, None, None]
    return scaled[:, :, 0, :windows] + 1j * scaled[:, :, 1, :windows]


def bands_for(power: Array) -> Array:
    """Triangles (frequency, band) that sum to one, closer together where the signal is."""
    amplitude_so_far = np.sqrt(power.sum(axis=1)).cumsum()
    amplitude_so_far -= amplitude_so_far[0]
    band_numbers = amplitude_so_far / (amplitude_so_far[-1] or 1) * (BANDS - 1)
    return np.maximum(0, 1 - np.abs(band_numbers[:, None] - np.arange(BANDS, dtype=np.float32)))

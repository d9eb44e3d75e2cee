"""Bring a patch's frequencies and windows to like power, so that one P can serve them all."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.methods.wiener.lanes import WIDTH

BANDS = 3  # how many spectra P the frequencies are interpolated between

_WEAKEST = 1e-4  # of the strongest frequency's power; higher frequencies than that are left out


@kernel(fast_math=True)
def power_of(spectra: Array) -> Array:
    """The mean power (frequency, window) of `spectra` (trace, window, frequency) that matters.

    Windows are padded to whole lanes.
    """
    traces, windows, count = spectra.shape
    power = np.zeros((count, windows + -windows % WIDTH), dtype=np.float32)
    totals = np.zeros(count, dtype=np.float32)
    for trace in range(traces):
        for window in range(windows):
            for frequency in range(count):
                value = spectra[trace, window, frequency]
                share = (value.real**2 + value.imag**2) / np.float32(traces)
                power[frequency, window] += share
                totals[frequency] += share
    strongest = totals.max()
    while totals[count - 1] < _WEAKEST * strongest:
        count -= 1
    return power[:count]


def scale_for(power: Array, smoothing: Array) -> Array:
    """The smoothed amplitude, with a floor under the weak frequencies of each window."""
    level = smoothing @ power
    return np.sqrt(level + (0.15 / len(level) * level.sum(axis=0) + (1e-10 * level.max() or 1)))


@kernel(fast_math=True)
def whitened(spectra: Array, scale: Array) -> Array:
    """`spectra` (trace, window, frequency) over `scale`, as (frequency, trace, part, window)."""
    traces, windows, _ = spectra.shape
    data = np.zeros((len(scale), traces, 2, scale.shape[1]), dtype=np.float32)
    for frequency in range(len(scale)):
        for trace in range(traces):
            for window in range(windows):
                value, factor = spectra[trace, window, frequency], 1 / scale[frequency, window]
                data[frequency, trace, 0, window] = value.real * factor
                data[frequency, trace, 1, window] = value.imag * factor
    return data


@kernel(fast_math=True)
def coloured(data: Array, scale: Array, windows: int) -> Array:
    """The inverse of `whitened`, for that many `windows`."""
    count, traces = data.shape[:2]
    spectra = np.empty((traces, windows, count), dtype=np.complex64)
    for frequency in range(count):
        for trace in range(traces):
            for window in range(windows):
                parts, factor = data[frequency, trace], scale[frequency, window]
                value = complex(parts[0, window] * factor, parts[1, window] * factor)
                spectra[trace, window, frequency] = value
    return spectra


def bands_for(power: Array) -> Array:
    """Triangles (frequency, band) that sum to one, closer together where the signal is."""
    place = np.sqrt(power.sum(axis=1)).cumsum()
    place = (place - place[0]) / (place[-1] - place[0] or 1) * (BANDS - 1)
    return np.maximum(0, 1 - np.abs(place[:, None] - np.arange(BANDS, dtype=np.float32)))

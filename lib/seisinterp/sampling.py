"""The time scale of a record: its dominant period, and the coarsest sampling that holds it."""

import numpy as np
from scipy import fft

from seisinterp.gather import Array

# White noise far above the signal would pull the mean frequency up, and the more so the finer the
# sampling. A wavelet has nothing left at this many times its median frequency.
_BAND_OVER_MEDIAN = 8
_MOST_TRACES = 600  # traces; an even selection of so many gives the spectrum of all

_FEWEST_A_PERIOD = 8.0  # samples; the methods were tuned on field data that have about as many
_MOST_A_PERIOD = 32.0  # samples; what lies above 16 times the dominant frequency is noise
_NEGLIGIBLE = 1e-4  # of the energy; losing it leaves a score of 40 dB within reach
_WORTHWHILE = 1.5  # times fewer samples; data with less to gain are left as they are
_FEWEST_SAMPLES = 32  # samples; a record of a few periods is short enough already


def period_in_samples(data: Array) -> float:
    """Return the dominant period of `data` (trace, time) in samples; at most their length.

    It is one over their mean frequency.
    """
    samples = data.shape[1]
    data = _some_traces(data)
    peak = np.abs(data).max(initial=0)
    if peak == 0:
        return float(samples)
    # At unit peak the squares neither overflow nor vanish. Zero frequency has no period.
    spectra = fft.rfft(data / peak)[:, 1:]
    power = np.sum(np.abs(spectra) ** 2, axis=0, dtype=float)
    if not power.any():
        return float(samples)
    frequencies = fft.rfftfreq(samples)[1:]
    median = frequencies[np.searchsorted(np.cumsum(power), power.sum() / 2)]
    in_band = frequencies <= _BAND_OVER_MEDIAN * median
    return float(1 / np.average(frequencies[in_band], weights=power[in_band]))


def samples_needed(data: Array) -> int:
    """Return how many samples hold the traces `data` (trace, time).

    That is as many as they have, unless far fewer will do. Every trace counts alike, so the ground
    roll of a few near ones does not decide.
    """
    samples = data.shape[1]
    data = unit_traces(_some_traces(data))
    periods = samples / period_in_samples(data)
    fewest = _FEWEST_A_PERIOD * periods
    most = _MOST_A_PERIOD * periods
    if _WORTHWHILE * max(fewest, _FEWEST_SAMPLES) > samples:
        return samples
    # Each cosine of the transform is one more sample that the traces need.
    energy_so_far = np.cumsum(np.sum(fft.dct(data, type=1) ** 2, axis=0, dtype=float))
    lossless = 1 + np.searchsorted(energy_so_far, (1 - _NEGLIGIBLE) * energy_so_far[-1])
    needed = max(round(np.clip(lossless, fewest, most)), _FEWEST_SAMPLES)
    if _WORTHWHILE * needed > samples:
        return samples
    return needed


def resampled(data: Array, samples: int) -> Array:
    """Return `data` (trace, time) with that many `samples` between the same first and last times.

    The cosine transform mirrors each trace at its ends, so they do not ring.
    """
    if samples == data.shape[1]:
        return data
    cosines = fft.dct(data, type=1, norm="forward")
    return fft.idct(cosines, type=1, n=samples, norm="forward")


def unit_traces(data: Array) -> Array:
    """Return each trace of `data` (trace, time) with zero mean and unit energy, as float32."""
    centred = data - data.mean(axis=1, keepdims=True, dtype=float)
    lengths = np.linalg.norm(centred, axis=1, keepdims=True)
    return (centred / (lengths + np.finfo(float).tiny)).astype(np.float32)


def _some_traces(data: Array) -> Array:
    """Return at most `_MOST_TRACES` evenly spaced traces of `data` (trace, time)."""
    stride = 1 + len(data) // _MOST_TRACES
    return data[::stride]

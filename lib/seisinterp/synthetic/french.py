"""The French model, by prestack Kirchhoff modelling."""

import numpy as np
from scipy import fft

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.wavelets import bandpass

VELOCITY = 1500.0  # m/s, throughout the French model's medium
# The band of the seislet paper's data, Hz.
LOW_CUT = 10
HIGH_CUT = 50

# The reflector, fitted to a copy of the file that the paper's script reads. Times are two-way.
_FLOOR_TIME = 0.5  # s
_PLATEAU_TIME = 0.25  # s
_RAMP_OUTCROP = 1.75  # km; the ramp rises by 1 s a km, and would reach time zero here
_DOME_TIME = 0.375  # s, at its top
_DOME_CENTRE = 0.5  # km
_DOME_HALF_WIDTH = 0.2  # km
# The dome is an arc of a circle, once both axes are in the units of the fit.
_DOME_RADIUS = 1473.7
_DOME_UNITS_A_KILOMETRE = 4106
_DOME_SECONDS_A_UNIT = 0.0005

_PIECE_LENGTH = 3.0  # m of reflector to a scatterer: a tenth of the shortest wavelength
_MARGIN = 200  # m of reflector beyond what can arrive within the record, so that no end shows
_OVERSAMPLING = 4  # arrivals are shared linearly between samples this much finer than the output


def french_depth(x: Array) -> Array:
    """Return the reflector's depth at `x`, both in m: a floor with a dome, a ramp and a plateau."""
    kilometres = x / 1000
    time_without_dome = np.clip(_RAMP_OUTCROP - kilometres, _PLATEAU_TIME, _FLOOR_TIME)
    from_centre = kilometres - _DOME_CENTRE
    across = _DOME_UNITS_A_KILOMETRE * np.clip(from_centre, -_DOME_HALF_WIDTH, _DOME_HALF_WIDTH)
    below_top = _DOME_RADIUS - np.sqrt(_DOME_RADIUS**2 - across**2)
    dome_time = _DOME_TIME + _DOME_SECONDS_A_UNIT * below_top
    time = np.where(np.abs(from_centre) < _DOME_HALF_WIDTH, dome_time, time_without_dome)
    return VELOCITY / 2 * time


def french_model(
    midpoints: Array, offsets: Array, samples: int = 256, dt: float = 0.004
) -> list[Gather]:
    """Return one CMP gather for each of `midpoints` (m), at the full `offsets` (m).

    The medium is the French model as Liu, Zhang and Liu (2017) use it. Every piece of the
    reflector scatters, so its corners diffract and the dome's feet triplicate. The traces have
    `samples` at `dt` (s) in a band of 10–50 Hz, and the peak of the whole line is one.
    """
    reach = VELOCITY * dt * samples / 2 + _MARGIN
    x = np.arange(midpoints.min() - reach, midpoints.max() + reach, _PIECE_LENGTH)
    depth = french_depth(x)
    dip = np.gradient(depth, x)
    padded = 2 * samples
    # A sum along a line integrates the wavelet by half, which this filter undoes.
    half_derivative = np.sqrt(2j * np.pi * fft.rfftfreq(padded, dt)).astype(np.complex64)
    cube = np.empty((len(midpoints), len(offsets), samples), dtype=np.float32)
    for column, offset in enumerate(offsets):
        # These arrays are (midpoint, piece).
        from_source = x - (midpoints[:, None] - offset / 2)
        from_receiver = x - (midpoints[:, None] + offset / 2)
        down = np.sqrt(from_source**2 + depth**2)
        up = np.sqrt(from_receiver**2 + depth**2)
        obliquity = (depth - dip * from_source) / down + (depth - dip * from_receiver) / up
        amplitudes = obliquity / np.sqrt(down * up * (down + up))
        places = (down + up) / VELOCITY / dt * _OVERSAMPLING

        spikes = _sum_spikes(places, amplitudes, padded * _OVERSAMPLING)
        spectra = fft.rfft(spikes)[:, : padded // 2 + 1] * half_derivative
        cube[:, column] = bandpass(fft.irfft(spectra), dt, LOW_CUT, HIGH_CUT)[:, :samples]
    cube /= np.abs(cube).max()
    return [Gather(data, dt, offsets) for data in cube]


def _sum_spikes(places: Array, amplitudes: Array, length: int) -> Array:
    """Return traces (trace, `length`) of spikes at the fractional samples `places` (trace, spike).

    Each spike is shared between the two nearest samples. Late ones are dropped.
    """
    last = length - 2  # the last sample that has another after it
    amplitudes = np.where(places < last, amplitudes, 0)
    earlier_samples = np.minimum(places, last).astype(int)
    later_parts = (amplitudes * (places - earlier_samples)).ravel()
    earlier_parts = amplitudes.ravel() - later_parts
    # With the traces end to end, one count sums them all.
    trace_starts = length * np.arange(len(places))[:, None]
    indices = (earlier_samples + trace_starts).ravel()
    size = len(places) * length
    spikes = np.bincount(indices, earlier_parts, size) + np.bincount(indices + 1, later_parts, size)
    return spikes.reshape(-1, length).astype(np.float32)

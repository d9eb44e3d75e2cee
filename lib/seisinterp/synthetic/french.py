"""The French model, by prestack Kirchhoff modelling."""

import numpy as np
from scipy import fft

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.wavelets import bandpass

VELOCITY = 1500.0  # m/s
_OVERSAMPLING = 4  # arrivals are spread linearly over samples this much finer than the output


def french_depth(x: Array) -> Array:
    """Depth of the reflector at `x`, both in m: a flat floor with a dome, a ramp and a plateau."""
    kilometres = x / 1000
    time = np.clip(1.75 - kilometres, 0.25, 0.5)
    radius, across = 1473.7, 4106 * np.clip(kilometres - 0.5, -0.2, 0.2)
    dome = 0.375 + 0.0005 * (radius - np.sqrt(radius**2 - across**2))
    return VELOCITY / 2 * np.where(np.abs(kilometres - 0.5) < 0.2, dome, time)


def french_model(
    midpoints: Array, offsets: Array, samples: int = 256, dt: float = 0.004
) -> list[Gather]:
    """One CMP gather for each of `midpoints` (m), at the full `offsets` (m), in a 10–50 Hz band.

    Every piece of the reflector scatters, so its corners diffract and the dome's feet triplicate.
    """
    reach = VELOCITY * dt * samples / 2 + 200  # further pieces arrive after the record's end
    x = np.arange(midpoints.min() - reach, midpoints.max() + reach, 3.0)
    depth = french_depth(x)
    dip = np.gradient(depth, x)
    padded = 2 * samples
    half_derivative = np.sqrt(2j * np.pi * fft.rfftfreq(padded, dt)).astype(np.complex64)
    cube = np.empty((len(midpoints), len(offsets), samples), dtype=np.float32)
    for column, offset in enumerate(offsets):
        apart = [x - (midpoints[:, None] + side * offset / 2) for side in (-1, 1)]
        down, up = (np.sqrt(distance**2 + depth**2) for distance in apart)
        obliquity = (depth - dip * apart[0]) / down + (depth - dip * apart[1]) / up
        amplitude = obliquity / np.sqrt(down * up * (down + up))
        place = (down + up) / VELOCITY / dt * _OVERSAMPLING
        spikes = _spread(place, amplitude, padded * _OVERSAMPLING)
        spectrum = fft.rfft(spikes)[:, : padded // 2 + 1] * half_derivative
        cube[:, column] = bandpass(fft.irfft(spectrum), dt, 10, 50)[:, :samples]
    cube /= np.abs(cube).max()
    return [Gather(data, dt, offsets) for data in cube]


def _spread(place: Array, amplitude: Array, length: int) -> Array:
    """Sum each row's spikes at the fractional samples `place`; late ones are dropped."""
    below = np.minimum(place, length - 2).astype(int)
    amplitude = np.where(place < length - 2, amplitude, 0)
    late = (amplitude * (place - below)).ravel()
    index, size = (below + length * np.arange(len(place))[:, None]).ravel(), len(place) * length
    spikes = np.bincount(index, amplitude.ravel() - late, size) + np.bincount(index + 1, late, size)
    return spikes.reshape(-1, length).astype(np.float32)

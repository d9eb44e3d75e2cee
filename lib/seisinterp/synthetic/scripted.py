"""The synthetic data of the seislet paper and the slope letter, made the way their scripts do.

`french.py` and `vti.py` model the same media without the side effects that are kept here.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.moveout import Picks, inverse_nmo
from seisinterp.synthetic import french, vti
from seisinterp.synthetic.wavelets import ricker

# The sizes and samplings in this file are the scripts'.
_DT = 0.004  # s, in all three experiments
_POLES = 3  # of the scripts' band-pass filter

_LETTER_OFFSETS = 20.0 * np.arange(128)  # m
_LETTER_SAMPLES = 1001
_LETTER_SPIKES = 99 + 48 * np.arange(17)  # the sample of each event
_LETTER_NEGATIVE = [4, 7, 11, 14]  # the events whose spike points down
_LETTER_LOW_CUT = 4  # Hz
_LETTER_HIGH_CUT = 20  # Hz
# The NMO velocity of `letter_gather`: from 2000 m/s at time zero to 2500 m/s at 4 s.
LETTER_VELOCITY = Picks([0, 4], [2000, 2500])

_VTI_OFFSETS = 100 + 25.0 * np.arange(256)  # m
_VTI_SAMPLES = 1000
_VTI_POINT_SPACING = 80.0  # m between the scatterers of a reflector
_VTI_POINTS = 200
_VTI_FREQUENCY = 20  # Hz, at the peak of the Ricker wavelet

_FRENCH_OFFSETS = 16.0 * np.arange(64)  # m
_FRENCH_SAMPLES = 256
_FRENCH_SPACING = 8.0  # m between the columns of the image
_FRENCH_COLUMNS = 256
_FRENCH_HIGHEST_WAVENUMBER = 50  # cycles/km
_JUST_OVER_HALF = 0.5001  # samples; so a step midway between two goes to the shallower
_NEGLIGIBLE = 3e-3  # of an image's peak; the wavelet's tails below it change the data by -37 dB


class _Leg(NamedTuple):
    """The path from a source or a receiver to each scatterer."""

    time: Array  # s
    slowness: Array  # horizontal, s/m
    length: Array  # m, as it counts for spreading
    speed: Array | float  # m/s


def letter_gather() -> Gather:
    """Return the synthetic gather of Liu, Cao, Gan, Chen, Zu and Jin (2016), the slope letter.

    Its 128 traces hold 17 band-passed spikes, bent by inverse NMO at `LETTER_VELOCITY`.
    """
    signs = np.ones(len(_LETTER_SPIKES))
    signs[_LETTER_NEGATIVE] = -1
    spikes = np.zeros((len(_LETTER_OFFSETS), _LETTER_SAMPLES))
    spikes[:, _LETTER_SPIKES] = signs
    flat = butterworth(spikes, _DT, _LETTER_LOW_CUT, _LETTER_HIGH_CUT)
    return inverse_nmo(Gather(flat, _DT, _LETTER_OFFSETS), LETTER_VELOCITY)


def scripted_vti(eta: float = 0.5) -> Gather:
    """Return the VTI gather of Liu, Zhang and Liu (2017), for the anellipticity `eta`.

    It is a Kirchhoff sum over points 80 m apart, with 256 traces and a peak of one. The script
    puts the midpoint over the end of the reflectors. So each event is partly the diffraction from
    that end, and is weaker and later than a ray would make it.
    """
    # The arrays below are (trace, reflector, point).
    points = _VTI_POINT_SPACING * np.arange(_VTI_POINTS)
    depth = np.reshape(vti.DEPTHS, (-1, 1))
    half_offsets = _VTI_OFFSETS[:, None, None] / 2
    down = _anisotropic_leg(points + half_offsets, depth, eta)
    up = _gradient_leg(points - half_offsets, depth)
    arrivals = down.time + up.time
    steps = np.abs(down.slowness + up.slowness) * _VTI_POINT_SPACING
    areas = _vti_amplitudes(down, up, depth)

    traces = len(_VTI_OFFSETS)
    pulses = _triangles(
        arrivals.reshape(traces, -1),
        steps.reshape(traces, -1),
        areas.reshape(traces, -1),
        _VTI_SAMPLES,
    )
    padded = 2 * _VTI_SAMPLES
    lags = _DT * fft.fftfreq(padded, 1 / padded)
    half_derivative = np.sqrt(1j * fft.rfftfreq(padded))  # which a line integral needs
    wavelet = fft.rfft(ricker(lags, _VTI_FREQUENCY)) * half_derivative
    data = fft.irfft(fft.rfft(pulses, padded) * wavelet)[:, :_VTI_SAMPLES]
    return Gather(data / np.abs(data).max(), _DT, _VTI_OFFSETS)


def _anisotropic_leg(x: Array, z: Array, eta: float) -> _Leg:
    """Return the path over `x` and down to `z`, both in m, through homogeneous VTI rock.

    The time is an anelliptic approximation; the script takes the rest from a straight ray.
    """
    # These three are squares of times.
    vertical = (z / vti.VELOCITY) ** 2
    horizontal = (x / vti.VELOCITY) ** 2 / (1 + 2 * eta)
    ellipse = vertical + horizontal
    root = np.sqrt(ellipse**2 + 16 * eta * (1 + eta) * vertical * horizontal)
    time = np.sqrt(((3 + 4 * eta) * ellipse + root) / (4 + 4 * eta))
    length = np.hypot(x, z)
    return _Leg(time, x / (length * vti.VELOCITY), length, vti.VELOCITY)


def _gradient_leg(x: Array, z: Array) -> _Leg:
    """Return the circular ray over `x` and down to `z` where velocity grows linearly with depth."""
    speed = np.sqrt(vti.VELOCITY * (vti.VELOCITY + vti.GRADIENT * z))
    bend = vti.GRADIENT * np.hypot(x, z) / (2 * speed)
    time = 2 * np.arcsinh(bend) / vti.GRADIENT
    length = np.hypot(x, z) * np.sqrt(1 + bend**2)
    return _Leg(time, x / (length * speed), length, speed)


def _vti_amplitudes(down: _Leg, up: _Leg, depth: Array) -> Array:
    """Return what each scatterer adds to each trace, as (trace, reflector, point)."""
    bottom_velocity = vti.VELOCITY + vti.GRADIENT * depth
    down_angle = np.arcsin(down.slowness * vti.VELOCITY)
    up_angle = np.arcsin(np.clip(up.slowness * bottom_velocity, -1, 1))
    obliquity = np.cos(down_angle) / vti.VELOCITY + np.cos(up_angle) / bottom_velocity
    # Point sources over a line of scatterers: the sum across the line is done by stationary phase.
    curvature = 1 / (down.length * down.speed) + 1 / (up.length * up.speed)
    spreading = down.length * up.length * np.sqrt(curvature)
    # The two legs differ, so the reflection counts as a conversion, and goes with the sine.
    strength = np.reshape(vti.REFLECTIVITIES, (-1, 1)) * np.sin((down_angle - up_angle) / 2)
    return strength * obliquity / spreading


def scripted_french(midpoints: Array) -> list[Gather]:
    """Return the French model's CMP gathers of Liu, Zhang and Liu (2017), one for each midpoint.

    `midpoints` lie from 0 to 2040 m. Each gather has 64 offsets 16 m apart, and the peak of the
    whole line is one. The script draws the reflector as a staircase on a grid, and filters that
    image before it models the data. So the steps diffract, and the wavelet shortens with offset.
    """
    x = _FRENCH_SPACING * np.arange(_FRENCH_COLUMNS)
    image = _french_image(x)
    # Each sample of the image that matters is a scatterer.
    columns, samples = np.nonzero(np.abs(image) > _NEGLIGIBLE * np.abs(image).max())
    vertical_times = (_DT * samples).astype(np.float32)
    heights = image[columns, samples].astype(np.float32)
    line = [
        _french_gather(midpoint - x[columns], vertical_times, heights) for midpoint in midpoints
    ]
    peak = np.abs(line).max()
    return [Gather(data / peak, _DT, _FRENCH_OFFSETS) for data in line]


def _french_image(x: Array) -> Array:
    """Return the script's filtered image (column, time) of the reflector at `x`, m."""
    # The image is the time derivative of a step, which lies half a sample above the nearest one.
    nearest = np.ceil(2 * french.french_depth(x) / french.VELOCITY / _DT - _JUST_OVER_HALF)
    frequencies = fft.rfftfreq(2 * _FRENCH_SAMPLES)
    spectra = np.exp(-2j * np.pi * frequencies * (nearest[:, None] - 0.5)) / np.sinc(frequencies)
    spectra *= np.sqrt(1 - np.exp(-2j * np.pi * frequencies))  # half a difference
    image = fft.irfft(spectra)[:, :_FRENCH_SAMPLES]
    image = butterworth(image, _DT, french.LOW_CUT, french.HIGH_CUT)
    return butterworth(image.T, _FRENCH_SPACING / 1000, None, _FRENCH_HIGHEST_WAVENUMBER).T


def _french_gather(distances: Array, vertical_times: Array, heights: Array) -> Array:
    """Return the traces (offset, time) of scatterers at these `distances`, m, from the midpoint.

    The scatterers have two-way `vertical_times`, s, and `heights`; all three are (scatterer,).
    """
    # Lengths become two-way times, so that each leg takes half of its hypotenuse.
    half_offsets = (_FRENCH_OFFSETS[:, None] / french.VELOCITY).astype(np.float32)
    half_spacing = _FRENCH_SPACING / french.VELOCITY
    horizontal_times = (2 * distances / french.VELOCITY).astype(np.float32)
    last_time = np.float64(_DT * (_FRENCH_SAMPLES - 1))  # compared in double precision
    is_heard = (vertical_times > 0) & (np.hypot(vertical_times, horizontal_times) < last_time)

    vertical = vertical_times[is_heard]
    from_source = horizontal_times[is_heard] - half_offsets
    from_receiver = horizontal_times[is_heard] + half_offsets
    down = np.sqrt(vertical**2 + from_source**2)
    up = np.sqrt(vertical**2 + from_receiver**2)
    arrivals = (down + up) / 2
    steps = np.abs(from_source / down + from_receiver / up) * half_spacing
    ratio = arrivals / (down * up)
    areas = heights[is_heard] * vertical * ratio * np.sqrt(ratio)  # obliquity and spreading
    return _triangles(arrivals, steps, areas, _FRENCH_SAMPLES)


def butterworth(data: Array, step: float, low: float | None, high: float | None) -> Array:
    """Return `data` through the scripts' band-pass along the last axis, whose spacing is `step`.

    `low` and `high` are in cycles for each unit of `step`, so in Hz for seconds; None leaves that
    side open. It is a recursive filter of three poles, run once in each direction.
    """

    def bent(frequency: Array | float) -> Array:
        """The bilinear transform, which makes the filter recursive, bends the frequency axis."""
        return np.tan(np.pi * step * frequency) ** (2 * _POLES)

    samples = data.shape[-1]
    spectrum = fft.rfft(data, 2 * samples)
    powers = bent(fft.rfftfreq(2 * samples, step))
    if low:
        spectrum *= powers / (powers + bent(low))
    if high:
        spectrum *= bent(high) / (powers + bent(high))
    return fft.irfft(spectrum)[..., :samples]


def _triangles(times: Array, steps: Array, areas: Array, samples: int) -> Array:
    """Return traces (trace, `samples`) of pulses with these `areas` at `times` (trace, pulse), s.

    A pulse is a triangle as wide as the time `steps` to its neighbours, so that the sum does not
    alias. It is laid down as its three kinks, and integrated twice.
    """
    slopes = _kinks(times, steps, areas, samples).cumsum(axis=1)
    return slopes.cumsum(axis=1)[:, :samples]


@kernel()
def _kinks(times: Array, steps: Array, areas: Array, samples: int) -> Array:
    """Return the second difference (trace, `samples` + 1) of the traces of `_triangles`."""
    kinks = np.zeros((len(times), samples + 1))
    for trace in range(len(times)):
        for pulse in range(times.shape[1]):
            centre = times[trace, pulse] / _DT
            step = steps[trace, pulse] / _DT
            width = 1 + step
            # Dividing by width² would keep the area; the authors' data have up to twice it.
            height = areas[trace, pulse] / (1 + step**2)
            if width <= centre < samples - 1 - width:
                for side, weight in (-1, 1), (0, -2), (1, 1):
                    place = centre + side * width
                    kink = weight * height
                    kinks[trace, int(place) + 1] += kink * (1 - place % 1)
                    kinks[trace, int(place) + 2] += kink * (place % 1)
    return kinks

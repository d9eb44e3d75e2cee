"""Simulated data with the geometry of each field data set, for when the real file is missing."""

from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy import fft

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.synthetic.wavelets import complex_noise


class _Geometry(NamedTuple):
    """The size and the sampling of a data set."""

    gathers: int
    x: Array  # m, or trace numbers
    samples: int
    dt: float = 0.004  # s
    t0: float = 0.0  # s
    is_stack: bool = False
    velocity: float = 1500.0  # at the surface, m/s
    stagger: float = 0.0  # m, by which the offsets of every second gather are longer


# A split spread on 34 m stations, with a wide gap on one side.
_IRREGULAR_STATIONS = [*range(-60, -4, 5), 4, 7, 9, 34, 36, 37, 39, 41, 48, 49, 54, 60]
_GULF_OFFSETS = 264 + 134.0 * np.arange(24)
_GEOMETRIES = {
    "gulf_cmp": _Geometry(1, _GULF_OFFSETS, 1000),
    "gulf_line": _Geometry(250, _GULF_OFFSETS, 1000, stagger=67.0),
    "gulf_shot": _Geometry(1, 234 + 26.67 * np.arange(175), 1250, t0=1.0),
    "viking_shot": _Geometry(4, -3237 + 25.0 * np.arange(120), 600),
    "cdp700": _Geometry(1, 34.0 * np.array(_IRREGULAR_STATIONS), 1100, dt=0.002, velocity=2800),
    "alaska": _Geometry(1, 16.764 * np.arange(534), 1501, is_stack=True),
    "real3d": _Geometry(10, np.arange(100.0), 300, is_stack=True),
    "gulf_shots": _Geometry(3, 20 + 26.7 * np.arange(119), 1500),
    "gulf_crop": _Geometry(1, 20 + 26.7 * np.arange(100), 650, t0=450 * 0.004),
    "viking16": _Geometry(16, np.arange(128.0), 128, is_stack=True),
    "f3": _Geometry(11, 25.0 * np.arange(11), 463, is_stack=True),
}

# The model need only look like field data; none of these numbers is fitted to any.
_PEAK_FREQUENCY = 22.0  # Hz
_NOISE = 0.1  # of the signal's root mean square
_SECONDS_AN_EVENT = 0.09  # s between reflections, on average
_EARLIEST_EVENT = 0.08  # of the record's length
_LATEST_EVENT = 0.98  # of the record's length
_WEAKEST_EVENT = 0.3  # of the strongest that can be
_VELOCITY_GROWTH = 230  # m/s for each second of zero-offset time
_FOLD_DRIFT = 0.6  # traces by which the folds of a stack move from one section to the next

_BAND = 3.5  # times the peak frequency; above it the wavelet has nothing left
_WAVELET_TAIL = 0.2  # s after the last arrival, so that its wavelet does not wrap around


def stand_in(name: str, gathers: int | None = None) -> tuple[Gather, ...]:
    """Return gathers in the geometry of the data set `name`; `gathers` sets their number.

    They hold reflections and band-limited noise, the same on every call. Gathers show hyperbolas
    and stacks show folded layers. Both change slowly along the line.
    """
    geometry = _GEOMETRIES[name]
    count = geometry.gathers if gathers is None else gathers
    check_count("gathers", count)
    generator = np.random.default_rng(crc32(name.encode()))
    duration = geometry.samples * geometry.dt
    events = int(duration / _SECONDS_AN_EVENT)
    shares = np.sort(generator.uniform(_EARLIEST_EVENT, _LATEST_EVENT, events))
    times = geometry.t0 + duration * shares[:, None]
    strengths = generator.choice([-1, 1], events) * generator.uniform(_WEAKEST_EVENT, 1, events)

    line = []
    for index in range(count):
        x = geometry.x
        if index % 2:
            x = x + geometry.stagger
        if geometry.is_stack:
            arrivals = _folded_layers(times, len(x), index, duration)
        else:
            arrivals = _hyperbolas(times, x, index, geometry.velocity)
        data = _record(arrivals, strengths, geometry, generator)
        line.append(Gather(data, geometry.dt, x, geometry.t0, x_is_offset=not geometry.is_stack))
    return tuple(line)


def _folded_layers(times: Array, traces: int, index: int, duration: float) -> Array:
    """Return the arrivals (event, trace), s, in section `index` of layers at `times` (event, 1)."""
    along = np.arange(traces) + _FOLD_DRIFT * index
    # Folds 50 and 12 ms high, and some 280 and 80 traces long. They fade towards the surface.
    broad_fold = 0.05 * np.sin(along / 45 + times / 2)
    narrow_fold = 0.012 * np.sin(along / 13 + times)
    return times + (broad_fold + narrow_fold) * np.sqrt(times / duration)


def _hyperbolas(times: Array, offsets: Array, index: int, surface_velocity: float) -> Array:
    """Return the arrivals (event, trace), s, in gather `index` of layers at `times` (event, 1)."""
    # The layers rise and fall by 3% over some 250 gathers.
    zero_offset_times = times * (1 + 0.03 * np.sin(index / 40 + times / 3))
    velocities = surface_velocity + _VELOCITY_GROWTH * zero_offset_times
    return np.hypot(zero_offset_times, offsets / velocities)


def _record(
    arrivals: Array, strengths: Array, geometry: _Geometry, generator: np.random.Generator
) -> Array:
    """Return traces (trace, time) with Ricker wavelets at `arrivals`, and noise of their band."""
    last = arrivals.max() - geometry.t0 + _WAVELET_TAIL
    length = fft.next_fast_len(max(geometry.samples, int(last / geometry.dt)), real=True)
    frequencies = fft.rfftfreq(length, geometry.dt)
    frequencies = frequencies[frequencies < _BAND * _PEAK_FREQUENCY]
    ricker = frequencies**2 * np.exp(-((frequencies / _PEAK_FREQUENCY) ** 2))
    spectra = np.zeros((len(geometry.x), len(frequencies)), dtype=complex)
    for arrival, strength in zip(arrivals - geometry.t0, strengths, strict=True):
        spectra += strength * np.exp(-2j * np.pi * np.outer(arrival, frequencies))
    noise = complex_noise(generator, spectra.shape)
    spectra += _NOISE * np.sqrt(np.sum(strengths**2) / 2) * noise
    data = fft.irfft(spectra * ricker, length)[:, : geometry.samples]
    return data / np.abs(data).max()

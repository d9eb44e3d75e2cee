"""Simulated data with the geometry of each field data set, for when the real file is missing."""

from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy import fft

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather


class _Geometry(NamedTuple):
    gathers: int
    x: Array  # m, or trace numbers
    samples: int
    dt: float = 0.004
    t0: float = 0.0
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
_PEAK_FREQUENCY = 22.0  # Hz
_NOISE = 0.1  # of the signal's root mean square
_SECONDS_AN_EVENT = 0.09


def stand_in(name: str, gathers: int | None = None) -> tuple[Gather, ...]:
    """Reflections and band-limited noise, the same on every call; `gathers` limits their number.

    Gathers show hyperbolas and stacks show folded layers. Both change slowly along the line.
    """
    geometry = _GEOMETRIES[name]
    count = geometry.gathers if gathers is None else gathers
    check_count("gathers", count)
    random = np.random.default_rng(crc32(name.encode()))
    duration = geometry.samples * geometry.dt
    events = int(duration / _SECONDS_AN_EVENT)
    times = geometry.t0 + duration * np.sort(random.uniform(0.08, 0.98, events))[:, None]
    strengths = random.choice([-1, 1], events) * random.uniform(0.3, 1, events)
    line = []
    for index in range(count):
        x = geometry.x + geometry.stagger * (index % 2)
        if geometry.is_stack:
            along = np.arange(len(geometry.x)) + 0.6 * index
            folds = 0.05 * np.sin(along / 45 + times / 2) + 0.012 * np.sin(along / 13 + times)
            arrivals = times + folds * np.sqrt(times / duration)
        else:
            zero_offset = times * (1 + 0.03 * np.sin(index / 40 + times / 3))
            velocities = geometry.velocity + 230 * zero_offset
            arrivals = np.hypot(zero_offset, x / velocities)
        data = _record(arrivals, strengths, geometry, random)
        line.append(Gather(data, geometry.dt, x, geometry.t0, None, not geometry.is_stack))
    return tuple(line)


def _record(
    arrivals: Array, strengths: Array, geometry: _Geometry, random: np.random.Generator
) -> Array:
    """Ricker wavelets at `arrivals` (event, trace), with noise of the same band: (trace, time)."""
    last = arrivals.max() - geometry.t0 + 0.2  # late arrivals must not wrap around
    length = fft.next_fast_len(max(geometry.samples, int(last / geometry.dt)), real=True)
    frequencies = fft.rfftfreq(length, geometry.dt)
    frequencies = frequencies[frequencies < 3.5 * _PEAK_FREQUENCY]
    ricker = frequencies**2 * np.exp(-((frequencies / _PEAK_FREQUENCY) ** 2))
    spectra = np.zeros((len(geometry.x), len(frequencies)), dtype=complex)
    for arrival, strength in zip(arrivals - geometry.t0, strengths, strict=True):
        spectra += strength * np.exp(-2j * np.pi * np.outer(arrival, frequencies))
    noise = random.normal(size=(*spectra.shape, 2)) @ [1, 1j]
    spectra += _NOISE * np.sqrt(np.sum(strengths**2) / 2) * noise
    data = fft.irfft(spectra * ricker, length)[:, : geometry.samples]
    return data / np.abs(data).max()

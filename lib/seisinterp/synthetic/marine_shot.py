"""A marine shot with conflicting dips, ray-traced through flat layers."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.synthetic.events import draw_events

# Water, then sediments with one slow layer. The last layer is the half-space.
_THICKNESS = np.array([450.0, 260, 330, 240, 420, 520, 600, 0])  # m
_VELOCITY = np.array([1500.0, 1750, 2050, 1900, 2400, 2750, 3200, 3700])  # m/s
_DENSITY = np.array([1.0, 1.6, 1.9, 1.8, 2.05, 2.2, 2.3, 2.45])  # g/cm³
# Point scatterers: distance from the source along the cable (m), depth (m), strength.
_SCATTERERS = ((900.0, 450.0, 0.10), (2100.0, 710.0, -0.12), (1500.0, 1280.0, 0.12))
_WATER_BOUNCES = 3  # the highest order of multiple; each bounce leaves less than a third
_DIRECT_STRENGTH = 0.15  # weak, because the sea surface all but cancels a grazing wave
_RAYS = 4000  # in the fan between which each trace's ray is interpolated

# The kinds of event that `marine_shot` can model.
WAVES = ("direct", "primaries", "multiples", "diffractions")


class _Event(NamedTuple):
    kind: str  # one of WAVES
    arrivals: Array  # (trace,), s
    strength: float  # before spreading


def marine_shot(
    offsets: ArrayLike | None = None,
    samples: int = 750,
    dt: float = 0.004,
    frequency: float = 20.0,
    waves: Collection[str] = WAVES,
) -> Gather:
    """Return a shot with a direct wave, seven reflections, their multiples and three diffractions.

    Traveltimes obey Snell's law, so only events that stay in the water are hyperbolas. The
    multiples are those of the water layer. The scatterers lie under the cable, so their near
    flanks dip against the reflections. Amplitudes are normal-incidence reflection coefficients
    with cylindrical spreading; there are no head waves, ghosts or changes of phase with angle.
    All traces are live.

    Parameters
    ----------
    offsets : (trace,)
        Signed, m, at any spacing. By default 128 from 100 m by 25 m.
    samples, dt
        The time axis, which starts at zero; `dt` in s.
    frequency
        Peak frequency of the Ricker wavelet, Hz.
    waves
        The kinds of event to model: any of "direct", "primaries", "multiples" and "diffractions".
    """
    check_count("samples", samples)
    check_positive("dt", dt)
    check_positive("frequency", frequency)
    x = 100 + 25.0 * np.arange(128) if offsets is None else np.asarray(offsets, dtype=float)
    if x.ndim != 1 or x.size == 0 or not np.isfinite(x).all():
        raise ValueError("offsets must be a 1-D array of finite distances in metres")
    if not waves:
        raise ValueError(f"waves must name at least one of {', '.join(WAVES)}")
    for kind in waves:
        check_choice("kind of wave", kind, WAVES)
    events = [event for event in _events(x) if event.kind in waves]
    arrivals = np.array([event.arrivals for event in events])
    strengths = np.array([event.strength for event in events])
    # Spreading counts from one period on, or the direct wave would be infinite at the source.
    amplitudes = strengths[:, None] / np.sqrt(np.maximum(arrivals, 1 / frequency))
    data = draw_events(arrivals, amplitudes, dt * np.arange(samples), frequency)
    return Gather(data, dt, x, live=np.ones(len(x), dtype=bool))


def _events(x: Array) -> Iterator[_Event]:
    """Yield every event of the model at the offsets `x`, m."""
    impedance = _VELOCITY * _DENSITY
    reflectivity = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    yield _Event("direct", np.abs(x) / _VELOCITY[0], _DIRECT_STRENGTH)
    for layer, depth in enumerate(np.cumsum(_THICKNESS[:-1])):
        for bounces in range(_WATER_BOUNCES + 1):
            path = 2 * _layers_above(depth)
            path[0] += 2 * bounces * _THICKNESS[0]
            # The bounces of a peg-leg can fall on the source's side or the receiver's.
            routes = bounces + 1 if layer > 0 else 1
            strength = routes * reflectivity[layer] * (-reflectivity[0]) ** bounces
            kind = "multiples" if bounces > 0 else "primaries"
            yield _Event(kind, _ray_time(path, x), strength)
    for position, depth, strength in _SCATTERERS:
        path = _layers_above(depth)
        arrivals = _ray_time(path, np.array(position)) + _ray_time(path, x - position)
        yield _Event("diffractions", arrivals, strength)


def _layers_above(depth: float) -> Array:
    """Return how many metres of each layer lie above `depth`."""
    tops = np.cumsum(_THICKNESS) - _THICKNESS
    return np.clip(depth - tops, 0, _THICKNESS)


def _ray_time(path: Array, distance: Array) -> Array:
    """Return the time, s, of the ray through `path` vertical metres of each layer to `distance`."""
    is_crossed = path > 0
    heights = path[is_crossed]
    velocities = _VELOCITY[is_crossed]
    # A fan of horizontal slownesses p, from vertical to grazing in the fastest layer.
    fan = np.sin(np.linspace(0, np.pi / 2, _RAYS, endpoint=False)) / velocities.max()
    reach = fan * np.sum(heights / _vertical_slowness(fan, velocities), axis=1)
    # t = p·x + τ(p) is stationary in p, so an interpolated ray parameter is accurate enough.
    slowness = np.interp(np.abs(distance), reach, fan)
    return slowness * np.abs(distance) + _vertical_slowness(slowness, velocities) @ heights


def _vertical_slowness(horizontal: Array, velocities: Array) -> Array:
    """Return the vertical slowness (…, layer), s/m, of rays with that `horizontal` one."""
    return np.sqrt(velocities**-2 - horizontal[..., None] ** 2)

"""A gather with non-hyperbolic moveout, by ray tracing through anisotropic rock."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.events import draw_events

DEPTHS = (1000.0, 2200.0, 3500.0, 5000.0)  # m
REFLECTIVITIES = (1 / 11, 1 / 7, 1 / 9, 1 / 5)
VELOCITY, GRADIENT = 3000.0, 1.0  # m/s at the surface; 1/s


def trace_rays(offsets: Array, depth: float, eta: float = 0.5) -> tuple[Array, Array]:
    """Time (s) and sine of the reflection angle at `offsets` (m), for a flat reflector.

    The ray goes down through homogeneous acoustic VTI rock of anellipticity `eta`, and up through
    isotropic rock whose velocity grows with depth. Both legs share the horizontal slowness p.
    """
    bottom = VELOCITY + GRADIENT * depth
    largest = 1 / max(bottom, VELOCITY * np.sqrt(1 + 2 * eta))
    p = largest * np.sin(np.linspace(1e-6, np.pi / 2 - 1e-4, 8000))

    squared = (VELOCITY * p) ** 2
    vertical = np.sqrt(1 - squared / (1 - 2 * eta * squared)) / VELOCITY
    down_x = depth * p / (vertical * (1 - 2 * eta * squared) ** 2)
    down_time = p * down_x + vertical * depth

    top_cosine, bottom_cosine = np.sqrt(1 - squared), np.sqrt(1 - (bottom * p) ** 2)
    up_x = (top_cosine - bottom_cosine) / (p * GRADIENT)
    up_time = np.log(bottom * (1 + top_cosine) / (VELOCITY * (1 + bottom_cosine))) / GRADIENT

    distance, reached = np.abs(offsets), down_x + up_x
    if distance.max() > reached[-1]:
        raise ValueError(f"no ray reflected at {depth:g} m reaches beyond {reached[-1]:.0f} m")
    angle = (np.arctan2(down_x, depth) + np.arcsin(bottom * p)) / 2
    return (
        np.interp(distance, reached, down_time + up_time),
        np.interp(distance, reached, np.sin(angle)),
    )


def vti_gather(
    offsets: Array,
    samples: int = 1000,
    dt: float = 0.004,
    frequency: float = 20.0,
    eta: float = 0.5,
) -> Gather:
    """The seislet paper's four reflections, whose amplitudes go with the sine of the angle."""
    times, sines = np.swapaxes([trace_rays(offsets, depth, eta) for depth in DEPTHS], 0, 1)
    amplitudes = np.array(REFLECTIVITIES)[:, None] * sines / times**2  # spreading and absorption
    return Gather(draw_events(times, amplitudes, dt * np.arange(samples), frequency), dt, offsets)

"""A gather with non-hyperbolic moveout, by ray tracing through anisotropic rock."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.events import draw_events

# The medium of the seislet paper's VTI example.
DEPTHS = (1000.0, 2200.0, 3500.0, 5000.0)  # m
REFLECTIVITIES = (1 / 11, 1 / 7, 1 / 9, 1 / 5)
VELOCITY = 3000.0  # m/s at the surface
GRADIENT = 1.0  # m/s for each metre of depth

# The fan of rays between which each trace's is interpolated. Its ends, in radians, stay clear of
# the vertical and the horizontal, where the formulas divide by zero.
_RAYS = 8000
_STEEPEST = 1e-6
_FLATTEST = np.pi / 2 - 1e-4


def trace_rays(offsets: Array, depth: float, eta: float = 0.5) -> tuple[Array, Array]:
    """Return the time (s) and the sine of the angle of a reflection, each of shape (trace,).

    The reflector is flat, and `depth` and `offsets` are in m. The ray goes down through
    homogeneous acoustic VTI rock of anellipticity `eta`, and up through isotropic rock whose
    velocity grows with depth. Both legs share the horizontal slowness p.
    """
    bottom_velocity = VELOCITY + GRADIENT * depth
    largest_p = 1 / max(bottom_velocity, VELOCITY * np.sqrt(1 + 2 * eta))
    p = largest_p * np.sin(np.linspace(_STEEPEST, _FLATTEST, _RAYS))
    sine_squared = (VELOCITY * p) ** 2  # of an isotropic ray at the surface

    anelliptic_term = 1 - 2 * eta * sine_squared
    vertical_slowness = np.sqrt(1 - sine_squared / anelliptic_term) / VELOCITY
    down_x = depth * p / (vertical_slowness * anelliptic_term**2)
    down_time = p * down_x + vertical_slowness * depth

    top_cosine = np.sqrt(1 - sine_squared)
    bottom_cosine = np.sqrt(1 - (bottom_velocity * p) ** 2)
    up_x = (top_cosine - bottom_cosine) / (p * GRADIENT)
    growth = bottom_velocity * (1 + top_cosine) / (VELOCITY * (1 + bottom_cosine))
    up_time = np.log(growth) / GRADIENT

    distance = np.abs(offsets)
    reached = down_x + up_x
    if distance.max() > reached[-1]:
        raise ValueError(f"no ray reflected at {depth:g} m reaches beyond {reached[-1]:.0f} m")
    angle = (np.arctan2(down_x, depth) + np.arcsin(bottom_velocity * p)) / 2
    times = np.interp(distance, reached, down_time + up_time)
    sines = np.interp(distance, reached, np.sin(angle))
    return times, sines


def vti_gather(
    offsets: Array,
    samples: int = 1000,
    dt: float = 0.004,
    frequency: float = 20.0,
    eta: float = 0.5,
) -> Gather:
    """Return a gather of the four reflections in the VTI rock of Liu, Zhang and Liu (2017).

    Their amplitudes go with the sine of the reflection angle.

    Parameters
    ----------
    offsets : (trace,)
        Signed, m.
    samples, dt
        The time axis, which starts at zero; `dt` in s.
    frequency
        Peak frequency of the Ricker wavelet, Hz.
    eta
        The anellipticity of the rock through which the rays go down.
    """
    arrivals = np.empty((len(DEPTHS), len(offsets)))
    sines = np.empty_like(arrivals)
    for reflector, depth in enumerate(DEPTHS):
        arrivals[reflector], sines[reflector] = trace_rays(offsets, depth, eta)
    # The square of the time stands for spreading and absorption.
    amplitudes = np.array(REFLECTIVITIES)[:, None] * sines / arrivals**2
    data = draw_events(arrivals, amplitudes, dt * np.arange(samples), frequency)
    return Gather(data, dt, offsets)

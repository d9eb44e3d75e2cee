"""Gathers of events whose arrival times are known exactly."""

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.wavelets import ricker


def draw_events(arrivals: Array, amplitudes: ArrayLike, times: Array, frequency: float) -> Array:
    """Draw Ricker wavelets of peak `frequency` (Hz) at `arrivals` (event, trace), s.

    `amplitudes` is a number, one for each event, or (event, trace).
    Returns their sum (trace, time), sampled at `times` (s).
    """
    heights = np.asarray(amplitudes, dtype=float)
    if heights.ndim == 1:
        heights = heights[:, None]
    heights = np.broadcast_to(heights, arrivals.shape)
    data = np.zeros((arrivals.shape[1], len(times)), dtype=np.float32)
    for arrival, height in zip(arrivals, heights, strict=True):
        data += height[:, None] * ricker(times - arrival[:, None], frequency)
    return data


def plane_waves(
    x: Array,
    slownesses: ArrayLike,
    intercepts: ArrayLike,
    amplitudes: ArrayLike = 1.0,
    *,
    samples: int = 256,
    dt: float = 0.004,
    frequency: float = 20.0,
) -> Gather:
    """Return a gather of the linear events t = intercept + slowness·x, with all traces live.

    Parameters
    ----------
    x : (trace,)
        Positions along a section, m.
    slownesses, intercepts : (event,)
        In s/m and in s.
    amplitudes
        A number, one for each event, or (event, trace).
    samples, dt
        The time axis, which starts at zero; `dt` in s.
    frequency
        Peak frequency of the Ricker wavelet, Hz.
    """
    arrivals = np.reshape(intercepts, (-1, 1)) + np.reshape(slownesses, (-1, 1)) * x
    data = draw_events(arrivals, amplitudes, dt * np.arange(samples), frequency)
    return Gather(data, dt, x, live=np.ones(len(x), dtype=bool), x_is_offset=False)

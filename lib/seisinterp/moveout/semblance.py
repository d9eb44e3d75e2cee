"""Coherence of the live traces along trial moveout curves."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.threads import thread_count, thread_map


def semblance(
    gather: Gather,
    velocities: ArrayLike,
    heterogeneities: ArrayLike | None = None,
    window: float = 0.04,
) -> Array:
    """The share of the energy that stacks, from 0 to 1, at each of the gather's times.

    Returns (velocity, time) for hyperbolas, or (heterogeneity, velocity, time) for shifted ones.
    `window` is in s. Missing traces count neither in the stack nor in the fold.
    """
    trials = 1.0 if heterogeneities is None else heterogeneities
    power, energy = stack_power(gather, gather.times, velocities, trials)
    width = 2 * round(window / gather.dt / 2) + 1
    power, energy = uniform_filter1d(power, width), uniform_filter1d(energy, width)
    # The floor keeps the silence between noise-free events from looking coherent.
    spectrum = np.clip(power / (energy + np.float32(1e-4 * energy.max() + 1e-30)), 0, 1)
    return spectrum[0] if heterogeneities is None else spectrum


def stack_power(
    gather: Gather, t0: Array, velocities: ArrayLike, heterogeneities: ArrayLike
) -> tuple[Array, Array]:
    """The squared mean and the mean square along each curve, each (heterogeneity, velocity, t0).

    Amplitudes are relative to the gather's peak.
    """
    trials = [
        np.array(values, dtype=np.float32, ndmin=1) for values in (velocities, heterogeneities)
    ]
    if not all(values.ndim == 1 and values.size and np.all(values > 0) for values in trials):
        raise ValueError("trial velocities and heterogeneities must be lists of positive numbers")
    if not gather.live.any():
        raise ValueError("the gather has no live traces to scan")
    traces = np.pad(gather.data[gather.live], ((0, 0), (1, 2)))
    traces /= np.abs(traces).max() or 1
    traces[np.abs(traces) < 1e-9] = 0  # their squares would be denormal
    offsets = (gather.x[gather.live] / gather.dt).astype(np.float32)
    start = np.float32(gather.t0 / gather.dt - 1)
    # Each sample with its step to the next, so that linear interpolation needs one look-up.
    pairs = np.stack([traces[:, :-1], np.diff(traces)], axis=-1).view(np.uint64)[..., 0]
    times = (t0 / gather.dt).astype(np.float32)
    parts = np.array_split(trials[0], thread_count())
    sums = thread_map(lambda part: _scan(pairs, offsets, times, start, part, trials[1]), parts)
    stack, squares = (np.concatenate(own, axis=1) for own in zip(*sums, strict=True))
    return (stack / len(traces)) ** 2, squares / len(traces)


@kernel(fast_math=True)
def _scan(
    pairs: Array,
    offsets: Array,
    t0: Array,
    start: np.float32,
    velocities: Array,
    heterogeneities: Array,
) -> tuple[Array, Array]:
    """Sums, and sums of squares, along equation 4 in units of samples."""
    sums = np.zeros((len(heterogeneities), len(velocities), len(t0)), dtype=np.float32)
    energy = np.zeros_like(sums)
    last, zero, one = np.float32(pairs.shape[1] - 1), np.float32(0), np.float32(1)
    below, fraction = np.empty(len(t0), dtype=np.uint32), np.empty_like(t0)
    fetched = np.empty(len(t0), dtype=np.uint64)
    samples = fetched.view(np.float32)
    for row, heterogeneity in enumerate(heterogeneities):
        inverse = one / heterogeneity
        for number in range(len(pairs)):
            trace = pairs[number]
            for column, velocity in enumerate(velocities):
                stack, squares = sums[row, column], energy[row, column]
                term = heterogeneity * (offsets[number] / velocity) ** 2
                # Three loops, so that all but the bare look-up vectorise.
                for time in range(len(t0)):
                    root = np.sqrt(t0[time] * t0[time] + term)
                    place = min(max(t0[time] + (root - t0[time]) * inverse - start, zero), last)
                    below[time] = np.int32(place)
                    fraction[time] = place - np.float32(np.int32(place))
                for time in range(len(t0)):
                    fetched[time] = trace[below[time]]
                for time in range(len(t0)):
                    value = samples[2 * time] + fraction[time] * samples[2 * time + 1]
                    stack[time] += value
                    squares[time] += value * value
    return sums, energy

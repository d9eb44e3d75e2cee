"""Coherence of the live traces along trial moveout curves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.threads import thread_count, thread_map

_ENERGY_FLOOR = 1e-4  # of the most; the silence between noise-free events must not look coherent
_TINY_ENERGY = 1e-30  # at unit peak; it keeps the ratio finite on traces that are all zero
_DENORMAL = 1e-9  # of the peak; the squares of smaller samples could be denormal, and so slow


class _Scratch(NamedTuple):
    """What the scan works out for one trace along one curve, at each zero-offset time."""

    below: Array  # the sample before the curve
    fraction: Array  # of the way to the next sample
    fetched: Array  # that sample and its step, in one number
    unpacked: Array  # the same memory, as the sample and the step in turn


def semblance(
    gather: Gather,
    velocities: ArrayLike,
    heterogeneities: ArrayLike | None = None,
    window: float = 0.04,
) -> Array:
    """The semblance of Neidell and Taner (1971): the share of the energy that stacks, 0 to 1.

    Returns (velocity, time) for hyperbolas, or (heterogeneity, velocity, time) for shifted ones,
    at the gather's times. The `velocities` are in m/s, and `window` is in s. Missing traces count
    neither in the stack nor in the fold.
    """
    if heterogeneities is None:
        return semblance(gather, velocities, 1.0, window)[0]
    power, energy = stack_power(gather, gather.times, velocities, heterogeneities)
    width = 2 * round(window / gather.dt / 2) + 1  # odd, so that the window is centred
    power = uniform_filter1d(power, width)
    energy = uniform_filter1d(energy, width)
    floor = np.float32(_ENERGY_FLOOR * energy.max() + _TINY_ENERGY)
    return np.clip(power / (energy + floor), 0, 1)


def stack_power(
    gather: Gather, t0: Array, velocities: ArrayLike, heterogeneities: ArrayLike
) -> tuple[Array, Array]:
    """Return the squared mean and the mean square of the live traces along each trial curve.

    Both are (heterogeneity, velocity, t0). Amplitudes are relative to the gather's peak.
    """
    trial_velocities = _checked_trials(velocities)
    trial_heterogeneities = _checked_trials(heterogeneities)
    if not gather.live.any():
        raise ValueError("the gather has no live traces to scan")

    pairs = _samples_with_steps(gather.data[gather.live])
    # Time is counted in samples, and the pairs begin one before the record.
    offsets = (gather.x[gather.live] / gather.dt).astype(np.float32)
    times = (t0 / gather.dt).astype(np.float32)
    start = np.float32(gather.t0 / gather.dt - 1)

    def scan_part(some_velocities: Array) -> tuple[Array, Array]:
        shape = len(trial_heterogeneities), len(some_velocities), len(times)
        sums = np.zeros(shape, dtype=np.float32)
        squares = np.zeros_like(sums)
        fetched = np.empty(len(times), dtype=np.uint64)
        scratch = _Scratch(
            np.empty(len(times), dtype=np.uint32),
            np.empty_like(times),
            fetched,
            fetched.view(np.float32),
        )
        trials = some_velocities, trial_heterogeneities
        _scan(pairs, offsets, times, start, *trials, sums, squares, scratch)
        return sums, squares

    parts = list(thread_map(scan_part, np.array_split(trial_velocities, thread_count())))
    sums = np.concatenate([part_sums for part_sums, _ in parts], axis=1)
    squares = np.concatenate([part_squares for _, part_squares in parts], axis=1)
    fold = len(pairs)
    return (sums / fold) ** 2, squares / fold


def _checked_trials(given: ArrayLike) -> Array:
    trials = np.array(given, dtype=np.float32, ndmin=1)
    if trials.ndim != 1 or not trials.size or not np.all(trials > 0):
        raise ValueError("trial velocities and heterogeneities must be lists of positive numbers")
    return trials


def _samples_with_steps(data: Array) -> Array:
    """Each sample of `data` (trace, time) at unit peak, and its step to the next, in one uint64.

    Linear interpolation then needs one look-up. A zero is added at each end of the traces.
    """
    traces = np.pad(data, ((0, 0), (1, 2)))
    traces /= np.abs(traces).max() or 1
    traces[np.abs(traces) < _DENORMAL] = 0
    return np.stack([traces[:, :-1], np.diff(traces)], axis=-1).view(np.uint64)[..., 0]


@kernel(fast_math=True)
def _scan(
    pairs: Array,
    offsets: Array,
    t0: Array,
    start: np.float32,
    velocities: Array,
    heterogeneities: Array,
    sums: Array,
    squares: Array,
    scratch: _Scratch,
) -> None:
    """Add to `sums` and `squares` along equation 4 of the seislet paper, in units of samples."""
    # Plain numbers would turn the arithmetic into double precision.
    zero = np.float32(0)
    one = np.float32(1)
    last = np.float32(pairs.shape[1] - 1)

    below, fraction, fetched, unpacked = scratch
    for row, heterogeneity in enumerate(heterogeneities):
        inverse = one / heterogeneity
        for number in range(len(pairs)):
            trace = pairs[number]
            for column, velocity in enumerate(velocities):
                curve_sums = sums[row, column]
                curve_squares = squares[row, column]
                offset_term = heterogeneity * (offsets[number] / velocity) ** 2
                # Three loops, so that all but the bare look-up vectorise.
                for time in range(len(t0)):
                    root = np.sqrt(t0[time] * t0[time] + offset_term)
                    place = min(max(t0[time] + (root - t0[time]) * inverse - start, zero), last)
                    below[time] = np.int32(place)
                    fraction[time] = place - np.float32(np.int32(place))
                for time in range(len(t0)):
                    fetched[time] = trace[below[time]]
                for time in range(len(t0)):
                    value = unpacked[2 * time] + fraction[time] * unpacked[2 * time + 1]
                    curve_sums[time] += value
                    curve_squares[time] += value * value

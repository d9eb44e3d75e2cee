"""Automatic velocity analysis: the best smooth path through a scan.

`semblance.py` makes the scan, and `best_path.py` finds the path.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.moveout.best_path import VelocityPath, best_path
from seisinterp.moveout.delays import Delays, balanced
from seisinterp.moveout.picks import Picks, zero_offset_times
from seisinterp.moveout.semblance import stack_power
from seisinterp.sampling import period_in_samples

Velocity = Picks | ArrayLike | None

# The usual scan, m/s. Only its ratios matter: it is scaled to data whose events lie elsewhere.
SLOWEST = 1200.0
TYPICAL = 2000.0
FASTEST = 7000.0
_WELL_COVERED = 0.8  # of the correlation along the best hyperbolas; with less, the scan is scaled
# The scan is scaled in steps of this factor. Picks move with the trials, so a record must get the
# same trials when its samples change a little, as they do at another sample interval.
_SCALING_STEP = 2**0.5
HETEROGENEITIES = (1.0, 1.4, 1.8)  # trials of S; each costs a whole scan

# A finer scan takes longer, and a coarser one can step over an event.
_TIMES_A_PERIOD = 4
_TRIALS_A_PERIOD = 1.5  # velocities, for each period by which they move the farthest trace
_FEWEST_TRIALS = 60
_MOST_TRIALS = 400

# The score is divided by the root of its level, so that late and weak events count too.
_LEVEL_WIDTH = 2  # periods, as a Gaussian's width; the level must not follow a single wavelet
_LEVEL_FLOOR = 0.01  # of the mean level; it keeps silence from being raised without end

# S trades off against velocity, and a free S makes slopes rough; it must earn its place.
_HETEROGENEITY_GAIN = 1.5  # times the score of the best path through plain hyperbolas

# The smoothing of the picks. Wider fits give smoother slopes, and narrower ones follow each event.
_NARROW_FIT = 2  # periods, as a Gaussian's width
_BROAD_FIT = 20  # periods; it carries the picks of strong events through the silence between them
_BROAD_WEIGHT = 0.01  # of the narrow fit's; so it counts only in that silence
_TREND_DAMPING = 0.5  # squared periods; a single event must not set a trend
_LONGEST_TREND = 3  # periods from the events; further on, the picks stay constant
_STRENGTH_WIDTH = 0.5  # periods, as a Gaussian's width: all of a wavelet shares its strength
_LEAST_STRENGTH = 1e-6  # of the greatest; weights must lie above zero


def pick(
    gather: Gather, velocities: ArrayLike | None = None, heterogeneities: ArrayLike | None = None
) -> Picks:
    """Pick velocity and heterogeneity S on the live traces.

    The default trials run from 1200 to 7000 m/s, as finely as the offsets and the wavelet need. If
    the delays between the traces show slower or faster events, as on near-surface data and radar,
    that range is scaled to them. S runs from 1 to 1.8, and is used only if it fits far better than
    plain hyperbolas. The picks follow the strongest events, primary or not: they serve
    interpolation, not imaging.

    Returns
    -------
    Picks
        One for every quarter of a period, or so, of zero-offset time.
    """
    if not gather.live.any():
        raise ValueError("the gather has no live traces to pick velocities on")
    if velocities is not None:
        return scan(gather, velocities, heterogeneities)
    ratio = _speed_ratio(gather)
    if ratio == 1:
        return scan(gather, None, heterogeneities)
    # Scaling the offsets brings the events into the usual scan.
    nominal = Gather(gather.data, gather.dt, gather.x / ratio, gather.t0, gather.live)
    return scan(nominal, None, heterogeneities).faster(ratio)


def scan(gather: Gather, velocities: ArrayLike | None, heterogeneities: ArrayLike | None) -> Picks:
    """Return what `pick` does, for a gather whose events are known to lie within the trials."""
    period = period_in_samples(gather.data[gather.live])
    if velocities is None:
        trial_velocities = _trial_velocities(gather, period)
    else:
        trial_velocities = np.unique(velocities)
    trial_heterogeneities = np.unique(
        HETEROGENEITIES if heterogeneities is None else heterogeneities
    )
    stride = max(1, int(period / _TIMES_A_PERIOD))
    t0 = zero_offset_times(gather)[::stride]
    cycle = period / stride  # the period, in steps of `t0`

    score = _coherence(balanced(gather, period), t0, trial_velocities, trial_heterogeneities, cycle)
    path = best_path(score, trial_velocities, trial_heterogeneities)
    if heterogeneities is None:
        plain = best_path(score[:, :1].copy(), trial_velocities, trial_heterogeneities[:1])
        if path.scores.sum() < _HETEROGENEITY_GAIN * plain.scores.sum():
            path = plain
    return _smooth_picks(t0, path, cycle)


def as_picks(gather: Gather, velocity: Velocity) -> Picks:
    """Return the picks that a method's `velocity` option stands for; None picks on the gather.

    It may be `Picks`, one velocity in m/s, or rows of (t₀ in s, velocity) or (t₀, velocity, S).
    """
    if velocity is None:
        return pick(gather)
    if isinstance(velocity, Picks):
        return velocity
    try:
        table = np.array(velocity, dtype=float)
    except (TypeError, ValueError):
        table = np.empty(0)  # refused below, with the same advice
    if table.ndim == 0:
        return Picks(0, table)
    if table.ndim != 2 or table.shape[1] not in (2, 3):
        raise ValueError(
            "velocity must be one number in m/s, Picks(times, velocities), or a table whose rows "
            "are (t0, velocity) or (t0, velocity, S); transpose a table that has them as columns"
        )
    return Picks(*table.T)


def _speed_ratio(gather: Gather) -> float:
    """How many times faster the gather's events are than the usual scan suits; as a rule, one."""
    live = np.flatnonzero(gather.live)
    live = live[np.argsort(gather.x[live], kind="stable")]
    width = np.ptp(gather.x[live])
    if not (width and gather.data[live].any()):
        return 1.0
    traces = Gather(gather.data[live], gather.dt, gather.x[live], gather.t0)
    period = period_in_samples(traces.data)
    delays = Delays(traces, period)
    scores = delays.scores(apex=-traces.x[0] / width, start=traces.t0 / traces.dt)

    velocities = width / (delays.slownesses * traces.dt)
    is_usual = (velocities >= SLOWEST) & (velocities <= FASTEST)
    best_usual = scores[:, is_usual].max(axis=1, initial=0).sum()
    best_of_all = scores.max(axis=1).sum()
    if is_usual.any() and best_usual >= _WELL_COVERED * best_of_all:
        return 1.0
    periods_across = delays.typical_slowness(scores) / period
    rounded = _SCALING_STEP ** round(np.log(periods_across) / np.log(_SCALING_STEP))
    typical_velocity = width / (rounded * period * traces.dt)
    return float(typical_velocity / TYPICAL)


def _trial_velocities(gather: Gather, period: float) -> Array:
    """Velocities even in slowness, so that each step moves the far trace by about the same time."""
    farthest = np.abs(gather.x[gather.live]).max()
    periods_moved = farthest * (1 / SLOWEST - 1 / FASTEST) / (period * gather.dt)
    count = int(np.clip(_TRIALS_A_PERIOD * periods_moved, _FEWEST_TRIALS, _MOST_TRIALS))
    return 1 / np.linspace(1 / SLOWEST, 1 / FASTEST, count)


def _coherence(
    gather: Gather, t0: Array, velocities: Array, heterogeneities: Array, cycle: float
) -> Array:
    """The correlation between different traces along each curve; (t0, S, velocity).

    Unlike semblance it prefers strong events to faint ones, if only by a square root. `cycle` is
    the dominant period, in steps of `t0`.
    """
    power, energy = stack_power(gather, t0, velocities, heterogeneities)
    between_traces = power - energy / int(gather.live.sum())
    score = uniform_filter1d(between_traces, 2 * int(cycle / 2) + 1)

    def best_at_each_time() -> Array:
        return np.maximum(score.max(axis=(0, 1)), 0)

    level = gaussian_filter1d(best_at_each_time(), _LEVEL_WIDTH * cycle)
    floor = (_LEVEL_FLOOR * level.mean()) or 1
    score /= np.sqrt(level + floor)
    # Following a typical event for one period now earns 1, as the costs of a path assume.
    score /= (cycle * best_at_each_time().mean()) or 1
    return np.ascontiguousarray(score.transpose(2, 0, 1))


def _smooth_picks(t0: Array, path: VelocityPath, cycle: float) -> Picks:
    """Picks along the `path`, smoothed so that its strong events decide."""
    scores = np.maximum(path.scores, 0).astype(float)
    strength = (scores / (scores.max() or 1) + _LEAST_STRENGTH) ** 2
    slowness = _smoothed(1 / path.velocity, strength, cycle)
    heterogeneity = _smoothed(path.heterogeneity, strength, cycle)
    smooth_strength = gaussian_filter1d(strength, _STRENGTH_WIDTH * cycle) + _LEAST_STRENGTH
    return Picks(t0, 1 / slowness, heterogeneity, smooth_strength)


def _smoothed(values: Array, weights: Array, cycle: float) -> Array:
    """Weighted straight-line fits around each time; a mean would flatten the trend at the ends."""

    def local_sum(terms: Array) -> Array:
        narrow = gaussian_filter1d(terms, _NARROW_FIT * cycle, mode="constant")
        broad = gaussian_filter1d(terms, _BROAD_FIT * cycle, mode="constant")
        return narrow + _BROAD_WEIGHT * broad

    total_weight = local_sum(weights)

    def local_mean(terms: Array) -> Array:
        return local_sum(weights * terms) / total_weight

    time = np.arange(len(values)) / cycle
    centre = local_mean(time)
    level = local_mean(values)
    covariance = local_mean(time * values) - centre * level
    variance = local_mean(time**2) - centre**2
    trend = covariance / (variance + _TREND_DAMPING)
    fitted = level + trend * np.clip(time - centre, -_LONGEST_TREND, _LONGEST_TREND)
    return np.clip(fitted, values.min(), values.max())

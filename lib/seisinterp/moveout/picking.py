"""Automatic velocity analysis: the best smooth path through a scan."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel
from seisinterp.moveout.delays import Delays, balanced
from seisinterp.moveout.picks import Picks, zero_offset_times
from seisinterp.moveout.semblance import stack_power
from seisinterp.sampling import period_in_samples

Velocity = Picks | ArrayLike | None

# The usual scan, m/s. Only its ratios matter: it is scaled to data whose events lie elsewhere.
SLOWEST = 1200.0
TYPICAL = 2000.0
FASTEST = 7000.0
_WELL_COVERED = 0.8  # of the correlation along the best hyperbolas of any velocity
HETEROGENEITIES = (1.0, 1.4, 1.8)

# What the path pays for a change; following a typical event for one period earns 1.
_VELOCITY_COST = 5.0  # for each unit of log velocity
_INVERSION_COST = 15.0  # times that if velocity falls with time, as it does on multiples
_HETEROGENEITY_COST = 0.5
# S trades off against velocity, and a free S makes slopes rough; it must earn its place.
_HETEROGENEITY_GAIN = 1.5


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
    if velocities is not None or (ratio := _speed_ratio(gather)) == 1:
        return scan(gather, velocities, heterogeneities)
    nominal = Gather(gather.data, gather.dt, gather.x / ratio, gather.t0, gather.live)
    return scan(nominal, None, heterogeneities).faster(ratio)


def scan(gather: Gather, velocities: ArrayLike | None, heterogeneities: ArrayLike | None) -> Picks:
    """`pick`, for a gather whose events are known to lie within the trials."""
    period = period_in_samples(gather.data[gather.live])
    speeds = _trial_velocities(gather, period) if velocities is None else np.unique(velocities)
    shapes = np.unique(HETEROGENEITIES if heterogeneities is None else heterogeneities)
    stride = max(1, int(period / 4))
    t0, cycle = zero_offset_times(gather)[::stride], period / stride

    score = _coherence(balanced(gather, period), t0, speeds, shapes, cycle)
    costs = _VELOCITY_COST * np.log(speeds), _HETEROGENEITY_COST * shapes.astype(float)
    steps = np.arange(len(t0))
    rows, columns = _best_path(score, *costs)
    if heterogeneities is None:
        plain = _best_path(score[:, :1].copy(), costs[0], costs[1][:1])
        shifted, hyperbolic = (score[steps, *path].sum() for path in ((rows, columns), plain))
        if shifted < _HETEROGENEITY_GAIN * hyperbolic:
            rows, columns = plain
    strength = np.maximum(score[steps, rows, columns], 0).astype(float)
    strength = (strength / (strength.max() or 1) + 1e-6) ** 2

    return Picks(
        t0,
        1 / _smoothed(1 / speeds[columns], strength, cycle),
        _smoothed(shapes[rows], strength, cycle),
        gaussian_filter1d(strength, cycle / 2) + 1e-6,
    )


def as_picks(gather: Gather, velocity: Velocity) -> Picks:
    """Read a method's `velocity` option; None picks on the gather.

    It may be `Picks`, one velocity in m/s, or rows of (t₀ in s, velocity) or (t₀, velocity, S).
    """
    if velocity is None:
        return pick(gather)
    if isinstance(velocity, Picks):
        return velocity
    try:
        table = np.array(velocity, dtype=float)
    except (TypeError, ValueError):
        table = np.empty(0)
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
    delays = Delays(traces, period_in_samples(traces.data))
    scores = delays.scores(-traces.x[0] / width, traces.t0 / traces.dt)
    velocities = width / (delays.slownesses * traces.dt)
    is_usual = (velocities >= SLOWEST) & (velocities <= FASTEST)
    within = scores[:, is_usual].max(axis=1, initial=0).sum()
    if is_usual.any() and within >= _WELL_COVERED * scores.max(axis=1).sum():
        return 1.0
    return float(width / (delays.typical_slowness(scores) * traces.dt) / TYPICAL)


def _smoothed(values: Array, weights: Array, cycle: float) -> Array:
    """Weighted straight-line fits around each time; a mean would flatten the trend at the ends."""

    def mean(terms: Array) -> Array:
        # The broad part carries the picks of strong events through the silence between them.
        pair = np.array([weights * terms, weights])
        narrow, broad = (gaussian_filter1d(pair, n * cycle, mode="constant") for n in (2, 20))
        return np.divide(*(narrow + 0.01 * broad))

    time = np.arange(len(values)) / cycle
    centre, level = mean(time), mean(values)
    trend = (mean(time * values) - centre * level) / (mean(time**2) - centre**2 + 0.5)
    return np.clip(level + trend * np.clip(time - centre, -3, 3), values.min(), values.max())


def _trial_velocities(gather: Gather, period: float) -> Array:
    """Even in slowness, so that each step moves the far trace by about the same time."""
    cycles = (
        np.abs(gather.x[gather.live]).max() * (1 / SLOWEST - 1 / FASTEST) / (period * gather.dt)
    )
    return 1 / np.linspace(1 / SLOWEST, 1 / FASTEST, int(np.clip(1.5 * cycles, 60, 400)))


def _coherence(gather: Gather, t0: Array, speeds: Array, shapes: Array, cycle: float) -> Array:
    """Correlation between different traces along each curve; shape (t0, S, velocity).

    Unlike semblance it prefers strong events to faint ones, if only by a square root.
    """
    power, energy = stack_power(gather, t0, speeds, shapes)
    score = uniform_filter1d(power - energy / int(gather.live.sum()), 2 * int(cycle / 2) + 1)
    level = gaussian_filter1d(np.maximum(score.max(axis=(0, 1)), 0), 2 * cycle)
    score /= np.sqrt(level + (0.01 * level.mean() or 1))
    score /= cycle * np.maximum(score.max(axis=(0, 1)), 0).mean() or 1
    return np.ascontiguousarray(score.transpose(2, 0, 1))


@kernel()
def _best_path(score: Array, velocity_cost: Array, shape_cost: Array) -> tuple[Array, Array]:
    """The indices (S, velocity) at each time that gain most score, less the cost of changes.

    The costs are linear in the distance, so one sweep each way finds every best predecessor.
    """
    times, shapes, speeds = score.shape
    total = np.zeros(score.shape)
    best = np.zeros((shapes, speeds))
    for time in range(times):
        for row in range(shapes):
            for column in range(speeds):
                best[row, column] += score[time, row, column]
                total[time, row, column] = best[row, column]
            _sweep(best[row], velocity_cost, _INVERSION_COST)
        for column in range(speeds):
            _sweep(best[:, column], shape_cost, 1.0)

    rows, columns = np.zeros(times, dtype=np.int64), np.zeros(times, dtype=np.int64)
    for time in range(times - 1, -1, -1):
        highest = -np.inf
        for row in range(shapes):
            for column in range(speeds):
                value = total[time, row, column]
                if time < times - 1:
                    rise = velocity_cost[columns[time + 1]] - velocity_cost[column]
                    value -= max(rise, -_INVERSION_COST * rise)
                    value -= abs(shape_cost[rows[time + 1]] - shape_cost[row])
                if value > highest:
                    highest, rows[time], columns[time] = value, row, column
    return rows, columns


@kernel()
def _sweep(values: Array, cost: Array, downward: float) -> None:
    for index in range(1, len(values)):
        step = cost[index] - cost[index - 1]
        values[index] = max(values[index], values[index - 1] - step)
    for index in range(len(values) - 2, -1, -1):
        step = cost[index + 1] - cost[index]
        values[index] = max(values[index], values[index + 1] - downward * step)

"""The path through a velocity scan that gains most score, less the cost of its changes."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel

# What the path pays for a change; following a typical event for one period earns 1. Higher costs
# give smoother picks, and lower ones let them follow each event.
_VELOCITY_COST = 5.0  # for each unit of log velocity
_INVERSION_COST = 15.0  # times that if velocity falls with time, as it does on multiples
_HETEROGENEITY_COST = 0.5  # for each unit of S


class VelocityPath(NamedTuple):
    """The trial that is chosen at each zero-offset time, and its score; all are (t0,)."""

    velocity: Array
    heterogeneity: Array
    scores: Array


def best_path(score: Array, velocities: Array, heterogeneities: Array) -> VelocityPath:
    """Return the best path through `score` (t0, S, velocity), whose trials are ascending."""
    # A change from one trial to another costs the difference of these.
    velocity_cost = _VELOCITY_COST * np.log(velocities)
    heterogeneity_cost = _HETEROGENEITY_COST * heterogeneities.astype(float)
    totals = np.zeros(score.shape)
    _set_best_totals(score, velocity_cost, heterogeneity_cost, np.zeros(score.shape[1:]), totals)
    rows = np.zeros(len(score), dtype=np.int64)
    columns = np.zeros(len(score), dtype=np.int64)
    _trace_back(totals, velocity_cost, heterogeneity_cost, rows, columns)
    scores = score[np.arange(len(score)), rows, columns]
    return VelocityPath(velocities[columns], heterogeneities[rows], scores)


@kernel()
def _set_best_totals(
    score: Array, velocity_cost: Array, heterogeneity_cost: Array, best: Array, totals: Array
) -> None:
    """Set `totals` to the most that any path can have gained on reaching each entry of `score`.

    `best` (S, velocity) starts as zeros, and carries those totals from each time to the next.
    """
    times, rows, columns = score.shape
    for time in range(times):
        for row in range(rows):
            for column in range(columns):
                best[row, column] += score[time, row, column]
                totals[time, row, column] = best[row, column]
            _sweep(best[row], velocity_cost, _INVERSION_COST)
        for column in range(columns):
            _sweep(best[:, column], heterogeneity_cost, 1.0)


@inner_kernel
def _sweep(values: Array, cost: Array, downward: float) -> None:
    """Raise each of `values` to the best of the others, less the `cost` of coming from there.

    The costs are linear in the distance, so one sweep each way is enough. A step down the indices
    costs `downward` times as much as one up.
    """
    for index in range(1, len(values)):
        step = cost[index] - cost[index - 1]
        values[index] = max(values[index], values[index - 1] - step)
    for index in range(len(values) - 2, -1, -1):
        step = cost[index + 1] - cost[index]
        values[index] = max(values[index], values[index + 1] - downward * step)


@kernel()
def _trace_back(
    totals: Array,
    velocity_cost: Array,
    heterogeneity_cost: Array,
    best_rows: Array,
    best_columns: Array,
) -> None:
    """Set the indices of S and of velocity at each time, on the path to the highest last total."""
    times, rows, columns = totals.shape
    for time in range(times - 1, -1, -1):
        highest = -np.inf
        for row in range(rows):
            for column in range(columns):
                value = totals[time, row, column]
                if time < times - 1:
                    rise = velocity_cost[best_columns[time + 1]] - velocity_cost[column]
                    value -= max(rise, -_INVERSION_COST * rise)
                    value -= abs(heterogeneity_cost[best_rows[time + 1]] - heterogeneity_cost[row])
                if value > highest:
                    highest = value
                    best_rows[time] = row
                    best_columns[time] = column

"""Choose live traces to hide, so that restoring them is about as hard as filling the real gaps."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array

FEWEST_LIVE = 4  # traces: one at each end, which stays, and one for each of two folds

_FEWEST_FOLDS = 2  # each is judged by weights that were fitted to the others
_ENOUGH_HIDDEN_TRACES = 24  # over all folds; more give steadier weights, and take more runs
# Live traces to hide side by side. The steps are close enough for one to match any real gaps.
_RUN_LENGTHS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
# Runs are dealt into slots, and a fold hides one slot: every sixth trace, or every fourth longer
# run. The slots are used in this order, so that the first two lie as far apart as they can.
_SLOTS_OF_SINGLE_TRACES = (0, 3, 1, 4, 2, 5)
_SLOTS_OF_RUNS = (0, 2, 1, 3)
_LEAST_DISTANCE = 0.1  # of the mean spacing, since traces may share a position


class Withholding(NamedTuple):
    """Sets of traces to hide in turn, and how their gaps compare with the real ones."""

    folds: list[Array]  # of indices
    hardness: float  # how many times wider their gaps are
    thinning: float = 0.0  # the share of the live traces around a hidden one that is hidden too


def withhold(x: Array, live: Array) -> Withholding:
    """Runs of live traces whose distance from the remaining ones matches that of the dead traces.

    `x` ascends, and `live` is a mask like it. Runs lie far enough apart not to disturb each other,
    and no randomness is used. Among random gaps a live trace is, on average, as far from its
    neighbours as a dead one, so runs of one trace match. Under regular decimation even those are
    twice as far.
    """
    recorded = np.flatnonzero(live)
    if live.all():  # there are no real gaps to match
        return Withholding(_folds(recorded, run_length=1), hardness=1.0)
    real_isolation = _isolation(x, live, np.flatnonzero(~live))
    options = []
    for run_length in _RUN_LENGTHS:
        if run_length > 1 and len(_SLOTS_OF_RUNS) * run_length > len(recorded):
            break
        folds = _folds(recorded, run_length)
        isolation = np.mean([_isolation(x, live, fold) for fold in folds])
        options.append(Withholding(folds, float(isolation / real_isolation)))
    return min(options, key=lambda option: abs(np.log(option.hardness)))


def _folds(recorded: Array, run_length: int) -> list[Array]:
    """Two interleaved sets of runs, or more if the gather is small; the end traces stay."""
    inner = recorded[1:-1]
    slot_order = _SLOTS_OF_SINGLE_TRACES if run_length == 1 else _SLOTS_OF_RUNS
    slots = np.arange(len(inner)) // run_length % len(slot_order)
    folds: list[Array] = []
    for slot in slot_order:
        hidden_count = sum(len(fold) for fold in folds)
        if len(folds) >= _FEWEST_FOLDS and hidden_count >= _ENOUGH_HIDDEN_TRACES:
            break
        if np.any(slots == slot):
            folds.append(inner[slots == slot])
    return folds


def _isolation(x: Array, live: Array, chosen: Array) -> float:
    """How far the `chosen` traces lie from the other live ones, in the unit of `x`.

    It is the geometric mean of l·r/(l + r), for the distances l and r to the left and the right.
    """
    is_other = live.copy()
    is_other[chosen] = False
    others = np.concatenate([[-np.inf], x[is_other], [np.inf]])
    right = np.searchsorted(others, x[chosen])
    distances = np.array([x[chosen] - others[right - 1], others[right] - x[chosen]])
    least_distance = _LEAST_DISTANCE * np.ptp(x) / len(x) or 1
    closeness = np.sum(1 / np.maximum(distances, least_distance), axis=0)
    return float(np.exp(-np.mean(np.log(closeness))))

"""Choose live traces to hide, so that restoring them is about as hard as filling the real gaps."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array

FEWEST_LIVE = 4
_ENOUGH_TRACES = 24


class Withholding(NamedTuple):
    """Sets of traces to hide in turn, and how much wider their gaps are than real ones."""

    folds: list[Array]
    hardness: float
    thinning: float = 0.0  # the share of the live traces around a hidden one that is hidden too


def withhold(x: Array, live: Array) -> Withholding:
    """Runs of live traces whose distance from the remaining ones matches that of the dead traces.

    `x` ascends. Runs lie far enough apart not to disturb each other, and no randomness is used.
    Among random gaps a live trace is, on average, as far from its neighbours as a dead one, so
    runs of one trace match. Under regular decimation even those are twice as far.
    """
    recorded = np.flatnonzero(live)
    real = _reach(x, live, np.flatnonzero(~live)) if not live.all() else None
    trials = []
    for run in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32):
        if run > 1 and (real is None or 4 * run > len(recorded)):
            break
        folds = _folds(recorded, run)
        reach = np.mean([_reach(x, live, fold) for fold in folds])
        trials.append(Withholding(folds, float(reach / (real or reach))))
    return min(trials, key=lambda trial: abs(np.log(trial.hardness)))


def _folds(recorded: Array, run: int) -> list[Array]:
    """Two interleaved sets of runs, or more if the gather is small; the end traces stay."""
    inner, slots = recorded[1:-1], 6 if run == 1 else 4
    slot = np.arange(len(inner)) // run % slots
    folds: list[Array] = []
    for which in (0, 3, 1, 4, 2, 5) if run == 1 else (0, 2, 1, 3):
        if np.any(slot == which) and (len(folds) < 2 or sum(map(len, folds)) < _ENOUGH_TRACES):
            folds.append(inner[slot == which])
    return folds


def _reach(x: Array, live: Array, traces: Array) -> float:
    """The geometric mean of l·r/(l + r), for distances l and r to the other live traces."""
    others = live.copy()
    others[traces] = False
    known = np.concatenate([[-np.inf], x[others], [np.inf]])
    right = np.searchsorted(known, x[traces])
    distances = np.array([x[traces] - known[right - 1], known[right] - x[traces]])
    least = 0.1 * np.ptp(x) / len(x) or 1  # traces may share a position
    return float(np.exp(-np.mean(np.log(np.sum(1 / np.maximum(distances, least), axis=0)))))

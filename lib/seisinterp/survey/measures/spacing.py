"""Find the spacing of the grid on which traces were recorded."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.measures.counters import FEWEST_FOR_A_PATTERN

# All four are in spacings.
ON_NODE = 0.25  # so far a surveyor's error may move a trace from its node
SAME_BIN = 0.4  # places closer than this are one, since half a step may be meant
GAP = 1.5  # a longer step is nearer to two than to one
PLAINLY_MORE = 1.3  # than one step, or than the unit of rounding

MOST_NODES_STUDIED = 2000  # the cost of a fit grows with their square

_TRIAL_SPACINGS = 1000  # they then lie under 0.3% apart
_FINEST_TRIAL = 10  # times finer than the median step: nine traces in ten would be lost
_ALWAYS_TRIED = 4.2  # times finer than the median step, even if no step is that short
_SHORT_STEPS = 0.15  # the share of steps that a finer grid must explain; strays are fewer
_SHORTER_STILL = 0.85  # of those steps' length, to allow for jitter
# The fit is the mean cosine of the steps' phases on a trial grid.
_USUAL_FIT = 0.15
_FIT_IF_SPARSE = 0.5  # where most nodes would be empty
_FIT_ALWAYS_ENOUGH = 0.6
_PERFECT_FIT = 0.98  # with which a spacing is believed although no step is that short
_NEARLY_BEST = 0.7  # of the best fit; every whole part of the true spacing fits about as well
_STRAY_MISFIT = 0.15  # spacings from a whole number of steps
_UNSTRAYED = 0.85  # the share of steps within that, above which the others are strays
_ROUNDED_SCATTER = 1.15  # units; rounding scatters positions over one, and the fit adds a little


def infer_spacing(gathers: list[Array], unit: float = 0.0) -> float | None:
    """The spacing of the positions in `gathers`; None if no two of them differ.

    It is the largest distance of which the steps between neighbours are nearly whole multiples,
    so it survives rounding, jitter, strays and the loss of most traces. Where there is no such
    distance the positions are irregular, and it is the median step. `unit` is that to which
    they are rounded.
    """
    spacing = _common_step(gathers)
    if spacing and spacing < PLAINLY_MORE * unit:  # any rounded positions lie on that grid
        largest = np.unique(max(gathers, key=len))
        return _step_before_rounding(largest, unit) or spacing
    return spacing


def median_step(gathers: list[Array]) -> float | None:
    """The median distance between neighbours; None if no two positions differ."""
    steps = sorted_steps(gathers)
    return _lower_median(steps) if steps.size else None


def sorted_steps(gathers: list[Array]) -> Array:
    """The distances between neighbouring positions in all `gathers`, ascending."""
    steps = [np.diff(np.unique(x)) for x in gathers]
    return np.sort(np.concatenate([np.zeros(0), *steps]))


def misfit(multiples: Array) -> Array:
    """How far each of `multiples` lies from a whole number."""
    return np.abs(multiples - np.rint(multiples))


def _lower_median(steps: Array) -> float:
    """Of two ascending `steps`, this is the one that no wild header made."""
    return float(steps[(len(steps) - 1) // 2])


def _common_step(gathers: list[Array]) -> float | None:
    steps = sorted_steps(gathers)
    if not steps.size:
        return None
    stride = -(-len(steps) // MOST_NODES_STUDIED)
    steps = steps[::stride]
    spacing = _best_trial(steps)
    if spacing is None:
        return _lower_median(steps)

    multiples = steps / spacing
    is_usable = (np.rint(multiples) > 0) & (multiples < _FINEST_TRIAL + 1)
    is_whole = misfit(multiples) < _STRAY_MISFIT
    if np.mean(is_whole[is_usable]) > _UNSTRAYED:
        is_usable &= is_whole  # a few strays must not bias it
    return float(steps[is_usable].sum() / np.rint(multiples[is_usable]).sum())


def _best_trial(steps: Array) -> float | None:
    """The largest trial spacing that fits the ascending `steps` about as well as any."""
    median = _lower_median(steps)
    # Irregular positions fit some very fine grid too; believe in one only if it is often seen.
    short = _SHORTER_STILL * np.quantile(steps, _SHORT_STEPS)
    finest = np.clip(short, median / _FINEST_TRIAL, median / _ALWAYS_TRIED)
    trials = np.geomspace(finest, PLAINLY_MORE * median, _TRIAL_SPACINGS)
    multiples = steps / trials[:, None]
    fit = np.mean(np.cos(2 * np.pi * multiples), axis=1)

    is_seen = (np.abs(multiples - 1) < ON_NODE).any(axis=1)
    if len(steps) > FEWEST_FOR_A_PATTERN / 2:
        is_seen |= fit > _PERFECT_FIT
    is_peak = np.pad((fit[1:-1] >= fit[:-2]) & (fit[1:-1] >= fit[2:]), 1)
    by_chance = 2 / np.sqrt(len(steps))
    needed = np.where(GAP * trials < median, _FIT_IF_SPARSE, _USUAL_FIT)
    least = np.clip(by_chance, needed, _FIT_ALWAYS_ENOUGH)
    peaks = np.flatnonzero(is_peak & is_seen & (fit > least))
    if not peaks.size:
        return None
    good = peaks[fit[peaks] >= _NEARLY_BEST * fit[peaks].max()]
    return float(trials[good[-1]])


def _step_before_rounding(x: Array, unit: float) -> float | None:
    """The largest spacing of a grid that rounds to `x`, if that is clearly more than the `unit`."""
    if not FEWEST_FOR_A_PATTERN + 1 < len(x) <= MOST_NODES_STUDIED:
        return None
    shortest = np.diff(x).min()
    if shortest > _FINEST_TRIAL * unit:
        return None
    span = x[-1] - x[0]
    fewest = max(len(x) - 1, int(span / (shortest + unit)))
    most = min(int(span / (PLAINLY_MORE * unit)), fewest + MOST_NODES_STUDIED)
    for count in range(fewest, most + 1):
        nodes = np.rint((x - x[0]) * count / span)
        if np.all(np.diff(nodes) > 0):
            spacing, start = np.polyfit(nodes, x, 1)
            if np.ptp(x - start - spacing * nodes) < _ROUNDED_SCATTER * unit:
                return float(spacing)
    return None

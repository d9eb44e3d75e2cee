"""Find the grid on which traces were recorded, and the places on it that are empty."""

import numpy as np
from numpy.polynomial import Polynomial

from seisinterp.gather import Array

_MOST_STEPS_STUDIED = 2000


def infer_spacing(gathers: list[Array], unit: float = 0.0) -> float | None:
    """The spacing of the positions in `gathers`; None if no two of them differ.

    It is the largest distance of which the steps between neighbours are nearly whole multiples,
    so it survives rounding, jitter, strays and the loss of most traces. Where there is no such
    distance the positions are irregular, and it is the median step. `unit` is that to which
    they are rounded.
    """
    spacing = _common_step(gathers)
    if spacing and spacing < 1.3 * unit:  # any rounded positions lie on that grid
        return _step_before_rounding(np.unique(max(gathers, key=len)), unit) or spacing
    return spacing


def median_step(gathers: list[Array]) -> float | None:
    """The median distance between neighbours; None if no two positions differ."""
    steps = _steps(gathers)
    return float(steps[(len(steps) - 1) // 2]) if steps.size else None


def is_clean(gathers: list[Array], spacing: float, unit: float = 0.0, strict: bool = False) -> bool:
    """Whether the positions lie on a grid of that `spacing`, beyond what chance would give.

    Each may be off its node by a third of a bin, or if `strict` by a fifth.
    """
    multiples = _steps(gathers) / spacing
    if not multiples.size or np.mean(np.rint(multiples) == 1) < 0.15:
        return False
    if np.mean(_is_whole(multiples, unit / spacing)) >= (0.85 if len(multiples) > 6 else 1):
        return True
    fits = [
        _fit_nodes(np.unique(x), spacing, 0.2 if strict else 0.35) for x in gathers if len(x) > 7
    ]
    return sum(fit is not None for fit in fits) > 0.7 * len(fits)


def empty_places(x: Array, spacing: float, unit: float = 0.0) -> Array:
    """The nodes of a clean grid, between the ascending positions `x`, that no trace is near."""
    x = np.unique(x)
    multiples = np.diff(x) / spacing
    if not np.any(multiples > 1.3):
        return np.zeros(0)
    is_whole = _is_whole(multiples, 0)
    if np.mean(is_whole) < 0.85 and (fit := _fit_nodes(x, spacing, 0.35 + unit / spacing / 2)):
        taken, line = fit
        return line(np.setdiff1d(np.arange(taken[0], taken[-1]), taken))
    # Gap by gap, so that a grid that drifts, or jumps at the source, is followed.
    is_near = np.abs(multiples - np.rint(multiples)) < 0.25 + unit / spacing
    return subdivide(x, np.where(is_near, np.rint(multiples), 1).astype(int))


def places_with_room(x: Array, spacing: float) -> Array:
    """The places that cut each gap in `x` into steps as near to `spacing` as can be."""
    x = np.unique(x)
    return subdivide(x, np.rint(np.diff(x) / spacing).astype(int))


def places_beyond(x: Array, spacing: float, below: int, above: int) -> Array:
    """So many nodes before and after the ascending positions `x`."""
    return np.append(
        x[0] - spacing * np.arange(below, 0, -1), x[-1] + spacing * np.arange(1, above + 1)
    )


def _steps(gathers: list[Array]) -> Array:
    return np.sort(np.concatenate([np.zeros(0), *(np.diff(np.unique(x)) for x in gathers)]))


def _is_whole(multiples: Array, rounding: float) -> Array:
    return np.abs(multiples - np.rint(multiples)) < 0.06 + min(rounding, 0.2)


def _common_step(gathers: list[Array]) -> float | None:
    steps = _steps(gathers)
    if not steps.size:
        return None
    steps = steps[:: -(-len(steps) // _MOST_STEPS_STUDIED)]
    median = float(steps[(len(steps) - 1) // 2])  # of two, the one that is no wild header
    # Irregular positions fit some very fine grid too; believe in one only if it is often seen.
    finest = np.clip(0.9 * np.quantile(steps, 0.15), median / 10, median / 4.2)
    trials = np.geomspace(finest, 1.3 * median, 1000)
    multiples = steps / trials[:, None]
    fit = np.mean(np.cos(2 * np.pi * multiples), axis=1)
    is_seen = (np.abs(multiples - 1) < 0.25).any(axis=1) | ((fit > 0.98) & (len(steps) > 3))
    is_peak = np.pad((fit[1:-1] >= fit[:-2]) & (fit[1:-1] >= fit[2:]), 1)
    # The fit must be beyond chance, and plain to see if it says that most traces are lost.
    least = np.clip(2 / np.sqrt(len(steps)), np.where(trials < 0.6 * median, 0.5, 0.15), 0.6)
    peaks = np.flatnonzero(is_peak & is_seen & (fit > least))
    if not peaks.size:
        return median
    spacing = trials[peaks[fit[peaks] >= 0.8 * fit[peaks].max()][-1]]
    counts = np.rint(steps / spacing)
    usable = (counts > 0) & (counts <= 10)
    if np.mean(np.abs(steps / spacing - counts)[usable] < 0.15) > 0.8:
        usable &= np.abs(steps / spacing - counts) < 0.15  # a few strays must not bias it
    return float(steps[usable].sum() / counts[usable].sum())


def nodes_within(distance: Array, spacing: float) -> Array:
    """How many more nodes fit into `distance`, allowing for jitter but not for half a bin."""
    return np.floor(distance / spacing + 0.4).astype(int)


def places_between(x: Array, spacing: float, factor: int) -> Array:
    """`factor` − 1 places between all neighbours in `x`, except those that share a bin."""
    x = np.unique(x)
    return subdivide(x, np.where(np.diff(x) > 0.45 * spacing, factor, 1))


def subdivide(x: Array, parts: Array) -> Array:
    """The points that cut each step of `x` into so many equal `parts`."""
    cuts = np.maximum(parts - 1, 0)
    step = np.repeat(np.arange(len(cuts)), cuts)
    rank = 1 + np.arange(len(step)) - (np.cumsum(cuts) - cuts)[step]
    return x[step] + np.diff(x)[step] * rank / parts[step]


def _step_before_rounding(x: Array, unit: float) -> float | None:
    """The largest spacing of a grid that rounds to `x`, if that is clearly more than the `unit`."""
    steps = np.diff(x)
    if not 8 <= len(x) <= _MOST_STEPS_STUDIED or steps.min() > 12 * unit:
        return None
    span = x[-1] - x[0]
    fewest = max(len(x) - 1, int(span / (steps.min() + unit)))
    for count in range(fewest, min(int(span / (1.3 * unit)), fewest + _MOST_STEPS_STUDIED) + 1):
        nodes = np.rint((x - x[0]) * count / span)
        if np.all(np.diff(nodes) > 0):
            spacing, start = np.polyfit(nodes, x, 1)
            if np.ptp(x - start - spacing * nodes) < 1.15 * unit:
                return float(spacing)
    return None


def _fit_nodes(x: Array, spacing: float, tolerance: float) -> tuple[Array, Polynomial] | None:
    """The node of each of `x` on the one grid that they scatter about, and that grid.

    None unless nearly all lie within `tolerance`, a share of a bin.
    """
    distance = x - x[0]
    nodes = distance[-1] / spacing
    if not 1 < nodes <= _MOST_STEPS_STUDIED:
        return None
    # Each trial shifts the far end by a tenth of a bin.
    trials = spacing / (1 + np.linspace(-0.06, 0.06, 2 * int(0.6 * nodes + 1) + 1))
    alignment = np.mean(np.exp(2j * np.pi * distance / trials[:, None]), axis=1)
    best = np.argmax(np.abs(alignment))
    fitted = np.rint(distance / trials[best] - np.angle(alignment[best]) / (2 * np.pi))
    # If the traces fit a grid with no holes, there are none.
    for taken, allowed in (np.arange(len(x)), 0.5), (fitted, tolerance):
        line = Polynomial.fit(taken, x, 1) if taken[0] < taken[-1] else Polynomial([0])
        misfit = np.abs(x - line(taken)) / spacing
        is_likely = allowed == 0.5 or len(x) * abs(alignment[best]) ** 2 > 6
        if is_likely and np.mean(misfit < allowed) >= (1 if allowed == 0.5 else 0.95):
            return taken, line
    return None

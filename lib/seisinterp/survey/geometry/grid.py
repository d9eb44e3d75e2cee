"""Find the grid on which traces were recorded, and the places on it that are empty."""

import numpy as np
from numpy.polynomial import Polynomial

from seisinterp.gather import Array
from seisinterp.survey.geometry.limits import FEW, GAP, MOST, NEARLY_ALL, ON_NODE, PATTERN, SAME_BIN

_MOST_STEPS_STUDIED = 2000
_EXACT = 0.06  # of a spacing: a step so near a whole number is one, beyond doubt
_JITTER = 0.35  # of a spacing: the most by which traces may scatter about a grid that is believed
_COARSER = 1.3  # times a step, or the unit of rounding: plainly more than it
_FINEST = 10, 4.2  # times finer than the median step: the most, and the least, that is tried
_LEAST_FIT = 0.15, 0.5, 0.6  # mean cosine: as a rule; if most traces would be lost; always enough
_PERFECT_FIT = 0.98  # with which a spacing is believed although no step is that short
_BEYOND_CHANCE = 6  # n·|mean phase|², which random positions exceed once in 400 times


def infer_spacing(gathers: list[Array], unit: float = 0.0) -> float | None:
    """The spacing of the positions in `gathers`; None if no two of them differ.

    It is the largest distance of which the steps between neighbours are nearly whole multiples,
    so it survives rounding, jitter, strays and the loss of most traces. Where there is no such
    distance the positions are irregular, and it is the median step. `unit` is that to which
    they are rounded.
    """
    spacing = _common_step(gathers)
    if spacing and spacing < _COARSER * unit:  # any rounded positions lie on that grid
        return _step_before_rounding(np.unique(max(gathers, key=len)), unit) or spacing
    return spacing


def median_step(gathers: list[Array]) -> float | None:
    """The median distance between neighbours; None if no two positions differ."""
    steps = _steps(gathers)
    return float(steps[(len(steps) - 1) // 2]) if steps.size else None


def is_clean(gathers: list[Array], spacing: float, unit: float = 0.0, strict: bool = False) -> bool:
    """Whether the positions lie on a grid of that `spacing`; if `strict`, with little jitter."""
    multiples = _steps(gathers) / spacing
    if not multiples.size or np.mean(np.rint(multiples) == 1) < FEW:
        return False
    if spacing < _COARSER * unit and any(len(np.unique(x)) < len(x) for x in gathers):
        return False  # irregular positions round to that grid too, but then some coincide
    is_whole = _misfit(multiples) < _EXACT + min(unit / spacing, ON_NODE - _EXACT)
    if np.mean(is_whole) >= (NEARLY_ALL if len(multiples) > PATTERN else 1):
        return True
    tolerance = ON_NODE - _EXACT if strict else _JITTER
    fits = [_fit_nodes(np.unique(x), spacing, tolerance) for x in gathers if len(x) > PATTERN + 1]
    return sum(fit is not None for fit in fits) > MOST * len(fits)


def empty_places(x: Array, spacing: float, unit: float = 0.0) -> Array:
    """The nodes of a clean grid, between the ascending positions `x`, that no trace is near."""
    x = np.unique(x)
    multiples = np.diff(x) / spacing
    if not np.any(multiples > _COARSER):
        return np.zeros(0)
    is_exact = np.mean(_misfit(multiples) < _EXACT) >= NEARLY_ALL
    if not is_exact and (fit := _fit_nodes(x, spacing, _JITTER + unit / spacing / 2)):
        taken, line = fit
        return line(np.setdiff1d(np.arange(taken[0], taken[-1]), taken))
    # Gap by gap, so that a grid that drifts, or jumps at the source, is followed.
    is_near = _misfit(multiples) < ON_NODE + unit / spacing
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


def _misfit(multiples: Array) -> Array:
    return np.abs(multiples - np.rint(multiples))


def _common_step(gathers: list[Array]) -> float | None:
    steps = _steps(gathers)
    if not steps.size:
        return None
    steps = steps[:: -(-len(steps) // _MOST_STEPS_STUDIED)]
    median = float(steps[(len(steps) - 1) // 2])  # of two, the one that is no wild header
    # Irregular positions fit some very fine grid too; believe in one only if it is often seen.
    finest = np.clip((1 - FEW) * np.quantile(steps, FEW), *np.divide(median, _FINEST))
    trials = np.geomspace(finest, _COARSER * median, _MOST_STEPS_STUDIED // 2)
    multiples = steps / trials[:, None]
    fit = np.mean(np.cos(2 * np.pi * multiples), axis=1)
    is_seen = (np.abs(multiples - 1) < ON_NODE).any(axis=1)
    is_seen |= (fit > _PERFECT_FIT) & (len(steps) > PATTERN / 2)
    is_peak = np.pad((fit[1:-1] >= fit[:-2]) & (fit[1:-1] >= fit[2:]), 1)
    usual, plain, enough = _LEAST_FIT
    least = np.clip(2 / np.sqrt(len(steps)), np.where(GAP * trials < median, plain, usual), enough)
    peaks = np.flatnonzero(is_peak & is_seen & (fit > least))
    if not peaks.size:
        return median
    multiples = multiples[peaks[fit[peaks] >= MOST * fit[peaks].max()][-1]]
    usable = (np.rint(multiples) > 0) & (multiples < _FINEST[0] + 1)
    if np.mean(_misfit(multiples)[usable] < FEW) > NEARLY_ALL:
        usable &= _misfit(multiples) < FEW  # a few strays must not bias it
    return float(steps[usable].sum() / np.rint(multiples[usable]).sum())


def nodes_within(distance: Array, spacing: float) -> Array:
    """How many more nodes fit into `distance`, allowing for jitter but not for half a bin."""
    return np.floor(distance / spacing + SAME_BIN).astype(int)


def places_between(x: Array, spacing: float, factor: int) -> Array:
    """`factor` − 1 places between all neighbours in `x`, except those that share a bin."""
    x = np.unique(x)
    return subdivide(x, np.where(np.diff(x) > SAME_BIN * spacing, factor, 1))


def subdivide(x: Array, parts: Array) -> Array:
    """The points that cut each step of `x` into so many equal `parts`."""
    cuts = np.maximum(parts - 1, 0)
    step = np.repeat(np.arange(len(cuts)), cuts)
    rank = 1 + np.arange(len(step)) - (np.cumsum(cuts) - cuts)[step]
    return x[step] + np.diff(x)[step] * rank / parts[step]


def _step_before_rounding(x: Array, unit: float) -> float | None:
    """The largest spacing of a grid that rounds to `x`, if that is clearly more than the `unit`."""
    steps = np.diff(x)
    if not PATTERN + 1 < len(x) <= _MOST_STEPS_STUDIED or steps.min() > _FINEST[0] * unit:
        return None
    span = x[-1] - x[0]
    fewest = max(len(x) - 1, int(span / (steps.min() + unit)))
    most = min(int(span / (_COARSER * unit)), fewest + _MOST_STEPS_STUDIED)
    for count in range(fewest, most + 1):
        nodes = np.rint((x - x[0]) * count / span)
        if np.all(np.diff(nodes) > 0):
            spacing, start = np.polyfit(nodes, x, 1)
            if np.ptp(x - start - spacing * nodes) < (1 + FEW) * unit:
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
    # Each trial shifts the far end by less than a tenth of a bin.
    trials = spacing / (1 + np.linspace(-_EXACT, _EXACT, 2 * int(nodes) + 1))
    alignment = np.mean(np.exp(2j * np.pi * distance / trials[:, None]), axis=1)
    best = np.argmax(np.abs(alignment))
    fitted = np.rint(distance / trials[best] - np.angle(alignment[best]) / (2 * np.pi))
    # If the traces fit a grid with no holes, there are none.
    line = Polynomial.fit(np.arange(len(x)), x, 1)
    if np.abs(x - line(np.arange(len(x)))).max() < spacing / 2:
        return np.arange(len(x)), line
    if len(x) * abs(alignment[best]) ** 2 <= _BEYOND_CHANCE:
        return None
    line = Polynomial.fit(fitted, x, 1)
    is_near = np.abs(x - line(fitted)) < tolerance * spacing
    return (fitted, line) if is_near.mean() > 1 - _EXACT else None

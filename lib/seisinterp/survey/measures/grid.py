"""Whether positions lie on a grid of a given spacing, and the places on it that are empty."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from seisinterp.gather import Array
from seisinterp.survey.measures.counters import FEWEST_FOR_A_PATTERN
from seisinterp.survey.measures.spacing import (
    MOST_NODES_STUDIED,
    ON_NODE,
    PLAINLY_MORE,
    SAME_BIN,
    misfit,
    sorted_steps,
)

_EXACT = 0.06  # spacings; a step so near a whole number is one, beyond doubt
_LITTLE_JITTER = ON_NODE - _EXACT  # spacings; so little scatter leaves no doubt about the grid
_MOST_JITTER = 0.35  # spacings; by more, traces may not scatter about a grid that is believed
_PLAIN_STEPS = 0.15  # the share of steps that are one spacing; with 80% lost, a fifth still are
_EXACT_STEPS = 0.85  # the share of steps that must be exact; strays are not
_FITTING_GATHERS = 0.7  # the share that must fit a jittered grid; a heavy loss spoils the rest
_NEAR_TRACES = 0.94  # the share of a gather's traces that must lie near their nodes
_SPACING_ERROR = 0.06  # of itself; by so much a gather's own spacing may differ from the file's
_BEYOND_CHANCE = 6  # n·|mean phase|², which random positions exceed once in 400 times


class _Fit(NamedTuple):
    """The `nodes` that a gather's traces take, and the position of any node."""

    nodes: Array
    position_of: Polynomial


def is_clean(gathers: list[Array], spacing: float, unit: float = 0.0, strict: bool = False) -> bool:
    """Whether the positions lie on a grid of that `spacing`; if `strict`, with little jitter.

    `unit` is that to which the positions are rounded.
    """
    multiples = sorted_steps(gathers) / spacing
    if not multiples.size or np.mean(np.rint(multiples) == 1) < _PLAIN_STEPS:
        return False
    if spacing < PLAINLY_MORE * unit and any(len(np.unique(x)) < len(x) for x in gathers):
        return False  # irregular positions round to that grid too, but then some coincide
    is_whole = misfit(multiples) < _EXACT + min(unit / spacing, _LITTLE_JITTER)
    needed = _EXACT_STEPS if len(multiples) > FEWEST_FOR_A_PATTERN else 1
    if np.mean(is_whole) >= needed:
        return True
    tolerance = _LITTLE_JITTER if strict else _MOST_JITTER
    large = [np.unique(x) for x in gathers if len(x) > FEWEST_FOR_A_PATTERN + 1]
    fitting = sum(_fit_nodes(x, spacing, tolerance) is not None for x in large)
    return fitting > _FITTING_GATHERS * len(large)


def empty_places(x: Array, spacing: float, unit: float = 0.0) -> Array:
    """The nodes of a clean grid, between the ascending positions `x`, that no trace is near."""
    x = np.unique(x)
    multiples = np.diff(x) / spacing
    if not np.any(multiples > PLAINLY_MORE):
        return np.zeros(0)
    if np.mean(misfit(multiples) < _EXACT) < _EXACT_STEPS:
        fit = _fit_nodes(x, spacing, _MOST_JITTER + unit / spacing / 2)
        if fit:
            all_nodes = np.arange(fit.nodes[0], fit.nodes[-1])
            return fit.position_of(np.setdiff1d(all_nodes, fit.nodes))
    # Gap by gap, so that a grid that drifts, or jumps at the source, is followed.
    is_near = misfit(multiples) < ON_NODE + unit / spacing
    return subdivide(x, np.where(is_near, np.rint(multiples), 1).astype(int))


def places_with_room(x: Array, spacing: float) -> Array:
    """The places that cut each gap in `x` into steps as near to `spacing` as can be."""
    x = np.unique(x)
    return subdivide(x, np.rint(np.diff(x) / spacing).astype(int))


def places_beyond(x: Array, spacing: float, below: int, above: int) -> Array:
    """So many nodes before and after the ascending positions `x`."""
    before = x[0] - spacing * np.arange(below, 0, -1)
    after = x[-1] + spacing * np.arange(1, above + 1)
    return np.append(before, after)


def places_between(x: Array, spacing: float, factor: int) -> Array:
    """`factor` − 1 places between all neighbours in `x`, except those that share a bin."""
    x = np.unique(x)
    return subdivide(x, np.where(np.diff(x) > SAME_BIN * spacing, factor, 1))


def nodes_within(distance: Array, spacing: float) -> Array:
    """How many more nodes fit into `distance`, allowing for jitter but not for half a bin."""
    return np.floor(distance / spacing + SAME_BIN).astype(int)


def subdivide(x: Array, parts: Array) -> Array:
    """The points that cut each step of `x` into so many equal `parts`."""
    cuts = np.maximum(parts - 1, 0)
    step = np.repeat(np.arange(len(cuts)), cuts)
    rank = 1 + np.arange(len(step)) - (np.cumsum(cuts) - cuts)[step]
    return x[step] + np.diff(x)[step] * rank / parts[step]


def _fit_nodes(x: Array, spacing: float, tolerance: float) -> _Fit | None:
    """The one grid that `x` scatter about; None unless nearly all lie within `tolerance` bins."""
    distance = x - x[0]
    span = distance[-1] / spacing
    if not 1 < span <= MOST_NODES_STUDIED:
        return None
    # If the traces fit a grid with no holes, there are none.
    ranks = np.arange(len(x))
    line = Polynomial.fit(ranks, x, 1)
    if np.abs(x - line(ranks)).max() < spacing / 2:
        return _Fit(ranks, line)

    # Each trial shifts the far end by less than a tenth of a bin.
    trials = spacing / (1 + np.linspace(-_SPACING_ERROR, _SPACING_ERROR, 2 * int(span) + 1))
    alignment = np.mean(np.exp(2j * np.pi * distance / trials[:, None]), axis=1)
    best = np.argmax(np.abs(alignment))
    if len(x) * abs(alignment[best]) ** 2 <= _BEYOND_CHANCE:
        return None
    nodes = np.rint(distance / trials[best] - np.angle(alignment[best]) / (2 * np.pi))
    line = Polynomial.fit(nodes, x, 1)
    is_near = np.abs(x - line(nodes)) < tolerance * spacing
    return _Fit(nodes, line) if is_near.mean() > _NEAR_TRACES else None

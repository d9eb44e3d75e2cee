"""The outline of a survey: what its gathers lack by design, and not by loss."""

from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.measures.spacing import ON_NODE
from seisinterp.survey.plan.limits import most_nodes
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.plan.swaths import Swath

_BEYOND_CHANCE = 3  # times as many traces as random losses would line up, and as many more
_SMALLEST_BLOCK = 2, 4  # lines and traces; a few random losses do not make such a block
_SMALLEST_BAY = 12  # traces; a smaller block at the edge is as likely a loss
_LIGHT_LOSS = 0.15  # the share of the other traces lost, above which blocks arise by chance


def is_outline(lacking: Array, loss: float) -> bool:
    """Whether what gathers lack at their ends, (gather, end), is the survey's shape.

    An outline carries on from one gather to the next. Traces lost at the rate `loss` seldom do.
    """
    shared = np.minimum(lacking[1:], lacking[:-1])
    by_chance = 1 + (shared.size - 1) * loss**2
    return bool(shared.sum() * (1 - loss**2) >= _BEYOND_CHANCE * by_chance)


def leave_outside(gathers: list[Slots], recorded: list[Slots], swath: Swath, spacing: float) -> int:
    """Stop wanting the slots of a cube's `gathers` that lie outside its outline.

    Returns how many dead traces lie there.
    """
    lines = [index for index in swath.gathers if len(recorded[index].x)]
    if not any(recorded[index].wanted.any() for index in lines):
        return 0
    start = min(recorded[index].x[0] for index in lines)
    nodes = [np.rint((recorded[index].x - start) / spacing).astype(int) for index in lines]
    width = 1 + max(line[-1] for line in nodes)
    if width > most_nodes(recorded):
        return 0
    is_live = np.zeros((len(lines), width), dtype=bool)
    is_dead = np.zeros_like(is_live)
    for row, index in enumerate(lines):
        is_dead[row, nodes[row]] = recorded[index].wanted
        is_live[row, nodes[row]] = ~recorded[index].wanted

    is_outside = outside_of(is_live)
    for row, index in enumerate(lines):
        slots = gathers[index]
        outsideness = np.interp((slots.x - start) / spacing, np.arange(width), is_outside[row])
        gathers[index] = replace(slots, wanted=slots.wanted & (outsideness < ON_NODE))
    return int(np.sum(is_outside & is_dead))


def outside_of(is_live: Array) -> Array:
    """Which nodes of a cube, (line, node), lie outside the outline of its live traces."""
    is_used = is_live.any(axis=1)
    if is_used.sum() < 2:
        return np.zeros_like(is_live)
    live_so_far = np.cumsum(is_live, axis=1)
    live_from_here = np.cumsum(is_live[:, ::-1], axis=1)[:, ::-1]
    is_within = (live_so_far > 0) & (live_from_here > 0)
    is_beyond_ends = ~is_within & is_used[:, None]

    in_bay = _bays(is_live, is_within)
    if in_bay.any():
        return in_bay | is_beyond_ends
    # The first and the last live trace of a line say nothing of the loss: they are live by choice.
    between = is_live[(live_so_far > is_live) & (live_from_here > is_live)]
    loss = 1 - between.mean() if between.size else 0
    lacking = np.argmax([is_live[is_used], is_live[is_used, ::-1]], axis=2).T
    return is_beyond_ends if is_outline(lacking, loss) else np.zeros_like(is_live)


def _bays(is_live: Array, is_within: Array) -> Array:
    """Blocks with no live trace that open onto the first or the last line, as an island leaves."""
    from scipy.ndimage import binary_opening, binary_propagation  # they are slow to load

    is_used = is_live.any(axis=1)
    blocks = binary_opening(~is_live[is_used], np.ones(_SMALLEST_BLOCK))
    at_edge = np.zeros_like(blocks)
    at_edge[[0, -1]] = blocks[[0, -1]]
    in_bay = np.zeros_like(is_live)
    in_bay[is_used] = binary_propagation(at_edge, mask=blocks)
    # A gap that runs through all lines is a row of lost crosslines.
    if in_bay.sum() < _SMALLEST_BAY or in_bay.all(axis=0).any():
        return np.zeros_like(is_live)
    loss = np.mean(~is_live[is_within & ~in_bay])
    return in_bay if loss < _LIGHT_LOSS else np.zeros_like(is_live)

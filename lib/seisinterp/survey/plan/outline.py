"""The outline of a survey: what its gathers lack by design, and not by loss."""

from dataclasses import replace
from typing import NamedTuple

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


class Outside(NamedTuple):
    """How many `dead` traces lie outside a cube's outline, and how many were `not_added` there."""

    dead: int = 0
    not_added: int = 0


def is_outline(lacking: Array, loss: float) -> bool:
    """Whether what gathers lack at their ends, (gather, end), is the survey's shape.

    An outline carries on from one gather to the next. Traces lost at the rate `loss` seldom do.
    """
    shared = np.minimum(lacking[1:], lacking[:-1])
    by_chance = 1 + (shared.size - 1) * loss**2
    return bool(shared.sum() * (1 - loss**2) >= _BEYOND_CHANCE * by_chance)


def leave_outside(
    gathers: list[Slots], recorded: list[Slots], swath: Swath, spacing: float
) -> Outside:
    """Stop wanting the slots of a cube's `gathers` that lie outside its outline.

    If the file pads its outline with dead traces, absent ones there are added dead, which keeps
    the cube regular. Otherwise they are not added.
    """
    lines = [index for index in swath.gathers if len(recorded[index].x)]
    if not any(gathers[index].wanted.any() or recorded[index].wanted.any() for index in lines):
        return Outside()
    start = min(recorded[index].x[0] for index in lines)
    nodes = [np.rint((recorded[index].x - start) / spacing).astype(int) for index in lines]
    width = 1 + max(line[-1] for line in nodes)
    if width > most_nodes(recorded):
        return Outside()
    is_live = np.zeros((len(lines), width), dtype=bool)
    is_dead = np.zeros_like(is_live)
    for row, index in enumerate(lines):
        is_dead[row, nodes[row]] = recorded[index].wanted
        is_live[row, nodes[row]] = ~recorded[index].wanted

    in_bay, is_outside = _outside_of(is_live)
    dead = int(np.sum(is_outside & is_dead))
    is_shunned = is_outside if dead else in_bay
    not_added = 0
    for row, index in enumerate(lines):
        slots = gathers[index]
        is_inside = np.interp((slots.x - start) / spacing, range(width), is_shunned[row]) < ON_NODE
        slots = replace(slots, wanted=slots.wanted & is_inside)
        if not dead:
            not_added += int(np.sum(~slots.present & ~is_inside))
            slots = slots.kept(slots.present | is_inside)
        gathers[index] = slots
    return Outside(dead, not_added)


def _outside_of(is_live: Array) -> tuple[Array, Array]:
    """Which nodes of a cube, (line, node), lie in a bay; and which lie outside its outline."""
    is_used = np.count_nonzero(is_live, axis=1) > 0
    nowhere = np.zeros_like(is_live)
    if is_used.sum() < 2:
        return nowhere, nowhere
    live_so_far = np.cumsum(is_live, axis=1)
    live_from_here = np.cumsum(is_live[:, ::-1], axis=1)[:, ::-1]
    is_within = (live_so_far > 0) & (live_from_here > 0)
    is_beyond_ends = ~is_within & is_used[:, None]

    in_bay = _bays(is_live, is_within)
    if in_bay.any():
        return in_bay, in_bay | is_beyond_ends
    # The first and the last live trace of a line say nothing of the loss: they are live by choice.
    between = is_live[(live_so_far > is_live) & (live_from_here > is_live)]
    loss = 1 - between.mean() if between.size else 0
    lacking = np.argmax([is_live[is_used], is_live[is_used, ::-1]], axis=2).T
    return nowhere, is_beyond_ends if is_outline(lacking, loss) else nowhere


def _bays(is_live: Array, is_within: Array) -> Array:
    """Blocks with no live trace that open onto the first or the last line, as an island leaves."""
    from scipy.ndimage import binary_opening, binary_propagation  # they are slow to load

    is_used = np.count_nonzero(is_live, axis=1) > 0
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

"""Which gathers are filled together. Slabs overlap, and fade into one another."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.plan.plan import Plan

_LIVE_GATHERS = 12  # in a slab; more add time, and little to the score
_FEWEST_GATHERS = 3  # in a slab, so that one has a neighbour on each side
_MOST_SAMPLES = 30_000_000  # in a slab; large gathers make thinner slabs
_SHARED_PART = 3  # one in so many of a slab's gathers is in the next slab too
_UNLIKE_DELAYS = 0.5  # record lengths; gathers that share less of their window lend nothing


class Slab(NamedTuple):
    """Gathers in order across. The `weights` of a gather sum to one over its slabs."""

    gathers: list[int]
    y: Array
    weights: Array


def lone_gathers(plan: Plan) -> list[Slab]:
    """Each gather that can be filled, as a slab of its own."""
    usable = (index for index in range(len(plan.gathers)) if index not in plan.obstacles)
    return [Slab([index], np.zeros(1), np.ones(1)) for index in usable]


def cut_slabs(plan: Plan, starts: Array) -> list[Slab]:
    """All gathers that can be filled, in slabs. `starts` are their delays, in record lengths."""
    columns = plan.geometry.columns
    slabs = []
    for swath in plan.swaths:
        usable = [rank for rank, index in enumerate(swath.gathers) if index not in plan.obstacles]
        indices = np.array(swath.gathers)[usable]
        y = swath.y[usable]
        members = [plan.gathers[index] for index in indices]
        is_live = np.array(
            [np.any(slots.present & ~columns["is_dead"][slots.traces]) for slots in members], bool
        )
        if not is_live.any():
            continue
        live = np.flatnonzero(is_live)
        breaks = live[1:][np.abs(np.diff(starts[indices[live]])) > _UNLIKE_DELAYS]
        largest = max(len(slots.x) for slots in members) * columns.samples
        size = int(np.clip(_MOST_SAMPLES // largest, _FEWEST_GATHERS, _LIVE_GATHERS))
        for piece in np.split(np.arange(len(indices)), breaks):
            slabs += _overlapping(indices[piece], y[piece], is_live[piece], size)
    return slabs


def _overlapping(indices: Array, y: Array, is_live: Array, size: int) -> list[Slab]:
    """Slabs of about `size` live gathers each, with the dead ones that lie among them."""
    live_count = int(is_live.sum())
    shared = size // _SHARED_PART
    ranks = np.interp(y, y[is_live], np.arange(live_count))
    slab_count = max(1, -(-(live_count - shared) // (size - shared)))
    edges = np.linspace(0, max(live_count - shared, 0), slab_count + 1).round()
    slabs = []
    for number in range(slab_count):
        start, next_start = edges[number : number + 2]
        weights = np.ones(len(y))
        if number > 0:
            weights *= _rising(ranks - start, shared)
        if number < slab_count - 1:
            weights *= 1 - _rising(ranks - next_start, shared)
        is_inside = (ranks >= start) & (ranks <= next_start + shared - 1)
        slabs.append(Slab(indices[is_inside].tolist(), y[is_inside], weights[is_inside]))
    return slabs


def _rising(ranks: Array, shared: int) -> Array:
    """From nearly 0 at rank 0 to 1 after the `shared` gathers."""
    rise = np.sin(np.pi / 2 * (ranks + 0.5) / shared) ** 2
    rise[ranks < 0] = 0
    rise[ranks > shared - 1] = 1
    return rise

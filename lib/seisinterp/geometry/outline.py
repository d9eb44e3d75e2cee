"""The edges of a survey: what is lost at the ends of gathers, and what is only padding."""

import numpy as np
from scipy.ndimage import binary_opening, binary_propagation

from seisinterp.gather import Array
from seisinterp.geometry import grid
from seisinterp.geometry.holes import Holes, Track
from seisinterp.geometry.layout import Layout


def is_outline(lacking: Array, loss: float) -> bool:
    """Whether what gathers lack at their ends, (gather, end), is the survey's shape.

    An outline carries on from one gather to the next. Traces lost at the rate `loss` seldom do.
    """
    shared = np.minimum(lacking[1:], lacking[:-1])
    by_chance = shared.size * loss**2 / max(1 - loss**2, 0.01)
    return bool(shared.sum() >= 3 + 3 * by_chance)


def lost_at_ends(layout: Layout, tracks: list[Track], holes: Holes) -> Array:
    """How many traces each gather has lost before its first and after its last; (gather, end).

    Only if all share one spread, and what they lack of it looks like their other gaps.
    """
    counts, spacing = np.zeros((len(tracks), 2), dtype=int), holes.spacing
    rows = [n for n, track in enumerate(tracks) if len(track.x) > 1 and np.ptp(track.x) > 0]
    if len(rows) < 2 or spacing is None or not holes.is_grid:
        return counts
    first, last = np.array([tracks[n].x[[0, -1]] for n in rows]).T
    distances = np.column_stack([first - first.min(), last.max() - last])
    lacking = grid.nodes_within(distances, spacing)
    sizes, inner = np.array([(len(tracks[n].x), len(holes.places[n])) for n in rows]).T
    gap = max(_longest_run(holes.places[n], spacing) for n in rows)
    # A spread that rolls along covers more ground than any one gather does, and CMP gathers
    # take turns on a finer grid than their own.
    is_fixed = grid.nodes_within(last.max() - first.min() - np.max(last - first), spacing) <= gap
    in_step = np.mean(np.abs(distances / spacing - lacking) < 0.4) > 0.9
    if not (is_fixed and in_step and lacking[sizes > 2].max(initial=0) <= max(2 * gap, 2)):
        return counts
    if holes.counter:
        lacking = _as_numbers_allow(
            layout, [tracks[n] for n in rows], holes, lacking, sizes + inner
        )
    if not is_outline(lacking, inner.sum() / (inner + sizes).sum()):
        counts[rows] = lacking
    return counts


def _longest_run(places: Array, spacing: float) -> int:
    breaks = np.flatnonzero(np.diff(places, prepend=-np.inf, append=np.inf) > 1.5 * spacing)
    return int(np.diff(breaks).max(initial=0))


def _as_numbers_allow(
    layout: Layout, tracks: list[Track], holes: Holes, lacking: Array, nodes: Array
) -> Array:
    """A gather that has every channel has lost none, wherever its source stood."""
    assert holes.counter is not None
    name, step = holes.counter
    ends = np.array([layout.columns[name][track.traces[[0, -1]]] for track in tracks], dtype=float)
    # The channels of a 3-D shot count on from one line to the next.
    channels = 0 if layout.parts[0].line else np.ptp(ends) // step + 1
    most = max(nodes.max(), channels)
    return lacking * (nodes + lacking.sum(axis=1) <= most)[:, None]


def padding(dead: Array, present: Array) -> Array:
    """Which nodes of a cube, (line, node), are dead because they lie outside its outline."""
    live = present & ~dead
    inside = np.maximum.accumulate(live, 1) & np.maximum.accumulate(live[:, ::-1], 1)[:, ::-1]
    lines = live.sum(axis=1) > 0
    if lines.sum() < 2:
        return np.zeros_like(dead)
    loss = 1 - live.sum() / inside.sum()
    # A bay that opens across the lines is a block of dead traces that reaches the edge.
    blocks = binary_opening(~live[lines], np.ones((2, 4)))
    edge = np.zeros_like(blocks)
    edge[[0, -1]] = blocks[[0, -1]]
    bays = np.zeros_like(dead)
    bays[lines] = binary_propagation(edge, mask=blocks)
    rest = inside & ~bays
    if bays.sum() >= 12 and (rest & ~live).sum() < 0.1 * rest.sum() and not bays.all(axis=0).any():
        inside, loss = rest, 1 - live.sum() / rest.sum()
    elif not is_outline(np.argmax([live[lines], live[lines, ::-1]], axis=2).T, loss):
        return np.zeros_like(dead)
    return ~inside & lines[:, None]

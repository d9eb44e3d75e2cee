"""The edges of a survey: what is lost at the ends of gathers, and what is only padding."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import grid
from seisinterp.survey.geometry.holes import Holes
from seisinterp.survey.geometry.layout import SHOT_KEYS, Layout
from seisinterp.survey.geometry.limits import FEW, GAP, LINE, NEARLY_ALL, SAME_BIN
from seisinterp.survey.geometry.skips import numbers_of
from seisinterp.survey.geometry.slots import Slots

_BEYOND_CHANCE = 3  # times as many traces as random losses would line up, and as many more
_SMALLEST_BAY = 2, 4  # lines and traces; a few random losses do not make such a block


def is_outline(lacking: Array, loss: float) -> bool:
    """Whether what gathers lack at their ends, (gather, end), is the survey's shape.

    An outline carries on from one gather to the next. Traces lost at the rate `loss` seldom do.
    """
    shared = np.minimum(lacking[1:], lacking[:-1])
    return bool(shared.sum() * (1 - loss**2) >= _BEYOND_CHANCE * (1 + (shared.size - 1) * loss**2))


def lost_at_ends(layout: Layout, gathers: list[Slots], holes: Holes) -> Array:
    """How many traces each gather has lost before its first and after its last; (gather, end).

    Only if all share one spread, of positions or else of channels, and what they lack of it looks
    like their other gaps.
    """
    counts, spacing = np.zeros((len(gathers), 2), dtype=int), holes.spacing
    rows = [n for n, gather in enumerate(gathers) if len(gather.x) > 1 and np.ptp(gather.x) > 0]
    if len(rows) < 2 or spacing is None or not holes.is_grid:
        return counts
    rows.sort(key=lambda index: layout.parts[index].component)  # an outline runs within each
    sizes, inner = np.array([(len(gathers[n].x), len(holes.places[n])) for n in rows]).T
    gap, most = max(_longest_run(holes.places[n], spacing) for n in rows), np.inf
    frames = [np.array([gathers[n].x[[0, -1]] for n in rows]) / spacing]
    if counter := holes.counter:
        numbers = [numbers_of(layout, gathers[n], counter.name)[[0, -1]] for n in rows]
        kinds = np.array([layout.parts[n].component for n in rows])
        firsts = {kind: np.min(np.array(numbers)[kinds == kind]) for kind in set(kinds)}
        ends = (numbers - np.array([[firsts[kind]] for kind in kinds])) / counter.step
        # A gather that has every channel has lost none, wherever its source stood.
        most = max(np.max(sizes + inner), np.ptp(ends) + 1)
        is_counted = np.array_equal(np.ptp(ends, axis=1) + 1, sizes + inner)
        if is_counted and counter.name == "tracf" and layout.key in SHOT_KEYS:
            frames.append(ends * np.sign(np.diff(ends)))
    if layout.parts[0].line:  # channels count on from line to line, and offsets differ among them
        most = np.max(sizes + inner)
    for frame in frames:
        lacking = _lack_of_one_spread(frame, sizes, gap)
        lacking[sizes + inner + lacking.sum(axis=1) > most] = 0
        if lacking.any() and not is_outline(lacking, inner.sum() / (inner + sizes).sum()):
            counts[rows] = lacking
            break
    return counts


def _lack_of_one_spread(ends: Array, sizes: Array, gap: int) -> Array:
    """The steps from the `ends` (gather, end) to the outermost; zeros if those share no spread."""
    distances = np.abs(ends - [ends[:, 0].min(), ends[:, 1].max()])
    lacking = grid.nodes_within(distances, 1)
    # A spread that rolls along covers more ground than any one gather does, and CMP gathers
    # take turns on a finer grid than their own.
    is_fixed = grid.nodes_within(distances.sum(axis=1).min(), 1) <= gap
    in_step = np.mean(np.abs(distances - lacking) < SAME_BIN) > NEARLY_ALL
    is_like_a_gap = lacking[sizes > 2].max(initial=0) <= 2 * max(gap, 1)
    return lacking if is_fixed and in_step and is_like_a_gap else 0 * lacking


def _longest_run(places: Array, spacing: float) -> int:
    breaks = np.flatnonzero(np.diff(places, prepend=-np.inf, append=np.inf) > GAP * spacing)
    return int(np.diff(breaks).max(initial=0))


def padding(live: Array) -> Array:
    """Which nodes of a cube, (line, node), are not `live` because they lie outside its outline."""
    from scipy.ndimage import binary_opening, binary_propagation  # they are slow to load

    lines = np.count_nonzero(live, axis=1) > 0
    before, after = np.cumsum(live, axis=1), np.cumsum(live[:, ::-1], axis=1)[:, ::-1]
    inside, outside = (before > 0) & (after > 0), np.zeros_like(live)
    if lines.sum() < 2:
        return outside
    # A bay that opens across the lines is a block of dead traces that reaches the edge.
    blocks = binary_opening(~live[lines], np.ones(_SMALLEST_BAY))
    edge = np.zeros_like(blocks)
    edge[[0, -1]] = blocks[[0, -1]]
    outside[lines] = binary_propagation(edge, mask=blocks)
    is_bay = outside.sum() >= LINE and not outside.all(axis=0).any()
    if is_bay and np.mean(~live[inside & ~outside]) < FEW:
        return (outside | ~inside) & lines[:, None]
    # The first and the last live trace of a line say nothing of the loss: they are live by choice.
    between = live[(before > live) & (after > live)]
    lacking = np.argmax([live[lines], live[lines, ::-1]], axis=2).T
    is_shape = is_outline(lacking, 1 - between.mean() if between.size else 0)
    return ~inside & lines[:, None] & is_shape

"""Which gathers are neighbours, how far apart they lie, and which are absent between them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import grid, points
from seisinterp.survey.geometry.columns import field_label
from seisinterp.survey.geometry.counters import increment
from seisinterp.survey.geometry.layout import SHOT_KEYS, Layout
from seisinterp.survey.geometry.limits import GAP, LONGEST_GAP, MOST
from seisinterp.survey.geometry.skips import has_room, spacing_of
from seisinterp.survey.geometry.slots import Slots


class Sheet(NamedTuple):
    """Gathers that lie side by side, in that order."""

    gathers: list[int]
    y: Array  # whole steps from the first; a skip means that gathers are absent
    numbers: Array | None = None  # the last field of their key, if it counts them

    def absent(self, layout: Layout) -> list[str]:
        """The name of each absent gather."""
        lost = np.setdiff1d(np.arange(self.y[-1]), self.y)
        if self.numbers is None:
            before = np.searchsorted(self.y, lost) - 1
            return [f"one after {layout.name(self.gathers[n])}" for n in before]
        *slower, field = layout.key
        trace = layout.parts[self.gathers[0]].traces[0]
        start = "".join(f"{field_label(name)} {layout.columns[name][trace]}, " for name in slower)
        return [
            f"{start}{field_label(field)} {n:.0f}" for n in np.interp(lost, self.y, self.numbers)
        ]


def find_sheets(layout: Layout, gathers: list[Slots]) -> list[Sheet]:
    """The inlines of a cube, the shots or CMPs of a line, or the receiver lines of one shot."""
    columns = layout.columns
    if columns.axes:
        size = columns.axes.shape[-3] if len(columns.axes.shape) > 2 else 1
        rows = np.arange(len(gathers)).reshape(-1, min(size, len(gathers)))
        return [Sheet(row.tolist(), np.arange(len(row))) for row in rows]
    families = defaultdict(list)
    for index, part in enumerate(layout.parts):
        slower = [int(columns[name][part.traces[0]]) for name in layout.key[:-1]]
        shot = part.record if part.line else -1
        families[part.use, part.component, shot, *slower].append(index)
    return [sheet for family in families.values() for sheet in _sheets(layout, gathers, family)]


def _sheets(layout: Layout, gathers: list[Slots], family: list[int]) -> list[Sheet]:
    """A gather is absent where its number is skipped and the coordinates, if any, leave room."""
    numbers, parts = None, np.ones(len(family) - 1, dtype=int)
    if layout.key and not layout.parts[family[0]].line:
        values = layout.columns[layout.key[-1]][[layout.parts[n].traces[0] for n in family]]
        family, values = [family[n] for n in np.argsort(values)], np.sort(values).astype(np.int64)
        if step := increment([values]):
            numbers, parts = values, np.maximum(np.diff(values) // step, 1)
    if (centres := _centres(layout, gathers, family)) is not None:
        distances = np.linalg.norm(np.diff(centres, axis=0), axis=1)
        spacing, scatter = spacing_of(distances / parts)
        steps = np.maximum(np.rint(distances / spacing), 1).astype(int)
        ends_line = (steps > LONGEST_GAP) | ((steps > GAP * parts) & _leaves_the_line(centres))
        if np.all(parts == 1) and grid.is_clean([points.walked(centres)], spacing, strict=True):
            numbers, parts = None, steps  # a clean gap, though no number is skipped
        else:  # a spoilt record takes a number, but leaves no gap on the ground
            parts = np.where(has_room(distances, parts, spacing, scatter), parts, 1)
        parts[ends_line] = LONGEST_GAP + 1
    y = np.append(0, np.cumsum(parts))
    return [
        Sheet(
            [family[n] for n in own], y[own] - y[own[0]], None if numbers is None else numbers[own]
        )
        for own in np.split(np.arange(len(family)), 1 + np.flatnonzero(parts > LONGEST_GAP))
    ]


def _leaves_the_line(centres: Array) -> Array:
    """Which steps turn sharply from both the step before and the step after."""
    is_sharp = np.pad(points.turns(centres) < MOST, 1, constant_values=len(centres) > 2)
    return is_sharp[1:] & is_sharp[:-1]


def _centres(layout: Layout, gathers: list[Slots], family: list[int]) -> Array | None:
    """Where each gather lies, (gather, 2), m; None if no coordinates say."""
    columns = layout.columns
    live = [gathers[n].traces[~layout.unplaced[gathers[n].traces]] for n in family]
    if len(family) < 2 or not all(map(len, live)):
        return None
    are_lines = layout.is_cube or bool(layout.parts[family[0]].line)
    sources = ["CDP coordinates", "midpoint coordinates"]
    if are_lines:
        sources = ["receiver coordinates"] if layout.has_offsets else [*points.POINTS]
    elif layout.key in SHOT_KEYS:
        sources = ["source coordinates"]
    for source in sources:
        if points.varies(columns, source, np.array([traces[0] for traces in live])):
            places = [points.points(columns, source, traces) for traces in live]
            if are_lines:  # only the distance across them counts
                east, north = points.direction(max(places, key=len))
                places = [own @ [[-north, 0], [east, 0]] for own in places]
            centres = np.array([np.median(own, axis=0) for own in places])
            moves = np.diff(centres, axis=0).any(axis=1)
            if moves.mean() > 1 / 2 and points.is_path(centres, may_jump=True):
                return centres
    return None

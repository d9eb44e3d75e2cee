"""Which gathers are neighbours, how far apart they lie, and which are absent between them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.geometry import grid, points
from seisinterp.geometry.counters import increment
from seisinterp.geometry.holes import Track, has_room
from seisinterp.geometry.layout import SHOT_KEYS, Layout, field_label

_LONGEST_GAP = 12  # steps; what lies beyond a longer one is another line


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


def find_sheets(layout: Layout, tracks: list[Track]) -> list[Sheet]:
    """The inlines of a cube, the shots or CMPs of a line, or the receiver lines of one shot."""
    columns = layout.columns
    if columns.axes:
        size = columns.axes.shape[-3] if len(columns.axes.shape) > 2 else 1
        rows = np.arange(len(tracks)).reshape(-1, min(size, len(tracks)))
        return [Sheet(row.tolist(), np.arange(len(row))) for row in rows]
    families = defaultdict(list)
    for index, (part, owner) in enumerate(zip(layout.parts, layout.owners, strict=True)):
        slower = [int(columns[name][part.traces[0]]) for name in layout.key[:-1]]
        families[(part.component, owner if part.line else -1, *slower)].append(index)
    return [sheet for family in families.values() for sheet in _sheets(layout, tracks, family)]


def _sheets(layout: Layout, tracks: list[Track], family: list[int]) -> list[Sheet]:
    numbers = None
    if layout.key and not layout.parts[family[0]].line:
        values = layout.columns[layout.key[-1]][[layout.parts[n].traces[0] for n in family]]
        family, numbers = [family[n] for n in np.argsort(values)], np.sort(values).astype(np.int64)
    step = None if numbers is None else increment([numbers])
    distances = _distances(layout, tracks, family)
    parts = np.ones(len(family) - 1, dtype=int)
    if numbers is not None and step:
        parts = np.maximum(np.diff(numbers) // step, 1)
    is_numbered = bool(step)
    if distances is not None:
        spacing = float(np.median(distances / parts))
        scatter = 1.5 * float(np.median(np.abs(distances / parts - spacing)))
        path = np.append(0, np.cumsum(distances))
        by_distance = np.maximum(np.rint(distances / spacing), 1).astype(int)
        if np.all(parts == 1) and grid.is_clean([path], spacing, strict=True):
            parts, is_numbered = by_distance, False
        else:  # a spoilt record takes a number, but leaves no gap on the ground
            parts = np.where(has_room(distances, parts, spacing, scatter), parts, 1)
            parts[by_distance > _LONGEST_GAP] = _LONGEST_GAP + 1
    y = np.append(0, np.cumsum(parts))
    pieces = np.split(np.arange(len(family)), 1 + np.flatnonzero(parts > _LONGEST_GAP))
    return [
        Sheet(
            [family[n] for n in piece],
            y[piece] - y[piece[0]],
            numbers[piece] if is_numbered and numbers is not None else None,
        )
        for piece in pieces
    ]


def _distances(layout: Layout, tracks: list[Track], family: list[int]) -> Array | None:
    """How far each gather lies from the one before, m; None if no coordinates say."""
    columns = layout.columns
    live = [tracks[n].traces[~layout.unplaced[tracks[n].traces]] for n in family]
    if len(family) < 2 or not all(map(len, live)):
        return None
    are_lines = layout.is_cube or bool(layout.parts[family[0]].line)
    sources = ["CDP coordinates", "midpoint coordinates"]
    if are_lines:
        sources = ["receiver coordinates"] if layout.has_offsets else [*points.POINTS]
    elif layout.key in SHOT_KEYS:
        sources = ["source coordinates"]
    for source in sources:
        if not points.varies(columns, source, np.concatenate([traces[:1] for traces in live])):
            continue
        centres = np.array(
            [np.median(points.points(columns, source, each), axis=0) for each in live]
        )
        if are_lines:  # only the distance across them counts
            east, north = points.direction(points.points(columns, source, max(live, key=len)))
            across = [
                np.median(points.points(columns, source, each) @ [-north, east]) for each in live
            ]
            centres = np.column_stack([across, np.zeros(len(live))])
        distances = np.linalg.norm(np.diff(centres, axis=0), axis=1)
        if np.median(distances) > 0 and points.is_path(centres + 0.5):
            return distances
    return None

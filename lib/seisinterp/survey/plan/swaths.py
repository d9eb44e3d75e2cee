"""Which gathers are neighbours, how far apart they lie, and which are absent between them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import field_label
from seisinterp.survey.geometry import SHOT_KEYS, Geometry
from seisinterp.survey.measures import grid, points
from seisinterp.survey.measures.counters import increment
from seisinterp.survey.plan.skips import UsualStep
from seisinterp.survey.plan.slots import Slots

_LONGEST_GAP = 12  # steps across; what lies beyond a longer gap is another line
_LONG_STEP = 1.5  # times the step that the gathers' numbers call for
_SHARP_TURN = 0.7  # the cosine of 45°, by which a line does not turn from one shot to the next


class Swath(NamedTuple):
    """Gathers that lie side by side, in that order."""

    gathers: list[int]
    y: Array  # whole steps from the first; a skip means that gathers are absent
    numbers: Array | None = None  # the last field of their key, if it counts them

    def absent(self, geometry: Geometry) -> list[str]:
        """The name of each absent gather."""
        lost = np.setdiff1d(np.arange(self.y[-1]), self.y)
        if self.numbers is None:
            ranks = np.searchsorted(self.y, lost) - 1
            return [f"one after {geometry.name(self.gathers[rank])}" for rank in ranks]
        *slower, field = geometry.key
        trace = geometry.parts[self.gathers[0]].traces[0]
        start = "".join(f"{field_label(name)} {geometry.columns[name][trace]}, " for name in slower)
        numbers = np.interp(lost, self.y, self.numbers)
        return [f"{start}{field_label(field)} {number:.0f}" for number in numbers]


def find_swaths(geometry: Geometry, gathers: list[Slots]) -> list[Swath]:
    """The inlines of a cube, the shots or CMPs of a line, or the receiver lines of one shot."""
    columns = geometry.columns
    if columns.axes:
        size = columns.axes.shape[-3] if len(columns.axes.shape) > 2 else 1
        rows = np.arange(len(gathers)).reshape(-1, min(size, len(gathers)))
        return [Swath(row.tolist(), np.arange(len(row))) for row in rows]

    families = defaultdict(list)
    for index, part in enumerate(geometry.parts):
        slower_keys = [int(columns[name][part.traces[0]]) for name in geometry.key[:-1]]
        shot = part.record if part.line else None
        families[part.use, part.component, shot, *slower_keys].append(index)
    return [swath for family in families.values() for swath in _swaths(geometry, gathers, family)]


def _swaths(geometry: Geometry, gathers: list[Slots], family: list[int]) -> list[Swath]:
    """A gather is absent where its number is skipped and the coordinates, if any, leave room."""
    numbers = None
    steps = np.ones(len(family) - 1, dtype=int)
    if geometry.key and not geometry.parts[family[0]].line:
        first_traces = [geometry.parts[index].traces[0] for index in family]
        values = geometry.columns[geometry.key[-1]][first_traces]
        family = [family[rank] for rank in np.argsort(values)]
        values = np.sort(values).astype(np.int64)
        step = increment([values])
        if step:
            numbers = values
            steps = np.maximum(np.diff(values) // step, 1)

    centres = _centres(geometry, gathers, family)
    if centres is not None:
        distances = points.step_lengths(centres)
        is_plain = steps == 1  # a skip is what is in question, so it must not set the usual step
        usual = UsualStep.of(distances[is_plain] if is_plain.any() else distances / steps)
        measured = np.maximum(np.rint(distances / usual.length), 1).astype(int)
        steps_aside = (measured > _LONG_STEP * steps) & _leaves_the_line(centres)
        if np.all(steps == 1) and grid.is_clean(
            [points.walked(centres)], usual.length, strict=True
        ):
            numbers = None  # a clean gap, though no number is skipped
            steps = measured.copy()
        else:  # a spoilt record takes a number, but leaves no gap on the ground
            steps = np.where(usual.fits(distances, steps), steps, 1)
        steps[steps_aside | (measured > _LONGEST_GAP)] = _LONGEST_GAP + 1

    y = np.append(0, np.cumsum(steps))
    swaths = []
    for ranks in np.split(np.arange(len(family)), 1 + np.flatnonzero(steps > _LONGEST_GAP)):
        members = [family[rank] for rank in ranks]
        their_numbers = None if numbers is None else numbers[ranks]
        swaths.append(Swath(members, y[ranks] - y[ranks[0]], their_numbers))
    return swaths


def _leaves_the_line(centres: Array) -> Array:
    """Which steps turn sharply from both the step before and the step after."""
    is_sharp = np.pad(points.turns(centres) < _SHARP_TURN, 1, constant_values=len(centres) > 2)
    return is_sharp[1:] & is_sharp[:-1]


def _centres(geometry: Geometry, gathers: list[Slots], family: list[int]) -> Array | None:
    """Where each gather lies, (gather, 2), m; None if no coordinates say."""
    columns = geometry.columns
    members = [gathers[index].traces for index in family]
    members = [traces[~geometry.lacks_position[traces]] for traces in members]
    if len(family) < 2 or not all(map(len, members)):
        return None
    are_lines = geometry.is_cube or bool(geometry.parts[family[0]].line)
    if are_lines:
        kinds = [points.RECEIVERS] if geometry.has_offsets else [*points.POINTS]
    elif geometry.key in SHOT_KEYS:
        kinds = [points.SOURCES]
    else:
        kinds = [points.CDPS, points.MIDPOINTS]

    for kind in kinds:
        if not points.varies(columns, kind, np.array([traces[0] for traces in members])):
            continue
        places = [points.points(columns, kind, traces) for traces in members]
        if are_lines:  # only the distance across them counts
            east, north = points.direction(max(places, key=len))
            places = [line @ [[-north, 0], [east, 0]] for line in places]
        centres = np.array([np.median(gather, axis=0) for gather in places])
        moves = np.diff(centres, axis=0).any(axis=1)
        if moves.mean() > 1 / 2 and points.is_path(centres, may_jump=True):
            return centres
    return None

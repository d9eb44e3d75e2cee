"""Whole gathers that are to be added: where their traces lie, and whose headers they follow."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import points
from seisinterp.survey.geometry.across import Sheet
from seisinterp.survey.geometry.keys import cover_each_other
from seisinterp.survey.geometry.layout import GATHERS_STUDIED, Layout
from seisinterp.survey.geometry.limits import MOST, NEARLY_ALL, ON_NODE, ROUNDING
from seisinterp.survey.geometry.slots import ABSENT, Slots

_LONGEST_CYCLE = 16  # CMPs a shot interval, or guns that fire in turn


class Origin(NamedTuple):
    """A new gather lies the `share` of the way from one of its `models` to the other."""

    neighbours: tuple[int, int]  # the recorded gathers on either side
    stage: float  # its share of the way between those
    models: tuple[int, int]  # the same, unless gathers take turns at their positions
    share: float
    places: tuple[Array, Array]  # the position in each model that each new trace stands for

    @property
    def lender(self) -> tuple[int, Array]:
        """The nearer model, which lends what cannot be interpolated, and its `places`."""
        return self.models[self.share > 1 / 2], self.places[self.share > 1 / 2]


def add_gathers(
    layout: Layout,
    gathers: list[Slots],
    origins: dict[int, Origin],
    sheet: Sheet,
    factor: int,
    spacing: float,
) -> Sheet:
    """The whole `sheet`, `factor` times as fine. Its new gathers join `gathers` and `origins`."""
    placed = [rank for rank, index in enumerate(sheet.gathers) if len(gathers[index].x)]
    if len(placed) < 2:
        return sheet
    indices, y = np.array(sheet.gathers)[placed], sheet.y[placed]
    cycle = _cycle(layout, [gathers[n] for n in indices[:GATHERS_STUDIED]], y, spacing)
    members = dict(zip(sheet.y.tolist(), sheet.gathers, strict=True))
    for step in np.setdiff1d(np.arange(factor * y[0], factor * y[-1]), factor * sheet.y):
        place = step / factor
        after = int(np.searchsorted(y, place))
        alike = np.flatnonzero((y - np.floor(place)) % cycle == 0)
        if len(alike) < 2:
            alike = np.arange(len(y))
        second = np.clip(np.searchsorted(y[alike], place), 1, len(alike) - 1)
        pair = alike[[second - 1, second]]
        share = float((place - y[pair[0]]) / (y[pair[1]] - y[pair[0]]))
        neighbours = int(indices[after - 1]), int(indices[after])
        models = int(indices[pair[0]]), int(indices[pair[1]])
        slots, places = _slots(layout, gathers[models[0]], gathers[models[1]], share)
        stage = float((place - y[after - 1]) / (y[after] - y[after - 1]))
        members[place] = len(gathers)
        origins[len(gathers)] = Origin(neighbours, stage, models, share, places)
        gathers.append(slots)
    return Sheet([members[place] for place in sorted(members)], np.sort([*members]))


def _cycle(layout: Layout, gathers: list[Slots], y: Array, spacing: float) -> int:
    """After how many steps gathers are alike again: CMPs in their offsets, shots in their gun."""
    if layout.is_cube or layout.columns.axes:
        return 1
    y, phase = y[: len(gathers)], np.exp([2j * np.pi * own.x[0] / spacing for own in gathers])
    if _is_fixed_spread(layout, *gathers[:2]):
        phase[:] = 1
    firsts = np.array([own.traces[own.present][0] for own in gathers])
    sources = points.points(layout.columns, "source coordinates", firsts) @ [1, 1j]
    for cycle in range(1, _LONGEST_CYCLE + 1):
        first, second = np.nonzero(y[:, None] + cycle == y)
        if len(first) and np.mean((phase[first] * phase[second].conj()).real) > NEARLY_ALL:
            moves = sources[second] - sources[first]
            swing = np.median(np.abs(np.diff(moves))) if len(moves) > 1 else 0
            if swing <= ROUNDING + ON_NODE * np.median(np.abs(moves)):
                return cycle
    return 1


def _slots(
    layout: Layout, first: Slots, second: Slots, share: float
) -> tuple[Slots, tuple[Array, Array]]:
    nearer = second if share > 1 / 2 else first
    counts_on = len(first.x) == len(second.x) and not cover_each_other([first.x, second.x])
    if counts_on or _is_fixed_spread(layout, first, second):  # each trace has its like in the other
        x, places = first.x + share * (second.x - first.x), (first.x, second.x)
    else:
        x, places = nearer.x, (nearer.x, nearer.x)
    # Padding outside a cube's outline stays dead, wherever a neighbour is more than padding.
    wanted = np.ones(len(x), dtype=bool)
    if layout.is_cube:
        wanted = np.any([_is_inside(layout, own, x) for own in (first, second)], axis=0)
    return Slots(x, x, np.full(len(x), ABSENT), wanted | (not wanted.any())), places


def _is_inside(layout: Layout, slots: Slots, x: Array) -> Array:
    is_live = slots.present & ~layout.columns["is_dead"][slots.traces]
    return np.interp(x, slots.x, (is_live | slots.wanted).astype(float)) > 1 / 2


def _is_fixed_spread(layout: Layout, first: Slots, second: Slots) -> bool:
    """Whether two shots were recorded by the same receivers."""
    if layout.columns.axes or not layout.positions.is_offset or len(first.x) != len(second.x):
        return False
    both = first.present & second.present
    places = [
        np.array([layout.columns[name][own.traces[both]] for name in ("gx", "gy")])
        for own in (first, second)
    ]
    return bool(places[0].any() and np.mean(np.all(places[0] == places[1], axis=0)) > MOST)

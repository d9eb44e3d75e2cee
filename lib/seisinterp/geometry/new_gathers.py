"""Whole gathers that are to be added: where their traces lie, and whose headers they follow."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.geometry.across import Sheet
from seisinterp.geometry.layout import GATHERS_STUDIED, Layout
from seisinterp.geometry.slots import ABSENT, Slots

_LONGEST_CYCLE = 16  # gathers


class Origin(NamedTuple):
    """A new gather lies the `share` of the way from one of its `models` to the other."""

    neighbours: tuple[int, int]  # the recorded gathers on either side
    models: tuple[int, int]  # the same, unless gathers take turns at their positions
    share: float
    places: tuple[Array, Array]  # the position in each model that each new trace stands for

    @property
    def nearer(self) -> int:
        """Which of the two models, 0 or 1, lends what cannot be interpolated."""
        return int(self.share > 0.5)


def between(
    layout: Layout, gathers: list[Slots], sheet: Sheet, factor: int, spacing: float
) -> list[tuple[float, Slots, Origin]]:
    """The gathers that `sheet` lacks on a grid `factor` times as fine, each after its `y`."""
    placed = [rank for rank, index in enumerate(sheet.gathers) if len(gathers[index].x)]
    if len(placed) < 2:
        return []
    indices, y = np.array(sheet.gathers)[placed], sheet.y[placed]
    cycle = _cycle(y, np.array([gathers[index].x[0] for index in indices]), spacing)
    if layout.is_cube or _is_fixed_spread(layout, *(gathers[index] for index in indices[:2])):
        cycle = 1
    added = []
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
        added.append((place, slots, Origin(neighbours, models, share, places)))
    return added


def _cycle(y: Array, first: Array, spacing: float) -> int:
    """After how many steps gathers have their traces on the same grid again, as CMPs do."""
    y, phase = y[:GATHERS_STUDIED], np.exp(2j * np.pi * first[:GATHERS_STUDIED] / spacing)
    for cycle in range(1, _LONGEST_CYCLE + 1):
        pairs = y[:, None] + cycle == y
        if pairs.any() and np.mean((phase[:, None] * phase.conj())[pairs].real) > 0.9:
            return cycle
    return 1


def _slots(
    layout: Layout, first: Slots, second: Slots, share: float
) -> tuple[Slots, tuple[Array, Array]]:
    nearer = second if share > 0.5 else first
    if _is_fixed_spread(layout, first, second):  # the receivers stay, and the offsets change
        x, places = first.x + share * (second.x - first.x), (first.x, second.x)
    else:
        x, places = nearer.x, (nearer.x, nearer.x)
    # Padding outside a cube's outline stays dead, wherever a neighbour is more than padding.
    wanted = np.ones(len(x), dtype=bool)
    if layout.is_cube:
        wanted = np.any([_is_inside(layout, own, x) for own in (first, second)], axis=0)
    return Slots(x, np.full(len(x), ABSENT), wanted | (not wanted.any())), places


def _is_inside(layout: Layout, slots: Slots, x: Array) -> Array:
    is_live = slots.present & ~layout.columns["is_dead"][slots.traces]
    return np.interp(x, slots.x, (is_live | slots.wanted).astype(float)) > 0.5


def _is_fixed_spread(layout: Layout, first: Slots, second: Slots) -> bool:
    """Whether two shots were recorded by the same receivers."""
    if layout.columns.axes or not layout.positions.is_offset or len(first.x) != len(second.x):
        return False
    both = first.present & second.present
    places = [
        np.array([layout.columns[name][own.traces[both]] for name in ("gx", "gy")])
        for own in (first, second)
    ]
    return bool(places[0].any() and np.mean(np.all(places[0] == places[1], axis=0)) > 0.7)

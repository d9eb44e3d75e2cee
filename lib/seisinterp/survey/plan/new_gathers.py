"""Whole gathers that are to be added: where their traces lie, and whose headers they follow."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import cover_each_other
from seisinterp.survey.measures.sample import GATHERS_STUDIED
from seisinterp.survey.plan.slots import ABSENT, Slots
from seisinterp.survey.plan.swaths import Swath

_LONGEST_CYCLE = 16  # CMPs a shot interval, or guns that fire in turn
_IN_PHASE = 0.85  # the mean cosine between the grids of gathers that are a cycle apart
_STEADY = 0.25  # of the source's move over a cycle: by so much that move may vary
_SAME_RECEIVERS = 0.7  # the share that two shots have in common; lost traces shift the others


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
        nearer = 1 if self.share > 1 / 2 else 0
        return self.models[nearer], self.places[nearer]


def add_gathers(
    geometry: Geometry,
    gathers: list[Slots],
    origins: dict[int, Origin],
    swath: Swath,
    factor: int,
    spacing: float,
) -> Swath:
    """The whole `swath`, `factor` times as fine. Its new gathers join `gathers` and `origins`."""
    placed = [rank for rank, index in enumerate(swath.gathers) if len(gathers[index].x)]
    if len(placed) < 2:
        return swath
    indices = [swath.gathers[rank] for rank in placed]
    y = swath.y[placed]
    sample = [gathers[index] for index in indices[:GATHERS_STUDIED]]
    cycle = _cycle(geometry, sample, y[:GATHERS_STUDIED], spacing)

    members = dict(zip(swath.y.tolist(), swath.gathers, strict=True))
    for step in np.setdiff1d(np.arange(factor * y[0], factor * y[-1]), factor * swath.y):
        place = step / factor
        before, after, stage = _between(y, np.arange(len(y)), place)
        in_turn = np.flatnonzero((y - np.floor(place)) % cycle == 0)
        if len(in_turn) < 2:
            in_turn = np.arange(len(y))
        first, second, share = _between(y, in_turn, place)
        slots, places = _slots(geometry, gathers[indices[first]], gathers[indices[second]], share)
        members[place] = len(gathers)
        origins[len(gathers)] = Origin(
            neighbours=(indices[before], indices[after]),
            stage=stage,
            models=(indices[first], indices[second]),
            share=share,
            places=places,
        )
        gathers.append(slots)
    return Swath([members[place] for place in sorted(members)], np.sort([*members]))


def _between(y: Array, ranks: Array, place: float) -> tuple[int, int, float]:
    """Those two of the `ranks` whose `y` lie about `place`, and its share of the way between."""
    after = np.clip(np.searchsorted(y[ranks], place), 1, len(ranks) - 1)
    first, second = ranks[[after - 1, after]]
    return first, second, float((place - y[first]) / (y[second] - y[first]))


def _cycle(geometry: Geometry, gathers: list[Slots], y: Array, spacing: float) -> int:
    """After how many steps gathers are alike again: CMPs in their offsets, shots in their gun."""
    if geometry.is_cube or geometry.columns.axes:
        return 1
    phases = np.exp([2j * np.pi * gather.x[0] / spacing for gather in gathers])
    if _is_fixed_spread(geometry, gathers[0], gathers[1]):
        phases[:] = 1
    first_traces = np.array([gather.traces[gather.present][0] for gather in gathers])
    sources = points.points(geometry.columns, points.SOURCES, first_traces) @ [1, 1j]
    for cycle in range(1, _LONGEST_CYCLE + 1):
        earlier, later = np.nonzero(y[:, None] + cycle == y)
        if not len(earlier) or np.mean((phases[earlier] * phases[later].conj()).real) <= _IN_PHASE:
            continue
        moves = sources[later] - sources[earlier]
        swing = np.median(np.abs(np.diff(moves))) if len(moves) > 1 else 0
        if swing <= points.ROUNDING + _STEADY * np.median(np.abs(moves)):
            return cycle
    return 1


def _slots(
    geometry: Geometry, first: Slots, second: Slots, share: float
) -> tuple[Slots, tuple[Array, Array]]:
    """A new gather that `share` of the way between two models, and its places in each of them."""
    counts_on = len(first.x) == len(second.x) and not cover_each_other([first.x, second.x])
    if counts_on or _is_fixed_spread(geometry, first, second):  # each trace has its like in both
        x = first.x + share * (second.x - first.x)
        places = first.x, second.x
    else:
        x = second.x if share > 1 / 2 else first.x
        places = x, x

    is_wanted = np.ones(len(x), dtype=bool)
    if geometry.is_cube:  # padding outside the outline stays dead
        is_inside = _is_inside(geometry, first, x) | _is_inside(geometry, second, x)
        if is_inside.any():
            is_wanted = is_inside
    return Slots(x, x, np.full(len(x), ABSENT), is_wanted), places


def _is_inside(geometry: Geometry, slots: Slots, x: Array) -> Array:
    is_live = slots.present & ~geometry.columns["is_dead"][slots.traces]
    return np.interp(x, slots.x, (is_live | slots.wanted).astype(float)) > 1 / 2


def _is_fixed_spread(geometry: Geometry, first: Slots, second: Slots) -> bool:
    """Whether two shots were recorded by the same receivers."""
    columns = geometry.columns
    if columns.axes or not geometry.positions.is_offset or len(first.x) != len(second.x):
        return False
    in_both = first.present & second.present

    def receivers(gather: Slots) -> Array:
        traces = gather.traces[in_both]
        return columns["gx"][traces] + 1j * columns["gy"][traces]

    if not receivers(first).any():
        return False
    return bool(np.mean(receivers(first) == receivers(second)) > _SAME_RECEIVERS)

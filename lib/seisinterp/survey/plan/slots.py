"""The traces that one gather has or should have, in their order on the ground."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import FEWEST_FOR_A_PATTERN, continued

ABSENT = -1

_JUMP = 1.5  # times its length on the ground: a step in offset that only a change of sign makes
_NUDGE = 0.02  # of such a jump; it keeps new traces in order, and near the offsets that exist


@dataclass(frozen=True)
class Slots:
    """All arrays are (trace,), ascending in `x`."""

    x: Array
    ruler: Array  # the distance along the ground; most often `x` itself
    traces: Array  # index in the file, or ABSENT
    wanted: Array  # which are to be filled: dead or absent, and inside the survey's outline

    @property
    def present(self) -> Array:
        """Which are in the file, live or dead."""
        return self.traces != ABSENT

    @property
    def has_extent(self) -> bool:
        """Whether any two of them lie at different positions."""
        return len(self.x) > 1 and self.x[-1] > self.x[0]

    def kept(self, chosen: Array) -> "Slots":
        """The `chosen` slots."""
        x = self.x[chosen]
        ruler = x if self.ruler is self.x else self.ruler[chosen]
        return Slots(x, ruler, self.traces[chosen], self.wanted[chosen])

    def nearest(self, places: Array, among: Array | None = None) -> Array:
        """The index of the slot nearest to each of `places`, perhaps `among` those indices only."""
        rows = np.arange(len(self.x)) if among is None else among
        ranks = np.interp(places, self.x[rows], np.arange(len(rows)))
        return rows[np.rint(ranks).astype(int)]

    def with_new(self, places: Array) -> "Slots":
        """These slots, and wanted ones at `places` on the ruler."""
        ruler = np.append(self.ruler, places)
        x = ruler if self.ruler is self.x else np.append(self.x, self.x_at(places))
        traces = np.append(self.traces, np.full(len(places), ABSENT, np.int32))
        wanted = np.append(self.wanted, np.ones(len(places), dtype=bool))
        return Slots(x, ruler, traces, wanted).kept(np.argsort(ruler, kind="stable"))

    def x_at(self, places: Array) -> Array:
        """The positions of `places` on the ruler."""
        if self.ruler is self.x:
            return places
        x = continued(places, self.ruler, self.x)
        # Where a line passes beside the source, its offsets jump from one sign to the other.
        for step in np.flatnonzero(np.diff(self.x) > _JUMP * np.diff(self.ruler)):
            left, right = self.x[step : step + 2]
            is_inside = (x > left) & (x < right)
            share = (x[is_inside] - left) / (right - left)
            nearer = np.where(share <= 1 / 2, left, right)
            x[is_inside] = nearer + _NUDGE * (right - left) * (share - np.rint(share))
        return x


def recorded_slots(geometry: Geometry, index: int) -> Slots:
    """A gather of the file. Beside a crooked line, the receivers' path measures their steps."""
    traces, x = geometry.in_order(index)
    is_dead = geometry.columns["is_dead"][traces]
    has_all_offsets = (
        geometry.positions.source == "offset" and not geometry.lacks_position[traces].any()
    )
    if has_all_offsets and len(x) >= FEWEST_FOR_A_PATTERN:
        vectors = points.from_source(geometry.columns, traces)
        path = points.walked(vectors)
        differs = np.abs(np.diff(path - x)).max() > points.ROUNDING
        if differs and points.agree(np.hypot(*vectors.T), x) and points.is_path(vectors):
            return Slots(x, path, traces, is_dead)
    return Slots(x, x, traces, is_dead)

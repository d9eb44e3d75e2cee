"""The traces that one gather has or should have, in their order on the ground."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import points
from seisinterp.survey.geometry.blanks import continued
from seisinterp.survey.geometry.layout import Layout
from seisinterp.survey.geometry.limits import GAP, PATTERN, ROUNDING, SURVEYED

ABSENT = -1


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

    def kept(self, chosen: Array) -> "Slots":
        """The `chosen` slots."""
        x = self.x[chosen]
        ruler = x if self.ruler is self.x else self.ruler[chosen]
        return Slots(x, ruler, self.traces[chosen], self.wanted[chosen])

    def nearest(self, places: Array, among: Array | None = None) -> Array:
        """The index of the slot nearest to each of `places`, perhaps `among` those indices only."""
        rows = np.arange(len(self.x)) if among is None else among
        return rows[np.rint(np.interp(places, self.x[rows], np.arange(len(rows)))).astype(int)]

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
        for at in np.flatnonzero(np.diff(self.x) > GAP * np.diff(self.ruler)):
            left, right = self.x[at : at + 2]
            inside = (x > left) & (x < right)
            share = (x[inside] - left) / (right - left)
            nearer = np.where(share <= 1 / 2, left, right)
            x[inside] = nearer + SURVEYED * (right - left) * (share - np.rint(share))
        return x


def recorded_slots(layout: Layout, index: int) -> Slots:
    """A gather of the file. Beside a crooked line, the receivers' path measures their steps."""
    traces, x = layout.place(index)
    is_dead = layout.columns["is_dead"][traces]
    has_all_offsets = layout.positions.source == "offset" and not layout.unplaced[traces].any()
    if has_all_offsets and len(x) >= PATTERN:
        apart = points.distances_from_source(layout.columns, traces)
        path = points.walked(apart)
        differs = np.abs(np.diff(path - x)).max() > ROUNDING
        if differs and points.agree(np.hypot(*apart.T), x) and points.is_path(apart):
            return Slots(x, path, traces, is_dead)
    return Slots(x, x, traces, is_dead)

"""The header words of new traces. Each word is treated by how it behaves in the input."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import scaled
from seisinterp.survey.geometry import points
from seisinterp.survey.geometry.blanks import lacks
from seisinterp.survey.geometry.counters import is_ordered
from seisinterp.survey.geometry.layout import studied
from seisinterp.survey.geometry.limits import FEW, MOST, NEARLY_ALL, ROUNDING, SAME_BIN
from seisinterp.survey.geometry.plan import Plan

_COORDINATES = "sx", "sy", "gx", "gy", "cdpx", "cdpy"
_HEIGHTS = "gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"
_SCALARS = dict.fromkeys(_COORDINATES, "scalco") | dict.fromkeys(_HEIGHTS, "scalel")
_LARGEST = 2**31 - 1  # junk that is carried beyond the ends can exceed it
_CODES = "scalco", "scalel"  # they say how to read other words, so they are never interpolated


class _Stencil(NamedTuple):
    """The recorded traces from which each new one takes its words."""

    sources: Array  # (new, model, 2): in two gathers, the traces on either side
    along: Array  # (new, model): the share of the way between those; past an end, not in 0 to 1
    across: Array  # (new,): the share of the way from one gather to the other
    x: Array
    own: Array  # the trace itself, if it is in the file with a blank header


class Words:
    """`values` has the words of the traces that need a header: absent, or dead and left blank.

    They are the slots `made` of each gather in turn. Other words are those of their `lenders`.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, self._columns = plan, plan.layout.columns
        columns, fields = self._columns, [*plan.layout.key, *plan.layout.positions.fields]
        self._is_blank = (
            columns["is_keyless"] | plan.layout.unplaced | lacks(columns, *_COORDINATES)
        )
        self.made = [
            ~own.present | (own.wanted & self._is_blank[own.traces]) for own in plan.gathers
        ]
        self._known = [own.present & ~self._is_blank[own.traces] for own in plan.gathers]
        self._edges = np.cumsum([0, *map(np.sum, self.made)])
        stencils = map(self._stencil_of, range(len(plan.gathers)))
        self._stencil = _Stencil(*map(np.concatenate, zip(*stencils, strict=True)))
        sources, along, across, _, own = self._stencil
        model, new = (across > 1 / 2).astype(int), np.arange(len(own))
        self.lenders = sources[new, model, (along[new, model] > 1 / 2).astype(int)]
        names = [name for name in columns.varying if name not in fields] + fields
        self.values = {name: self._estimate(name, name in fields) for name in names}
        for source in "receiver coordinates", "source coordinates":
            self._as_at_known_stations(source)
        if "offset" in self.values:
            self._settle_offsets()
        for name, values in self.values.items():  # a blank header keeps what it has
            kept = (own >= 0) & (columns[name][own] != 0)
            values[kept] = columns[name][own[kept]]

    def of(self, index: int) -> slice:
        """Where a gather's traces lie among the `values`."""
        return slice(*self._edges[index : index + 2])

    def whole(self, name: str, traces: slice = slice(None)) -> Array:
        """A word of those new `traces`, rounded."""
        if name not in self.values:
            return self._columns[name][self.lenders[traces]]
        return np.rint(np.clip(self.values[name][traces], -_LARGEST, _LARGEST))

    def _stencil_of(self, index: int) -> _Stencil:
        slots = self._plan.gathers[index].kept(self.made[index])
        if origin := self._plan.origins.get(index):
            pairs = [
                self._around(*own, "x") for own in zip(origin.models, origin.places, strict=True)
            ]
        else:
            pairs = [self._around(index, slots.ruler, "ruler")] * 2
        sources, along = (np.stack(own, axis=1) for own in zip(*pairs, strict=True))
        across = np.full(len(slots.x), origin.share if origin else 0)
        return _Stencil(sources, along, across, slots.x, slots.traces)

    def _around(self, index: int, places: Array, axis: str) -> tuple[Array, Array]:
        """A gather's traces on either side of `places`, or its two ends; and the share between."""
        slots = self._plan.gathers[index]
        known = slots.kept(self._known[index] if self._known[index].any() else slots.present)
        x = getattr(known, axis)
        after = np.searchsorted(x, places)
        pairs = np.column_stack([after - 1, after])
        pairs[(after == 0) | (after == len(x))] = 0, len(x) - 1
        left, right = x[pairs].T
        return known.traces[pairs], (places - left) / np.where(right > left, right - left, np.inf)

    @cached_property
    def _runs(self) -> tuple[list[Array], list[Array]]:
        """A sample of the known traces: along some gathers, and across each sheet."""
        gathers, count = self._plan.gathers, len(self._plan.layout.parts)
        known = [own.traces[mask] for own, mask in zip(gathers, self._known, strict=True)]
        across = [np.concatenate([known[n][:1] for n in own.gathers]) for own in self._plan.sheets]
        return studied(known[:count]), across

    def _estimate(self, name: str, is_stepping: bool) -> Array:
        """What steps along or across is interpolated; beyond the ends, if it runs one way."""
        column, (sources, along, across, _, _) = self._columns[name].astype(float), self._stencil
        for runs in self._runs:
            steps = np.concatenate([np.diff(column[run]) for run in runs])
            is_stepping |= bool(np.count_nonzero(steps) > FEW * len(steps))
        if name in _CODES or not is_stepping:
            return column[self.lenders]
        if np.mean([is_ordered(column[run], NEARLY_ALL) for run in self._runs[0]]) < MOST:
            along = np.clip(along, 0, 1)
        left, right = np.moveaxis(column[sources] * self._worth(name, sources), 2, 0)
        first, second = (left + along * (right - left)).T
        return (first + across * (second - first)) / self._worth(name, self._scaled_as)

    @cached_property
    def _scaled_as(self) -> Array:
        own = self._stencil.own
        return np.where((own >= 0) & (self._columns["scalco"][own] != 0), own, self.lenders)

    def _worth(self, name: str, traces: Array) -> Array | float:
        return scaled(np.ones(1), self._columns[_SCALARS[name]][traces]) if name in _SCALARS else 1

    def _places(self, source: str) -> Array:
        """Those coordinates of the new traces, (new, 2), m."""
        names, columns = points.fields_of(source), self._columns
        raw = [self.values.get(name, columns[name][self.lenders]) for name in names]
        return (np.array(raw) * self._worth("sx", self._scaled_as)).T * columns.metres

    def _as_at_known_stations(self, source: str) -> None:
        """A word that is the same whenever a station recurs has that value on new traces there."""
        columns = self._columns
        traces = np.flatnonzero(~self._is_blank & ~columns["is_auxiliary"])
        places = points.points(columns, source, traces)
        _, firsts, labels = np.unique(places @ [1, 1j], return_index=True, return_inverse=True)
        if not 2 < len(firsts) < MOST * len(traces) or self._plan.wishes.dx:
            return
        from scipy.spatial import KDTree  # it is slow to load

        stations, wishes = KDTree(places[firsts]), self._plan.wishes
        spacing = np.median(stations.query(places[firsts], [2])[0])
        distances, nearest = stations.query(self._places(source))
        is_near = distances < SAME_BIN * spacing / max(wishes.factor, wishes.factor_across)
        for name, values in self.values.items():
            own = columns[name][traces]
            if np.array_equal(own, own[firsts][labels]):
                values[is_near] = own[firsts][nearest[is_near]]

    def _settle_offsets(self) -> None:
        """Offsets are the positions, signed as in the file; or else perhaps distances."""
        columns, offsets, x = self._columns, self.values["offset"], self._stencil.x
        traces = np.concatenate(self._runs[0])
        stated = columns["offset"][traces] * columns.metres
        if self._plan.layout.positions.source == "offset":
            behind = np.concatenate(
                [own.traces[own.present & (own.x < 0)] for own in self._plan.gathers]
            )
            has_signs = not len(behind) or columns["offset"][behind].min() < 0
            offsets[:] = (x if has_signs else np.abs(x)) / columns.metres
        elif len(traces) and np.ptp(stated) > 2 * ROUNDING:
            distances = np.hypot(*points.distances_from_source(columns, traces).T)
            if np.abs(distances - np.abs(stated)).max() <= ROUNDING:
                apart = self._places("receiver coordinates") - self._places("source coordinates")
                offsets[:] = np.copysign(np.hypot(*apart.T), offsets) / columns.metres

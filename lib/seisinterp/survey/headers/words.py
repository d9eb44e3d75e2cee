"""The header words of new traces. Each word is treated by how it behaves in the input."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import scaled
from seisinterp.survey.geometry import COORDINATES
from seisinterp.survey.headers.stencil import stencil_of
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import increment, is_nearly_ordered
from seisinterp.survey.measures.sample import studied
from seisinterp.survey.measures.spacing import SAME_BIN
from seisinterp.survey.plan import Plan
from seisinterp.survey.plan.slots import ABSENT

_HEIGHTS = "gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"
_SCALARS = dict.fromkeys(COORDINATES, "scalco") | dict.fromkeys(_HEIGHTS, "scalel")
_LENGTHS = "offset", *_SCALARS  # they follow the positions, and never count
_CODES = "scalco", "scalel"  # they say how to read other words, so they are never interpolated
_LARGEST = 2**31 - 1  # junk that is carried beyond the ends can exceed it
_STEPPING = 0.15  # the share of neighbours between which a word differs, if it is no mere label
_ONE_WAY = 0.7  # the share of gathers along which a word runs one way, if it goes on beyond them
_STATIONS_A_TRACE = 0.7  # with more, too few stations recur to show what belongs to a station


class Words:
    """`values` has the words of the traces that need a header: absent, or dead and left blank.

    They are the slots `made` of each gather in turn. Other words are those of their `lenders`.
    """

    def __init__(self, plan: Plan) -> None:
        geometry = plan.geometry
        columns = geometry.columns
        self._plan = plan
        self._columns = columns
        self._is_blank = columns["is_keyless"] | geometry.lacks_position
        self._is_blank = self._is_blank | columns.lacks(*COORDINATES)
        self.made = [
            ~slots.present | (slots.wanted & self._is_blank[slots.traces]) for slots in plan.gathers
        ]
        self._edges = np.cumsum([0, *map(np.sum, self.made)])
        is_known = [slots.present & ~self._is_blank[slots.traces] for slots in plan.gathers]
        self._stencil = stencil_of(plan, self.made, is_known)
        self.lenders = self._stencil.nearest

        # A sample of the known traces shows how each word behaves.
        known = [slots.traces[mask] for slots, mask in zip(plan.gathers, is_known, strict=True)]
        self._runs_along = studied(known[: len(geometry.parts)])
        self._runs_across = [
            np.concatenate([known[index][:1] for index in swath.gathers]) for swath in plan.swaths
        ]
        # A blank header that states a scalar keeps it.
        in_file = self._stencil.in_file
        has_scalar = (in_file != ABSENT) & (columns["scalco"][in_file] != 0)
        self._scaled_as = np.where(has_scalar, in_file, self.lenders)

        placing = [*geometry.key, *geometry.positions.fields]
        names = [name for name in columns.varying if name not in placing] + placing
        self.values = {name: self._estimate(name, name in placing) for name in names}
        self._as_at_known_stations(points.RECEIVERS)
        self._as_at_known_stations(points.SOURCES)
        if "offset" in self.values:
            self._settle_offsets()
        for name, values in self.values.items():  # a blank header keeps what it has
            is_stated = (in_file != ABSENT) & (columns[name][in_file] != 0)
            values[is_stated] = columns[name][in_file[is_stated]]

    def of(self, index: int) -> slice:
        """Where a gather's traces lie among the `values`."""
        return slice(*self._edges[index : index + 2])

    def whole(self, name: str, traces: slice = slice(None)) -> Array:
        """A word of those new `traces`, rounded."""
        if name not in self.values:
            return self._columns[name][self.lenders[traces]]
        return np.rint(np.clip(self.values[name][traces], -_LARGEST, _LARGEST))

    def _estimate(self, name: str, places_traces: bool) -> Array:
        """What steps along or across is interpolated; beyond the ends, if it runs one way."""
        column = self._columns[name].astype(float)
        is_stepping = _steps(column, self._runs_along) or _steps(column, self._runs_across)
        if name in _CODES or not (places_traces or is_stepping):
            return column[self.lenders]

        stencil = self._stencil
        along = stencil.along if name in _LENGTHS else self._counted_along(column)
        if np.mean([is_nearly_ordered(column[run]) for run in self._runs_along]) < _ONE_WAY:
            along = np.clip(along, 0, 1)
        known = column[stencil.sources] * self._worth(name, stencil.sources)
        left, right = np.moveaxis(known, 2, 0)
        first, second = (left + along * (right - left)).T
        return (first + stencil.across * (second - first)) / self._worth(name, self._scaled_as)

    def _counted_along(self, column: Array) -> Array:
        """The stencil's `along`; but by rank where a counter skips a number for each new trace."""
        stencil = self._stencil
        step = increment([column[run] for run in self._runs_along])
        if not step:
            return stencil.along
        left, right = column[stencil.sources[:, 0]].T
        is_counted = (np.abs(right - left) == step * stencil.slots_between) & (left != right)
        by_rank = stencil.rank / np.maximum(stencil.slots_between, 1)
        return np.where(is_counted[:, None], by_rank[:, None], stencil.along)

    def _worth(self, name: str, traces: Array) -> Array | float:
        """What one unit of that word is worth on those `traces`."""
        if name not in _SCALARS:
            return 1
        return scaled(np.ones(1), self._columns[_SCALARS[name]][traces])

    def _places(self, kind: str) -> Array:
        """That `kind` of point of the new traces, (new, 2), m."""
        columns = self._columns
        raw = [
            self.values.get(name, columns[name][self.lenders]) for name in points.fields_of(kind)
        ]
        return (np.array(raw) * self._worth("sx", self._scaled_as)).T * columns.metres

    def _as_at_known_stations(self, kind: str) -> None:
        """A word that is the same whenever a station recurs has that value on new traces there."""
        columns = self._columns
        wishes = self._plan.wishes
        traces = np.flatnonzero(~self._is_blank & ~columns["is_auxiliary"])
        places = points.points(columns, kind, traces)
        _, firsts, station_of = np.unique(places @ [1, 1j], return_index=True, return_inverse=True)
        if not 2 < len(firsts) < _STATIONS_A_TRACE * len(traces) or wishes.dx:
            return
        from scipy.spatial import KDTree  # it is slow to load

        stations = KDTree(places[firsts])
        spacing = np.median(stations.query(places[firsts], [2])[0])
        distances, nearest = stations.query(self._places(kind))
        is_near = distances < SAME_BIN * spacing / max(wishes.factor, wishes.factor_across)
        for name, values in self.values.items():
            recorded = columns[name][traces]
            by_station = recorded[firsts]
            if np.array_equal(recorded, by_station[station_of]):
                values[is_near] = by_station[nearest[is_near]]

    def _settle_offsets(self) -> None:
        """Offsets are the positions, signed as in the file; or else perhaps distances."""
        columns = self._columns
        offsets = self.values["offset"]
        if self._plan.geometry.positions.source == "offset":
            behind = [slots.traces[slots.present & (slots.x < 0)] for slots in self._plan.gathers]
            stated = columns["offset"][np.concatenate(behind)]
            has_signs = not len(stated) or stated.min() < 0
            x = self._stencil.x
            offsets[:] = (x if has_signs else np.abs(x)) / columns.metres
        elif self._offsets_are_distances():
            vectors = self._places(points.RECEIVERS) - self._places(points.SOURCES)
            offsets[:] = np.copysign(np.hypot(*vectors.T), offsets) / columns.metres

    def _offsets_are_distances(self) -> bool:
        traces = np.concatenate(self._runs_along)
        stated = self._columns["offset"][traces] * self._columns.metres
        if not len(traces) or np.ptp(stated) <= 2 * points.ROUNDING:
            return False
        distances = np.hypot(*points.from_source(self._columns, traces).T)
        return bool(np.abs(distances - np.abs(stated)).max() <= points.ROUNDING)


def _steps(column: Array, runs: list[Array]) -> bool:
    """Whether a word changes from trace to trace along these `runs`, and not just now and then."""
    steps = np.concatenate([np.diff(column[run]) for run in runs])
    return bool(np.count_nonzero(steps) > _STEPPING * len(steps))

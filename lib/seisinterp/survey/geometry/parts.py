"""Split a record into its components, and a 3-D shot or a cube without line numbers into lines."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import DEAD_IDS
from seisinterp.survey.geometry import points
from seisinterp.survey.geometry.blanks import inherited, lacks
from seisinterp.survey.geometry.columns import COMPONENT_IDS, Columns
from seisinterp.survey.geometry.counters import distinct_share, is_numbering, numberings, sequence
from seisinterp.survey.geometry.limits import FEW, PATTERN
from seisinterp.survey.geometry.lines import side_by_side

_PLACE = ("offset", "gx", "gy", "gelev")
_MOST_COMPONENTS = 9  # three sources into three sensors
_SHARED = 0.4  # of the stations must have several traces; binned CMP gathers have fewer twins


class Part(NamedTuple):
    """The traces, in file order, of one component on one line. Both count from 1; 0 is none."""

    traces: Array
    record: int = 0
    use: int = 0  # how many earlier records have the same key
    component: int = 0  # its trace id, if it has one
    line: int = 0


class Splitter:
    """Splits the records of one file. `has_offsets` is false for a stack."""

    def __init__(self, columns: Columns, has_offsets: bool, by_identity: bool) -> None:
        self._columns, self._has_offsets, self._by_identity = columns, has_offsets, by_identity
        self._sources = ["receiver coordinates"] if has_offsets else [*points.POINTS]
        self._lacks = {name: lacks(columns, *points.fields_of(name)) for name in self._sources}
        self._lacks["place"] = lacks(columns, *_PLACE[:3]) | lacks(columns, *_PLACE)

    def split(self, traces: Array, into_lines: bool) -> Iterator[tuple[Array, int, int]]:
        """A record's seismic `traces` by component and line, less those of unknown component."""
        components = self._components(traces)
        for component in np.unique(components[components >= 0]).tolist():
            own = traces[components == component]
            lines = self._lines(own) if into_lines and len(own) >= PATTERN else 0 * own
            yield from ((own[lines == line], component, line) for line in np.unique(lines).tolist())

    def _components(self, traces: Array) -> Array:
        identities = self._columns["trid"][traces]
        if self._by_identity:
            is_named = ~np.isin(identities, DEAD_IDS)
        else:
            is_named = np.isin(identities, COMPONENT_IDS)
        is_dead = self._columns["is_dead"][traces] & ~is_named
        if is_named.any() and len(np.unique(identities[~is_dead])) > 1:
            return self._with_the_dead(traces, identities, is_dead)
        return self._interleaved(traces) if len(traces) >= PATTERN else 0 * traces

    def _with_the_dead(self, traces: Array, labels: Array, blank: Array) -> Array:
        """A dead trace's id says only that it is dead. Its component follows from the pattern."""
        count = len(np.unique(labels[~blank]))
        for numbers in numberings(self._columns, traces, ["tracf", "tracl"]):
            for period in count, count + 1:  # a whole component may be dead
                phases = numbers % period
                pairs = np.unique([phases[~blank], labels[~blank]], axis=1)
                if pairs.shape[1] == len(set(pairs[0])) == count < (~blank).sum():
                    by_phase = np.full(period, DEAD_IDS[0])
                    by_phase[pairs[0]] = pairs[1]
                    return by_phase[phases]
        order = sequence(self._columns, traces, ["tracf"])
        if np.sum(np.diff(labels[order][~blank[order]]) != 0) < count:
            return inherited(labels[order], blank[order])[np.argsort(order)]
        # Otherwise it is the one component that its station lacks.
        labels, stations = labels.copy(), self._columns.labels(_PLACE, traces)
        for trace in np.flatnonzero(blank):
            missing = set(labels[~blank]) - set(labels[stations == stations[trace]])
            labels[trace] = missing.pop() if len(missing) == 1 else labels[trace]
        return labels

    def _interleaved(self, traces: Array) -> Array:
        """Components that nothing names show as runs of traces at the same place."""
        none, known = np.zeros(len(traces), dtype=int), ~self._lacks["place"][traces]
        order = sequence(self._columns, traces[known], ["tracf"])
        if not is_numbering(self._columns["tracf"][traces[known]]):  # each station may be a record
            order = np.argsort(self._columns["fldr"][traces[known]], kind="stable")
        places = np.column_stack([self._columns[name][traces[known][order]] for name in _PLACE])
        moves = np.abs(np.diff(places.astype(float), axis=0)).max(axis=1, initial=0)
        stations = np.append(0, np.cumsum(moves > 0))
        sizes = np.bincount(stations)
        count = sizes.max()
        # Steps of one unit are rounding: close geophones then share a number.
        if not 1 < count <= _MOST_COMPONENTS or len(sizes) < 3 or np.median(moves[moves > 0]) <= 1:
            return none
        if np.mean(sizes > 1) < _SHARED or np.mean(sizes == count) < FEW:
            return none
        stated = self._columns["tracf"][traces]
        channels = stated[known][order]
        once_a_station = distinct_share(stations * 2**32 + channels) == 1
        if len(set(channels)) == count and once_a_station and np.isin(stated, channels).all():
            return 1 + np.searchsorted(np.unique(channels), stated)
        for numbers in numberings(self._columns, traces, ["tracf", "tracl"]):
            own = numbers[known][order].astype(np.int64)
            first = own[stations == np.argmax(sizes)].min()
            if len(np.unique([stations, (own - first) // count], axis=1)[0]) == len(sizes):
                return 1 + (numbers - first) % count
        # With no numbering to go by, a station that lacks a trace cannot say which.
        rank = np.arange(len(stations)) - (np.cumsum(sizes) - sizes)[stations]
        none[:] = -1
        none[np.flatnonzero(known)[order]] = np.where(sizes[stations] == count, 1 + rank, -1)
        return none

    def _lines(self, traces: Array) -> Array:
        columns = self._columns
        order = sequence(columns, traces, ["tracf"] if self._has_offsets else ["cdp", "tracf"])
        ordered, labels = traces[order], np.zeros(len(traces), dtype=int)
        for source in self._sources:
            known = ~self._lacks[source][ordered]
            if points.varies(columns, source, ordered[known]):
                labels[known] = side_by_side(points.points(columns, source, ordered[known]))
                if labels.any():
                    break
        if not labels.any() and self._has_offsets:
            known = ~self._lacks["place"][ordered]
            offsets = columns["offset"][ordered[known]].astype(float)
            labels[known] = side_by_side(np.column_stack([offsets, 0 * offsets]))
        return inherited(labels, ~known)[np.argsort(order)] if labels.any() else labels

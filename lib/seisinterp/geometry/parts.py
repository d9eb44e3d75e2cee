"""Split a record into its components, and a 3-D shot or a cube without line numbers into lines."""

from typing import NamedTuple

import numpy as np

from seisinterp.columns import COMPONENT_IDS, Columns
from seisinterp.gather import Array
from seisinterp.geometry import points
from seisinterp.geometry.blanks import inherited, lacks
from seisinterp.geometry.counters import distinct_share, is_numbering, is_ordered, sequence

_PLACE = ("offset", "gx", "gy", "gelev")
_MOST_COMPONENTS = 9


class Part(NamedTuple):
    """The traces, in file order, of one component on one line. Both count from 1; 0 is none."""

    traces: Array
    component: int = 0  # its trace id, if it has one
    line: int = 0


class Splitter:
    """Splits the records of one file. `has_offsets` is false for a stack."""

    def __init__(self, columns: Columns, has_offsets: bool) -> None:
        self._columns, self._has_offsets = columns, has_offsets
        self._sources = ["receiver coordinates"] if has_offsets else [*points.POINTS]
        self._lacks = {name: lacks(columns, *points.fields_of(name)) for name in self._sources}
        self._lacks["place"] = lacks(columns, *_PLACE[:3]) | lacks(columns, *_PLACE)

    def split(self, traces: Array, into_lines: bool) -> list[Part]:
        """The parts of a record's seismic `traces`."""
        parts = []
        components = self._components(traces)
        for component in np.unique(components):
            own = traces[components == component]
            lines = self._lines(own) if into_lines and len(own) > 5 else np.zeros(len(own), int)
            parts += [Part(own[lines == n], int(component), int(n)) for n in np.unique(lines)]
        return parts

    def _components(self, traces: Array) -> Array:
        identities = self._columns["trid"][traces]
        is_named = np.isin(identities, COMPONENT_IDS)
        is_dead = self._columns["is_dead"][traces] & ~is_named
        if is_named.any() and len(np.unique(identities[~is_dead])) > 1:
            return self._with_the_dead(traces, identities, is_dead)
        return self._interleaved(traces) if len(traces) > 5 else np.zeros(len(traces), dtype=int)

    def _with_the_dead(self, traces: Array, labels: Array, blank: Array) -> Array:
        """A dead trace's id says only that it is dead. Its component follows from the pattern."""
        count = len(np.unique(labels[~blank]))
        counters = [self._columns[name][traces] for name in ("tracf", "tracl")]
        for numbers in [*filter(is_numbering, counters), np.arange(len(traces))]:
            for period in count, count + 1:  # a whole component may be dead
                phases = numbers % period
                pairs = np.unique([phases[~blank], labels[~blank]], axis=1)
                if pairs.shape[1] == len(set(pairs[0])) == count < (~blank).sum():
                    by_phase = np.full(period, 2)
                    by_phase[pairs[0]] = pairs[1]
                    return by_phase[phases]
        order = sequence(self._columns, traces, ["tracf"])
        if np.sum(np.diff(labels[order][~blank[order]]) != 0) < count:
            return inherited(labels[order], blank[order])[np.argsort(order)]
        # Otherwise it is the one component that its station lacks.
        labels, stations = labels.copy(), self._stations(traces)
        for trace in np.flatnonzero(blank):
            missing = set(labels[~blank]) - set(labels[stations == stations[trace]])
            labels[trace] = missing.pop() if len(missing) == 1 else labels[trace]
        return labels

    def _stations(self, traces: Array) -> Array:
        """A number for each distinct place of a receiver."""
        places = np.column_stack([self._columns[name][traces] for name in _PLACE])
        return np.unique(places, axis=0, return_inverse=True)[1]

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
        if np.mean(sizes > 1) < 0.4 or np.mean(sizes == count) < 0.2:
            return none
        counters = [self._columns[name][traces] for name in ("tracf", "tracl")]
        channels = counters[0][known][order]
        once_a_station = distinct_share(stations * 2**32 + channels) == 1
        if len(set(channels)) == count and once_a_station and np.isin(counters[0], channels).all():
            return 1 + np.searchsorted(np.unique(channels), counters[0])
        for numbers in [*filter(is_numbering, counters), np.arange(len(traces))]:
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
                labels[known] = _side_by_side(points.points(columns, source, ordered[known]))
                if labels.any():
                    break
        if not labels.any() and self._has_offsets:
            known = ~self._lacks["place"][ordered]
            offsets = columns["offset"][ordered[known]].astype(float)
            labels[known] = _side_by_side(np.column_stack([offsets, 0 * offsets]))
        return inherited(labels, ~known)[np.argsort(order)] if labels.any() else labels


def _side_by_side(places: Array) -> Array:
    """The line, from 1, of each of `places` in their order; zeros if they are not several lines."""
    none = np.zeros(len(places), dtype=int)
    if len(places) < 6:
        return none
    places = _without_strays(places)
    steps = np.diff(places, axis=0) @ [1, 1j]
    lengths = np.abs(steps)
    if not np.median(lengths):
        return none
    # Doubling the angles lets lines that run in opposite directions agree.
    heading = np.exp(0.5j * np.angle(np.sum((steps / np.maximum(lengths, 1e-30)) ** 2)))
    along, across = (steps / heading).real, np.abs((steps / heading).imag)
    padded = np.pad(np.sign(along), 3, mode="reflect")
    travel = np.sign(sum(padded[shift:][: len(along)] for shift in (0, 1, 2, 4, 5, 6)))
    jumps_back = along * travel < -2.5 * np.median(lengths)
    is_long, is_aside = lengths > 1.8 * np.median(lengths), across > 0.8 * np.abs(along)
    turns = np.append(False, along[:-2] * along[2:] < 0)
    steps_over = np.append(turns, False) & (across > 0.5 * np.median(lengths))
    for breaks in jumps_back, jumps_back | (is_long & is_aside), jumps_back | is_aside | steps_over:
        labels = np.append(1, 1 + np.cumsum(breaks))
        if breaks.any() and _overlap(((places @ [1, 1j]) / heading).real, labels):
            return labels
    return none


def _without_strays(places: Array) -> Array:
    """One wild position leaves its line and comes straight back; it starts no new one."""
    steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
    skips = np.linalg.norm(places[2:] - places[:-2], axis=1)
    is_stray = np.minimum(steps[:-1], steps[1:]) > 2 * np.maximum(skips, np.median(steps))
    inner = np.where(is_stray[:, None], (places[2:] + places[:-2]) / 2, places[1:-1])
    return np.vstack([places[0], inner, places[-1]])


def _overlap(along: Array, labels: Array) -> bool:
    """Whether the pieces are lines: each runs one way, and beside the one before."""
    pieces = np.split(along, 1 + np.flatnonzero(np.diff(labels)))
    if np.median([len(piece) for piece in pieces]) < 3:
        return False
    low, high = np.array([np.quantile(piece, [0.1, 0.9]) for piece in pieces]).T
    shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
    beside = shared >= 0.3 * np.minimum((high - low)[1:], (high - low)[:-1])
    return np.mean(beside) > 0.6 and all(is_ordered(piece, 0.9) for piece in pieces)

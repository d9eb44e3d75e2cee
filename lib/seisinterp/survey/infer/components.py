"""Split a record into its components: pressure, or the directions of a geophone."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import DEAD_IDS
from seisinterp.survey.columns import COMPONENT_IDS, Columns
from seisinterp.survey.infer.blanks import inherited
from seisinterp.survey.measures.counters import (
    FEWEST_FOR_A_PATTERN,
    distinct_share,
    is_numbering,
    numberings,
    sequence,
)

_PLACE = "offset", "gx", "gy", "gelev"  # the components of a station share all these
_UNKNOWN = -1  # the component of a trace that nothing identifies
_COMPONENT_COUNTS = 2, 3, 4, 6, 9  # of sensors; the last two are two or three sources into three
_FEWEST_STATIONS = 3  # two could be a shot's two sides
_SHARED_STATIONS = 0.4  # the share that has several traces; binned CMP gathers have fewer twins
_WHOLE_STATIONS = 0.15  # the share that has every component, even after a heavy loss


def lacks_place(columns: Columns) -> Array:
    """Which dead traces do not say where their station is; shape (trace,)."""
    return columns.lacks("offset", "gx", "gy") | columns.lacks(*_PLACE)


class ComponentFinder:
    """Splits the records of one file. With `by_identity`, any two trace ids are two components."""

    def __init__(self, columns: Columns, by_identity: bool) -> None:
        self._columns = columns
        self._by_identity = by_identity
        self._lacks_place = lacks_place(columns)

    def split(self, traces: Array) -> list[tuple[int, Array]]:
        """Each component of a record's seismic `traces`, less those whose component is unknown."""
        labels = self._labels(traces)
        components = np.unique(labels[labels != _UNKNOWN]).tolist()
        return [(component, traces[labels == component]) for component in components]

    def _labels(self, traces: Array) -> Array:
        identities = self._columns["trid"][traces]
        if self._by_identity:
            is_named = ~np.isin(identities, DEAD_IDS)
        else:
            is_named = np.isin(identities, COMPONENT_IDS)
        is_hidden = self._columns["is_dead"][traces] & ~is_named
        if is_named.any() and len(np.unique(identities[~is_hidden])) > 1:
            return self._with_the_dead(traces, identities, is_hidden)
        unnamed = self._unnamed(traces) if len(traces) >= FEWEST_FOR_A_PATTERN else None
        return np.zeros(len(traces), dtype=int) if unnamed is None else unnamed

    def _with_the_dead(self, traces: Array, identities: Array, is_hidden: Array) -> Array:
        """A dead trace's id says only that it is dead. Its component follows from the pattern."""
        shown = identities[~is_hidden]
        count = len(np.unique(shown))
        # The components may take turns along some numbering.
        for numbers in numberings(self._columns, traces, ["tracf", "tracl"]):
            for period in count, count + 1:  # a whole component may be dead
                turns = numbers % period
                seen_turns, seen_identities = np.unique([turns[~is_hidden], shown], axis=1)
                if len(seen_turns) == len(set(seen_turns)) == count < len(shown):
                    identity_of_turn = np.full(period, DEAD_IDS[0])
                    identity_of_turn[seen_turns] = seen_identities
                    return identity_of_turn[turns]

        # Or they may follow one another in blocks.
        order = sequence(self._columns, traces, ["tracf"])
        in_order = identities[order]
        if np.count_nonzero(np.diff(in_order[~is_hidden[order]])) < count:
            return inherited(in_order, is_hidden[order])[np.argsort(order)]

        # Otherwise a dead trace is the one component that its station lacks.
        labels = identities.copy()
        stations = self._columns.labels(_PLACE, traces)
        for trace in np.flatnonzero(is_hidden):
            missing = set(shown) - set(labels[stations == stations[trace]])
            if len(missing) == 1:
                labels[trace] = missing.pop()
        return labels

    def _unnamed(self, traces: Array) -> Array | None:
        """Components that no id names show as runs of traces at one place; or else None."""
        columns = self._columns
        # A station's components are recorded together. Traces that are each a record of their own
        # share a place because their position was not renewed, as with a slow GPS.
        if distinct_share(columns["fldr"][traces]) == 1:
            return None
        placed = np.flatnonzero(~self._lacks_place[traces])
        if is_numbering(columns["tracf"][traces[placed]]):
            placed = placed[sequence(columns, traces[placed], ["tracf"])]
        else:  # each station may be a record
            placed = placed[np.argsort(columns["fldr"][traces[placed]], kind="stable")]
        stations = self._stations(traces[placed])
        if stations is None:
            return None
        sizes = np.bincount(stations)
        count = sizes.max()

        # The channel number may be the component's.
        all_channels = columns["tracf"][traces]
        channels = np.unique(all_channels[placed])
        is_once_a_station = distinct_share(stations * 2**32 + all_channels[placed]) == 1
        if len(channels) == count and is_once_a_station and np.isin(all_channels, channels).all():
            return 1 + np.searchsorted(channels, all_channels)

        # Or some numbering may run through the components of one station after another.
        for numbers in numberings(columns, traces, ["tracf", "tracl"]):
            placed_numbers = numbers[placed].astype(np.int64)
            first = placed_numbers[stations == np.argmax(sizes)].min()
            pairs = np.unique([stations, (placed_numbers - first) // count], axis=1)
            if pairs.shape[1] == len(sizes):
                return 1 + (numbers - first) % count

        # With no numbering to go by, a station that lacks a trace cannot say which.
        ranks = np.arange(len(stations)) - (np.cumsum(sizes) - sizes)[stations]
        labels = np.full(len(traces), _UNKNOWN)
        labels[placed] = np.where(sizes[stations] == count, 1 + ranks, _UNKNOWN)
        return labels

    def _stations(self, traces: Array) -> Array | None:
        """The station of each of the ordered `traces`; None unless they stand several to one."""
        places = np.column_stack([self._columns[name][traces] for name in _PLACE])
        moves = np.abs(np.diff(places.astype(float), axis=0)).max(axis=1, initial=0)
        stations = np.append(0, np.cumsum(moves > 0))
        sizes = np.bincount(stations)
        if sizes.max() not in _COMPONENT_COUNTS or len(sizes) < _FEWEST_STATIONS:
            return None
        if np.median(moves[moves > 0]) <= 1:  # that is rounding: close geophones share a number
            return None
        if np.mean(sizes > 1) < _SHARED_STATIONS or np.mean(sizes == sizes.max()) < _WHOLE_STATIONS:
            return None
        return stations

"""Where each trace goes in the output. Recorded traces keep their order unless they had none."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.measures.spacing import SAME_BIN
from seisinterp.survey.plan import Plan
from seisinterp.survey.plan.slots import ABSENT

SortWords = Callable[[], Iterator[Array]]  # gives each header word on the slots in turn

_TAKING_TURNS = 0.15  # the share of traces at which the component changes; in blocks, far fewer do
_OUT_OF_ORDER = 0.15  # the share of traces that step back; with more, the file has no order


class _Keys(NamedTuple):
    """What the plan knows of each slot. Each key rises as the file runs."""

    record: Array
    line: Array
    component: Array
    station: Array
    x: Array


def arrange(plan: Plan, words: SortWords) -> tuple[Array, Array]:
    """The row in the output of each trace of the file, and of each slot of the gathers in turn."""
    traces = np.concatenate([slots.traces for slots in plan.gathers])
    sequence, places, records = _sequence(plan, traces, words)
    anchors = _anchors(plan, places, traces[sequence], records[sequence])
    order = np.argsort(np.append(places, anchors + 1 / 2), kind="stable")
    rows = np.argsort(order).astype(np.int32)
    slot_rows = rows[traces]
    slot_rows[sequence[traces[sequence] == ABSENT]] = rows[len(places) :]
    return rows[: len(places)], slot_rows


def _sequence(plan: Plan, traces: Array, words: SortWords) -> tuple[Array, Array, Array]:
    """The slots in output order, the place of each trace of the file, and each slot's record."""
    is_recorded = traces != ABSENT
    as_stored = np.flatnonzero(is_recorded)[np.argsort(traces[is_recorded])]
    keys = _keys(plan, traces)
    if np.mean(np.diff(keys.component[as_stored]) != 0) > _TAKING_TURNS:
        usual = [keys.record, keys.line, keys.station, keys.component, keys.x]
    else:
        usual = [keys.record, keys.component, keys.line, keys.x]
    found = _sorted_by([keys.record, keys.line, keys.component, keys.station], words, as_stored)
    sequence = np.lexsort([*found, *usual][::-1])

    places = np.arange(plan.geometry.columns.count, dtype=np.int32)
    steps_back = np.sum(np.diff(traces[sequence[is_recorded[sequence]]]) < 0)
    if steps_back > _OUT_OF_ORDER * len(as_stored):
        x = np.concatenate([slots.x for slots in plan.gathers])
        sequence = np.lexsort([x, keys.line, keys.component, keys.record])
        places[np.concatenate(plan.geometry.records)] = np.arange(len(places))
        places[traces[sequence[is_recorded[sequence]]]] = np.sort(places[traces[is_recorded]])
    return sequence, places, keys.record


def _keys(plan: Plan, traces: Array) -> _Keys:
    records, lines, components, signs = _gather_table(plan).T
    sizes = [len(slots.x) for slots in plan.gathers]
    record = np.repeat(records, sizes)
    line = np.repeat(lines.astype(np.float32), sizes)
    x = np.concatenate([slots.x for slots in plan.gathers]) * np.repeat(signs, sizes)

    order = np.lexsort([x, line, record])
    is_next = np.abs(np.diff(x[order], prepend=np.inf)) > SAME_BIN * (plan.final_spacing or 1)
    is_next[1:] |= (np.diff(record[order]) != 0) | (np.diff(line[order]) != 0)
    station = np.cumsum(is_next, dtype=np.int32)[np.argsort(order)]

    # Components rank by where they stand in the file, among those of their station.
    is_recorded = traces != ABSENT
    kinds = np.unique(components, return_inverse=True)[1].repeat(sizes)
    totals = np.bincount(station, np.where(is_recorded, traces, 0))
    middles = totals / np.maximum(np.bincount(station, is_recorded), 1)
    lateness = np.bincount(kinds, np.where(is_recorded, traces - middles[station], 0))
    ranks = np.argsort(np.argsort(lateness, kind="stable")).astype(np.int16)
    return _Keys(record, line, ranks[kinds], station, x)


def _gather_table(plan: Plan) -> Array:
    """Each gather's record, line and component, and the sign of `x` along the file; (gather, 4)."""
    parts = plan.geometry.parts
    recorded = plan.gathers[: len(parts)]
    votes = [np.sign(np.diff(slots.traces[slots.present])).sum() for slots in recorded]
    usual_sign = np.sign(sum(votes)) or 1
    table: list[tuple[float, ...]] = [
        (part.record, part.line, part.component, np.sign(vote) or usual_sign)
        for part, vote in zip(parts, votes, strict=True)
    ]
    for origin in plan.origins.values():  # a new gather follows the neighbour that comes first
        first, second = (parts[index] for index in origin.neighbours)
        record: float = first.record
        if first.record < second.record:
            record = first.record + origin.stage
        elif first.record > second.record:
            record = second.record + (1 - origin.stage)
        line = first.line + origin.stage * (second.line - first.line)
        sign = table[origin.lender[0]][-1]
        table.append((record, line, first.component, sign))
    return np.array(table, dtype=float)


def _sorted_by(keys: list[Array], words: SortWords, as_stored: Array) -> list[Array]:
    """Keys by which the file is sorted: each runs one way wherever the earlier ones are tied."""
    found: list[Array] = []
    is_tied = np.ones(len(as_stored) - 1, dtype=bool)
    while is_tied.any():
        for values in chain(keys, words()):
            steps = np.diff(values[as_stored].astype(float))[is_tied]
            if steps.any() and (steps.min() >= 0 or steps.max() <= 0):
                found.append(values * np.sign(steps.sum()))
                is_tied[is_tied] = steps == 0
                break
        else:
            return found
    return found


def _anchors(plan: Plan, places: Array, traces: Array, records: Array) -> Array:
    """The place after which each new one of the sequence `traces` goes.

    Auxiliary traces may stand between its two recorded neighbours, and stay with their record.
    """
    known = np.flatnonzero(traces != ABSENT)
    new = np.flatnonzero(traces == ABSENT)
    ranks = np.searchsorted(known, new)
    previous = known[np.maximum(ranks - 1, 0)]
    following = known[np.minimum(ranks, len(known) - 1)]
    just_after_previous = places[traces[previous]]
    just_before_following = places[traces[following]] - 1

    # A trace of a new record goes after all of the previous record, but before the following trace.
    record_ends = np.array([places[record].max() for record in plan.geometry.records])
    anchors = record_ends[records[previous].astype(int)]
    is_between = just_before_following >= just_after_previous
    anchors[is_between] = np.minimum(anchors, just_before_following)[is_between]

    # Any other goes beside a neighbour from its own record: the previous one, if it has both.
    leads_its_record = (records[new] == records[following]) & (ranks < len(known))
    anchors[leads_its_record] = just_before_following[leads_its_record]
    follows_in_its_record = records[new] == records[previous]
    anchors[follows_in_its_record] = just_after_previous[follows_in_its_record]
    anchors[ranks == 0] = just_before_following[ranks == 0]
    return anchors

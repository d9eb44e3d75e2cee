"""Where each trace goes in the output. Recorded traces keep their order unless they had none."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.limits import FEW, NEARLY_ALL, SAME_BIN
from seisinterp.survey.geometry.plan import Plan

SortWords = Callable[[], Iterator[Array]]  # gives each header word on the slots in turn


def arrange(plan: Plan, words: SortWords) -> tuple[Array, Array]:
    """The row in the output of each trace of the file, and of each slot of the gathers in turn."""
    layout, traces = plan.layout, np.concatenate([slots.traces for slots in plan.gathers])
    places, is_new = np.arange(layout.columns.count, dtype=np.int32), traces < 0
    as_stored = np.flatnonzero(~is_new)[np.argsort(traces[~is_new])]
    *keys, x = _gather_keys(plan, traces)
    record, line, component, station = keys
    takes_turns = np.mean(np.diff(component[as_stored]) != 0) > FEW
    usual = [record, line, station, component, x] if takes_turns else [record, component, line, x]
    sequence = np.lexsort([*_sorted_by(keys, words, as_stored), *usual][::-1])
    if np.sum(np.diff(traces[sequence[~is_new[sequence]]]) < 0) > (1 - NEARLY_ALL) * len(as_stored):
        x = np.concatenate([slots.x for slots in plan.gathers])
        sequence = np.lexsort([x, line, component, record])
        places[np.concatenate(layout.records)] = np.arange(len(places))
        places[traces[sequence[~is_new[sequence]]]] = np.sort(places[traces[~is_new]])
    del keys, usual, line, component, station, x  # they are a third of the peak of memory
    anchors = _anchors(plan, places, traces[sequence], record[sequence])
    order = np.argsort(np.append(places, anchors + 1 / 2), kind="stable")
    rows = np.argsort(order).astype(np.int32)
    slot_rows = rows[traces]
    slot_rows[sequence[is_new[sequence]]] = rows[len(places) :]
    return rows[: len(places)], slot_rows


def _gather_keys(plan: Plan, traces: Array) -> list[Array]:
    """Each slot's record, line, component, station and position, rising as the file runs."""
    parts, gathers = plan.layout.parts, plan.gathers
    table: list[tuple[float, ...]] = [(part.record, part.line, part.component) for part in parts]
    signs = [np.sign(np.diff(own.traces[own.present])).sum() for own in gathers[: len(parts)]]
    signs = [np.sign(own) or np.sign(sum(signs)) or 1 for own in signs]
    for origin in plan.origins.values():  # it follows the neighbour that comes first
        (first, near, component), (second, far, _) = (table[n] for n in origin.neighbours)
        after = origin.stage if first < second else 1 - origin.stage
        between = first if first == second else min(first, second) + after
        table.append((between, near + origin.stage * (far - near), component))
        signs.append(signs[origin.lender[0]])
    sizes = [len(slots.x) for slots in gathers]
    records, lines, components = np.transpose(table)
    record, line = np.repeat(records, sizes), np.repeat(lines.astype(np.float32), sizes)
    x = np.concatenate([slots.x for slots in gathers]) * np.repeat(signs, sizes)
    order = np.lexsort([x, line, record])
    is_next = np.abs(np.diff(x[order], prepend=np.inf)) > SAME_BIN * (plan.final_spacing or 1)
    is_next[1:] |= (np.diff(record[order]) != 0) | (np.diff(line[order]) != 0)
    station = np.cumsum(is_next, dtype=np.int32)[np.argsort(order)]
    # Components rank by where they stand in the file, among those of their station.
    known, kinds = traces >= 0, np.unique(components, return_inverse=True)[1].repeat(sizes)
    middles = np.bincount(station, traces * known) / np.maximum(np.bincount(station, known), 1)
    turns = np.bincount(kinds, (traces - middles[station]) * known)
    ranks = np.argsort(np.argsort(turns, kind="stable")).astype(np.int16)
    return [record, line, ranks[kinds], station, x]


def _sorted_by(keys: list[Array], words: SortWords, as_stored: Array) -> list[Array]:
    """Keys by which the file is sorted: each runs one way wherever the earlier ones are tied."""
    found, tied = [], np.ones(len(as_stored) - 1, dtype=bool)
    while tied.any():
        for values in chain(keys, words()):
            steps = np.diff(values[as_stored].astype(float))[tied]
            if steps.any() and (steps.min() >= 0 or steps.max() <= 0):
                found.append(values * np.sign(steps.sum()))
                tied[tied] = steps == 0
                break
        else:
            break
    return found


def _anchors(plan: Plan, places: Array, traces: Array, records: Array) -> Array:
    """The place after which each new one of the sequence `traces` goes.

    Auxiliary traces may stand between its two recorded neighbours, and stay with their record.
    """
    known, new = np.flatnonzero(traces >= 0), np.flatnonzero(traces < 0)
    rank = np.searchsorted(known, new)
    before, after = known[np.maximum(rank - 1, 0)], known[np.minimum(rank, len(known) - 1)]
    ends = np.array([places[own].max() for own in plan.layout.records])[records[before].astype(int)]
    left, right = places[traces[before]], places[traces[after]] - 1
    is_own = records[new] == records[before], records[new] == records[after]
    choices = [rank == 0, is_own[0], is_own[1] & (rank < len(known)), right >= left]
    return np.select(choices, [right, left, right, np.minimum(ends, right)], ends)

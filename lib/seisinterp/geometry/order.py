"""Where each trace goes in the output. Recorded traces keep their order unless they had none."""

from collections import defaultdict

import numpy as np

from seisinterp.gather import Array
from seisinterp.geometry.counters import is_ordered
from seisinterp.geometry.layout import Layout
from seisinterp.geometry.plan import Plan
from seisinterp.geometry.slots import Slots


def arrange(plan: Plan) -> tuple[Array, list[Array]]:
    """The row in the output of each trace of the file, and of each slot of the plan's gathers."""
    layout, gathers = plan.layout, plan.gathers
    if all(slots.present.all() for slots in gathers):
        return np.arange(layout.columns.count), [slots.traces for slots in gathers]
    rows = _within_records(layout, gathers[: len(layout.parts)], plan.final_spacing or 1)
    return _with_new_gathers(plan, *rows) if plan.origins else rows


def _with_new_gathers(plan: Plan, rows: Array, slots: list[Array]) -> tuple[Array, list[Array]]:
    """Each new gather follows the record, or the line, of the neighbour that comes first."""
    layout, ends = plan.layout, defaultdict[tuple[int, int], int](int)
    blocks = [(owner, part.line) for owner, part in zip(layout.owners, layout.parts, strict=True)]
    for (owner, line), own in zip(blocks, slots, strict=True):
        others = own if line else rows[layout.records[owner]]  # its auxiliary traces too
        ends[owner, line] = np.max([ends[owner, line], *own, *others])
    y = {n: place for sheet in plan.sheets for n, place in zip(sheet.gathers, sheet.y, strict=True)}
    count = len(rows) + sum(np.sum(~own.present) for own in plan.gathers[: len(slots)])
    keys = [np.array([np.arange(count), np.zeros(count), np.zeros(count)])]
    for index, origin in plan.origins.items():
        earlier = min(origin.neighbours, key=lambda neighbour: ends[blocks[neighbour]])
        # The model's order gives the direction, and the turns that components take.
        model, places = origin.models[origin.nearer], origin.places[origin.nearer]
        within = np.interp(places, plan.gathers[model].x, slots[model])
        place = ends[blocks[earlier]], abs(y[index] - y[earlier])
        keys.append(np.array(np.broadcast_arrays(*place, within)))
    ranks = np.argsort(np.lexsort(np.hstack(keys)[::-1]))
    old, *new = np.split(ranks, np.cumsum([len(own[0]) for own in keys])[:-1])
    return old[rows], [old[own] for own in slots] + new


def _within_records(
    layout: Layout, gathers: list[Slots], spacing: float
) -> tuple[Array, list[Array]]:
    count = layout.columns.count
    members = defaultdict(list)
    for index, record in enumerate(layout.owners):
        members[record].append(index)
    places = _sorted_places(layout, gathers, members)

    # A new trace follows the recorded one that comes before it in its record.
    keys = [np.zeros(len(slots.x)) for slots in gathers]
    for indices in members.values():
        owner, slot = _sequence([gathers[index] for index in indices], places, spacing)
        traces = np.concatenate([gathers[index].traces for index in indices])
        starts = np.cumsum([0, *(len(gathers[index].x) for index in indices)])
        own = _beside_recorded(traces[starts[owner] + slot], places)
        for number, index in enumerate(indices):
            keys[index][slot[owner == number]] = own[owner == number]

    added = [own[~slots.present] for own, slots in zip(keys, gathers, strict=True)]
    rows = np.argsort(np.argsort(np.concatenate([places, *added]), kind="stable"))
    new_rows = np.split(rows[count:], np.cumsum([len(own) for own in added])[:-1])
    destinations = [rows[slots.traces] for slots in gathers]
    for own, slots, new in zip(destinations, gathers, new_rows, strict=True):
        own[~slots.present] = new
    return rows[:count], destinations


def _sorted_places(layout: Layout, gathers: list[Slots], members: dict[int, list[int]]) -> Array:
    """Each trace's rank in the file, once scattered records and shuffled gathers are in order."""
    places, seismic = np.arange(layout.columns.count), ~layout.columns["is_auxiliary"]
    labels = np.empty_like(places)
    for label, record in enumerate(layout.records):
        labels[record] = label
    if np.sum(np.diff(labels[seismic]) != 0) >= len(layout.records):
        places[np.concatenate(layout.records)] = np.arange(len(places))
    for indices in members.values():
        ordered = [gathers[index].traces[gathers[index].present] for index in indices]
        if not all(is_ordered(traces, 0.8) for traces in ordered):
            traces = np.concatenate(ordered)
            places[traces] = np.sort(places[traces])
    return places


def _sequence(parts: list[Slots], places: Array, spacing: float) -> tuple[Array, Array]:
    """The part and the slot of each trace of one record, in the order that they should have."""
    owner = np.concatenate([np.full(len(slots.x), n) for n, slots in enumerate(parts)])
    slot = np.concatenate([np.arange(len(slots.x)) for slots in parts])
    own = [places[slots.traces[slots.present]] for slots in parts]
    signs = np.array([-1 if np.sign(np.diff(each)).sum() < 0 else 1 for each in own])
    low, high = np.array([(each.min(initial=len(places)), each.max(initial=-1)) for each in own]).T
    # Components that take turns in the file make one block, ordered by station.
    by_start = np.argsort(low)
    opens = np.append(True, low[by_start][1:] > np.maximum.accumulate(high[by_start])[:-1])
    blocks = np.cumsum(opens)[np.argsort(by_start)]
    station, turn = signs[owner] * slot.astype(float), np.zeros(len(parts))
    for block in np.flatnonzero(np.bincount(blocks) > 1):
        numbers = np.flatnonzero(blocks == block)
        x = np.concatenate([parts[n].x for n in numbers])
        ordered = np.sort(x)
        starts = ordered[np.append(True, np.diff(ordered) > 0.4 * spacing)]
        station[blocks[owner] == block] = signs[numbers[0]] * np.searchsorted(starts, x, "right")
        first = parts[numbers[0]]
        for n in numbers:
            beside = np.interp(
                parts[n].x[parts[n].present], first.x[first.present], own[numbers[0]]
            )
            turn[n] = np.median(own[n] - beside)
    order = np.lexsort([turn[owner], station, blocks[owner]])
    return owner[order], slot[order]


def _beside_recorded(traces: Array, places: Array) -> Array:
    """Sort keys for a sequence of `traces`: their place, or a fraction past the last recorded."""
    recorded, index = np.flatnonzero(traces >= 0), np.arange(len(traces))
    if not len(recorded):
        return np.zeros(len(traces))
    anchor = recorded[np.clip(np.searchsorted(recorded, index, "right") - 1, 0, None)]
    return places[traces[anchor]] + 0.25 * (index - anchor) / len(traces)

"""The file's own order makes the gathers, where the usual keys make poor ones."""

from collections.abc import Iterator

import numpy as np

from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import Geometry, Key
from seisinterp.survey.infer.keys import KeyChoice, telling_traces
from seisinterp.survey.measures.counters import changes, comes_in_runs, cover_each_other
from seisinterp.survey.measures.sample import GATHERS_STUDIED

# Receivers, shots, midpoints and lines: whatever a file may be sorted by.
OTHER_KEYS: list[Key] = [
    ("tracf",),
    ("gx", "gy"),
    ("fldr",),
    ("ep",),
    ("cdp",),
    ("iline",),
    ("xline",),
]

_ENOUGH_TRACES = 12  # in a gather; a method has little to go on in a smaller one
_CLEARLY_LARGER = 2  # times the traces a gather


def other_choices(geometry: Geometry) -> Iterator[KeyChoice]:
    """The keys by which the file is sorted, if its `geometry` does not follow that order.

    Gathers follow the order if they stand in runs, and are either large or lie side by side.
    """
    columns = geometry.columns
    if len(geometry.records) < 2:
        return
    is_small = _usual_size(geometry) < _ENOUGH_TRACES
    if _stands_in_runs(columns, geometry.key) and (not is_small or _lie_side_by_side(geometry)):
        return
    usual = ",".join(geometry.key)
    reason = f"the file is in that order, and it makes clearly better gathers than {usual}"
    for key in OTHER_KEYS:
        if key != geometry.key and _stands_in_runs(columns, key):
            yield KeyChoice(key, geometry.has_offsets, reason)
    if is_small:
        reason = f"the traces lie along one line, of which {usual} would make only stubs"
        yield KeyChoice((), geometry.has_offsets, reason)


def is_clearly_better(other: Geometry, usual: Geometry) -> bool:
    """Whether the `other` gathers let more dead traces be filled, or are far larger."""
    size = _usual_size(other)
    usual_size = _usual_size(usual)
    if size < _ENOUGH_TRACES or other.positions.source == "order":
        return False
    if not other.key and len(other.parts) > 1:  # then the file is no single line
        return False
    gain = _count_fillable(other) - _count_fillable(usual)
    if gain:
        return gain > 0
    # Offsets let a method follow the moveout, which is worth more than size.
    keeps_offsets = other.positions.is_offset or usual_size < _ENOUGH_TRACES
    return keeps_offsets and size >= _CLEARLY_LARGER * usual_size


def _usual_size(geometry: Geometry) -> float:
    """The size of the gather in which the median trace lies."""
    sizes = [len(part.traces) for part in geometry.parts]
    return float(np.median(np.repeat(sizes, sizes))) if sizes else 0


def _stands_in_runs(columns: Columns, key: Key) -> bool:
    traces = telling_traces(columns)
    labels = columns.labels(key, traces)
    return 0 < len(changes(labels)) < len(traces) / 2 and comes_in_runs(labels)


def _lie_side_by_side(geometry: Geometry) -> bool:
    """Whether the gathers go over the same positions again, as pieces of one line do not."""
    count = min(len(geometry.parts), GATHERS_STUDIED)
    runs = [geometry.in_order(index)[1] for index in range(count)]
    runs = [x for x in runs if len(x)]
    return len(runs) < 2 or cover_each_other(runs)


def _count_fillable(geometry: Geometry) -> int:
    """The dead traces that have a place in a gather with live traces at two positions."""
    count = 0
    for index in range(len(geometry.parts)):
        traces, x = geometry.in_order(index)
        is_dead = geometry.columns["is_dead"][traces]
        if len(np.unique(x[~is_dead])) > 1:
            count += int(is_dead.sum())
    return count

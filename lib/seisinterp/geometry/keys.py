"""Which header fields tell the gathers of a file apart, and the traces of each gather."""

import numpy as np

from seisinterp.columns import Columns
from seisinterp.gather import Array

Key = tuple[str, ...]  # empty: the file is one gather

_MOST_TRACES_STUDIED = 100_000
_CDP_SORTED, _STACKED = 2, 4


def infer_key(columns: Columns) -> Key:
    """The fields by which a geophysicist would split the traces."""
    # Traces from an earlier run may repeat the numbers of their neighbours.
    traces = np.flatnonzero(~np.logical_or(columns.is_auxiliary(), columns["is_new"]))[
        :_MOST_TRACES_STUDIED
    ]
    if len(traces) < 2:
        return ()
    if np.ptp(columns["offset"][traces].astype(float)):
        key = _prestack_key(columns, traces)
        if key is not None:
            return key
    return _key_without_offsets(columns, traces)


def group(columns: Columns, key: Key) -> list[Array]:
    """The traces of each gather: gathers in file order if it is sorted, otherwise by key."""
    if not key:
        return [np.arange(columns.count)]
    fields = [columns[name] for name in key]
    order = np.lexsort(fields[::-1])
    groups = np.split(order, _changes([field[order] for field in fields]))
    seismic = ~columns.is_auxiliary()
    if len(_changes([field[seismic] for field in fields])) < len(groups):
        groups.sort(key=lambda traces: traces[0])
    return groups


def _prestack_key(columns: Columns, traces: Array) -> Key | None:
    offsets = columns["offset"][traces].astype(float)
    candidates: list[Key] = [("fldr",), ("cdp",), ("ep",)]
    if columns.format == "segy":  # SU keeps other things in these bytes
        candidates.append(("iline", "xline"))
    merits = {}
    for key in candidates:
        labels = _labels(columns, key, traces)
        count = labels.max() + 1
        low, high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(low, labels, offsets)
        np.maximum.at(high, labels, offsets)
        # Gathers cover the same offsets again and again; pieces of a single gather do not.
        distinct = _distinct(columns, (*key, "offset"), traces)
        if np.sum(high - low) > np.ptp(offsets) and distinct > 0.3:
            is_sorted = len(_changes([labels])) < 1.5 * count and count < 0.6 * len(traces)
            declared = columns.sorting == _CDP_SORTED and key == ("cdp",)
            merits[key] = (is_sorted, distinct > 0.9, declared, -count)
    if merits:
        return max(merits, key=merits.__getitem__)
    if _distinct(columns, ("offset",), traces) <= 0.3:
        return None
    for key in candidates[:3]:
        values = columns[key[0]][traces]
        if values[0] and (values == values[0]).all():
            return key
    # Two gathers whose offsets hardly overlap, say one on each side of the source.
    for key in candidates[:2]:
        labels = _labels(columns, key, traces)
        if (
            0 < len(_changes([labels])) == labels.max() < len(traces) / 12
            and columns.sorting != _STACKED
        ):
            return key
    return ()


def _key_without_offsets(columns: Columns, traces: Array) -> Key:
    def distinct(*names: str) -> float:
        return _distinct(columns, names, traces)

    def splits(name: str) -> bool:
        return 1 / len(traces) < distinct(name) <= 0.7

    has_lines = (
        columns.format == "segy" and splits("iline") and 1 / len(traces) < distinct("xline") < 0.95
    )
    if has_lines and distinct("iline", "xline") > 0.9:
        return ("iline",)
    # A stack has one trace a CDP, and keeps the record numbers of the traces that went into it.
    has_channels = distinct("fldr", "tracf") > 0.9 and splits("tracf")
    are_records = has_channels and distinct("fldr") < 1 / 12 and columns.sorting != _STACKED
    if distinct("cdp") > 0.9 and not are_records:
        return ()
    names = ["cdp", "fldr", "ep"] if columns.sorting == _CDP_SORTED else ["fldr", "ep", "cdp"]
    return next(((name,) for name in names if splits(name)), ())


def _labels(columns: Columns, key: Key, traces: Array) -> Array:
    """A number from 0 for each distinct value of `key`, shape (trace,)."""
    labels = np.zeros(len(traces), dtype=np.int64)
    for name in key:
        labels = np.unique(labels * 2**32 + columns[name][traces], return_inverse=True)[1]
    return labels


def _distinct(columns: Columns, key: Key, traces: Array) -> float:
    """Distinct values of `key` a trace: 1 if none repeats."""
    return (_labels(columns, key, traces).max() + 1) / len(traces)


def _changes(columns: list[Array]) -> Array:
    """The rows at which any column differs from the row before."""
    return 1 + np.flatnonzero(np.any([column[1:] != column[:-1] for column in columns], axis=0))

"""Which header fields tell the gathers of a file apart, and the traces of each gather."""

import numpy as np
from segyio import BinField

from seisinterp.gather import Array
from seisinterp.io.headers import is_marked
from seisinterp.io.segy import binary_field
from seisinterp.io.tracefile import TraceFile

Key = tuple[str, ...]  # empty: the file is one gather

_MOST_TRACES_STUDIED = 100_000
_CDP_SORTED, _STACKED = 2, 4


def infer_key(file: TraceFile) -> Key:
    """The fields by which a geophysicist would split `file`."""
    # Traces from an earlier run may repeat the numbers of their neighbours.
    is_new = is_marked(file.column("mark"), file.encoding.order)
    traces = np.flatnonzero(~(file.is_auxiliary() | is_new))[:_MOST_TRACES_STUDIED]
    if len(traces) < 2:
        return ()
    sorting = 0
    if file.format == "segy":
        sorting = binary_field(file.preamble, BinField.SortingCode, file.encoding.order + "h")
    if np.ptp(file.column("offset")[traces].astype(float)):
        key = _prestack_key(file, traces, sorting)
        if key is not None:
            return key
    return _key_without_offsets(file, traces, sorting)


def group(file: TraceFile, key: Key) -> list[Array]:
    """The traces of each gather: gathers in file order if it is sorted, otherwise by key."""
    if not key:
        return [np.arange(file.count)]
    columns = [file.column(name) for name in key]
    order = np.lexsort(columns[::-1])
    groups = np.split(order, _changes([column[order] for column in columns]))
    seismic = ~file.is_auxiliary()
    if len(_changes([column[seismic] for column in columns])) < len(groups):
        groups.sort(key=lambda traces: traces[0])
    return groups


def _prestack_key(file: TraceFile, traces: Array, sorting: int) -> Key | None:
    offsets = file.column("offset")[traces].astype(float)
    candidates: list[Key] = [("fldr",), ("cdp",), ("ep",)]
    if file.format == "segy":  # SU keeps other things in these bytes
        candidates.append(("iline", "xline"))
    merits = {}
    for key in candidates:
        labels = _labels(file, key, traces)
        count = labels.max() + 1
        low, high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(low, labels, offsets)
        np.maximum.at(high, labels, offsets)
        # Gathers cover the same offsets again and again; pieces of a single gather do not.
        distinct = _distinct(file, (*key, "offset"), traces)
        if np.sum(high - low) > np.ptp(offsets) and distinct > 0.3:
            is_sorted = len(_changes([labels])) < 1.5 * count and count < 0.6 * len(traces)
            declared = sorting == _CDP_SORTED and key == ("cdp",)
            merits[key] = (is_sorted, distinct > 0.9, declared, -count)
    if merits:
        return max(merits, key=merits.__getitem__)
    if _distinct(file, ("offset",), traces) <= 0.3:
        return None
    for key in candidates[:3]:
        values = file.column(key[0])[traces]
        if values[0] and (values == values[0]).all():
            return key
    # Two gathers whose offsets hardly overlap, say one on each side of the source.
    for key in candidates[:2]:
        labels = _labels(file, key, traces)
        if 0 < len(_changes([labels])) == labels.max() < len(traces) / 12 and sorting != _STACKED:
            return key
    return ()


def _key_without_offsets(file: TraceFile, traces: Array, sorting: int) -> Key:
    def distinct(*names: str) -> float:
        return _distinct(file, names, traces)

    def splits(name: str) -> bool:
        return 1 / len(traces) < distinct(name) <= 0.7

    has_lines = (
        file.format == "segy" and splits("iline") and 1 / len(traces) < distinct("xline") < 0.95
    )
    if has_lines and distinct("iline", "xline") > 0.9:
        return ("iline",)
    # A stack has one trace a CDP, and keeps the record numbers of the traces that went into it.
    has_channels = distinct("fldr", "tracf") > 0.9 and splits("tracf")
    are_records = has_channels and distinct("fldr") < 1 / 12 and sorting != _STACKED
    if distinct("cdp") > 0.9 and not are_records:
        return ()
    names = ["cdp", "fldr", "ep"] if sorting == _CDP_SORTED else ["fldr", "ep", "cdp"]
    return next(((name,) for name in names if splits(name)), ())


def _labels(file: TraceFile, key: Key, traces: Array) -> Array:
    """A number from 0 for each distinct value of `key`, shape (trace,)."""
    labels = np.zeros(len(traces), dtype=np.int64)
    for name in key:
        labels = np.unique(labels * 2**32 + file.column(name)[traces], return_inverse=True)[1]
    return labels


def _distinct(file: TraceFile, key: Key, traces: Array) -> float:
    """Distinct values of `key` a trace: 1 if none repeats."""
    return (_labels(file, key, traces).max() + 1) / len(traces)


def _changes(columns: list[Array]) -> Array:
    """The rows at which any column differs from the row before."""
    return 1 + np.flatnonzero(np.any([column[1:] != column[:-1] for column in columns], axis=0))

"""Which header fields tell the gathers of a file apart, and the traces of each gather."""

import numpy as np

from seisinterp.columns import CDP_SORTED, STACKED, Columns
from seisinterp.gather import Array
from seisinterp.geometry.blanks import inherited, lacks
from seisinterp.geometry.counters import distinct_share, increment, is_numbering, is_ordered

Key = tuple[str, ...]  # empty: the file is one gather

_MOST_TRACES_STUDIED = 100_000


def infer_key(columns: Columns) -> tuple[Key, bool]:
    """The fields by which a geophysicist would split the traces, and whether offsets count."""
    # Traces from an earlier run may repeat the numbers of their neighbours.
    unfit = columns["is_auxiliary"] | columns["is_new"]
    for names in ["fldr"], ["cdp"], ["iline"], ["gelev"], ["offset", "gx", "gy"]:
        unfit = unfit | lacks(columns, *names)
    traces = np.flatnonzero(~unfit)[:_MOST_TRACES_STUDIED]
    if len(traces) < 2:
        return (), True
    if _is_one_well(columns, traces):
        return (), False
    if np.ptp(columns["offset"][traces].astype(float)) and not _is_stack(columns, traces):
        key = _prestack_key(columns, traces)
        if key is not None:
            return key, True
    return _key_without_offsets(columns, traces), False


def with_keys(columns: Columns, key: Key) -> Columns:
    """`columns` in which dead traces that lack the `key` have that of the gather they stand in."""
    if not key or not (blank := lacks(columns, *key)).any():
        return columns
    traces = np.flatnonzero(~columns["is_auxiliary"])
    labels, blank = _labels(columns, key, traces), blank[traces]
    if not _is_sorted(labels[~blank]):
        return columns
    example = traces[np.unique(labels, return_index=True)[1]][inherited(labels, blank)]
    fields = {name: columns[name].copy() for name in key}
    for values in fields.values():
        values[traces] = values[example]
    return columns.with_values(fields)


def group(columns: Columns, key: Key) -> list[Array]:
    """The traces of each gather: gathers in file order if it is sorted, otherwise by key."""
    if not key:
        return [np.arange(columns.count)]
    fields = [columns[name] for name in key]
    order = np.lexsort(fields[::-1]).astype(np.int32)  # these indices are most of the memory
    groups = np.split(order, _changes([field[order] for field in fields]))
    seismic = ~columns["is_auxiliary"]
    if len(_changes([field[seismic] for field in fields])) < len(groups):
        groups.sort(key=lambda traces: traces[0])
    return groups


def find_line_numbers(columns: Columns) -> tuple[str, str] | None:
    """Two words anywhere in the header, of which one counts lines and the other along them."""
    words = columns.words()
    for slow, lines in words.items():
        starts = _changes([lines])
        if not 0 < len(starts) < len(lines) / 3 or increment([lines[np.append(0, starts)]]) is None:
            continue
        for fast, numbers in words.items():
            runs = np.split(numbers, starts)
            if distinct_share(numbers) <= 0.7 and increment(runs) and _cover_each_other(runs):
                return slow, fast
    return None


def _cover_each_other(runs: list[Array]) -> bool:
    """Whether each run of numbers goes one way, and most go over those of the one before."""
    low, high = np.array([(run.min(), run.max()) for run in runs]).T
    overlaps = np.minimum(high[1:], high[:-1]) > np.maximum(low[1:], low[:-1])
    return all(map(is_ordered, runs)) and np.mean(overlaps) > 0.7


def _is_one_well(columns: Columns, traces: Array) -> bool:
    """Levels that follow one another down a well, though each may be a record of its own."""
    depths = columns.lengths("gelev", traces, "scalel")
    if not is_ordered(depths):
        depths = depths[np.lexsort([columns[name][traces] for name in ("tracf", "fldr")])]
    spread = np.ptp(columns["offset"][traces].astype(float)) * columns.metres
    plausible = spread < np.ptp(depths) < 20_000
    return (
        plausible and is_ordered(depths) and distinct_share(depths) > 0.1 and len(set(depths)) > 3
    )


def _is_stack(columns: Columns, traces: Array) -> bool:
    """One trace a bin. Whatever is left in the offset field is then not an offset."""
    if _has_lines(columns, traces):
        # In one shot, too, each trace may have a bin of its own.
        is_shot = _distinct(columns, ("fldr", "tracf"), traces) > 0.9 and _is_smooth(
            columns, traces
        )
        return columns.sorting == STACKED or not is_shot
    cdps = columns["cdp"][traces]
    return is_numbering(cdps) and (
        columns.sorting == STACKED or not _is_smooth(columns, traces[np.argsort(cdps)])
    )


def _is_smooth(columns: Columns, traces: Array) -> bool:
    """Whether offsets change gradually from one of `traces` to the next, as along a spread."""
    offsets = columns["offset"][traces].astype(float)
    return (
        len(traces) < 8
        or np.median(np.abs(np.diff(offsets))) < 0.4 * offsets.std()
        or is_ordered(offsets)
    )


def _prestack_key(columns: Columns, traces: Array) -> Key | None:
    offsets = columns["offset"][traces].astype(float)
    candidates: list[Key] = [("fldr",), ("cdp",), ("ep",)]
    if columns.format == "segy":  # SU keeps other things in these bytes
        candidates.append(("iline", "xline"))
    # A record whose channels never repeat is not split by whatever its other fields hold.
    is_one_record = is_numbering(columns["tracf"][traces]) and not np.ptp(columns["fldr"][traces])
    is_one_record |= is_ordered(offsets) and distinct_share(offsets) > 0.9
    merits = {}
    for key in candidates:
        labels = _labels(columns, key, traces)
        count = labels.max() + 1
        low, high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(low, labels, offsets)
        np.maximum.at(high, labels, offsets)
        distinct = max(
            _distinct(columns, (*key, *more), traces) for more in (["offset", "trid"], ["tracf"])
        )
        is_sorted = _is_sorted(labels) and count < 0.6 * len(traces)
        # Gathers cover the same offsets again and again; pieces of a single gather do not.
        if np.sum(high - low) > np.ptp(offsets) and distinct > 0.2 and is_sorted >= is_one_record:
            declared = columns.sorting == CDP_SORTED and key == ("cdp",)
            is_counted = increment([np.unique(columns[key[-1]][traces])]) is not None
            merits[key] = (is_sorted, distinct > 0.9, declared, is_counted, -count)
    if merits:
        return max(merits, key=merits.__getitem__)
    if _distinct(columns, ("offset", "gx", "gy", "trid"), traces) <= 0.2:
        return None
    if distinct_share(offsets) <= 0.3 and not is_one_record and not _is_smooth(columns, traces):
        return None
    for key in candidates[:3]:
        values = columns[key[0]][traces]
        if values[0] and (values == values[0]).all():
            return key
    # Two gathers whose offsets hardly overlap, say one on each side of the source.
    for key in candidates[:2]:
        labels = _labels(columns, key, traces)
        few = 0 < len(_changes([labels])) == labels.max() < len(traces) / 12
        if few and columns.sorting != STACKED:
            return key
    return ()


def _has_lines(columns: Columns, traces: Array) -> bool:
    shares = [distinct_share(columns[name][traces]) for name in ("iline", "xline")]
    if columns.format != "segy" or not 1 / len(traces) < min(shares) <= 0.7 or max(shares) >= 0.95:
        return False
    counted = (increment([np.unique(columns[name][traces])]) for name in ("iline", "xline"))
    return _distinct(columns, ("iline", "xline"), traces) > 0.9 and all(counted)


def _key_without_offsets(columns: Columns, traces: Array) -> Key:
    def distinct(*names: str) -> float:
        return _distinct(columns, names, traces)

    def splits(name: str) -> bool:
        if not 1 / len(traces) < distinct(name) <= 0.7:
            return False
        # A field that neither comes in runs nor pairs off with a counter is junk.
        pairs_off = any(
            distinct(name, other) > 0.9 > distinct(other) for other in ("tracf", "cdp", "fldr")
        )
        return pairs_off or _is_sorted(_labels(columns, (name,), traces))

    if _has_lines(columns, traces):
        by_inline, by_crossline = (
            _is_sorted(_labels(columns, (name,), traces)) for name in ("iline", "xline")
        )
        if by_inline == by_crossline:  # in no order; inlines, unless they are mere stubs
            by_inline = distinct("iline") < max(distinct("xline"), 1 / 12)
        return ("iline",) if by_inline else ("xline",)
    # A stack has one trace a CDP, and keeps the record numbers of the traces that went into it.
    has_channels = distinct("fldr", "tracf") > 0.9 and 1 / len(traces) < distinct("tracf") <= 0.7
    are_records = has_channels and distinct("fldr") < 1 / 12 and columns.sorting != STACKED
    if distinct("cdp") > 0.9 and not are_records and increment([np.unique(columns["cdp"][traces])]):
        return ()
    names = ["cdp", "fldr", "ep"] if columns.sorting == CDP_SORTED else ["fldr", "ep", "cdp"]
    # In a cube stored by crossline, the field that comes in runs is the one to take.
    names.sort(key=lambda name: not _is_sorted(_labels(columns, (name,), traces)))
    return next(((name,) for name in names if splits(name)), ())


def _is_sorted(labels: Array) -> bool:
    """Whether equal labels come in runs, but for a few strays."""
    return len(_changes([labels])) < 1.5 * len(np.unique(labels))


def _labels(columns: Columns, key: Key, traces: Array) -> Array:
    """A number from 0 for each distinct value of `key`, shape (trace,)."""
    labels = np.zeros(len(traces), dtype=np.int64)
    for name in key:
        labels = np.unique(labels * 2**32 + columns[name][traces], return_inverse=True)[1]
    return labels


def _distinct(columns: Columns, key: Key, traces: Array) -> float:
    """Distinct values of `key` a trace: 1 if none repeats."""
    return (_labels(columns, key, traces).max() + 1) / len(traces)


def _changes(fields: list[Array]) -> Array:
    """The rows at which any of `fields` differs from the row before."""
    return 1 + np.flatnonzero(np.any([field[1:] != field[:-1] for field in fields], axis=0))

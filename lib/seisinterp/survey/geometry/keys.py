"""Which header fields tell the gathers of a file apart."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.blanks import lacks
from seisinterp.survey.geometry.columns import CDP_SORTED, STACKED, Columns
from seisinterp.survey.geometry.counters import (
    changes,
    comes_in_runs,
    counts,
    distinct_share,
    increment,
    is_numbering,
    is_ordered,
    is_smooth,
)
from seisinterp.survey.geometry.limits import DEEPEST_WELL, FEW, LINE, MOST, NEARLY_ALL

Key = tuple[str, ...]  # empty: the file is one gather

HALF_WORDS = [f"{byte}:2" for byte in range(181, 237, 2)]  # line numbers may have two bytes
_CHANNEL = "fldr", "tracf"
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
    if _offsets_are_real(columns, traces):
        return _key_with_offsets(columns, traces) or _key_of_few_gathers(columns, traces), True
    return _key_without_offsets(columns, traces), False


def find_line_numbers(columns: Columns) -> tuple[str, str] | None:
    """Two words anywhere in the header, of which one counts lines and the other along them."""
    traces = np.flatnonzero(~columns["is_dead"] & ~columns["is_auxiliary"])[:_MOST_TRACES_STUDIED]
    words = {name: columns[name][traces] for name in (*columns.varying, *HALF_WORDS)}
    for slow, lines in words.items():
        starts = changes(lines)
        if 0 < len(starts) < len(lines) / 3 and increment([lines[np.append(0, starts)]]):
            for fast, numbers in words.items():
                runs = np.split(numbers, starts)
                if increment(runs) and all(map(is_ordered, runs)) and cover_each_other(runs):
                    return slow, fast
    return None


def cover_each_other(runs: list[Array]) -> bool:
    """Whether most runs of numbers go over those of the one before."""
    low, high = np.array([(run.min(), run.max()) for run in runs]).T
    return bool(np.mean(np.minimum(high[1:], high[:-1]) > np.maximum(low[1:], low[:-1])) > MOST)


def _is_one_well(columns: Columns, traces: Array) -> bool:
    """Levels that follow one another down a well, though each may be a record of its own."""
    depths = columns.lengths("gelev", traces, "scalel")
    if not is_ordered(depths):
        depths = depths[np.lexsort([columns[name][traces] for name in ("tracf", "fldr")])]
    spread = np.ptp(columns["offset"][traces].astype(float)) * columns.metres
    has_levels = len(set(depths)) > max(3, len(depths) / LINE)
    return has_levels and spread < np.ptp(depths) < DEEPEST_WELL and is_ordered(depths)


def _offsets_are_real(columns: Columns, traces: Array) -> bool:
    """Not if they are all alike, nor in a stack, which has one trace a bin."""
    offsets, cdps = columns["offset"][traces], columns["cdp"][traces]
    if offsets.min() == offsets.max():
        return False
    # In one shot, too, each trace may have a bin of its own; but its offsets do not jump about.
    if _has_lines(columns, traces):
        is_shot = _identify(columns, _CHANNEL, traces) and is_smooth(offsets)
        return is_shot and columns.sorting != STACKED
    is_shot = columns.sorting != STACKED and is_smooth(offsets[np.argsort(cdps)])
    return is_shot or not _is_stack(columns, traces)


def _key_with_offsets(columns: Columns, traces: Array) -> Key:
    """The field by which the file is sorted; else the declared one; else the largest gathers."""
    offsets, merits = columns["offset"][traces].astype(float), {}
    candidates: list[Key] = [("fldr",), ("cdp",), ("ep",)]
    if columns.format == "segy":  # SU keeps other things in these bytes
        candidates.append(("iline", "xline"))
    for key in candidates:
        labels = columns.labels(key, traces)
        count = labels.max() + 1
        low, high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(low, labels, offsets)
        np.maximum.at(high, labels, offsets)
        within = (["offset", "trid"], ["tracf"])
        distinct = max(distinct_share(columns.labels((*key, *more), traces)) for more in within)
        is_sorted = comes_in_runs(labels) and len(changes(labels)) + 1 < MOST * len(traces)
        # Gathers cover the same offsets again and again; pieces of a single gather do not.
        is_key = np.sum(high - low) > np.ptp(offsets) and distinct > FEW
        if is_key and (is_sorted or not _is_one_record(columns, traces)):
            declared = columns.sorting == CDP_SORTED and key == ("cdp",)
            is_counted = counts(columns[key[-1]][traces])
            merits[key] = (is_sorted, round(distinct, 1), declared, is_counted, -count)
    return max(merits, key=merits.__getitem__, default=())


def _is_one_record(columns: Columns, traces: Array) -> bool:
    """Channels or offsets that never repeat, whatever the other fields hold."""
    offsets = columns["offset"][traces]
    if is_ordered(offsets) and distinct_share(offsets) > NEARLY_ALL:
        return True
    return is_numbering(columns["tracf"][traces]) and not len(changes(columns["fldr"][traces]))


def _key_of_few_gathers(columns: Columns, traces: Array) -> Key:
    """One gather keeps its number. Two may hardly overlap, say one on each side of the source."""
    numbers = {name: columns[name][traces] for name in ("fldr", "cdp", "ep")}
    lone = [name for name, own in numbers.items() if own[0] and not len(changes(own))]
    few = [name for name, own in numbers.items() if 0 < len(changes(own)) < len(own) / LINE]
    few = [name for name in few if comes_in_runs(numbers[name]) and columns.sorting != STACKED]
    return (*lone, *few)[:1]


def _key_without_offsets(columns: Columns, traces: Array) -> Key:
    """A cube's lines, as stored; a stack whole; field records by their number."""
    shares = {name: distinct_share(columns[name][traces]) for name in ("iline", "xline", "fldr")}
    if _has_lines(columns, traces):
        by_inline, by_crossline = (comes_in_runs(columns[n][traces]) for n in ("iline", "xline"))
        if by_inline == by_crossline:  # in no order; inlines, unless they are mere stubs
            by_inline = shares["iline"] < max(shares["xline"], 1 / LINE)
        return ("iline",) if by_inline else ("xline",)
    # A stack has one trace a CDP, and keeps the record numbers of the traces that went into it.
    has_channels = _repeats(columns, "tracf", traces) and _identify(columns, _CHANNEL, traces)
    are_records = has_channels and shares["fldr"] < 1 / LINE and columns.sorting != STACKED
    if _is_stack(columns, traces) and not are_records:
        return ()
    names = ["cdp", "fldr", "ep"] if columns.sorting == CDP_SORTED else ["fldr", "ep", "cdp"]
    names = [name for name in names if _repeats(columns, name, traces)]
    # A field that neither comes in runs nor pairs off with a counter is junk.
    in_runs = [name for name in names if comes_in_runs(columns[name][traces])]
    counters = [
        name for name in ("tracf", "cdp", "fldr") if not _identify(columns, (name,), traces)
    ]
    paired = [
        name for name in names if any(_identify(columns, (name, n), traces) for n in counters)
    ]
    return (*in_runs, *paired)[:1]


def _is_stack(columns: Columns, traces: Array) -> bool:
    return _identify(columns, ("cdp",), traces) and counts(columns["cdp"][traces])


def _has_lines(columns: Columns, traces: Array) -> bool:
    """Inline and crossline numbers that both count, and together name each trace."""
    names = "iline", "xline"
    if columns.format != "segy" or not any(_repeats(columns, name, traces) for name in names):
        return False
    counted = (counts(columns[name][traces]) for name in names)
    is_pair = not any(_identify(columns, (name,), traces) for name in names)
    return is_pair and _identify(columns, names, traces) and all(counted)


def _repeats(columns: Columns, name: str, traces: Array) -> bool:
    """Whether a field varies, yet is shared by several traces."""
    return 1 / len(traces) < distinct_share(columns[name][traces]) <= MOST


def _identify(columns: Columns, names: Key, traces: Array) -> bool:
    return distinct_share(columns.labels(names, traces)) > NEARLY_ALL

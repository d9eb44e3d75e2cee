"""Which header fields tell the gathers of a file apart, and whether its offsets are real."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import CDP_SORTED, HALF_WORDS, Columns
from seisinterp.survey.geometry import Key
from seisinterp.survey.measures.counters import (
    changes,
    comes_in_runs,
    counts,
    cover_each_other,
    distinct_share,
    increment,
    is_numbering,
    is_ordered,
    is_smooth,
)

DEEPEST_WELL = 20_000  # m; a larger range of elevations is junk

_MOSTLY_NEW = 0.9  # of the live traces, as after `regularize`; the others are too few to go by
_MOST_TRACES_STUDIED = 100_000  # from the start of the file; they hold many gathers of any size
_SMALLEST_GATHER = 12  # traces; a smaller group is more likely a station's components
_FEWEST_LEVELS = 4  # in a well; fewer are in order by chance
_SHORTEST_LINE = 3  # traces, on average, of a line whose number stands in a spare word
# The next three are distinct values a trace.
_IDENTIFYING = 0.85  # only strays and slips repeat
_REPEATING = 0.7  # above this, too few traces share a value to make gathers
_DISTINCT_WITHIN = 0.15  # the offsets or channels within a gather; junk keys pile them up
_RUNS_A_TRACE = 0.7  # a key by which the file is sorted changes less often
_CHANNEL = "fldr", "tracf"


class KeyChoice(NamedTuple):
    """The fields that make the gathers, whether their offsets count, and why."""

    key: Key
    has_offsets: bool
    reason: str


class _Merit(NamedTuple):
    """How well a key suits. Earlier fields outweigh later ones."""

    is_sorted: bool
    distinct_within: float
    is_declared: bool
    is_counted: bool
    fewness: int  # minus the number of gathers


def infer_key(columns: Columns) -> KeyChoice:
    """The fields by which a geophysicist would split the traces."""
    traces = telling_traces(columns)
    if len(traces) < 2:
        return KeyChoice((), True, "too few traces have headers to go by")
    if _is_one_well(columns, traces):
        return KeyChoice((), False, "the receivers follow one another down a well")
    if _offsets_are_real(columns, traces):
        return _key_with_offsets(columns, traces) or _key_of_few_gathers(columns, traces)
    return _key_without_offsets(columns, traces)


def telling_traces(columns: Columns) -> Array:
    """The traces whose headers can be believed."""
    is_unfit = columns["is_auxiliary"]
    # Traces from an earlier run may repeat the numbers of their neighbours.
    if columns["is_new"].sum() <= _MOSTLY_NEW * np.sum(~columns["is_dead"]):
        is_unfit = is_unfit | columns["is_new"]
    for names in ["fldr"], ["cdp"], ["iline"], ["gelev"], ["offset", "gx", "gy"]:
        is_unfit = is_unfit | columns.lacks(*names)
    return np.flatnonzero(~is_unfit)[:_MOST_TRACES_STUDIED]


def find_line_numbers(columns: Columns) -> tuple[str, str] | None:
    """Two words anywhere in the header, of which one counts lines and the other along them."""
    traces = np.flatnonzero(~columns["is_dead"] & ~columns["is_auxiliary"])[:_MOST_TRACES_STUDIED]
    words = {name: columns[name][traces] for name in (*columns.varying, *HALF_WORDS)}
    for slow_name, lines in words.items():
        starts = changes(lines)
        if not 0 < len(starts) < len(lines) / _SHORTEST_LINE:
            continue
        if not increment([lines[np.append(0, starts)]]):
            continue
        for fast_name, numbers in words.items():
            runs = np.split(numbers, starts)
            if increment(runs) and all(map(is_ordered, runs)) and cover_each_other(runs):
                return slow_name, fast_name
    return None


def _is_one_well(columns: Columns, traces: Array) -> bool:
    """Levels that follow one another down a well, though each may be a record of its own."""
    depths = columns.lengths("gelev", traces, "scalel")
    if not is_ordered(depths):
        depths = depths[np.lexsort([columns["tracf"][traces], columns["fldr"][traces]])]
    levels = len(np.unique(depths))
    if levels < _FEWEST_LEVELS or levels <= len(depths) / _SMALLEST_GATHER:
        return False
    offset_range = np.ptp(columns["offset"][traces].astype(float)) * columns.metres
    return offset_range < np.ptp(depths) < DEEPEST_WELL and is_ordered(depths)


def _offsets_are_real(columns: Columns, traces: Array) -> bool:
    """Not if they are all alike, nor in a stack, which has one trace a bin."""
    offsets = columns["offset"][traces]
    if offsets.min() == offsets.max():
        return False
    # In one shot, too, each trace may have a bin of its own; but its offsets do not jump about.
    if _has_lines(columns, traces):
        is_shot = _identify(columns, _CHANNEL, traces) and is_smooth(offsets)
        return is_shot and not columns.is_stacked
    if not _is_stack(columns, traces):
        return True
    return not columns.is_stacked and is_smooth(offsets[np.argsort(columns["cdp"][traces])])


def _key_with_offsets(columns: Columns, traces: Array) -> KeyChoice | None:
    """The field by which the file is sorted; else the declared one; else the largest gathers."""
    candidates: list[Key] = [("fldr",), ("cdp",), ("ep",)]
    if columns.format == "segy":  # SU keeps other things in these bytes
        candidates.append(("iline", "xline"))
    merits = {}
    for key in candidates:
        merit = _merit(columns, key, traces)
        if merit:
            merits[key] = merit
    if not merits:
        return None
    best = max(merits, key=merits.__getitem__)
    if merits[best].is_sorted:
        reason = "the file is sorted by it, and its gathers cover the same offsets"
    elif merits[best].is_declared:
        reason = "the binary header declares that sorting"
    else:
        reason = "the file is sorted by no usual key, and this one makes the largest gathers"
    return KeyChoice(best, True, reason)


def _merit(columns: Columns, key: Key, traces: Array) -> _Merit | None:
    """None if the `key` makes no gathers."""
    offsets = columns["offset"][traces].astype(float)
    labels = columns.labels(key, traces)
    count = labels.max() + 1
    lows = np.full(count, np.inf)
    highs = np.full(count, -np.inf)
    np.minimum.at(lows, labels, offsets)
    np.maximum.at(highs, labels, offsets)
    # Gathers cover the same offsets again and again; pieces of a single gather do not.
    if np.sum(highs - lows) <= np.ptp(offsets):
        return None

    by_offset = distinct_share(columns.labels((*key, "offset", "trid"), traces))
    by_channel = distinct_share(columns.labels((*key, "tracf"), traces))
    distinct = max(by_offset, by_channel)
    is_sorted = comes_in_runs(labels) and len(changes(labels)) + 1 < _RUNS_A_TRACE * len(traces)
    if distinct <= _DISTINCT_WITHIN or (not is_sorted and _is_one_record(columns, traces)):
        return None
    return _Merit(
        is_sorted=is_sorted,
        distinct_within=round(distinct, 1),
        is_declared=columns.sorting == CDP_SORTED and key == ("cdp",),
        is_counted=counts(columns[key[-1]][traces]),
        fewness=-count,
    )


def _is_one_record(columns: Columns, traces: Array) -> bool:
    """Channels or offsets that never repeat, whatever the other fields hold."""
    offsets = columns["offset"][traces]
    if is_ordered(offsets) and distinct_share(offsets) > _IDENTIFYING:
        return True
    return is_numbering(columns["tracf"][traces]) and not len(changes(columns["fldr"][traces]))


def _key_of_few_gathers(columns: Columns, traces: Array) -> KeyChoice:
    """One gather keeps its number. Two may hardly overlap, say one on each side of the source."""
    numbers = {name: columns[name][traces] for name in ("fldr", "cdp", "ep")}
    for name, values in numbers.items():
        if values[0] and not len(changes(values)):
            return KeyChoice((name,), True, "all traces have one value of it")
    for name, values in numbers.items():
        changes_seldom = 0 < len(changes(values)) < len(values) / _SMALLEST_GATHER
        if changes_seldom and comes_in_runs(values) and not columns.is_stacked:
            return KeyChoice((name,), True, "it comes in long runs")
    return KeyChoice((), True, "no usual field groups the traces")


def _key_without_offsets(columns: Columns, traces: Array) -> KeyChoice:
    """A cube's lines, as stored; a stack whole; field records by their number."""
    if _has_lines(columns, traces):
        reason = "inline and crossline numbers name each trace, so the file is a cube"
        return KeyChoice(_stored_lines(columns, traces), False, reason)
    if _is_stack(columns, traces) and not _are_field_records(columns, traces):
        return KeyChoice((), False, "each trace has a CDP of its own, so the file is a stack")

    names = ["cdp", "fldr", "ep"] if columns.sorting == CDP_SORTED else ["fldr", "ep", "cdp"]
    names = [name for name in names if _repeats(columns, name, traces)]
    # A field that neither comes in runs nor pairs off with a counter is junk.
    for name in names:
        if comes_in_runs(columns[name][traces]):
            return KeyChoice((name,), False, "it comes in runs, and there are no offsets to go by")
    for name in names:
        for counter in "tracf", "cdp", "fldr":
            is_a_pair = not _identify(columns, (counter,), traces)
            if is_a_pair and _identify(columns, (name, counter), traces):
                return KeyChoice((name,), False, f"together with {counter} it names each trace")
    return KeyChoice((), False, "no usual field groups the traces")


def _stored_lines(columns: Columns, traces: Array) -> Key:
    """Whether a cube is stored by inlines or by crosslines."""
    inlines = columns["iline"][traces]
    crosslines = columns["xline"][traces]
    by_inline = comes_in_runs(inlines)
    if by_inline == comes_in_runs(crosslines):  # in no order; inlines, unless they are mere stubs
        by_inline = distinct_share(inlines) < max(distinct_share(crosslines), 1 / _SMALLEST_GATHER)
    return ("iline",) if by_inline else ("xline",)


def _are_field_records(columns: Columns, traces: Array) -> bool:
    """A stack keeps the record numbers of the traces that went into it, but not in long runs."""
    has_channels = _repeats(columns, "tracf", traces) and _identify(columns, _CHANNEL, traces)
    are_large = distinct_share(columns["fldr"][traces]) < 1 / _SMALLEST_GATHER
    return has_channels and are_large and not columns.is_stacked


def _is_stack(columns: Columns, traces: Array) -> bool:
    return _identify(columns, ("cdp",), traces) and counts(columns["cdp"][traces])


def _has_lines(columns: Columns, traces: Array) -> bool:
    """Inline and crossline numbers that both count, and name each trace only together."""
    names = "iline", "xline"
    if columns.format != "segy" or not any(_repeats(columns, name, traces) for name in names):
        return False
    if any(_identify(columns, (name,), traces) for name in names):
        return False
    both_count = all(counts(columns[name][traces]) for name in names)
    return both_count and _identify(columns, names, traces)


def _repeats(columns: Columns, name: str, traces: Array) -> bool:
    """Whether a field varies, yet is shared by several traces."""
    return 1 / len(traces) < distinct_share(columns[name][traces]) <= _REPEATING


def _identify(columns: Columns, names: Key, traces: Array) -> bool:
    """Whether these fields together tell nearly all `traces` apart."""
    return distinct_share(columns.labels(names, traces)) > _IDENTIFYING

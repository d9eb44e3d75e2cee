"""The traces of each record: all that share a key, unless the key is used again for another."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import SHOT_KEYS, Key
from seisinterp.survey.infer.blanks import inherited
from seisinterp.survey.measures.counters import (
    FEWEST_FOR_A_PATTERN,
    changes,
    comes_in_runs,
    forward_steps,
)
from seisinterp.survey.measures.sample import studied

_MOST_STRAYS = 6  # traces of other records within a run; after more, the run has ended
_REPEATED = 0.3  # the share of a run's channels seen before; with 70% lost, so many still are
_WITHIN_A_RECORD = "tracf", "offset", "xline", "iline", "cdp"  # what may tell its traces apart


class Record(NamedTuple):
    """The `traces` of a record, in file order, and how many earlier records had its key."""

    traces: Array
    use: int


def with_keys(columns: Columns, key: Key) -> Columns:
    """`columns` in which dead traces that lack the `key` have that of the gather they stand in."""
    if not key:
        return columns
    is_keyless = columns.lacks(*key)
    if not is_keyless.any():
        return columns
    traces = np.flatnonzero(~columns["is_auxiliary"])
    labels = columns.labels(key, traces)
    if not comes_in_runs(labels[~is_keyless[traces]]):
        return columns
    first_with_label = traces[np.unique(labels, return_index=True)[1]]
    examples = first_with_label[inherited(labels, is_keyless[traces])]
    fields = {name: columns[name].copy() for name in key}
    for values in fields.values():
        values[traces] = values[examples]
    return columns.with_values(fields | {"is_keyless": is_keyless})


def find_records(columns: Columns, key: Key) -> list[Record]:
    """The records: in the order of the file if the `key` comes in runs, else in that of the key."""
    labels = columns.labels(key, np.arange(columns.count))
    order = np.argsort(labels, kind="stable").astype(np.int32)  # these are most of the memory
    groups = np.split(order, changes(labels[order]))
    if not comes_in_runs(labels[~columns["is_auxiliary"]]):
        return [Record(traces, 0) for traces in groups]

    # If channels start over in most records, they count within each line or component.
    restarts = [len(_restarts(columns, traces)) > 0 for traces in studied(groups)]
    cuts_at_restarts = key in SHOT_KEYS and sum(restarts) < len(restarts) / 2
    records = []
    for group in groups:
        uses = _uses(columns, group, cuts_at_restarts)
        records += [Record(traces, use) for use, traces in enumerate(uses)]
    records.sort(key=lambda record: record.traces[0])
    # A record that only the second line has stands among that line's others, and belongs to it.
    counts = [record.use for record in records]
    highest_before = np.maximum.accumulate(counts)
    highest_after = np.maximum.accumulate(counts[::-1])[::-1]
    counts = np.minimum(highest_before, highest_after).tolist()
    return [Record(record.traces, use) for record, use in zip(records, counts, strict=True)]


def _uses(columns: Columns, traces: Array, cuts_at_restarts: bool) -> list[Array]:
    """A later run of a key is another record if it repeats the channels or places of the first."""
    cuts = 1 + np.flatnonzero(np.diff(traces) > _MOST_STRAYS)
    if cuts_at_restarts:
        cuts = np.union1d(cuts, _restarts(columns, traces))
    first, *later = np.split(traces, cuts)
    uses = [first]
    for run in later:
        if len(run) >= FEWEST_FOR_A_PATTERN and _repeats_traces(columns, run, first):
            uses.append(run)
        else:
            uses[0] = np.append(uses[0], run)
    return uses


def _restarts(columns: Columns, traces: Array) -> Array:
    """The rows of `traces` at which the channels start over, as when a shot is fired again."""
    rows = np.flatnonzero(~columns["is_auxiliary"][traces] & (columns["tracf"][traces] != 0))
    steps = forward_steps(columns["tracf"][traces[rows]])
    return rows[1 + np.flatnonzero(steps <= -FEWEST_FOR_A_PATTERN)]


def _repeats_traces(columns: Columns, run: Array, first: Array) -> bool:
    for name in _WITHIN_A_RECORD:
        earlier = columns[name][first]
        if len(changes(earlier)):
            return bool(np.isin(columns[name][run], earlier).mean() > _REPEATED)
    return False

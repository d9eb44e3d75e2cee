"""Header fields that count traces: channel, CDP, line and record numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.columns import Columns
from seisinterp.survey.geometry.limits import FEW, GAP, NEARLY_ALL, PATTERN

_SPARSEST = 5  # increments between neighbours: numbers further apart are no numbering
_SMOOTH = 0.4  # of their spread: offsets along a line step less, and random ones about as much


def increment(sequences: Sequence[Array]) -> int | None:
    """The step by which `sequences` of numbers count, each up or down; None if they do not."""
    steps = np.concatenate([np.zeros(0, dtype=int), *map(forward_steps, sequences)])
    if not steps.size or np.mean(steps > 0) < NEARLY_ALL:
        return None
    sizes, tally = np.unique(steps[steps > 0], return_counts=True)
    for size in sizes[tally >= FEW * tally.sum()]:
        if tally[sizes % size == 0].sum() >= NEARLY_ALL * tally.sum():
            return int(size)
    return None


def counts(numbers: Array) -> bool:
    """Whether the distinct `numbers`, once sorted, go up by one step as a rule."""
    return increment([np.unique(numbers)]) is not None


def forward_steps(numbers: Array) -> Array:
    """The differences of `numbers`, with the sign that makes most of them positive."""
    steps = np.diff(numbers.astype(np.int64))
    return steps if np.sum(np.sign(steps)) >= 0 else -steps


def is_numbering(numbers: Array) -> bool:
    """Whether `numbers`, in any order, are all different and lie close to one another."""
    ordered = np.sort(numbers).astype(np.int64)
    if len(ordered) < 2 or not np.diff(ordered).all():
        return False
    step = increment([ordered])
    return step is not None and bool(np.mean(np.diff(ordered) <= _SPARSEST * step) >= 1 / 2)


def numberings(columns: Columns, traces: Array, names: Sequence[str]) -> Iterator[Array]:
    """Each of these fields that numbers all `traces`, dead ones too; last, the file's order."""
    for name in names:
        if is_numbering(own := columns[name][traces]) and own[columns["is_dead"][traces]].all():
            yield own
    yield np.arange(len(traces))


def sequence(columns: Columns, traces: Array, names: Sequence[str] = ("tracf", "cdp")) -> Array:
    """The order of `traces` along the ground: by the first numbering in `names`, or as stored."""
    return np.argsort(next(numberings(columns, traces, names)))


def is_ordered(values: Array, share: float = 1.0) -> bool:
    """Whether that `share` of the steps of `values` go one way, or stay."""
    steps = np.diff(values.astype(float))
    return bool(max(np.sum(steps >= 0), np.sum(steps <= 0)) >= share * len(steps))


def is_smooth(values: Array) -> bool:
    """Whether `values` change gradually from one trace to the next, as along a spread."""
    if len(values) <= PATTERN or is_ordered(values):
        return True
    return bool(np.median(np.abs(np.diff(values.astype(float)))) < _SMOOTH * values.std())


def changes(values: Array) -> Array:
    """The rows at which `values` differ from the row before."""
    return 1 + np.flatnonzero(values[1:] != values[:-1])


def comes_in_runs(values: Array) -> bool:
    """Whether equal values stand together, but for a few strays or a second line."""
    return len(changes(values)) < max(GAP * len(np.unique(values)), len(values) / PATTERN)


def distinct_share(values: Array) -> float:
    """Distinct values a trace: 1 if none repeats."""
    return len(np.unique(values)) / max(len(values), 1)

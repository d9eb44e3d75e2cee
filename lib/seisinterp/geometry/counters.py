"""Header fields that count traces: channel, CDP, line and record numbers."""

from collections.abc import Sequence

import numpy as np

from seisinterp.columns import Columns
from seisinterp.gather import Array

_LEAST_PLAIN_STEPS = 0.15  # of all steps; with 80% of the traces lost, a fifth are still plain


def increment(sequences: Sequence[Array]) -> int | None:
    """The step by which `sequences` of numbers count, each up or down; None if they do not."""
    steps = np.concatenate([np.zeros(0, dtype=int), *map(forward_steps, sequences)])
    if not steps.size or np.mean(steps > 0) < 0.85:
        return None
    sizes, counts = np.unique(steps[steps > 0], return_counts=True)
    for size in sizes[counts >= _LEAST_PLAIN_STEPS * counts.sum()]:
        if counts[sizes % size == 0].sum() >= 0.9 * counts.sum():
            return int(size)
    return None


def forward_steps(numbers: Array) -> Array:
    """The differences of `numbers`, with the sign that makes most of them positive."""
    steps = np.diff(numbers.astype(np.int64))
    return steps if np.sum(np.sign(steps)) >= 0 else -steps


def is_numbering(numbers: Array) -> bool:
    """Whether `numbers`, in any order, are all different and lie close to one another."""
    ordered = np.unique(numbers).astype(np.int64)
    if len(ordered) < max(2, len(numbers)):
        return False
    step = increment([ordered])
    return step is not None and np.median(np.diff(ordered)) <= 5 * step


def sequence(columns: Columns, traces: Array, names: Sequence[str] = ("tracf", "cdp")) -> Array:
    """The order of `traces` along the ground: by the first numbering in `names`, or as stored."""
    for name in names:
        if is_numbering(numbers := columns[name][traces]):
            return np.argsort(numbers)
    return np.arange(len(traces))


def is_ordered(values: Array, share: float = 1.0) -> bool:
    """Whether that `share` of the steps of `values` go one way, or stay."""
    steps = np.diff(values.astype(float))
    return bool(max(np.sum(steps >= 0), np.sum(steps <= 0)) >= share * len(steps))


def distinct_share(values: Array) -> float:
    """Distinct values a trace: 1 if none repeats."""
    return len(np.unique(values)) / max(len(values), 1)

"""Header fields that count traces: channel, CDP, line and record numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns

FEWEST_FOR_A_PATTERN = 6  # traces; fewer can rise, fall or repeat by chance

_REGULAR_STEPS = 0.85  # the share of a counter's steps that obey it; strays and slips do not
_PLAIN_STEPS = 0.15  # the share that skip nothing; with 80% of the traces lost, a fifth still do
_SPARSEST = 5  # increments between neighbours; numbers further apart are no numbering
_SMOOTH = 0.4  # of their deviation; offsets along a line step less, and random ones about as much
_RUNS_A_VALUE = 1.5  # strays, or a second line, let a value come in more than one run
_COVERING = 0.7  # the share of neighbours that must overlap; a heavy loss of traces parts the rest


def increment(sequences: Sequence[Array]) -> int | None:
    """The step by which `sequences` of numbers count, each up or down; None if they do not."""
    steps = np.concatenate([np.zeros(0, dtype=int), *map(forward_steps, sequences)])
    if not steps.size or np.mean(steps > 0) < _REGULAR_STEPS:
        return None
    sizes, tally = np.unique(steps[steps > 0], return_counts=True)
    for size in sizes[tally >= _PLAIN_STEPS * tally.sum()]:
        multiples = tally[sizes % size == 0].sum()
        if multiples >= _REGULAR_STEPS * tally.sum():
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
    steps = np.diff(ordered)
    if len(ordered) < 2 or not steps.all():
        return False
    step = increment([ordered])
    return step is not None and bool(np.mean(steps <= _SPARSEST * step) >= 1 / 2)


def numberings(columns: Columns, traces: Array, names: Sequence[str]) -> Iterator[Array]:
    """Each of these fields that numbers all `traces`, dead ones too; last, the file's order."""
    for name in names:
        numbers = columns[name][traces]
        if is_numbering(numbers) and numbers[columns["is_dead"][traces]].all():
            yield numbers
    yield np.arange(len(traces))


def sequence(columns: Columns, traces: Array, names: Sequence[str] = ("tracf", "cdp")) -> Array:
    """The order of `traces` along the ground: by the first numbering in `names`, or as stored."""
    return np.argsort(next(numberings(columns, traces, names)))


def is_ordered(values: Array, share: float = 1.0) -> bool:
    """Whether that `share` of the steps of `values` go one way, or stay."""
    steps = np.diff(values.astype(float))
    return bool(max(np.sum(steps >= 0), np.sum(steps <= 0)) >= share * len(steps))


def is_nearly_ordered(values: Array) -> bool:
    """Whether `values` go one way, but for a few strays."""
    return is_ordered(values, _REGULAR_STEPS)


def is_smooth(values: Array) -> bool:
    """Whether `values` change gradually from one trace to the next, as along a spread."""
    if len(values) <= FEWEST_FOR_A_PATTERN or is_ordered(values):
        return True
    return bool(np.median(np.abs(np.diff(values.astype(float)))) < _SMOOTH * values.std())


def changes(values: Array) -> Array:
    """The rows at which `values` differ from the row before."""
    return 1 + np.flatnonzero(values[1:] != values[:-1])


def comes_in_runs(values: Array) -> bool:
    """Whether equal values stand together: in hardly more runs than values, or in long runs."""
    runs_allowed = max(_RUNS_A_VALUE * len(np.unique(values)), len(values) / FEWEST_FOR_A_PATTERN)
    return len(changes(values)) < runs_allowed


def cover_each_other(runs: list[Array]) -> bool:
    """Whether most `runs` of numbers go over those of the run before."""
    lows = np.array([run.min() for run in runs])
    highs = np.array([run.max() for run in runs])
    overlaps = np.minimum(highs[1:], highs[:-1]) > np.maximum(lows[1:], lows[:-1])
    return bool(np.mean(overlaps) > _COVERING)


def distinct_share(values: Array) -> float:
    """Distinct values a trace: 1 if none repeats."""
    return len(np.unique(values)) / max(len(values), 1)


def continued(wanted: Array, places: Array, values: Array) -> Array:
    """`values` at the ascending `places`, interpolated at the `wanted` ones, or carried beyond."""
    if places[0] == places[-1]:
        return np.full(len(wanted), values[0], dtype=float)
    slope = (values[-1] - values[0]) / (places[-1] - places[0])
    beyond = wanted - np.clip(wanted, places[0], places[-1])
    return np.interp(wanted, places, values) + slope * beyond

"""Which traces to remove. Each function gives ascending indices for `Gather.without`."""

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array


def random_traces(count: int, share: float, seed: int) -> Array:
    """The fraction `share` of `count` traces, drawn uniformly."""
    check_range("the share of traces to remove", share, 0, 1)
    return np.sort(np.random.default_rng(seed).permutation(count)[: round(share * count)])


def regular_traces(count: int, factor: int = 2, first: int = 0) -> Array:
    """All but every `factor`-th trace, counted from the trace `first`."""
    check_count("factor", factor)
    return np.flatnonzero((np.arange(count) - first) % factor)


def gap_traces(count: int, width: int, seed: int, gaps: int = 2) -> Array:
    """Runs of `width` adjacent traces, one at random inside each of `gaps` equal parts."""
    part = count // gaps
    check_range("the width of a gap", width, 1, part - 2)
    starts = part * np.arange(gaps) + np.random.default_rng(seed).integers(1, part - width, gaps)
    return (starts[:, None] + np.arange(width)).ravel()

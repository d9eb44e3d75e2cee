"""Which traces to remove. Each function gives ascending indices for `Gather.without`."""

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array


def random_traces(count: int, share: float, seed: int) -> Array:
    """Return the ascending indices of the fraction `share` of `count` traces, drawn uniformly."""
    check_range("the share of traces to remove", share, 0, 1)
    shuffled = np.random.default_rng(seed).permutation(count)
    return np.sort(shuffled[: round(share * count)])


def regular_traces(count: int, factor: int = 2, first: int = 0) -> Array:
    """Return the ascending indices of all but one in `factor` of `count` traces.

    The trace `first` is among those that stay.
    """
    check_count("factor", factor)
    return np.flatnonzero((np.arange(count) - first) % factor)


def gap_traces(count: int, width: int, seed: int, gaps: int = 2) -> Array:
    """Return the ascending indices of runs of `width` adjacent traces among `count`.

    One run lies at random inside each of `gaps` equal parts. It touches neither end of its part,
    so no two runs join.
    """
    part_length = count // gaps
    check_range("the width of a gap", width, 1, part_length - 2)
    within_part = np.random.default_rng(seed).integers(1, part_length - width, gaps)
    starts = part_length * np.arange(gaps) + within_part
    return (starts[:, None] + np.arange(width)).ravel()

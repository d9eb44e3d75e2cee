"""What `auto` can choose from. The papers' methods are slower, and behind on field data."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.methods import linear, moveout, wiener
from seisinterp.moveout.picking import Velocity, as_picks


class Candidate(NamedTuple):
    """One way to fill a gather."""

    method: str
    options: dict[str, Any]
    needs_offsets: bool
    tried_with_offsets: bool = True  # False where one that uses the offsets does the same better


_SMALL = {"traces": 9, "window": 3.5, "steepest": 0.9, "likely": 0.05, "balance": True}
_GENTLE = {"traces": 14, "window": 7, "steepest": 0.5, "likely": 0.03, "iterations": 4}
CANDIDATES = {
    "wiener along moveout": Candidate("wiener", {}, True),
    "wiener along moveout, small patches": Candidate("wiener", _SMALL, True),
    "wiener": Candidate("wiener", {}, False),
    "wiener, gentle dips": Candidate("wiener", _GENTLE, False, tried_with_offsets=False),
    "moveout": Candidate("moveout", {}, True),
    "linear": Candidate("linear", {}, False, tried_with_offsets=False),
}


def worth_trying(has_offsets: bool, denoise: bool) -> list[str]:
    """The candidates' names. To `denoise`, not those that would pass the recorded noise on."""
    return [
        name
        for name, candidate in CANDIDATES.items()
        if (candidate.tried_with_offsets if has_offsets else not candidate.needs_offsets)
        and (candidate.method == "wiener" or not denoise)
    ]


def can_run(name: str, gather: Gather) -> bool:
    """Whether `name` is a candidate, and one that `gather` allows."""
    return name in CANDIDATES and (gather.x_is_offset or not CANDIDATES[name].needs_offsets)


def estimates(
    gather: Gather, names: Sequence[str], velocity: Velocity, denoise: bool = False
) -> Array:
    """Each named candidate's estimate of all traces; (candidate, trace, time)."""
    chosen = [CANDIDATES[name] for name in names]
    picks = as_picks(gather, velocity) if any(each.needs_offsets for each in chosen) else None

    def estimate(candidate: Candidate) -> Array:
        if candidate.method == "linear":
            return linear.fill(gather)
        if candidate.method == "moveout":
            return moveout.fill(gather, velocity=picks)
        options = {"moveout": candidate.needs_offsets, **candidate.options}
        return wiener.fill(gather, velocity=picks, denoise=denoise, **options).gather.data

    return np.array([estimate(candidate) for candidate in chosen])

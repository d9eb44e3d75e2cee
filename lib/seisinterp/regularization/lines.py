"""Hand a patch to method `auto`, if its traces lie on one line, or on a grid of two axes."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.interpolation.dispatch import interpolate
from seisinterp.moveout.picks import Picks
from seisinterp.notices import notify
from seisinterp.regularization.axes import OFFSETS
from seisinterp.regularization.traces import Estimate, Recorded
from seisinterp.scatter import Scatter
from seisinterp.screening import tally

_MOST_NODES_A_TRACE = 15  # of the grid through all positions; an emptier one has no lines to follow
_DECIMALS = 6  # of a metre; sources that differ by less do so by rounding


class Lines(NamedTuple):
    """The recorded traces and then the targets, as gathers. Both arrays are (trace,)."""

    y: Array  # the position of each trace's gather
    x: Array  # its position in that
    is_offset: bool


def as_lines(names: tuple[str, ...], recorded: Array, wanted: Array) -> Lines | None:
    """The `recorded` and `wanted` positions (trace, axis) as gathers; None if they form none."""
    places = np.vstack([recorded, wanted])
    axes = np.flatnonzero(np.ptp(places, axis=0))
    is_offset = np.isin(names, OFFSETS)[axes]
    if len(axes) == 1:
        return Lines(np.zeros(len(places)), places[:, axes[0]], bool(is_offset[0]))
    if len(axes) != 2 or is_offset[0]:  # midpoints come first among the names
        return None

    first, second = places.T[axes]
    if is_offset[1]:  # CMP gathers, shots, and receiver gathers
        ends = [np.round(first + share * second, _DECIMALS) for share in (-0.5, 0.5)]
        ways = [Lines(y, second, True) for y in (first, *ends)]
    else:
        ways = [Lines(first, second, False), Lines(second, first, False)]
    lines = min(ways, key=lambda way: len(np.unique(way.y)))
    counts = [len(np.unique(along)) for along in (lines.y, lines.x)]
    is_grid = max(counts) < len(places) and np.prod(counts) <= _MOST_NODES_A_TRACE * len(recorded)
    return lines if is_grid and np.ptp(recorded[:, axes], axis=0).all() else None


def estimate_lines(traces: Recorded, lines: Lines, picks: Picks | None) -> Estimate:
    """The targets of these `lines`, as `auto` fills them from the `traces`."""
    y, x, is_offset = lines
    live = np.arange(len(x)) < len(traces.data)
    data = np.pad(traces.data, ((0, len(x) - len(traces.data)), (0, 0)))
    scatter = Scatter(data, traces.dt, y, x, x, traces.t0, live, is_offset)

    result = interpolate(scatter, "auto", velocity=picks if is_offset else None)
    if np.any(result.faults != ""):
        faults = tally(result.faults[result.faults != ""])
        notify(f"recorded traces look bad ({faults}), and no estimate used them")
    error = np.zeros(len(x)) if result.error is None else result.error
    return Estimate(result.data[~live], error[~live], "auto", result.notes)

"""Hand a patch to method `auto`, if its traces lie on one line, or on a grid of two axes."""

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


def axes_for_auto(names: tuple[str, ...], recorded: Array, wanted: Array) -> list[int] | None:
    """The axis along the gathers, after the one across them if there are several gathers.

    None if `auto` does not apply to these `recorded` and `wanted` positions, (trace, axis).
    """
    counts = np.array([len(np.unique(along)) for along in np.vstack([recorded, wanted]).T])
    axes = np.flatnonzero(counts > 1).tolist()
    if len(axes) == 1:
        return axes
    if len(axes) != 2 or np.prod(counts) > _MOST_NODES_A_TRACE * len(recorded):
        return None
    has_lines = (
        counts.max() < len(recorded) + len(wanted) and np.ptp(recorded[:, axes], axis=0).all()
    )
    is_offset = np.isin(names, OFFSETS)
    across, along = sorted(axes, key=lambda axis: (is_offset[axis], counts[axis]))
    return [across, along] if has_lines and not is_offset[across] else None


def estimate_lines(
    traces: Recorded, wanted: Array, axes: list[int], picks: Picks | None
) -> Estimate:
    """The traces at `wanted` (target, axis), m, as `auto` fills them; `axes` is as above."""
    places = np.vstack([traces.places, wanted])
    x = places[:, axes[-1]]
    y = places[:, axes[0]] if len(axes) > 1 else np.zeros_like(x)
    live = np.arange(len(x)) < len(traces.data)
    data = np.pad(traces.data, ((0, len(wanted)), (0, 0)))
    is_offset = traces.names[axes[-1]] in OFFSETS
    scatter = Scatter(data, traces.dt, y, x, x, traces.t0, live, is_offset)

    result = interpolate(scatter, "auto", velocity=picks if is_offset else None)
    if np.any(result.faults != ""):
        faults = tally(result.faults[result.faults != ""])
        notify(f"recorded traces look bad ({faults}), and no estimate used them")
    error = np.zeros(len(x)) if result.error is None else result.error
    return Estimate(result.data[~live], error[~live], "auto", result.notes)

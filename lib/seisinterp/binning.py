"""Regular grids: put irregular traces on one, or make one finer."""

from collections.abc import Callable

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.scatter import Scatter
from seisinterp.volume import Volume

# Bins for each trace. A grid that is emptier than this most likely comes from a wrong position.
_MOST_BINS_A_TRACE = 50
# The share of a grid's places that the traces of a volume take. It is just over a half, which
# is what gathers fill that take turns at their positions, as CMPs do.
_LEAST_FULL = 0.55


def typical_spacing(x: Array) -> float:
    """Return the median distance between neighbouring distinct positions `x`, in their unit.

    For a single position it is 1.
    """
    steps = np.diff(np.unique(x))
    if not steps.size:
        return 1.0
    return float(np.median(steps))


def is_volume(traces: Scatter) -> bool:
    """Return whether there are several gathers, and they share their positions."""
    places = len(traces.gathers) * len(np.unique(traces.nodes))
    return len(traces.gathers) > 1 and len(traces.x) > _LEAST_FULL * places


def bin_to_grid(gather: Gather, spacing: float | None = None) -> tuple[Gather, Array]:
    """Move each trace to the nearest node of a regular grid; live traces in one bin are averaged.

    `spacing` is in the units of `x`; by default the one that the positions suggest.
    Returns the gridded gather, ascending in `x`, and each input trace's bin, shape (trace,).
    """
    x, bins = _regular_axis("x", gather.x, spacing)
    data, live = _averaged(gather.data, gather.live, bins, len(x))
    return Gather(data, gather.dt, x, gather.t0, live, gather.x_is_offset), bins


def bin_to_volume(traces: Scatter) -> tuple[Volume, Array, Array]:
    """Do as `bin_to_grid` does, on both axes.

    Returns the volume, and each trace's index along its `y` and along its `x`, both (trace,).
    """
    y, y_bins = _axis_of_distinct("y", traces.y)
    x, x_bins = _axis_of_distinct("x", traces.nodes)
    flat_bins = y_bins * len(x) + x_bins
    data, live = _averaged(traces.data, traces.live, flat_bins, len(y) * len(x))
    data = data.reshape(len(y), len(x), -1)
    live = live.reshape(len(y), len(x))
    return Volume(data, traces.dt, y, x, traces.t0, live, traces.x_is_offset), y_bins, x_bins


def gather_by_gather(
    fill: Callable[[Gather], Array],
    traces: Scatter,
    needs_grid: bool = False,
    denoise: bool = False,
) -> tuple[Array, Array]:
    """Run `fill` on each gather that has a gap, or on every gather to `denoise`.

    If `fill` `needs_grid`, each gather is binned first. Returns all traces (trace, time), and
    which of them lie in a gather that has a live one, shape (trace,).
    """
    data = traces.data.copy()
    reached = np.zeros_like(traces.live)
    for members in traces.gathers:
        gather = traces.gather(slice(members[0], members[-1] + 1))
        reached[members] = gather.live.any()
        if not gather.data.any():
            continue
        if gather.live.all() and not denoise:
            continue
        if needs_grid:
            gridded, bins = bin_to_grid(gather)
            data[members] = fill(gridded)[bins]
        else:
            data[members] = fill(gather)
    return data, reached


def refine(gather: Gather, factor: int = 2) -> Gather:
    """Put `factor` − 1 dead traces, evenly spaced, between each pair of neighbours.

    Returns the finer gather, for `interpolate` to fill. It descends in `x` if the given one does,
    and otherwise ascends.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import Gather
    >>> from seisinterp.binning import refine
    >>> finer = refine(Gather(np.ones((3, 250)), dt=0.004, x=[100, 150, 200]), factor=2)
    >>> finer.x.tolist()
    [100.0, 125.0, 150.0, 175.0, 200.0]
    >>> finer.live.tolist()
    [True, False, True, False, True]
    """
    check_count("factor", factor)
    if np.any(np.diff(gather.x) > 0):
        gather = gather.select(np.argsort(gather.x, kind="stable"))
    count = (len(gather.x) - 1) * factor + 1
    data = np.zeros((count, gather.data.shape[1]), dtype=np.float32)
    data[::factor] = gather.data
    live = np.zeros(count, dtype=bool)
    live[::factor] = gather.live
    x = np.interp(np.arange(count) / factor, np.arange(len(gather.x)), gather.x)
    return Gather(data, gather.dt, x, gather.t0, live, gather.x_is_offset)


def _regular_axis(name: str, positions: Array, spacing: float | None) -> tuple[Array, Array]:
    """Return the nodes of a regular axis, and the index of the nearest to each of `positions`."""
    distance = positions - positions.min()
    if spacing is None:
        spacing = _grid_spacing(distance)
    check_positive("spacing", spacing)
    if distance.max() / spacing > _MOST_BINS_A_TRACE * len(distance):
        raise ValueError(
            f"{name} spans {distance.max():g} at a spacing of {spacing:g}: too many bins for "
            f"{len(distance)} traces; look for a wrong position, or use method 'wiener'"
        )
    # Centre the bins on the positions, so that jitter on the first trace does not shift them.
    # The shift, in spacings, is the circular mean of where the positions fall within a bin.
    shift = np.angle(np.mean(np.exp(2j * np.pi * distance / spacing))) / (2 * np.pi)
    bins = np.rint(distance / spacing - shift).astype(int)
    node_numbers = np.arange(bins.min(), bins.max() + 1)
    return positions.min() + spacing * (node_numbers + shift), bins - node_numbers[0]


def _axis_of_distinct(name: str, positions: Array) -> tuple[Array, Array]:
    """Do as `_regular_axis` does, but count a position once however many traces share it."""
    distinct, which_distinct = np.unique(positions, return_inverse=True)
    axis, bins = _regular_axis(name, distinct, None)
    return axis, bins[which_distinct]


def _averaged(data: Array, live: Array, bins: Array, count: int) -> tuple[Array, Array]:
    """Return the mean of the `live` traces in each of `count` bins, and which bins have any."""
    fold = np.bincount(bins[live], minlength=count)
    means = np.zeros((count, data.shape[1]), dtype=np.float32)
    for trace in np.flatnonzero(live):
        means[bins[trace]] += data[trace] / fold[bins[trace]]
    return means, fold > 0


def _grid_spacing(distance: Array) -> float:
    """Return the slope of position against bin number. A median step drifts if x is rounded."""
    positions = np.unique(distance)
    step = typical_spacing(distance)
    if len(positions) < 2:
        return step
    node_numbers = np.concatenate([[0], np.cumsum(np.rint(np.diff(positions) / step))])
    slope, _ = np.polyfit(node_numbers, positions, 1)
    return float(slope)


def mean_step(live: Array, positions: Array) -> float:
    """Return the mean distance between the ascending `live` ones of `positions`.

    With only one live position, it is the `typical_spacing` of them all.
    """
    if len(live) > 1:
        return (live[-1] - live[0]) / (len(live) - 1)
    return typical_spacing(positions)

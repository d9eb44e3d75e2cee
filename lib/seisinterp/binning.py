"""Regular grids: put irregular traces on one, or make one finer."""

from collections.abc import Callable

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.scatter import Scatter
from seisinterp.volume import Volume

_MOST_BINS_A_TRACE = 50
_LEAST_FULL = 0.55  # gathers that take turns at their positions, as CMPs do, fill half of a grid


def typical_spacing(x: Array) -> float:
    """The median distance between neighbouring distinct positions; 1 for a single position."""
    steps = np.diff(np.unique(x))
    return float(np.median(steps)) if steps.size else 1.0


def is_volume(traces: Scatter) -> bool:
    """Whether there are several gathers, and they share their positions."""
    places = len(traces.gathers) * len(np.unique(traces.nodes))
    return len(traces.gathers) > 1 and len(traces.x) > _LEAST_FULL * places


def bin_to_grid(gather: Gather, spacing: float | None = None) -> tuple[Gather, Array]:
    """Move each trace to the nearest node of a regular grid; live traces in one bin are averaged.

    `spacing` is in the units of `x`; by default the one that the positions suggest.
    Returns the gridded gather, ascending in `x`, and each input trace's bin, shape (trace,).
    """
    x, bins = _bins("x", gather.x, spacing)
    data, live = _averaged(gather.data, gather.live, bins, len(x))
    return Gather(data, gather.dt, x, gather.t0, live, gather.x_is_offset), bins


def bin_to_volume(traces: Scatter) -> tuple[Volume, Array, Array]:
    """The same on two axes: the volume, and each trace's gather and node in it."""
    indices = []
    for name, positions in ("y", traces.y), ("x", traces.nodes):
        distinct, inverse = np.unique(positions, return_inverse=True)
        axis, bins = _bins(name, distinct, None)
        indices.append((axis, bins[inverse]))
    (y, lines), (x, nodes) = indices
    data, live = _averaged(traces.data, traces.live, lines * len(x) + nodes, len(y) * len(x))
    data, live = data.reshape(len(y), len(x), -1), live.reshape(len(y), -1)
    return Volume(data, traces.dt, y, x, traces.t0, live, traces.x_is_offset), lines, nodes


def gather_by_gather(
    fill: Callable[[Gather], Array],
    traces: Scatter,
    needs_grid: bool = False,
    denoise: bool = False,
) -> tuple[Array, Array]:
    """Run `fill` on each gather that has a gap, or on every gather to `denoise`.

    Returns all traces (trace, time), and which of them lie in a gather that has a live one.
    """
    data = traces.data.copy()
    reached = np.zeros_like(traces.live)
    for members in traces.gathers:
        gather = traces.gather(slice(members[0], members[-1] + 1))
        reached[members] = gather.live.any()
        if not gather.data.any() or (gather.live.all() and not denoise):
            continue
        if needs_grid:
            gridded, bins = bin_to_grid(gather)
            data[members] = fill(gridded)[bins]
        else:
            data[members] = fill(gather)
    return data, reached


def refine(gather: Gather, factor: int = 2) -> Gather:
    """Put `factor` − 1 dead traces, evenly spaced, between each pair of neighbours.

    Returns a gather that descends in `x` if the given one does, and otherwise ascends.
    """
    check_count("factor", factor)
    if np.any(np.diff(gather.x) > 0):
        gather = gather.select(np.argsort(gather.x, kind="stable"))
    count = (len(gather.x) - 1) * factor + 1
    data = np.zeros((count, gather.data.shape[1]), dtype=np.float32)
    live = np.zeros(count, dtype=bool)
    data[::factor], live[::factor] = gather.data, gather.live
    x = np.interp(np.arange(count) / factor, np.arange(len(gather.x)), gather.x)
    return Gather(data, gather.dt, x, gather.t0, live, gather.x_is_offset)


def _bins(name: str, positions: Array, spacing: float | None) -> tuple[Array, Array]:
    """The nodes of a regular axis, and the index of the nearest to each of `positions`."""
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
    shift = np.angle(np.mean(np.exp(2j * np.pi * distance / spacing))) / (2 * np.pi)
    bins = np.rint(distance / spacing - shift).astype(int)
    nodes = np.arange(bins.min(), bins.max() + 1)
    return positions.min() + spacing * (nodes + shift), bins - nodes[0]


def _averaged(data: Array, live: Array, bins: Array, count: int) -> tuple[Array, Array]:
    """The mean of the `live` traces in each of `count` bins, and which bins have any."""
    fold = np.bincount(bins[live], minlength=count)
    means = np.zeros((count, data.shape[1]), dtype=np.float32)
    for trace in np.flatnonzero(live):
        means[bins[trace]] += data[trace] / fold[bins[trace]]
    return means, fold > 0


def _grid_spacing(distance: Array) -> float:
    """The slope of position against bin number: a median step would drift if x is rounded."""
    positions, step = np.unique(distance), typical_spacing(distance)
    if len(positions) < 2:
        return step
    nodes = np.concatenate([[0], np.cumsum(np.rint(np.diff(positions) / step))])
    return float(np.polyfit(nodes, positions, 1)[0])

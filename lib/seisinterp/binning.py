"""Regular grids: put irregular traces on one, or make one finer."""

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather

_MOST_BINS_A_TRACE = 50


def typical_spacing(x: Array) -> float:
    """The median distance between neighbouring distinct positions; 1 for a single position."""
    steps = np.diff(np.unique(x))
    return float(np.median(steps)) if steps.size else 1.0


def bin_to_grid(gather: Gather, spacing: float | None = None) -> tuple[Gather, Array]:
    """Move each trace to the nearest node of a regular grid; live traces in one bin are averaged.

    `spacing` is in the units of `x`; by default the one that the positions suggest.
    Returns the gridded gather, ascending in `x`, and each input trace's bin, shape (trace,).
    """
    distance = gather.x - gather.x.min()
    if spacing is None:
        spacing = _grid_spacing(distance)
    check_positive("spacing", spacing)
    if distance.max() / spacing > _MOST_BINS_A_TRACE * len(distance):
        raise ValueError(
            f"x spans {distance.max():g} at a spacing of {spacing:g}: too many bins for "
            f"{len(distance)} traces; look for a wrong position, or use method 'wiener'"
        )
    # Centre the bins on the positions, so that jitter on the first trace does not shift them.
    shift = np.angle(np.mean(np.exp(2j * np.pi * distance / spacing))) / (2 * np.pi)
    bins = np.rint(distance / spacing - shift).astype(int)
    nodes = np.arange(bins.min(), bins.max() + 1)
    bins -= nodes[0]
    fold = np.bincount(bins[gather.live], minlength=len(nodes))
    data = np.zeros((len(nodes), gather.data.shape[1]), dtype=np.float32)
    for trace in np.flatnonzero(gather.live):
        data[bins[trace]] += gather.data[trace] / fold[bins[trace]]
    x = gather.x.min() + spacing * (nodes + shift)
    return Gather(data, gather.dt, x, gather.t0, fold > 0, gather.x_is_offset), bins


def refine(gather: Gather, factor: int = 2) -> Gather:
    """Put `factor` − 1 dead traces, evenly spaced, between each pair of neighbours."""
    check_count("factor", factor)
    count = (len(gather.x) - 1) * factor + 1
    data = np.zeros((count, gather.data.shape[1]), dtype=np.float32)
    live = np.zeros(count, dtype=bool)
    data[::factor], live[::factor] = gather.data, gather.live
    x = np.interp(np.arange(count) / factor, np.arange(len(gather.x)), gather.x)
    return Gather(data, gather.dt, x, gather.t0, live, gather.x_is_offset)


def _grid_spacing(distance: Array) -> float:
    """The slope of position against bin number: a median step would drift if x is rounded."""
    positions, step = np.unique(distance), typical_spacing(distance)
    if len(positions) < 2:
        return step
    nodes = np.concatenate([[0], np.cumsum(np.rint(np.diff(positions) / step))])
    return float(np.polyfit(nodes, positions, 1)[0])

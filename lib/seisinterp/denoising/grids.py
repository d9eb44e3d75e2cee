"""Give every trace a cell of its own on a grid, as an FFT needs."""

from dataclasses import replace

import numpy as np

from seisinterp.binning import is_volume, typical_spacing
from seisinterp.gather import Array
from seisinterp.scatter import Scatter

_HOLE = 1.75  # usual steps; a shorter one is jitter
_WIDEST_HOLE = 8  # steps; events do not carry across more, so a wider hole is narrowed to this


def on_grids(traces: Scatter, alone: bool) -> tuple[Scatter, list[Array], Array]:
    """`traces` with dead ones in their holes, grids of indices into those, and the given ones'.

    Gathers that share their positions make one grid (gather, trace), unless each stands `alone`.
    """
    has_twins = np.any((np.diff(traces.nodes) == 0) & (np.diff(traces.y) == 0))
    if is_volume(traces) and not (alone or has_twins):
        nodes, columns = np.unique(traces.nodes, return_inverse=True)
        axis, cells = _without_holes(nodes)
        layouts = [(axis, cells[columns[own]]) for own in traces.gathers]
        shape = len(layouts), len(axis)
    else:
        layouts, shape = [_without_holes(traces.x[own]) for own in traces.gathers], None
    sizes = [len(axis) for axis, _ in layouts]
    starts = np.cumsum([0, *sizes])
    rows = np.concatenate(
        [start + cells for start, (_, cells) in zip(starts, layouts, strict=False)]
    )
    x = np.concatenate([axis for axis, _ in layouts])
    data, live = np.zeros((len(x), traces.data.shape[1]), np.float32), np.zeros(len(x), bool)
    nodes, y = x.copy(), np.repeat(np.unique(traces.y), sizes)
    data[rows], live[rows], x[rows], nodes[rows] = traces.data, traces.live, traces.x, traces.nodes
    indices = np.arange(len(x))
    grids = [indices.reshape(shape)] if shape else np.split(indices[None], starts[1:-1], axis=1)
    return replace(traces, data=data, y=y, x=x, nodes=nodes, live=live), grids, rows


def _without_holes(x: Array) -> tuple[Array, Array]:
    """Ascending `x` with further positions in its holes, and the index of each given one."""
    steps = np.floor(np.diff(x) / typical_spacing(x) + 2 - _HOLE)
    cells = np.cumsum([0, *np.clip(steps, 1, _WIDEST_HOLE)]).astype(int)
    return np.interp(np.arange(cells[-1] + 1), cells, x), cells

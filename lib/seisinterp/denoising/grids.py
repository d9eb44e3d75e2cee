"""Give every trace a cell to itself on a grid, as an FFT needs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisinterp.binning import is_volume, typical_spacing
from seisinterp.gather import Array
from seisinterp.scatter import Scatter

_HOLE = 1.75  # usual steps; a shorter one is jitter
_WIDEST_HOLE = 8  # steps; events do not carry across more, so a wider hole is narrowed to this


class _GatherCells(NamedTuple):
    """One gather on its grid."""

    x: Array  # the position of every cell
    occupied: Array  # the cell of each given trace


def on_grids(traces: Scatter, alone: bool) -> tuple[Scatter, list[Array], Array]:
    """Put dead traces into the holes between the `traces`.

    Gathers that share their positions make one grid, unless each stands `alone`. Returns all
    traces, the grids as indices (gather, trace) into them, and the index of each given trace.
    """
    has_twins = np.any((np.diff(traces.nodes) == 0) & (np.diff(traces.y) == 0))
    share_a_grid = is_volume(traces) and not alone and not has_twins
    if share_a_grid:
        nodes, columns = np.unique(traces.nodes, return_inverse=True)
        common = _without_holes(nodes)
        gathers = [
            _GatherCells(common.x, common.occupied[columns[members]]) for members in traces.gathers
        ]
    else:
        gathers = [_without_holes(traces.x[members]) for members in traces.gathers]

    gridded, given_rows = _in_cells(traces, gathers)
    if share_a_grid:
        grids = [np.array(gridded.gathers)]
    else:
        grids = [members[None] for members in gridded.gathers]
    return gridded, grids, given_rows


def _without_holes(x: Array) -> _GatherCells:
    """Cells for the ascending positions `x`, with further ones in the holes between them."""
    # A distance of `_HOLE` usual steps is the shortest that counts as two.
    steps = np.floor(np.diff(x) / typical_spacing(x) + 2 - _HOLE)
    occupied = np.cumsum([0, *np.clip(steps, 1, _WIDEST_HOLE)]).astype(int)
    return _GatherCells(np.interp(np.arange(occupied[-1] + 1), occupied, x), occupied)


def _in_cells(traces: Scatter, gathers: list[_GatherCells]) -> tuple[Scatter, Array]:
    """A trace for every cell of the `gathers`, and the index of each given one among them."""
    sizes = [len(gather.x) for gather in gathers]
    starts = np.cumsum([0, *sizes[:-1]])
    rows = np.concatenate(
        [start + gather.occupied for start, gather in zip(starts, gathers, strict=True)]
    )

    y = np.repeat(np.unique(traces.y), sizes)
    x = np.concatenate([gather.x for gather in gathers])
    nodes = x.copy()
    data = np.zeros((len(x), traces.data.shape[1]), dtype=np.float32)
    live = np.zeros(len(x), dtype=bool)

    x[rows] = traces.x
    nodes[rows] = traces.nodes
    data[rows] = traces.data
    live[rows] = traces.live
    return replace(traces, data=data, y=y, x=x, nodes=nodes, live=live), rows

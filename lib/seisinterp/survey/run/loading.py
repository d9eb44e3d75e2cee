"""Load the gathers of a slab as one list of traces, and take the new ones apart again."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.scatter import Scatter
from seisinterp.survey.plan.slabs import Slab, cut_slabs, lone_gathers
from seisinterp.survey.run.aligning import cut_back, on_one_axis
from seisinterp.survey.run.source import Source

_PARTS_OF_A_STEP = 1, 2, 3, 4, 6, 8  # on such finer grids the gathers of a line take turns
_PARTS_IF_IRREGULAR = 4  # no trace then moves by more than an eighth of a step
_ON_GRID = 0.15  # of a step; a larger move costs accuracy
_SHARE_ON_GRID = 0.95  # of the traces; the others are strays


def slabs_of(source: Source, with_neighbours: bool) -> list[Slab]:
    """What is filled together, in the order of the work."""
    plan = source.plan
    if not with_neighbours:
        return lone_gathers(plan)
    file = source.file
    starts = np.zeros(len(plan.gathers))
    for index, slots in enumerate(plan.gathers):
        live = slots.traces[source.live(slots)]
        if len(live):
            starts[index] = file.start_times(live).min() / (file.dt * file.samples)
    return cut_slabs(plan, starts)


@dataclass(frozen=True)
class Loaded:
    """The `gathers` of a `slab` by their index, and why any others could not be loaded."""

    slab: Slab
    gathers: dict[int, Gather]
    obstacles: dict[int, str]
    spacing: float

    @cached_property
    def traces(self) -> Scatter:
        """All gathers on one time axis."""
        gathers = [*self.gathers.values()]
        if len(gathers) == 1:
            return Scatter.of(gathers[0])
        sizes = [len(gather.x) for gather in gathers]
        longest = max(len(gather.times) for gather in gathers)
        data = np.zeros((sum(sizes), longest), dtype=np.float32)
        for rows, gather in zip(self.rows.values(), gathers, strict=True):
            data[rows, : len(gather.times)] = gather.data
        live = np.concatenate([gather.live for gather in gathers])
        if self._shifts.any():
            data = on_one_axis(data, live, np.repeat(self._shifts, sizes))
        x = _comparable(gathers)
        return Scatter(
            data=data,
            dt=gathers[0].dt,
            y=np.repeat(self.slab.y[np.isin(self.slab.gathers, [*self.gathers])], sizes),
            x=x,
            nodes=shared_nodes(x, self.spacing),
            t0=min(gather.t0 for gather in gathers),
            live=live,
            x_is_offset=all(gather.x_is_offset for gather in gathers),
        )

    @cached_property
    def rows(self) -> dict[int, slice]:
        """Where each gather lies in `traces`."""
        edges = np.cumsum([0, *(len(gather.x) for gather in self.gathers.values())])
        return {index: slice(*edges[rank : rank + 2]) for rank, index in enumerate(self.gathers)}

    @property
    def work(self) -> Scatter | None:
        """The traces, if any of them is live."""
        return self.traces if any(gather.live.any() for gather in self.gathers.values()) else None

    def part_of(self, index: int, data: Array) -> Array:
        """One gather's part of `data` for all `traces`, back on its own time axis."""
        part = data[self.rows[index]]
        shift = self._shifts[[*self.gathers].index(index)]
        return cut_back(part, np.full(len(part), shift), len(self.gathers[index].times))

    def named_faults(self, source: Source, faults: Array) -> dict[int, str]:
        """The `faults` of all `traces` by their number in the file, counted from 1."""
        named: dict[int, str] = {}
        for index, rows in self.rows.items():
            traces = source.plan.gathers[index].traces[source.used(index)]
            for row in np.flatnonzero(faults[rows] != ""):
                named[int(traces[row]) + 1] = str(faults[rows][row])
        return named

    @cached_property
    def _shifts(self) -> Array:
        """How many samples after the earliest each gather starts."""
        starts = np.array([gather.t0 / gather.dt for gather in self.gathers.values()])
        return starts - starts.min()


def load_slab(source: Source, slab: Slab) -> Loaded:
    """A gather that cannot be loaded is left out."""
    gathers = {}
    obstacles = {}
    for index in slab.gathers:
        try:
            gathers[index] = source.gather(index)
        except ValueError as error:
            obstacles[index] = str(error)
    return Loaded(slab, gathers, obstacles, source.plan.final_spacing or 1)


def _comparable(gathers: list[Gather]) -> Array:
    """All positions. Numbers that count on from one line to the next start afresh in each."""
    low, high = np.array([gather.x[[0, -1]] for gather in gathers]).T
    overlaps = np.minimum(high[1:], high[:-1]) > np.maximum(low[1:], low[:-1])
    if gathers[0].x_is_offset or overlaps.any():
        return np.concatenate([gather.x for gather in gathers])
    return np.concatenate([gather.x - gather.x[0] for gather in gathers])


def shared_nodes(x: Array, spacing: float) -> Array:
    """`x` moved onto the coarsest grid, `spacing` or a whole part of it, that nearly holds it."""
    for parts in *_PARTS_OF_A_STEP, _PARTS_IF_IRREGULAR:
        steps = (x - x.min()) * parts / spacing
        shift = np.angle(np.mean(np.exp(2j * np.pi * steps))) / (2 * np.pi)
        nodes = np.rint(steps - shift) + shift
        if np.mean(np.abs(steps - nodes) < _ON_GRID) > _SHARE_ON_GRID:
            break
    return x.min() + nodes * spacing / parts

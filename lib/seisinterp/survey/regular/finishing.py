"""Go through the summed traces once more: judge them, and give them their headers.

This is done in sections: the nodes of one midpoint if there are offset axes, and otherwise a line.
"""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.tracefile import TraceFile
from seisinterp.regularization.axes import OFFSETS, offsets_of
from seisinterp.survey.qc import ErrorTable, Review, Section
from seisinterp.survey.regular.gathers import Group
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.regular.headers import Headers
from seisinterp.survey.regular.output import Output
from seisinterp.survey.regular.summary import Summary


def section_names(group: Group, grid: Grid) -> list[str]:
    """What to call each section of a `group`, in the numbers that its headers will have."""
    count = grid.size // _section_size(grid)
    if {*grid.names} == {*_section_axes(grid)}:
        return [group.name or "the grid"]
    field = "cdp" if grid.has_offsets else "iline"
    prefix = f"{group.name}, " if group.name else ""
    return [f"{prefix}{field} {number}" for number in range(1, count + 1)]


@dataclass(frozen=True)
class Finisher:
    """Finishes the `output`, whose rows have these `errors`, and keeps count in `summary`."""

    file: TraceFile
    grid: Grid
    output: Output
    errors: Array
    review: Review
    table: ErrorTable | None
    summary: Summary

    def finish(self, group: Group, headers: Headers) -> None:
        """Write all sections of a `group` in their final form."""
        grid = self.grid
        size = _section_size(grid)
        places = group.layout.places(grid.names)
        sections = _sections_of(places, grid)
        order = np.argsort(sections, kind="stable")
        names = section_names(group, grid)
        edges = np.searchsorted(sections[order], np.arange(len(names) + 1))
        for number, name in enumerate(names):
            recorded = order[edges[number] : edges[number + 1]]
            nodes = number * size + np.arange(size)
            rows = group.first_row + nodes
            wanted = grid.places(nodes)
            after = self._gather(self.output.read(rows[0], size), wanted, group)
            if len(recorded):
                data, _ = self.file.load(group.traces[recorded])
                before = self._gather(data, places[recorded], group)
            else:
                before = after.without(np.arange(size))
            is_new = after.live & (self.errors[rows] > 0)
            min_snr = self.review.request.min_snr
            section = Section(name, before, after, is_new, self.errors[rows], min_snr)

            final = section.output
            self.output.write(rows[0], headers.of(nodes, section.is_kept, ~final.live), final.data)
            self.summary.add_section(section)
            self.review.add(section)
            if self.table:
                self.table.add(name, rows[is_new] + 1, [*wanted[is_new].T], section.estimates)

    def _gather(self, data: Array, places: Array, group: Group) -> Gather:
        """Traces at `places` (trace, axis), along the one axis on which a section is drawn."""
        names = self.grid.names
        x = places[:, names.index(_section_axes(self.grid)[0])]
        if self.grid.has_offsets:
            x = np.copysign(offsets_of(names, places), x)
        return Gather(data, self.file.dt, x, group.t0, x_is_offset=self.grid.has_offsets)


def _section_axes(grid: Grid) -> list[str]:
    return [name for name in grid.names if name in OFFSETS] or [grid.names[0]]


def _section_size(grid: Grid) -> int:
    return grid.bin_size if grid.has_offsets else grid.axes[0].size


def _sections_of(places: Array, grid: Grid) -> Array:
    """The section in which each recorded trace lies, or −1; shape (trace,)."""
    nodes, is_inside = grid.cells(places)
    sections = nodes // _section_size(grid)
    for name in {*grid.names} - {*_section_axes(grid)}:
        sections[~is_inside[name]] = -1
    return sections

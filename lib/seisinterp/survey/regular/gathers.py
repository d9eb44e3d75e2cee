"""Divide the live traces into what is regularized alone, and plan the patches of each."""

from dataclasses import dataclass, replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import SEISMIC_ID, field_name
from seisinterp.io.tracefile import TraceFile
from seisinterp.regularization.axes import distances, spacings
from seisinterp.regularization.planning import Patch, plan
from seisinterp.survey.columns import Columns, field_label
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.regular.layout import Layout

_USUAL_KEYS = "cdp", "fldr"
_LEAST_FOLD = 3  # traces in a mean gather; cdp may repeat on neighbouring channels of a shot
_MOST_NODES_A_TRACE = 100  # more come from a slip in a step or a unit; unless they are
_FEW_NODES = 10_000  # so few in all


@dataclass(frozen=True)
class Group:
    """Traces that get a whole grid to themselves: a gather, or the survey."""

    name: str  # such as "cdp 700"; "" for the survey
    traces: Array  # ascending indices in the file
    layout: Layout
    t0: float
    patches: list[Patch]  # sources index `traces`, and targets are numbers of nodes
    first_row: int  # in the output


def key_of(columns: Columns, traces: Array, grid: Grid, key: str | int | None) -> tuple[str, ...]:
    """The header fields that tell the groups of these `traces` apart."""
    if key is not None:
        return () if key == "none" else tuple(map(field_name, str(key).split(",")))
    if grid.has_midpoints:
        return ()
    runs = {name: 1 + np.count_nonzero(np.diff(columns[name][traces])) for name in _USUAL_KEYS}
    sorted_by = [
        name
        for name, count in runs.items()
        if count == len(np.unique(columns[name][traces]))
        and (count == 1 or _LEAST_FOLD * count <= len(traces))
        and columns[name][traces].any()
    ]
    if sorted_by:
        return (max(sorted_by, key=runs.__getitem__),)
    if max(runs.values()) == 1:
        return ()
    raise ValueError(
        f"{columns.name} is sorted by neither cdp nor fldr; with only offset axes each gather is "
        "done alone, so name the field that tells them apart with --key, or pass --key none"
    )


def planned_groups(
    file: TraceFile,
    columns: Columns,
    traces: Array,
    layout: Layout,
    key: tuple[str, ...],
    grid: Grid,
    reach: float,
) -> list[Group]:
    """The groups of the live `traces`, in the file's order; an unfit grid is a ValueError."""
    labels = columns.labels(key, traces)
    order = np.argsort(labels, kind="stable")
    members = np.split(order, 1 + np.flatnonzero(np.diff(labels[order])))
    members.sort(key=lambda rows: rows[0])
    _check_size(grid, len(members), len(traces))

    places = layout.places(grid.names)
    nodes = grid.places(np.arange(grid.size))
    # One look at all traces refuses a grid that misses them, before many gathers are planned.
    usual_steps = spacings(grid.names, places[max(members, key=len)])
    away, _ = distances(np.unique(places, axis=0), nodes, usual_steps, reach)
    groups = []
    for number, rows in enumerate(members if np.isfinite(away).any() else []):
        of_group = traces[rows]
        name = ", ".join(f"{field_label(field)} {columns[field][of_group[0]]}" for field in key)
        _check_alike(file, of_group, name or "the file")
        patches = _patches(grid.names, places[rows], nodes, reach)
        t0 = float(file.start_times(of_group[:1])[0])
        groups.append(Group(name, of_group, layout.select(rows), t0, patches, number * grid.size))
    if not any(group.patches for group in groups):
        ranges = zip(grid.names, places.min(axis=0), places.max(axis=0), strict=True)
        there = ", ".join(f"{name} {low:.10g} to {high:.10g}" for name, low, high in ranges)
        raise ValueError(
            f"the grid {grid} misses the data: no node is within reach of a trace. In metres, "
            f"those of {file.path} have {there}"
        )
    return groups


def _patches(names: tuple[str, ...], places: Array, nodes: Array, reach: float) -> list[Patch]:
    """The patches of those `nodes` that lie within `reach` of the `places`."""
    away, _ = distances(places, nodes, spacings(names, places), reach)
    reached = np.flatnonzero(np.isfinite(away))
    if not len(reached):
        return []
    patches = plan(names, places, nodes[reached])
    return [replace(each, targets=reached[each.targets]) for each in patches if len(each.sources)]


def _check_size(grid: Grid, groups: int, traces: int) -> None:
    if groups * grid.size <= max(_FEW_NODES, _MOST_NODES_A_TRACE * traces):
        return
    shape = " × ".join(f"{axis.size:.6g}" for axis in grid.axes)
    each = f" for each of {groups} gathers" if groups > 1 else ""
    raise ValueError(
        f"the grid {grid} has {shape} nodes{each}, which is more than {_MOST_NODES_A_TRACE} for "
        f"each of the {traces} live traces; look at the steps, which are in metres"
    )


def _check_alike(file: TraceFile, traces: Array, name: str) -> None:
    """Raise ValueError unless the `traces` share their time axis and their kind of sensor."""
    starts = file.start_times(traces)
    if np.ptp(starts):
        raise ValueError(
            f"the traces of {name} start at times from {starts.min():g} to {starts.max():g} s; "
            "shift them to one time axis first, or pass --t0 to ignore their delays"
        )
    kinds = np.unique(np.maximum(file.column("trid")[traces], SEISMIC_ID))
    if len(kinds) > 1:
        raise ValueError(
            f"the traces of {name} have the ids {', '.join(map(str, kinds))}, so they seem to be "
            "several components; add trid to --key, and each is done alone"
        )

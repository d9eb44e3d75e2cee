"""Make the plan for a file, step by step."""

from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.measures import grid
from seisinterp.survey.measures.sample import GATHERS_STUDIED
from seisinterp.survey.measures.spacing import median_step
from seisinterp.survey.plan import limits
from seisinterp.survey.plan.ends import (
    count_at_ends,
    count_short_shots,
    drop_unseen_stations,
    shared_extent,
)
from seisinterp.survey.plan.holes import Holes, find_holes
from seisinterp.survey.plan.new_gathers import Origin, add_gathers
from seisinterp.survey.plan.outline import leave_outside
from seisinterp.survey.plan.plan import Plan, Wishes
from seisinterp.survey.plan.slots import Slots, recorded_slots
from seisinterp.survey.plan.swaths import Swath, find_swaths

FROM_NEIGHBOURS = "; --absent-gathers fills it from its neighbours"


def make_plan(geometry: Geometry, wishes: Wishes) -> Plan:
    """Find what is absent, and refuse an absurd grid before anything is allocated for it."""
    recorded = [recorded_slots(geometry, index) for index in range(len(geometry.parts))]
    holes = _holes(geometry, recorded, wishes)
    swaths = find_swaths(geometry, recorded)
    at_ends = count_at_ends(geometry, recorded, holes, wishes)
    obstacles = _obstacles(recorded, swaths, wishes)
    spacing = holes.spacing
    doubts = [holes.doubt] if holes.doubt else []
    reasons = [holes.reason]
    has_wished_ends = bool(wishes.range or wishes.extend)
    if at_ends.any() and not has_wished_ends:
        unseen = drop_unseen_stations(geometry, recorded, swaths, holes, at_ends)
        if unseen:
            doubts.append(
                f"{unseen} traces at the ends of gathers would lie beyond every recorded station, "
                "so the spread is taken to have rolled off the line; --extend adds them"
            )
    if at_ends.any() and not has_wished_ends:
        reasons.append("the gathers share one spread, and some lack a few traces at its ends")

    gathers = []
    for index, slots in enumerate(recorded):
        inner = holes.places[index]
        nodes = len(slots.x) + len(inner) + at_ends[index].sum()
        limits.check_size(geometry, index, nodes, wishes.factor)
        # A cube stays regular, so there even a line that cannot be filled gets its new traces.
        if spacing and len(slots.x) and (index not in obstacles or geometry.stays_regular):
            slots = _with_new(slots, inner, at_ends[index], spacing, wishes.factor)
        if index in obstacles:
            slots = replace(slots, wanted=np.zeros_like(slots.wanted))
        gathers.append(slots)

    if holes.is_grid and wishes.extend is None and not (doubts or wishes.range or wishes.dead_only):
        short = count_short_shots(geometry, gathers)
        if short:
            doubts.append(
                f"{short} of the shots have fewer channels than the others, and may have been "
                "recorded so; --extend fills them out"
            )

    padding = 0
    if geometry.is_cube and spacing and not has_wished_ends:
        outside = [leave_outside(gathers, recorded, swath, spacing) for swath in swaths]
        padding = sum(counts.dead for counts in outside)
        in_bays = sum(counts.not_added for counts in outside)
        if in_bays:
            doubts.append(
                f"{in_bays} places lie in a bay that is open to the edge of the cube, and is taken "
                "to be part of its outline; --extend fills them"
            )

    origins: dict[int, Origin] = {}
    if wishes.absent_gathers and spacing:
        _check_across(geometry, swaths, wishes.factor_across)
        swaths = [
            add_gathers(
                geometry, gathers, origins, swath, wishes.factor_across, spacing / wishes.factor
            )
            for swath in swaths
        ]

    return Plan(
        geometry=geometry,
        wishes=wishes,
        gathers=gathers,
        origins=origins,
        swaths=swaths,
        obstacles=obstacles,
        spacing=spacing,
        is_grid=holes.is_grid,
        extent=shared_extent(recorded, at_ends, spacing),
        padding=padding,
        doubts=doubts,
        reasons=reasons,
    )


def _holes(geometry: Geometry, recorded: list[Slots], wishes: Wishes) -> Holes:
    """The spacing and the empty places within the gathers, as far as the user wants them."""
    nowhere = [np.zeros(0)] * len(recorded)
    axes = geometry.columns.axes
    if axes:
        spacing = abs(axes.dx) if geometry.positions.source == "axis" else 1.0
        return Holes(spacing, nowhere, reason="the axis is regular, so traces can only be dead")
    if wishes.dx:
        limits.check_span(geometry, recorded, wishes.dx)
        places = [grid.places_with_room(slots.ruler, wishes.dx) for slots in recorded]
        return Holes(wishes.dx, places, reason="--dx adds traces wherever there is room")
    if wishes.dead_only:
        holes = find_holes(geometry, recorded)
        return holes._replace(places=nowhere, doubt=None, reason="--dead-only adds no trace")
    if geometry.positions.is_offset:
        step = median_step([slots.x for slots in recorded[:: 1 + len(recorded) // GATHERS_STUDIED]])
        if step:
            limits.check_span(geometry, recorded, step)
    return find_holes(geometry, recorded)


def _with_new(slots: Slots, inner: Array, at_ends: Array, spacing: float, factor: int) -> Slots:
    """A gather's `slots`, the `inner` places, those at its ends, and all made `factor` finer."""
    added = np.append(inner, grid.places_beyond(slots.ruler, spacing, *at_ends))
    finer = grid.places_between(np.append(slots.ruler, added), spacing, factor)
    return slots.with_new(np.append(added, finer))


def _obstacles(recorded: list[Slots], swaths: list[Swath], wishes: Wishes) -> dict[int, str]:
    """Why each gather that cannot be filled cannot."""
    obstacles = {}
    for index, slots in enumerate(recorded):
        live = slots.x[~slots.wanted]
        if len(live) == 0:
            obstacles[index] = "no live traces"
        elif len(live) == 1:
            obstacles[index] = "only one live trace"
        elif not np.ptp(live):
            obstacles[index] = "live traces all at one position"

    # Such a gather can be filled from its neighbours, if it lies between usable ones.
    for swath in swaths:
        usable = [rank for rank, index in enumerate(swath.gathers) if index not in obstacles]
        if not usable:
            continue
        for index in swath.gathers[usable[0] : usable[-1]]:
            if index not in obstacles or not recorded[index].has_extent:
                continue
            if wishes.absent_gathers:
                del obstacles[index]
            else:
                obstacles[index] += FROM_NEIGHBOURS
    return obstacles


def _check_across(geometry: Geometry, swaths: list[Swath], factor: int) -> None:
    if factor > 1 and all(len(swath.gathers) < 2 for swath in swaths):
        raise ValueError(
            f"{geometry.columns.name} has no gathers side by side, so --factor-across has nowhere "
            "to put new ones; --factor makes each gather finer"
        )
    if factor > limits.MOST_NODES_A_TRACE:
        raise ValueError(
            f"the limit of --factor-across is {limits.MOST_NODES_A_TRACE}, not {factor}"
        )

"""What a file should hold once it is filled, worked out from its headers alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import grid, outline
from seisinterp.survey.geometry.across import Sheet, find_sheets
from seisinterp.survey.geometry.holes import Holes, find_holes
from seisinterp.survey.geometry.layout import GATHERS_STUDIED, Layout, studied
from seisinterp.survey.geometry.limits import MOST_NODES_A_TRACE, ON_NODE, SAME_BIN
from seisinterp.survey.geometry.new_gathers import Origin, add_gathers
from seisinterp.survey.geometry.slots import Slots, recorded_slots

MOST_SAMPLES_A_GATHER = 100_000_000
_FEWEST_TRACES = 10  # a smaller gather may still have the grid of one so large


@dataclass(frozen=True)
class Wishes:
    """What the user asks for beyond the evidence; `fill` explains each."""

    dx: float | None = None
    factor: int = 1
    extend: bool | None = None
    range: tuple[float, float] | None = None
    dead_only: bool = False
    absent_gathers: bool = False
    factor_across: int = 1

    @property
    def is_finer(self) -> bool:
        """Whether the user chose the grid, on which whole numbers may have no room."""
        return bool(self.dx) or self.factor > 1 or self.factor_across > 1


@dataclass(frozen=True)
class Plan:
    """A file's gathers and their grid."""

    layout: Layout
    wishes: Wishes
    gathers: list[Slots]  # those of the file, then the new ones
    origins: dict[int, Origin]  # of the new ones
    sheets: list[Sheet]
    obstacles: dict[int, str]  # why a gather cannot be filled
    spacing: float | None  # None: no gather has two positions
    is_grid: bool
    extent: tuple[float, float] | None  # which every gather reaches, if they were made to
    padding: int  # dead traces outside a cube's outline
    doubts: list[str]  # where the evidence did not decide, and what would

    @cached_property
    def absent(self) -> int:
        """How many traces are added, those of new gathers included."""
        return sum(int(np.sum(~slots.present)) for slots in self.gathers)

    @cached_property
    def final_spacing(self) -> float | None:
        """The usual step of the output. Recorded traces stay, so it need not be `dx`."""
        if not self.spacing or not self.wishes.dx or self.layout.columns.axes:
            return self.spacing and self.spacing / self.wishes.factor
        sample = studied(self.gathers[: len(self.layout.parts)])
        steps = np.concatenate([np.diff(np.unique(own.x)) for own in sample])
        if not steps.size:
            return None
        usual = np.quantile(steps, 0.5, method="lower")
        return float(np.mean(steps[np.abs(steps - usual) < SAME_BIN * usual]))

    @property
    def absent_gathers(self) -> list[str]:
        """The names of the shots or lines that are absent between others."""
        if self.wishes.absent_gathers:
            return []
        return [name for sheet in self.sheets for name in sheet.absent(self.layout)]

    def without(self, barred: list[bool], doubt: str) -> "Plan":
        """The plan with nothing added to the gathers that are `barred`."""
        kept = [n for n, own in enumerate(barred) if not (own and n in self.origins)]
        ranks, sheets = {index: rank for rank, index in enumerate(kept)}, []
        for sheet in self.sheets:
            indices = [ranks[index] for index in sheet.gathers if index in ranks]
            sheets.append(sheet._replace(gathers=indices, y=sheet.y[np.isin(sheet.gathers, kept)]))
        gathers = [self.gathers[n].kept(self.gathers[n].present | (not barred[n])) for n in kept]
        origins = {ranks[n]: origin for n, origin in self.origins.items() if n in ranks}
        doubts = [*self.doubts, doubt]
        return replace(self, gathers=gathers, origins=origins, sheets=sheets, doubts=doubts)

    def name(self, index: int) -> str:
        """What to call a gather in a message."""
        if index not in self.origins:
            return self.layout.name(index)
        return f"the new gather after {self.layout.name(self.origins[index].neighbours[0])}"


def make_plan(layout: Layout, wishes: Wishes) -> Plan:
    """Find what is absent, and refuse an absurd grid before anything is allocated for it."""
    recorded = [recorded_slots(layout, index) for index in range(len(layout.parts))]
    holes, sheets = _holes(layout, recorded, wishes), find_sheets(layout, recorded)
    extent, ends = _ends(layout, recorded, holes, wishes)
    obstacles, gathers, padding = _obstacles(recorded, sheets, wishes), [], 0
    for index, (own, inner, beyond) in enumerate(zip(recorded, holes.places, ends, strict=True)):
        _check_size(layout, index, len(own.x) + len(inner) + beyond.sum(), wishes.factor)
        # A cube stays regular, so there even a line that cannot be filled gets its new traces.
        if holes.spacing and len(own.x) and (index not in obstacles or layout.stays_regular):
            added = np.append(inner, grid.places_beyond(own.ruler, holes.spacing, *beyond))
            finer = grid.places_between(np.append(own.ruler, added), holes.spacing, wishes.factor)
            own = own.with_new(np.append(added, finer))
        gathers.append(replace(own, wanted=own.wanted & (index not in obstacles)))
    if layout.is_cube and holes.spacing and not (wishes.extend or wishes.range):
        padding = sum(_leave_padding(gathers, recorded, own, holes.spacing) for own in sheets)
    origins: dict[int, Origin] = {}
    if wishes.absent_gathers and holes.spacing:
        _check_across(layout, sheets, wishes.factor_across)
        factor, step = wishes.factor_across, holes.spacing / wishes.factor
        sheets = [add_gathers(layout, gathers, origins, own, factor, step) for own in sheets]
    doubts = [holes.doubt] if holes.doubt else []
    left_out = np.sum(~layout.columns["is_auxiliary"]) - sum(len(own.x) for own in recorded)
    if left_out and any(map(len, holes.places)):
        doubts.append(
            f"{left_out} traces cannot be placed, so new ones may stand for them a second time; "
            "--dead-only adds none"
        )
    grids = holes.spacing, holes.is_grid, extent
    return Plan(layout, wishes, gathers, origins, sheets, obstacles, *grids, padding, doubts)


def _holes(layout: Layout, recorded: list[Slots], wishes: Wishes) -> Holes:
    axes, none = layout.columns.axes, [np.zeros(0)] * len(recorded)
    if axes:
        return Holes(abs(axes.dx) if layout.positions.source == "axis" else 1.0, none)
    if not wishes.dead_only and (wishes.dx or layout.positions.is_offset):
        sample = [own.x for own in recorded[:: 1 + len(recorded) // GATHERS_STUDIED]]
        _check_span(layout, recorded, wishes.dx or grid.median_step(sample))
    if wishes.dx:
        return Holes(wishes.dx, [grid.places_with_room(own.ruler, wishes.dx) for own in recorded])
    holes = find_holes(layout, recorded)
    return holes._replace(places=none, doubt=None) if wishes.dead_only else holes


def _ends(
    layout: Layout, recorded: list[Slots], holes: Holes, wishes: Wishes
) -> tuple[tuple[float, float] | None, Array]:
    """The range that all gathers are to reach, and each one's new traces at its ends."""
    counts, spacing = np.zeros((len(recorded), 2), dtype=int), holes.spacing
    rows = [index for index, own in enumerate(recorded) if len(own.x)]
    if spacing is None or wishes.dead_only or not rows:
        return None, counts
    first, last = np.array([recorded[index].x[[0, -1]] for index in rows]).T
    low, high = wishes.range or (first.min(), last.max())
    is_opposite = low >= 0 >= last.max() or high <= 0 <= first.min()
    if layout.positions.is_offset and is_opposite and low < high:
        raise ValueError(
            f"{layout.columns.name}: its offsets run from {first.min():g} to {last.max():g} m, "
            f"on the other side of the source; did you mean --range {0 - high:g}:{0 - low:g}?"
        )
    if wishes.range or wishes.extend:
        if wishes.range and wishes.extend:
            low, high = min(low, first.min()), max(high, last.max())
        if (max(high, last.max()) - min(low, first.min())) / spacing > _most_nodes(recorded):
            flag = "--range" if wishes.range else "--extend"
            raise ValueError(
                f"{layout.columns.name}: the gathers lie too far apart for {flag}; their positions "
                f"({layout.positions}) run from {first.min():g} to {last.max():g}"
            )
        counts[rows] = np.maximum(
            grid.nodes_within(np.column_stack([first - low, high - last]), spacing), 0
        )
    elif wishes.extend is None and not layout.columns.axes:
        counts = outline.lost_at_ends(layout, recorded, holes)
    reached = np.column_stack([first, last]) + spacing * counts[rows] * [-1, 1]
    is_shared = counts.any() and np.ptp(reached, axis=0).max() < spacing
    return (reached[:, 0].min(), reached[:, 1].max()) if is_shared else None, counts


def _obstacles(recorded: list[Slots], sheets: list[Sheet], wishes: Wishes) -> dict[int, str]:
    """Why each gather that cannot be filled cannot."""
    obstacles = {}
    for index, own in enumerate(recorded):
        if len(live := own.x[~own.wanted]) < 2:
            obstacles[index] = "only one live trace" if len(live) else "no live traces"
        elif not np.ptp(live):
            obstacles[index] = "its live traces are all at one position"
    for sheet in sheets:
        usable = [rank for rank, index in enumerate(sheet.gathers) if index not in obstacles]
        for index in sheet.gathers[usable[0] : usable[-1]] if usable else []:
            if index in obstacles and len(np.unique(recorded[index].x)) > 1:
                obstacles[index] += "; --absent-gathers fills it from its neighbours"
                if wishes.absent_gathers:
                    del obstacles[index]
    return obstacles


def _check_across(layout: Layout, sheets: list[Sheet], factor: int) -> None:
    if factor > 1 and all(len(sheet.gathers) < 2 for sheet in sheets):
        raise ValueError(
            f"{layout.columns.name} has no gathers side by side, so --factor-across has nowhere "
            "to put new ones; --factor makes each gather finer"
        )
    if factor > MOST_NODES_A_TRACE:
        raise ValueError(f"the limit of --factor-across is {MOST_NODES_A_TRACE}, not {factor}")


def _leave_padding(gathers: list[Slots], recorded: list[Slots], sheet: Sheet, step: float) -> int:
    """Take the padding of a sheet's lines off what is wanted; how many dead traces that is."""
    lines = [index for index in sheet.gathers if len(recorded[index].x)]
    if not any(recorded[index].wanted.any() for index in lines):
        return 0
    low = min(recorded[index].x[0] for index in lines)
    nodes = [np.rint((recorded[index].x - low) / step).astype(int) for index in lines]
    width = max(own[-1] for own in nodes) + 1
    if width > _most_nodes(recorded):
        return 0
    present, dead = np.zeros((2, len(lines), width), dtype=bool)
    for row, (index, own) in enumerate(zip(lines, nodes, strict=True)):
        present[row, own], dead[row, own] = True, recorded[index].wanted
    outside = outline.padding(present & ~dead)
    for row, index in enumerate(lines):
        slots = gathers[index]
        is_inside = np.interp((slots.x - low) / step, np.arange(width), outside[row]) < ON_NODE
        gathers[index] = replace(slots, wanted=slots.wanted & is_inside)
    return int(np.sum(outside & dead))


def _most_nodes(recorded: list[Slots]) -> int:
    return MOST_NODES_A_TRACE * max([_FEWEST_TRACES, *(len(own.x) for own in recorded)])


def _check_size(layout: Layout, index: int, nodes: int, factor: int) -> None:
    count, columns = (int(nodes) - 1) * factor + 1, layout.columns
    if count * columns.samples > MOST_SAMPLES_A_GATHER:
        first = layout.parts[index].traces[0]
        raise ValueError(
            f"{columns.name}: {layout.name(index)}, from trace {first + 1}, "
            f"would have {count} traces of {columns.samples} samples, and the limit is "
            f"{MOST_SAMPLES_A_GATHER:,} samples a gather; use --key or a lower --factor"
        )


def _check_span(layout: Layout, recorded: list[Slots], spacing: float | None) -> None:
    """Refuse a wild position, and blame the trace beyond the widest gap."""
    most = _most_nodes(recorded)
    for index, own in enumerate(recorded):
        if spacing and len(x := own.x) > 1 and np.ptp(x) / spacing > most:
            gap = int(np.argmax(np.diff(x)))
            stray = gap + 1 if 2 * (gap + 1) >= len(x) else gap
            raise ValueError(
                f"{layout.columns.name}: trace {own.traces[stray] + 1} lies at {x[stray]:.10g} "
                f"by its {layout.positions}, so {layout.name(index)} would need "
                f"{np.ptp(x) / spacing + 1:.0f} places {spacing:.4g} apart for its {len(x)} "
                f"traces, and the limit is {MOST_NODES_A_TRACE} a trace; mend that header, "
                "or pass --position, --dx or --dead-only"
            )

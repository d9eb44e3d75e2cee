"""What a file should hold once it is filled, worked out from its headers alone."""

from dataclasses import dataclass, replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.geometry import grid
from seisinterp.geometry.layout import Layout, spread

ABSENT = -1
MOST_NODES_A_TRACE = 20
MOST_SAMPLES_A_GATHER = 100_000_000
_GATHERS_STUDIED = 64
_SENSOR_IDS = range(11, 18)


@dataclass(frozen=True)
class Slots:
    """The traces that a gather should have, ascending in `x`; both arrays are (trace,)."""

    x: Array
    traces: Array  # index in the file, or ABSENT

    @property
    def present(self) -> Array:
        """Which are in the file, live or dead."""
        return self.traces != ABSENT


@dataclass(frozen=True)
class Plan:
    """A file's gathers and their grid."""

    layout: Layout
    spacing: float | None  # None: no gather has two positions
    extent: tuple[float, float] | None  # which every gather should reach, if they share one
    factor: int
    absent: int = 0  # traces that the grid lacks
    denser: int = 0  # traces that `factor` adds

    def slots(self, index: int) -> Slots:
        """The traces of a gather, with those that are to be added."""
        traces, x = self.layout.place(index)
        added = np.concatenate(self.additions(x))
        x, traces = np.append(x, added), np.append(traces, np.full(len(added), ABSENT))
        order = np.argsort(x, kind="stable")
        return Slots(x[order], traces[order])

    def additions(self, x: Array) -> tuple[Array, Array]:
        """For the ascending positions `x`: those of absent traces, and those that densify."""
        absent = np.zeros(0)
        if self.spacing is None or len(x) < 2 or x[0] == x[-1]:
            return absent, absent
        if not self.layout.columns.axes:
            absent = grid.empty_places(x, self.spacing)
        if self.extent:
            absent = np.append(absent, grid.places_beyond(x, self.spacing, *self.extent))
        return absent, grid.places_between(np.append(x, absent), self.spacing, self.factor)

    def obstacle(self, slots: Slots, live: Array) -> str | None:
        """Why a gather cannot be filled; None if it can."""
        if live.sum() < 2:
            return "only one live trace" if live.any() else "no live traces"
        if np.ptp(slots.x[live]) == 0:
            return "its live traces are all at one position"
        columns = self.layout.columns
        if not columns.axes and len(set(columns["trid"][slots.traces[live]]) & {*_SENSOR_IDS}) > 1:
            return "it mixes components; add trid to the key, as in --key fldr,trid"
        return None


def make_plan(layout: Layout, spacing: float | None, factor: int, extend: bool | None) -> Plan:
    """Infer the grid, and refuse an absurd one before anything is allocated for it."""
    columns, indices = layout.columns, range(len(layout.groups))
    if columns.axes:
        spacing = abs(columns.axes.dx) if layout.positions.source == "axis" else 1.0
    elif spacing is None:
        studied = spread(len(indices), _GATHERS_STUDIED)
        spacing = grid.infer_spacing([layout.place(index)[1] for index in studied])
    plan = Plan(layout, spacing, None, factor)
    if spacing is None:
        return plan

    most_nodes = MOST_NODES_A_TRACE * max(10, *map(len, layout.groups))
    outlines = []
    for index in indices:
        traces, x = layout.place(index)
        if len(x) > 1 and x[0] < x[-1]:
            if (x[-1] - x[0]) / spacing > most_nodes:
                raise ValueError(_absurd_grid(plan, index, traces, x))
            outlines.append((x[0], x[-1], np.diff(x).max(), len(x)))
    if len(outlines) > 1 and not columns.axes and extend is not False:
        plan = replace(plan, extent=_shared_extent(np.array(outlines), spacing, bool(extend)))
    if plan.extent and np.ptp(plan.extent) / spacing > most_nodes:
        raise ValueError(f"{columns.name}: the gathers lie too far apart for --extend")

    absent = denser = 0
    for index in indices:
        x = layout.place(index)[1]
        span = np.ptp(plan.extent or x) if len(x) else 0
        count = max(len(x) - 1, round(span / spacing)) * factor + 1
        if count * columns.samples > MOST_SAMPLES_A_GATHER:
            raise ValueError(
                f"{columns.name}: {layout.name(index)}, from trace {layout.groups[index][0] + 1}, "
                f"would have {count} traces of {columns.samples} samples, and the limit is "
                f"{MOST_SAMPLES_A_GATHER:,} samples a gather; use --key or a lower --factor"
            )
        additions = plan.additions(x)
        absent, denser = absent + len(additions[0]), denser + len(additions[1])
    return replace(plan, absent=absent, denser=denser)


def _shared_extent(outlines: Array, spacing: float, forced: bool) -> tuple[float, float] | None:
    """The range of all gathers, if what they lack at their ends looks like their other gaps.

    `outlines` (gather, 4) holds first position, last position, longest step and trace count.
    """
    first, last, longest, counts = outlines.T
    low, high = first.min(), last.max()
    lacking = grid.nodes_within(np.maximum(first - low, high - last), spacing)
    gap = np.rint(longest.max() / spacing) - 1
    # A spread that rolls along covers more ground than any one gather does.
    is_fixed = grid.nodes_within(high - low - np.max(last - first), spacing) <= gap
    looks_lost = is_fixed and lacking[counts > 2].max(initial=0) <= max(2 * gap, 2)
    return (low, high) if lacking.any() and (forced or looks_lost) else None


def _absurd_grid(plan: Plan, index: int, traces: Array, x: Array) -> str:
    """Blame the trace beyond the widest gap, on the side that has fewer traces."""
    assert plan.spacing is not None
    layout = plan.layout
    gap = int(np.argmax(np.diff(x)))
    stray = gap + 1 if 2 * (gap + 1) >= len(x) else gap
    return (
        f"{layout.columns.name}: trace {traces[stray] + 1} lies at {x[stray]:.10g} "
        f"by its {layout.positions}, so {layout.name(index)} would need "
        f"{np.ptp(x) / plan.spacing + 1:.0f} places {plan.spacing:.4g} apart for its {len(x)} "
        f"traces, and the limit is {MOST_NODES_A_TRACE} a trace; mend that header, "
        "or pass --position or --dx"
    )

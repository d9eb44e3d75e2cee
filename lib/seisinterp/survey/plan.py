"""What a file should hold once it is filled, worked out from its headers alone."""

from dataclasses import dataclass, replace

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.layout import Layout, spread
from seisinterp.io.reader import FORMAT_NAMES
from seisinterp.io.rewriter import ABSENT, Slots
from seisinterp.survey import grid

MOST_NODES_A_TRACE = 20
MOST_SAMPLES_A_GATHER = 100_000_000
_GATHERS_STUDIED = 64
_SENSOR_IDS = range(11, 18)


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
        if not self.layout.file.axes:
            absent = grid.empty_places(x, self.spacing)
        if self.extent:
            absent = np.append(absent, grid.places_beyond(x, self.spacing, *self.extent))
        return absent, grid.places_between(np.append(x, absent), self.spacing, self.factor)

    def gather(self, slots: Slots) -> Gather:
        """The gather to interpolate, in which the traces to be added are dead ones."""
        present = slots.present
        recorded = self.layout.gather(slots.traces[present], slots.x[present])
        if present.all():
            return recorded
        data = np.zeros((len(present), self.layout.file.samples), dtype=np.float32)
        live = np.zeros(len(present), dtype=bool)
        data[present], live[present] = recorded.data, recorded.live
        return Gather(data, recorded.dt, slots.x, recorded.t0, live, recorded.x_is_offset)

    def obstacle(self, slots: Slots, live: Array) -> str | None:
        """Why a gather cannot be filled; None if it can."""
        if live.sum() < 2:
            return "only one live trace" if live.any() else "no live traces"
        if np.ptp(slots.x[live]) == 0:
            return "its live traces are all at one position"
        file = self.layout.file
        if not file.axes and len(set(file.column("trid")[slots.traces[live]]) & {*_SENSOR_IDS}) > 1:
            return "it mixes components; add trid to the key, as in --key fldr,trid"
        return None

    def lines(self) -> list[str]:
        """What was inferred, for the user to check."""
        layout, file, unit = self.layout, self.layout.file, self.layout.positions.unit
        sizes = [len(traces) for traces in layout.groups]
        size = f"{min(sizes)}" if min(sizes) == max(sizes) else f"{min(sizes)} to {max(sizes)}"
        if len(sizes) > 1:
            key = f"by {','.join(layout.key)}" if layout.key else "along the slow axes"
            gathers = f"{len(sizes)} {key}, of {size} traces"
        else:
            gathers = f"1 by {','.join(layout.key)}" if layout.key else "1, the whole file"
        traces = f"{file.count}"
        if others := file.count - sum(len(layout.seismic(index)) for index in range(len(sizes))):
            traces += f"; {others} are auxiliary or have no position, and are only copied"

        positions = str(layout.positions)
        if not layout.positions.is_offset:
            positions += "; not offsets"
        if unit and file.metres != 1:
            positions += f", converted at {file.metres:g} m a unit"
        spacing = "none, since no two positions differ"
        if self.spacing:
            spacing = f"{self.spacing:.4g} {unit}".rstrip() + " apart"
            if self.extent:
                low, high = np.round(self.extent, 1) + 0.0  # no negative zero
                spacing += f", every gather from {low:g} to {high:g} {unit}".rstrip()
            if self.factor > 1:
                spacing += f"; densified to {self.spacing / self.factor:.4g} {unit}".rstrip()
        first = int(np.argmin(file.is_auxiliary()))
        t0 = layout.start_time(np.array([first]))
        return [
            f"Format:    {FORMAT_NAMES[file.format]}, {file.encoding}",
            f"Traces:    {traces}",
            f"Sampling:  {file.samples} samples at {1000 * file.dt:g} ms, from {t0:g} s",
            f"Gathers:   {gathers}",
            f"Positions: {positions}",
            f"Grid:      {spacing}",
        ]


def make_plan(layout: Layout, spacing: float | None, factor: int, extend: bool | None) -> Plan:
    """Infer the grid, and refuse an absurd one before anything is allocated for it."""
    file, indices = layout.file, range(len(layout.groups))
    if file.axes:
        spacing = abs(file.axes.dx) if layout.positions.source == "axis" else 1.0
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
    if len(outlines) > 1 and not file.axes and extend is not False:
        plan = replace(plan, extent=_shared_extent(np.array(outlines), spacing, bool(extend)))
    if plan.extent and np.ptp(plan.extent) / spacing > most_nodes:
        raise ValueError(f"{file.path}: the gathers lie too far apart for --extend")

    absent = denser = 0
    for index in indices:
        x = layout.place(index)[1]
        span = np.ptp(plan.extent or x) if len(x) else 0
        count = max(len(x) - 1, round(span / spacing)) * factor + 1
        if count * file.samples > MOST_SAMPLES_A_GATHER:
            raise ValueError(
                f"{file.path}: {layout.name(index)}, from trace {layout.groups[index][0] + 1}, "
                f"would have {count} traces of {file.samples} samples, and the limit is "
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
        f"{layout.file.path}: trace {traces[stray] + 1} lies at {x[stray]:.10g} "
        f"by its {layout.positions}, so {layout.name(index)} would need "
        f"{np.ptp(x) / plan.spacing + 1:.0f} places {plan.spacing:.4g} apart for its {len(x)} "
        f"traces, and the limit is {MOST_NODES_A_TRACE} a trace; mend that header, "
        "or pass --position or --dx"
    )

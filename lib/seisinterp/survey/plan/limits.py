"""Refuse an absurd grid before anything is allocated for it."""

import numpy as np

from seisinterp.survey.geometry import Geometry
from seisinterp.survey.plan.slots import Slots

MOST_SAMPLES_A_GATHER = 100_000_000  # 400 MB, of which a method holds several copies
MOST_NODES_A_TRACE = 20  # of a grid; a finer one comes from a wild header

_FEWEST_TRACES = 10  # a smaller gather may still have the grid of one so large


def most_nodes(gathers: list[Slots]) -> int:
    """The most nodes that the grid of one of these `gathers` may have."""
    return MOST_NODES_A_TRACE * max([_FEWEST_TRACES, *(len(gather.x) for gather in gathers)])


def check_size(geometry: Geometry, index: int, nodes: int, factor: int) -> None:
    """Refuse a gather that would be too large with so many `nodes`, made `factor` times finer."""
    columns = geometry.columns
    count = (int(nodes) - 1) * factor + 1
    if count * columns.samples > MOST_SAMPLES_A_GATHER:
        first = geometry.parts[index].traces[0]
        raise ValueError(
            f"{columns.name}: {geometry.name(index)}, from trace {first + 1}, "
            f"would have {count} traces of {columns.samples} samples, and the limit is "
            f"{MOST_SAMPLES_A_GATHER:,} samples a gather; use --key or a lower --factor"
        )


def check_span(geometry: Geometry, gathers: list[Slots], spacing: float) -> None:
    """Refuse a wild position, and blame the trace beyond the widest gap."""
    most = most_nodes(gathers)
    for index, gather in enumerate(gathers):
        x = gather.x
        if len(x) < 2 or np.ptp(x) / spacing <= most:
            continue
        gap = int(np.argmax(np.diff(x)))
        stray = gap + 1 if 2 * (gap + 1) >= len(x) else gap
        raise ValueError(
            f"{geometry.columns.name}: trace {gather.traces[stray] + 1} lies at {x[stray]:.10g} "
            f"by its {geometry.positions}, so {geometry.name(index)} would need "
            f"{np.ptp(x) / spacing + 1:.0f} places {spacing:.4g} apart for its {len(x)} "
            f"traces, and the limit is {MOST_NODES_A_TRACE} a trace; mend that header, "
            "or pass --position, --dx or --dead-only"
        )

"""`describe`: what is inferred of a file, in words."""

from typing import Any

import numpy as np

from seisinterp.io.formats import FORMAT_NAMES, PathLike
from seisinterp.survey.source import Source, open_source


def describe(
    source: PathLike,
    *,
    key: str | int | None = "auto",
    position: str | int = "auto",
    extend: bool | None = None,
    **overrides: Any,
) -> str:
    """What `fill` would infer of a file, and how many of its traces are missing."""
    opened = open_source(source, key, position, extend, 1, overrides)
    file, plan = opened.file, opened.plan
    layout, dead = plan.layout, 0
    for index in range(len(layout.groups)):
        try:
            blocks = file.blocks(layout.seismic(index))
            dead += sum(int(np.sum(~file.load(traces)[1])) for traces in blocks)
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None
    missing = f"Missing:   {dead + plan.absent} traces ({dead} dead, {plan.absent} absent)"
    return "\n".join([*inferences(opened), missing])


def inferences(source: Source) -> list[str]:
    """What was inferred, for the user to check."""
    file, plan = source.file, source.plan
    layout, unit = plan.layout, plan.layout.positions.unit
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
    if plan.spacing:
        spacing = f"{plan.spacing:.4g} {unit}".rstrip() + " apart"
        if plan.extent:
            low, high = np.round(plan.extent, 1) + 0.0  # no negative zero
            spacing += f", every gather from {low:g} to {high:g} {unit}".rstrip()
        if plan.factor > 1:
            spacing += f"; densified to {plan.spacing / plan.factor:.4g} {unit}".rstrip()
    first = int(np.argmin(layout.columns.is_auxiliary()))
    t0 = file.start_time(np.array([first]))
    return [
        f"Format:    {FORMAT_NAMES[file.format]}, {file.encoding}",
        f"Traces:    {traces}",
        f"Sampling:  {file.samples} samples at {1000 * file.dt:g} ms, from {t0:g} s",
        f"Gathers:   {gathers}",
        f"Positions: {positions}",
        f"Grid:      {spacing}",
    ]

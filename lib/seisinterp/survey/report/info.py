"""`describe`: what is inferred of a file, in words."""

from typing import Any

import numpy as np

from seisinterp.io.formats import FORMAT_NAMES, PathLike
from seisinterp.io.tracefile import TraceFile
from seisinterp.screening import find_faults
from seisinterp.survey.columns import field_label
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.plan import Plan
from seisinterp.survey.report.summary import labelled, wording_of_suspects
from seisinterp.survey.run.arguments import Range, checked_wishes
from seisinterp.survey.run.loading import load_slab, slabs_of
from seisinterp.survey.run.source import Source, open_source
from seisinterp.survey.typed.kill_list import KillList

_MOST_NAMES = 12


def describe(
    source: PathLike,
    *,
    key: str | int | None = "auto",
    position: str | int = "auto",
    extend: bool | None = None,
    range: Range | None = None,
    dead_only: bool = False,
    kill: KillList | None = None,
    absent_gathers: bool = False,
    **overrides: Any,
) -> str:
    """What `fill` would infer of a file, how many traces are missing, and which look bad."""
    wishes = checked_wishes(overrides.get("dx"), 1, extend, range, dead_only, absent_gathers)
    opened = open_source(source, key, position, kill, wishes, overrides)
    plan = opened.plan
    dead = int(opened.file.is_dead.sum()) - plan.padding
    lines = [
        *inferences(opened),
        f"Missing:   {dead + plan.absent} traces ({dead} dead, {plan.absent} absent)",
    ]
    if plan.obstacles:
        reasons = [f"{plan.geometry.name(index)}: {why}" for index, why in plan.obstacles.items()]
        lines.append(f"Unusable:  {_some(reasons)}")
    try:
        return "\n".join(lines + _suspect_traces(opened))
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None


def inferences(source: Source) -> list[str]:
    """What was inferred, for the user to check."""
    file, plan = source.file, source.plan
    geometry = plan.geometry
    traces = f"{file.count}"
    if others := file.count - sum(slots.present.sum() for slots in plan.gathers):
        traces += f"; {others} are auxiliary or have no position, and are only copied"
    positions = str(geometry.positions)
    if not geometry.positions.is_offset:
        positions += "; not offsets"
    if geometry.positions.unit and file.metres != 1:
        positions += f", converted at {file.metres:g} m a unit"
    lines = [
        f"Format:    {FORMAT_NAMES[file.format]}, {file.encoding}",
        f"Traces:    {traces}",
        f"Sampling:  {_sampling(file)}",
        f"Gathers:   {_gathers(geometry)}",
        f"Positions: {positions}",
        f"Grid:      {_grid(plan)}",
    ]
    if plan.padding:
        lines.append(
            f"Padding:   {plan.padding} dead traces outside the outline; --extend fills them"
        )
    if names := plan.absent_gathers:
        gathers = _whole_gathers(len(names))
        lines.append(f"Absent:    {gathers}: {_some(names)}; --absent-gathers adds what is absent")
    if plan.origins:
        lines.append(f"Added:     {_whole_gathers(len(plan.origins))}")
    return lines + [f"Doubt:     {doubt}" for doubt in plan.doubts]


def _whole_gathers(count: int) -> str:
    return f"{count} whole gathers" if count > 1 else "1 whole gather"


def _sampling(file: TraceFile) -> str:
    telling = np.flatnonzero(~file.is_dead & ~file.is_auxiliary)
    starts = file.start_times(telling if len(telling) else np.arange(1))
    scale, unit = file.depth or (1, "s")
    step = f"{scale * file.dt:g} {unit} of depth" if file.depth else f"{1000 * file.dt:g} ms"
    latest = f" to {scale * starts.max():g} {unit}, by trace" if np.ptp(starts) else f" {unit}"
    return f"{file.samples} samples at {step}, from {scale * starts.min():g}{latest}"


def _gathers(geometry: Geometry) -> str:
    sizes = [len(part.traces) for part in geometry.parts] or [0]
    words = [",".join(map(field_label, geometry.key))] if geometry.key else []
    if any(part.component for part in geometry.parts):
        words.append("component")
    if any(part.line for part in geometry.parts):
        words.append("line")
    if len(sizes) == 1:
        return f"1 by {words[0]}" if words else "1, the whole file"
    size = f"{min(sizes)}" if min(sizes) == max(sizes) else f"{min(sizes)} to {max(sizes)}"
    key = f"by {' and '.join(words)}" if words else "along the slow axes"
    return f"{len(sizes)} {key}, of {size} traces"


def _grid(plan: Plan) -> str:
    if not plan.final_spacing:
        return "none, since no two positions differ"
    unit, factor = f" {plan.geometry.positions.unit}".rstrip(), plan.wishes.factor
    text = f"{plan.final_spacing * factor:.4g}{unit} apart"
    if not plan.is_grid:
        text = f"irregular, {text} at the median"
    if plan.extent:
        low, high = np.round(plan.extent, 1) + 0.0  # no negative zero
        text += f", every gather from {low:g} to {high:g}{unit}"
    return f"{text}; densified to {plan.final_spacing:.4g}{unit}" if factor > 1 else text


def _suspect_traces(source: Source) -> list[str]:
    suspects: dict[int, str] = {}
    for slab in slabs_of(source, with_neighbours=True):
        if (loaded := load_slab(source, slab)).work:
            suspects |= loaded.named_faults(source, find_faults(loaded.traces))
    return labelled(wording_of_suspects(suspects))


def _some(names: list[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[:_MOST_NAMES], f"and {len(names) - _MOST_NAMES} more"]
    return "; ".join(names)

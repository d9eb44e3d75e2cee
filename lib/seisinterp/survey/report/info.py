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

_MOST_NAMES = 12  # of gathers on one line; the rest are counted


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
    why: bool = False,
    **overrides: Any,
) -> str:
    """What `fill` would infer of a file, how many traces are missing, and which look bad.

    The arguments are those of `fill`, and `why` adds the reason for each inference.
    Returns the text that `seisinterp info` prints.
    """
    wishes = checked_wishes(overrides.get("dx"), extend, range, dead_only, absent_gathers)
    opened = open_source(source, key, position, kill, wishes, overrides)
    plan = opened.plan
    dead = int(opened.file.is_dead.sum()) - plan.padding
    lines = inferences(opened, with_reasons=why)
    missing = dead + plan.absent
    noun = "trace" if missing == 1 else "traces"
    lines.append(f"Missing:   {missing} {noun} ({dead} dead, {plan.absent} absent)")
    if plan.obstacles:
        obstacles = [f"{plan.name(index)}: {why}" for index, why in plan.obstacles.items()]
        lines.append(f"Unusable:  {_some(obstacles)}")
    try:
        return "\n".join(lines + _suspect_traces(opened))
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None


def inferences(source: Source, with_reasons: bool = False) -> list[str]:
    """What was inferred, for the user to check."""
    file = source.file
    plan = source.plan
    facts = {
        "Format": f"{FORMAT_NAMES[file.format]}, {file.encoding}",
        "Traces": _traces(file, plan),
        "Sampling": _sampling(file),
        "Gathers": _gathers(plan.geometry),
        "Positions": _positions(plan.geometry),
        "Grid": _grid(plan),
    }
    if plan.padding:
        facts["Padding"] = f"{plan.padding} dead traces outside the outline; --extend fills them"
    if plan.absent_gathers:
        count = _whole_gathers(len(plan.absent_gathers))
        names = _some(plan.absent_gathers)
        facts["Absent"] = f"{count}: {names}; --absent-gathers adds what is absent"
    if plan.origins:
        facts["Added"] = _whole_gathers(len(plan.origins))
    if source.left_dead:
        facts["Left dead"] = source.left_dead

    reasons = {**plan.geometry.reasons, "Grid": plan.reasons} if with_reasons else {}
    lines = []
    for label, fact in facts.items():
        lines += labelled({label: fact})
        lines += [f"             because {reason}" for reason in reasons.get(label, [])]
    return lines + [f"Doubt:     {doubt}" for doubt in plan.doubts]


def _whole_gathers(count: int) -> str:
    return f"{count} whole gathers" if count > 1 else "1 whole gather"


def _traces(file: TraceFile, plan: Plan) -> str:
    others = file.count - sum(slots.present.sum() for slots in plan.gathers)
    if others:
        return f"{file.count}; {others} are auxiliary or have no position, and are only copied"
    return f"{file.count}"


def _sampling(file: TraceFile) -> str:
    telling = np.flatnonzero(~file.is_dead & ~file.is_auxiliary)
    scale, unit = file.depth or (1, "s")
    starts = scale * file.start_times(telling if len(telling) else np.arange(1))
    step = f"{scale * file.dt:g} {unit} of depth" if file.depth else f"{1000 * file.dt:g} ms"
    latest = f" to {starts.max():g} {unit}, by trace" if np.ptp(starts) else f" {unit}"
    return f"{file.samples} samples at {step}, from {starts.min():g}{latest}"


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


def _positions(geometry: Geometry) -> str:
    text = str(geometry.positions)
    if not geometry.positions.is_offset:
        text += "; not offsets"
    if geometry.positions.unit and geometry.columns.metres != 1:
        text += f", converted at {geometry.columns.metres:g} m a unit"
    return text


def _grid(plan: Plan) -> str:
    if not plan.final_spacing:
        return "none, since no two positions differ"
    unit = f" {plan.geometry.positions.unit}".rstrip()
    factor = plan.wishes.factor
    text = f"{plan.final_spacing * factor:.4g}{unit} apart"
    if not plan.is_grid:
        text = f"irregular, {text} at the median"
    if plan.extent:
        low, high = np.round(plan.extent, 1) + 0.0  # no negative zero
        text += f", every gather from {low:g} to {high:g}{unit}"
    if factor > 1:
        text += f"; densified to {plan.final_spacing:.4g}{unit}"
    return text


def _suspect_traces(source: Source) -> list[str]:
    suspects: dict[int, str] = {}
    for slab in slabs_of(source, with_neighbours=True):
        loaded = load_slab(source, slab)
        if loaded.work:
            suspects |= loaded.named_faults(source, find_faults(loaded.traces))
    return labelled(wording_of_suspects(suspects))


def _some(names: list[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[:_MOST_NAMES], f"and {len(names) - _MOST_NAMES} more"]
    return "; ".join(names)

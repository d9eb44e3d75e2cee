"""Say why dead traces stay dead, and find a flag that would have them filled."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import Geometry, Key
from seisinterp.survey.infer import infer_geometry
from seisinterp.survey.infer.file_order import OTHER_KEYS
from seisinterp.survey.plan.drafting import FROM_NEIGHBOURS, make_plan
from seisinterp.survey.plan.plan import Plan, Wishes

_MOST_TRIALS = 3  # each infers the geometry of the whole file anew


def why_left_dead(plan: Plan) -> str | None:
    """A sentence on the dead traces that the `plan` does not fill, padding aside; None if none.

    Any flag that it names has been tried on the file's headers.
    """
    geometry = plan.geometry
    columns = geometry.columns
    causes = Counter[str]()
    causes["with no place in any gather"] = int(np.sum(columns["is_dead"] & np.isnan(geometry.x)))
    from_neighbours = 0
    for index, obstacle in plan.obstacles.items():
        slots = plan.gathers[index]
        count = np.sum(columns["is_dead"][slots.traces[slots.present]])
        cause = obstacle.removesuffix(FROM_NEIGHBOURS)
        causes[f"in gathers with {cause}"] += count
        if cause != obstacle:
            from_neighbours += count
    total = causes.total()
    if not total:
        return None

    advice = "no other key would fill them"
    if from_neighbours:
        advice = f"--absent-gathers would fill {from_neighbours}"
    elif not columns.axes:
        advice = _flags_that_help(plan) or advice
    reasons = ", ".join(f"{count} {cause}" for cause, count in causes.items() if count)
    return f"{total} dead traces stay dead ({reasons}); {advice}"


def _flags_that_help(plan: Plan) -> str | None:
    """The first flags with which more dead traces are filled."""
    is_filled = _is_filled(plan)
    is_left = plan.geometry.columns["is_dead"] & ~is_filled
    trials = _worth_trying(plan.geometry, is_left)
    for _, (flags, key, position) in zip(range(_MOST_TRIALS), trials, strict=False):
        try:
            geometry = infer_geometry(plan.geometry.columns, key, position)
            other = _is_filled(make_plan(geometry, Wishes(dead_only=True)))
        except ValueError:
            continue
        if other.sum() > is_filled.sum():
            return f"{flags} --dead-only would fill {np.sum(other & is_left)}"
    return None


def _worth_trying(geometry: Geometry, is_left: Array) -> Iterator[tuple[str, Key | None, str]]:
    """Flags, with the key and the position that they stand for."""
    columns = geometry.columns
    if not geometry.has_offsets and not geometry.is_cube:
        yield "--key none --position order", None, "order"
    everything = np.arange(columns.count)
    is_live = ~columns["is_dead"] & ~columns["is_auxiliary"]
    for key in *OTHER_KEYS, ("offset",):
        if key == geometry.key or not {*key} & {*columns.varying}:
            continue
        labels = columns.labels(key, everything)
        live_count = np.bincount(labels, is_live)
        if np.any(live_count[labels[is_left]] > 1):
            yield f"--key {','.join(key)}", key, "auto"
    if geometry.key and np.isnan(geometry.x[is_left]).any():
        yield f"--key {','.join(geometry.key)} --position order", geometry.key, "order"


def _is_filled(plan: Plan) -> Array:
    """Which traces of the file the `plan` fills; shape (trace,)."""
    is_filled = np.zeros(plan.geometry.columns.count, dtype=bool)
    for slots in plan.gathers:
        is_filled[slots.traces[slots.present & slots.wanted]] = True
    return is_filled

"""What speaks against holes that only the positions show: a wild header, or the layout itself."""

from collections import Counter

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import field_label
from seisinterp.survey.geometry import SHOT_KEYS, Geometry
from seisinterp.survey.measures.spacing import GAP
from seisinterp.survey.plan.skips import CounterField
from seisinterp.survey.plan.slots import Slots

SETTLE = "--dx adds traces wherever there is room at that spacing"
_MEND_FIRST = "a position may be wrong, so check that before you fill the gaps with --dx"
_LONG_STEP = 12  # spacings; sparse gathers have shorter steps at their ends by chance
_MOST_STRETCHES = 5  # of even spacing in a cable that was built so: far, near, far and two joints
_WIDE_STEPS_A_STRETCH = 1.5  # a lone loss makes a stretch of one wide step
_MOST_OBSTACLES = 2  # gaps a gather; more at the same places are channels that were removed


def objection_to(
    geometry: Geometry,
    gathers: list[Slots],
    places: list[Array],
    spacing: float | None,
    unbroken: CounterField | None,
) -> str | None:
    """Why no trace should go to the `places` of the `gathers`, and what to do about that.

    `unbroken` is a counter that never skips. Either the traces were renumbered, or none is absent.
    """
    gapped = [gather for gather, empty in zip(gathers, places, strict=True) if len(empty)]
    if not (spacing and gapped):
        return None
    steps = [np.rint(np.diff(gather.ruler) / spacing) for gather in gapped]
    if _has_a_stray(steps):
        return f"a trace lies far from the rest of its gather; {_MEND_FIRST}"
    if not unbroken:
        return None
    objection = f"the positions leave gaps, but {field_label(unbroken.name)} never skips"
    if _is_out_of_step(geometry, gapped, steps, unbroken):
        return f"{objection}; {_MEND_FIRST}"
    if (
        _is_never_renumbered(geometry, unbroken)
        or all(map(_is_a_pattern, steps))
        or _is_at_one_place(geometry, gathers, gapped, spacing)
    ):
        return f"{objection}; {SETTLE}"
    return None


def _has_a_stray(steps_by_gather: list[Array]) -> bool:
    """Whether the step to a trace at an end is longer than any gather is without its ends."""
    longest = max(_LONG_STEP, *(steps[1:-1].sum() for steps in steps_by_gather))
    return any(max(steps[0], steps[-1]) > longest for steps in steps_by_gather)


def _is_never_renumbered(geometry: Geometry, counter: CounterField) -> bool:
    """Shots keep their numbers, and so do channels that lack distances or span several gathers."""
    if counter.name == "tracf":
        is_field_record = geometry.columns["fldr"].any() and not geometry.columns.is_stacked
        is_divided = is_field_record and len(geometry.parts) > len(geometry.records)
        return is_divided or not geometry.positions.unit
    return (counter.name,) in SHOT_KEYS and geometry.positions.is_offset


def _is_out_of_step(
    geometry: Geometry, gapped: list[Slots], steps_by_gather: list[Array], counter: CounterField
) -> bool:
    """Traces that were renumbered count on by one across each gap; a misplaced one does not."""
    for gather, steps in zip(gapped, steps_by_gather, strict=True):
        if np.any(counter.steps_between(geometry, gather)[steps > 1] != 1):
            return True
    return False


def _is_a_pattern(steps: Array) -> bool:
    """Whether wide and narrow `steps` take turns, or make a few long stretches."""
    wide = np.sum(steps > 1)
    if wide > 2 and np.array_equal(steps[2:], steps[:-2]):
        return True
    stretches = 1 + np.count_nonzero(np.diff(steps))
    return bool(stretches <= _MOST_STRETCHES and wide >= _WIDE_STEPS_A_STRETCH * stretches)


def _is_at_one_place(
    geometry: Geometry, gathers: list[Slots], gapped: list[Slots], spacing: float
) -> bool:
    """An obstacle on the ground, or a joint in the cable, leaves the same gap in every shot."""
    on_the_ground: list[complex] = []
    on_the_cable: list[float] = []
    for gather in gapped:
        gaps = np.flatnonzero(np.diff(gather.ruler) > GAP * spacing)
        before = gather.traces[gaps]
        on_the_ground.extend(geometry.columns["gx"][before] + 1j * geometry.columns["gy"][before])
        on_the_cable.extend(np.rint(gather.x[gaps] / spacing))
    is_one_size = len({len(gather.x) for gather in gathers}) == 1
    if not is_one_size or len(on_the_cable) > _MOST_OBSTACLES * len(gapped):
        return False
    return _all_recur(on_the_ground) or _all_recur(on_the_cable)


def _all_recur(sites: list[complex] | list[float]) -> bool:
    return any(sites) and min(Counter(sites).values()) > 1

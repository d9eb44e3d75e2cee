"""Which traces are absent between others. Adding one takes evidence, and none against it."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import field_label
from seisinterp.survey.geometry import CMP_KEYS, SHOT_KEYS, Geometry
from seisinterp.survey.measures import grid
from seisinterp.survey.measures.sample import studied
from seisinterp.survey.measures.spacing import GAP, ON_NODE, SAME_BIN, infer_spacing, median_step
from seisinterp.survey.plan.objections import SETTLE, objection_to
from seisinterp.survey.plan.skips import CounterField, UsualStep, find_counters
from seisinterp.survey.plan.slots import Slots

_LONG_SKIP = 20  # steps; a skip that is longer than this and than any gather is a wild number
_EVEN_SHOTS = 0.7  # the share of plain steps of one length; on a crooked line, shots miss bins
_SKIPS_AT_GAPS = 0.7  # the share of a lesser counter's skips that must lie at a gap


class Holes(NamedTuple):
    """The grid's `spacing`, the empty `places` on each gather's ruler, and why some are not."""

    spacing: float | None
    places: list[Array]
    is_grid: bool = True
    counter: CounterField | None = None  # the field that numbers the places
    doubt: str | None = None
    reason: str = ""

    def withheld(self, doubt: str | None) -> "Holes":
        """The same spacing with nothing added."""
        empty = [np.zeros(0)] * len(self.places)
        reason = "the gaps between the positions are in doubt"
        return self._replace(places=empty, is_grid=False, doubt=doubt, reason=reason)


def find_holes(geometry: Geometry, gathers: list[Slots]) -> Holes:
    """Numbers that skip where the positions leave room; failing that, holes in a clean grid."""
    if not any(gather.has_extent for gather in gathers):
        reason = "no gather has two positions"
        return Holes(None, [np.zeros(0)] * len(gathers), is_grid=False, reason=reason)
    counters = find_counters(geometry, gathers)
    first = counters[0] if counters else None
    holes = None
    for counter in counters:
        holes = _where_a_counter_skips(geometry, gathers, counter, counter == first)
        if holes:
            break
    holes = holes or _in_a_clean_grid(geometry, gathers, is_contested=first is not None)
    is_confirmed = first is not None and holes.counter == first

    # Only channels count stations. Other numbers follow from the positions, and skip any gap.
    if not (is_confirmed and first and first.name == "tracf" and geometry.key not in CMP_KEYS):
        holes = _less_the_source_gap(geometry, gathers, holes)
    if is_confirmed:
        return holes
    # The most telling counter, if there is one, never skips. So the holes must bear a closer look.
    objection = objection_to(geometry, gathers, holes.places, holes.spacing, first)
    if objection:
        return holes.withheld(objection)
    return holes._replace(counter=first)


def _where_a_counter_skips(
    geometry: Geometry, gathers: list[Slots], counter: CounterField, is_first: bool
) -> Holes | None:
    """As many traces as it skips, where the positions leave room; None if it has nothing to say."""
    steps_by_gather = [counter.steps_between(geometry, gather) for gather in gathers]
    all_steps = np.concatenate(steps_by_gather)
    lengths = np.concatenate([np.diff(gather.ruler) for gather in gathers])
    if not _is_credible(counter, all_steps, lengths, is_first):
        return None
    usual = UsualStep.of(lengths[all_steps == 1])
    longest = max(_LONG_SKIP, *(len(gather.x) for gather in gathers))
    recorded = _recorded_positions(geometry, gathers, usual.length)

    places = []
    doubtful = 0
    for gather, steps in zip(gathers, steps_by_gather, strict=True):
        fits = usual.fits(np.diff(gather.ruler), steps) & (steps <= longest)
        found = [grid.subdivide(gather.ruler, np.where(fits, steps, 1))]
        for gap in np.flatnonzero((steps > 1) & ~fits).tolist():
            found.append(_shown_elsewhere(gather, gap, steps[gap] - 1, recorded, usual.length))
            doubtful += not len(found[-1])
        places.append(np.sort(np.concatenate(found)))

    is_regular = np.abs(lengths - all_steps * usual.length) < usual.length / 2
    spacing = float(lengths[is_regular].sum() / all_steps[is_regular].sum())
    name = field_label(counter.name)
    doubt = f"{name} skips at {doubtful} places where the positions do not; {SETTLE}"
    reason = f"{name} skips numbers, and the positions leave room for as many traces"
    return Holes(spacing, places, True, counter, doubt if doubtful else None, reason)


def _is_credible(counter: CounterField, steps: Array, lengths: Array, is_first: bool) -> bool:
    """Whether it skips at all. A lesser counter must skip at gaps, and shots must lie evenly."""
    plain = lengths[steps == 1]
    skipping = lengths[steps > 1]
    if not (plain.size and skipping.size and np.median(plain)):
        return False
    spacing = np.median(plain)
    is_even = np.mean(np.abs(plain - spacing) < ON_NODE * spacing) > _EVEN_SHOTS
    if (counter.name,) in SHOT_KEYS and not is_even:
        return False
    return bool(is_first or np.mean(skipping > GAP * spacing) > _SKIPS_AT_GAPS)


def _shown_elsewhere(gather: Slots, gap: int, count: int, recorded: Array, spacing: float) -> Array:
    """The `count` places in that `gap` which other gathers have, or the source's other side."""
    low = gather.x[gap] + SAME_BIN * spacing
    high = gather.x[gap + 1] - SAME_BIN * spacing
    for x in recorded, -gather.x:
        inside = x[(x > low) & (x < high)]
        if len(inside) == count:
            return np.interp(inside, gather.x, gather.ruler)
    return np.zeros(0)


def _in_a_clean_grid(geometry: Geometry, gathers: list[Slots], is_contested: bool) -> Holes:
    """Positions alone. A grid that `is_contested` by an unbroken counter must be very clean."""
    sample = studied(gathers)
    largest = max(sample, key=lambda gather: len(gather.x)).traces
    largest = largest[~geometry.lacks_position[largest]]
    unit = geometry.positions.resolution(largest, geometry.x[largest])
    rulers = [gather.ruler for gather in sample]
    spacing = infer_spacing(rulers, unit) or infer_spacing([gather.x for gather in gathers])
    assert spacing is not None
    if grid.is_clean(rulers, spacing, unit, strict=is_contested):
        places = [grid.empty_places(gather.ruler, spacing, unit) for gather in gathers]
        return Holes(spacing, places, reason="no counter skips, and the positions lie on a grid")

    spacing = median_step(rulers) or spacing
    has_gaps = any(np.any(np.diff(ruler) > (GAP + ON_NODE) * spacing) for ruler in rulers)
    doubt = f"the positions leave gaps, but lie on no clean grid; {SETTLE}" if has_gaps else None
    reason = "no counter skips, and the positions lie on no grid"
    return Holes(spacing, [np.zeros(0)] * len(gathers), False, doubt=doubt, reason=reason)


def _less_the_source_gap(geometry: Geometry, gathers: list[Slots], holes: Holes) -> Holes:
    """Most split spreads leave out the nearest stations. Keep only those used elsewhere."""
    if not geometry.positions.is_offset:
        return holes
    spacing = holes.spacing or 0
    recorded = _recorded_positions(geometry, gathers, spacing)
    kept = []
    for gather, places in zip(gathers, holes.places, strict=True):
        if len(places) and gather.x[0] < 0 < gather.x[-1]:
            x = gather.x_at(places)
            in_gap = (x > gather.x[gather.x <= 0].max()) & (x < gather.x[gather.x >= 0].min())
            distances = np.abs(np.append(recorded, -gather.x) - x[:, None]).min(axis=1)
            places = places[~in_gap | (distances < ON_NODE * spacing)]
        kept.append(places)
    if sum(map(len, kept)) == sum(map(len, holes.places)):
        return holes
    doubt = "the gap at the source is taken to be part of the spread; --dx fills it"
    return holes._replace(places=kept, doubt=doubt)


def _recorded_positions(geometry: Geometry, gathers: list[Slots], spacing: float) -> Array:
    """Those that a sample of the gathers states; the mean of any that crowd together."""
    stated = [gather.x[~geometry.lacks_position[gather.traces]] for gather in studied(gathers)]
    x = np.sort(np.concatenate(stated))
    labels = np.cumsum(np.diff(x, prepend=x[:1]) > ON_NODE * spacing)
    return np.bincount(labels, x) / np.bincount(labels)

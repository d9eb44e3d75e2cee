"""Which traces are absent between others. Adding one takes evidence, and none against it."""

from collections import Counter as Tally
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import grid
from seisinterp.survey.geometry.columns import STACKED, field_label
from seisinterp.survey.geometry.layout import SHOT_KEYS, Layout, studied
from seisinterp.survey.geometry.limits import GAP, LINE, MOST, MOST_NODES_A_TRACE, ON_NODE, SAME_BIN
from seisinterp.survey.geometry.skips import Counter, find_counters, has_room, spacing_of
from seisinterp.survey.geometry.slots import Slots

_SETTLE = "--dx adds traces wherever there is room at that spacing"
_MOST_STRETCHES = 5  # of even spacing in a cable that was built so: far, near, far and two joints
_MOST_OBSTACLES = 2  # gaps a gather; more at the same places are channels that were removed


class Holes(NamedTuple):
    """The grid's `spacing`, the empty `places` on each gather's ruler, and why some are not."""

    spacing: float | None
    places: list[Array]
    is_grid: bool = True
    counter: Counter | None = None  # the field that numbers the places
    doubt: str | None = None

    def withheld(self, doubt: str | None) -> "Holes":
        """The same grid with nothing added."""
        return self._replace(places=[own[:0] for own in self.places], is_grid=False, doubt=doubt)


def find_holes(layout: Layout, gathers: list[Slots]) -> Holes:
    """Numbers that skip where the positions leave room; failing that, holes in a clean grid."""
    if not any(len(gather.x) > 1 and np.ptp(gather.x) > 0 for gather in gathers):
        return Holes(None, [np.zeros(0)] * len(gathers), is_grid=False)
    counters = find_counters(layout, gathers)
    first = counters[0] if counters else None
    for counter in counters:
        if holes := _where_a_counter_skips(layout, gathers, counter, counter == first):
            # CDP numbers follow from the positions, so they skip at the source too.
            if counter != first or counter.name == "cdp":
                holes = _less_the_source_gap(layout, gathers, holes)
            return holes if counter == first else _less_the_layout(layout, gathers, holes, first)
    holes = _less_the_source_gap(layout, gathers, _in_a_clean_grid(layout, gathers, first))
    return _less_the_layout(layout, gathers, holes, first)


def _where_a_counter_skips(
    layout: Layout, gathers: list[Slots], counter: Counter, is_first: bool
) -> Holes | None:
    """As many traces as it skips, where the positions leave room; None if it has nothing to say."""
    parts = [counter.parts(layout, gather) for gather in gathers]
    counts, lengths = np.concatenate(parts), np.concatenate([np.diff(own.ruler) for own in gathers])
    if not _is_credible(counter, counts, lengths, is_first):
        return None
    spacing, scatter = spacing_of(lengths[counts == 1])
    longest = max(MOST_NODES_A_TRACE, *(len(gather.x) for gather in gathers))
    recorded, places, doubtful = _recorded_positions(layout, gathers, spacing), [], 0
    for gather, own in zip(gathers, parts, strict=True):
        fits = has_room(np.diff(gather.ruler), own, spacing, scatter) & (own <= longest)
        tight = np.flatnonzero((own > 1) & ~fits).tolist()
        others = [_shown_elsewhere(gather, at, own[at] - 1, recorded, spacing) for at in tight]
        places.append(
            np.sort(np.concatenate([grid.subdivide(gather.ruler, np.where(fits, own, 1)), *others]))
        )
        doubtful += sum(not len(found) for found in others)
    regular = np.abs(lengths - counts * spacing) < spacing / 2
    spacing = float(lengths[regular].sum() / counts[regular].sum())
    doubt = f"{field_label(counter.name)} skips at {doubtful} places where the positions do not"
    return Holes(spacing, places, True, counter, f"{doubt}; {_SETTLE}" if doubtful else None)


def _is_credible(counter: Counter, counts: Array, lengths: Array, is_first: bool) -> bool:
    """Whether it skips at all. A lesser counter must skip at gaps, and shots must lie evenly."""
    plain, wide = lengths[counts == 1], lengths[counts > 1]
    if not (plain.size and wide.size and (spacing := np.median(plain))):
        return False
    is_even = np.mean(np.abs(plain - spacing) < ON_NODE * spacing) > MOST
    if (counter.name,) in SHOT_KEYS and not is_even:  # on a crooked line, a shot can miss a bin
        return False
    return bool(is_first or np.mean(wide > GAP * spacing) > MOST)


def _shown_elsewhere(gather: Slots, at: int, count: int, recorded: Array, spacing: float) -> Array:
    """The `count` places in step `at` that other gathers have, or the other side of the source."""
    low, high = gather.x[at : at + 2] + np.array([1, -1]) * SAME_BIN * spacing
    for x in recorded, -gather.x:
        if len(inside := x[(x > low) & (x < high)]) == count:
            return np.interp(inside, gather.x, gather.ruler)
    return np.zeros(0)


def _in_a_clean_grid(layout: Layout, gathers: list[Slots], unbroken: Counter | None) -> Holes:
    """Positions alone. Against a counter that never skips, the grid must be beyond doubt."""
    sample = studied(gathers)
    largest = max(sample, key=lambda gather: len(gather.x)).traces
    unit = layout.positions.resolution(largest[~layout.unplaced[largest]])
    rulers = [gather.ruler for gather in sample]
    spacing = grid.infer_spacing(rulers, unit) or grid.infer_spacing([own.x for own in gathers])
    assert spacing is not None
    if grid.is_clean(rulers, spacing, unit, strict=unbroken is not None):
        places = [grid.empty_places(gather.ruler, spacing, unit) for gather in gathers]
        return Holes(spacing, places)
    spacing = grid.median_step(rulers) or spacing
    has_gaps = any(np.any(np.diff(ruler) > (GAP + ON_NODE) * spacing) for ruler in rulers)
    doubt = f"the positions leave gaps, but lie on no clean grid; {_SETTLE}" if has_gaps else None
    return Holes(spacing, [np.zeros(0)] * len(gathers), False, doubt=doubt)


def _less_the_layout(
    layout: Layout, gathers: list[Slots], holes: Holes, unbroken: Counter | None
) -> Holes:
    """The `holes`, unless a stray or the layout explains them. `unbroken` confirms none of them."""
    gapped = [gather for gather, own in zip(gathers, holes.places, strict=True) if len(own)]
    if not (holes.spacing and gapped):
        return holes._replace(counter=unbroken)
    steps = [np.rint(np.diff(gather.ruler) / holes.spacing) for gather in gapped]
    if _has_a_stray(steps):
        return holes.withheld(f"a trace lies far from the rest of its gather; {_SETTLE}")
    pairs = zip(gapped, steps, strict=True)
    if unbroken and (
        _is_never_renumbered(layout, unbroken)
        or any(_is_out_of_step(unbroken.parts(layout, gather), own) for gather, own in pairs)
        or all(map(_is_a_pattern, steps))
        or _is_at_one_place(layout, gathers, gapped, holes.spacing)
    ):
        name = field_label(unbroken.name)
        return holes.withheld(f"the positions leave gaps, but {name} never skips; {_SETTLE}")
    return holes._replace(counter=unbroken)


def _less_the_source_gap(layout: Layout, gathers: list[Slots], holes: Holes) -> Holes:
    """Most split spreads leave out the nearest stations. Keep only those used elsewhere."""
    if not layout.positions.is_offset:
        return holes
    spacing, places = holes.spacing or 0, []
    recorded = _recorded_positions(layout, gathers, spacing)
    for gather, own in zip(gathers, holes.places, strict=True):
        if len(own) and gather.x[0] < 0 < gather.x[-1]:
            x = gather.x_at(own)
            in_gap = (x > gather.x[gather.x <= 0].max()) & (x < gather.x[gather.x >= 0].min())
            nearest = np.abs(np.append(recorded, -gather.x) - x[:, None]).min(axis=1)
            own = own[~in_gap | (nearest < ON_NODE * spacing)]
        places.append(own)
    if sum(map(len, places)) == sum(map(len, holes.places)):
        return holes
    doubt = "the gap at the source is taken to be part of the spread; --dx fills it"
    return holes._replace(places=places, doubt=doubt)


def _is_never_renumbered(layout: Layout, counter: Counter) -> bool:
    """Shots keep their numbers, and so do channels that lack distances or span several gathers."""
    if counter.name == "tracf":
        is_field_record = layout.columns["fldr"].any() and layout.columns.sorting != STACKED
        is_split = is_field_record and len(layout.parts) > len(layout.records)
        return is_split or not layout.positions.unit
    return (counter.name,) in SHOT_KEYS and layout.positions.is_offset


def _has_a_stray(steps: list[Array]) -> bool:
    """Whether the step to a trace at an end is longer than any gather is without its ends."""
    longest = max(LINE, *(own[1:-1].sum() for own in steps))
    return any(own[[0, -1]].max() > longest for own in steps)


def _is_out_of_step(counted: Array, steps: Array) -> bool:
    """Traces that were renumbered count on by one across each gap; a misplaced one does not."""
    return bool(np.any(counted[steps > 1] != 1))


def _is_a_pattern(steps: Array) -> bool:
    """Whether wide and narrow `steps` take turns, or make a few long stretches."""
    wide, stretches = np.sum(steps > 1), 1 + np.count_nonzero(np.diff(steps))
    takes_turns = wide > 2 and np.array_equal(steps[2:], steps[:-2])
    return bool(takes_turns or (stretches <= _MOST_STRETCHES and wide >= GAP * stretches))


def _is_at_one_place(
    layout: Layout, gathers: list[Slots], gapped: list[Slots], spacing: float
) -> bool:
    """An obstacle on the ground, or a joint in the cable, leaves the same gap in every shot."""
    is_wide = [np.append(np.diff(gather.ruler) > GAP * spacing, False) for gather in gapped]
    before = np.concatenate([own.traces[wide] for own, wide in zip(gapped, is_wide, strict=True)])
    x = np.concatenate([own.x[wide] for own, wide in zip(gapped, is_wide, strict=True)])
    on_the_ground = layout.columns["gx"][before] + 1j * layout.columns["gy"][before]
    recurs = any(
        sites.any() and min(Tally(sites.tolist()).values()) > 1
        for sites in (on_the_ground, np.rint(x / spacing))
    )
    is_one_size = len({len(gather.x) for gather in gathers}) == 1
    return recurs and is_one_size and len(x) <= _MOST_OBSTACLES * len(gapped)


def _recorded_positions(layout: Layout, gathers: list[Slots], spacing: float) -> Array:
    """Those that a sample of the gathers states; the mean of any that crowd together."""
    x = np.sort(np.concatenate([own.x[~layout.unplaced[own.traces]] for own in studied(gathers)]))
    labels = np.cumsum(np.diff(x, prepend=x[:1]) > ON_NODE * spacing)
    return np.bincount(labels, x) / np.bincount(labels)

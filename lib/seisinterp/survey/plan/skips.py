"""What the counters say: header fields that number the places along the gathers."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.measures.counters import continued, forward_steps, increment
from seisinterp.survey.measures.sample import studied
from seisinterp.survey.plan.slots import Slots

_SLACK = 0.45  # spacings, by which a gap may miss its length; under half, or it would fit two
_SLACK_A_STEP = 0.03  # spacings more for each step in the gap, since the spacing may be off
_DEVIATIONS = 5.0  # median absolute ones of a plain step, which is 3.5 standard ones
_ALIKE = 0.1  # by this share, two steps may differ and still show one spacing


class CounterField(NamedTuple):
    """A field that counts along the gathers, by that `step`."""

    name: str
    step: int

    def steps_between(self, geometry: Geometry, gather: Slots) -> Array:
        """How many steps lie between neighbours; 0 where that is no whole number, or no loss."""
        numbers = numbers_of(geometry, gather, self.name)
        differences = forward_steps(numbers)
        # A number that only stands somewhere else is not absent.
        ordered = np.sort(numbers)
        above_low = np.searchsorted(ordered, np.minimum(numbers[1:], numbers[:-1]), "right")
        below_high = np.searchsorted(ordered, np.maximum(numbers[1:], numbers[:-1]))
        is_regular = (below_high <= above_low) & (differences > 0) & (differences % self.step == 0)
        return np.where(is_regular, differences // self.step, 0)


class UsualStep(NamedTuple):
    """The median length of a step that skips nothing, and the median deviation from it."""

    length: float
    scatter: float

    @classmethod
    def of(cls, lengths: Array) -> "UsualStep":
        """The usual one among these `lengths`."""
        median = np.median(lengths)
        return cls(float(median), float(np.median(np.abs(lengths - median))))

    def fits(self, distances: Array, steps: Array) -> Array:
        """Whether each of `distances` is as long as that many `steps`, at the spacing around it."""
        spacings = [np.full(len(steps), self.length)]
        plain = np.flatnonzero(steps == 1)
        if len(plain):
            after = np.searchsorted(plain, np.arange(len(steps)))
            two_a_side = np.clip(after + np.arange(-2, 2)[:, None], 0, len(plain) - 1)
            around = distances[plain[two_a_side]]
            # A spacing that changes along the spread shows in two like steps on one side.
            for first, second in around[:2], around[2:]:
                are_alike = np.abs(first - second) < _ALIKE * first
                spacings.append(np.where(are_alike, first, self.length))
        by_scatter = _DEVIATIONS * self.scatter * np.sqrt(steps)
        slack = np.maximum((_SLACK + _SLACK_A_STEP * steps) * self.length, by_scatter)
        shortest = steps * np.min(spacings, axis=0) - slack
        longest = steps * np.max(spacings, axis=0) + slack
        return (distances >= shortest) & (distances <= longest)


def find_counters(geometry: Geometry, gathers: list[Slots]) -> list[CounterField]:
    """The fields that count along the gathers, the most telling first."""
    sample = studied(gathers)
    counters = []
    for name in dict.fromkeys(_may_count(geometry)):
        step = increment([numbers_of(geometry, gather, name) for gather in sample])
        if step:
            counters.append(CounterField(name, step))
    return counters


def numbers_of(geometry: Geometry, gather: Slots, name: str) -> Array:
    """A field along a gather, with the numbers that dead traces lack put in by their position."""
    if name == geometry.positions.source:
        return np.rint(gather.x).astype(np.int64)
    numbers = geometry.columns[name][gather.traces].astype(np.int64)
    is_blank = geometry.lacks_position[gather.traces] & (numbers == 0)
    if is_blank.any() and np.sum(~is_blank) > 1:
        guesses = continued(gather.x[is_blank], gather.x[~is_blank], numbers[~is_blank])
        numbers[is_blank] = np.rint(guesses)
    return numbers


def _may_count(geometry: Geometry) -> list[str]:
    positions = geometry.positions
    lines = ["xline", "iline"] if geometry.columns.format == "segy" else []
    lesser = ["fldr", "ep", "cdpt", "tracl", "tracr"]
    if not positions.unit:  # the position is itself a number, which only channels can deny
        return ["tracf", positions.source] if geometry.has_field_records else [positions.source]
    if geometry.has_field_records:
        return ["tracf", "cdp", *lines, *lesser]
    if positions.is_offset:  # a CMP gather, whose traces come from one shot after another
        return ["fldr", "ep", "cdpt", "tracf", "cdp", "tracl", "tracr"]
    return [*lines, "cdp", "tracf", *lesser]

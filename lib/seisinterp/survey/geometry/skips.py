"""What the counters say: header fields that number the places along the gathers."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.blanks import continued
from seisinterp.survey.geometry.columns import STACKED
from seisinterp.survey.geometry.counters import forward_steps, increment
from seisinterp.survey.geometry.layout import SHOT_KEYS, Layout, studied
from seisinterp.survey.geometry.slots import Slots

_SLACK, _SLACK_A_STEP = 0.45, 0.03  # spacings: under half a step, and what the spacing may be off
_DEVIATIONS = 5.0  # median absolute ones of a plain step, which is 3.5 standard ones
_ALIKE = 0.1  # by this share, two steps may differ and still show one spacing


class Counter(NamedTuple):
    """A field that counts along the gathers, by that `step`."""

    name: str
    step: int

    def parts(self, layout: Layout, gather: Slots) -> Array:
        """How many steps lie between neighbours; 0 where that is no whole number, or no loss."""
        numbers = numbers_of(layout, gather, self.name)
        steps, ordered = forward_steps(numbers), np.sort(numbers)
        # A number that only stands somewhere else is not absent.
        low, high = np.minimum(numbers[1:], numbers[:-1]), np.maximum(numbers[1:], numbers[:-1])
        is_absent = np.searchsorted(ordered, high) <= np.searchsorted(ordered, low, "right")
        return np.where(is_absent & (steps > 0) & (steps % self.step == 0), steps // self.step, 0)


def find_counters(layout: Layout, gathers: list[Slots]) -> list[Counter]:
    """The fields that count along the gathers, the most telling first."""
    lines = ["xline", "iline"] if layout.columns.format == "segy" else []
    is_record = layout.key in SHOT_KEYS and layout.columns.sorting != STACKED
    names = ["tracf", "cdp", *lines] if is_record else [*lines, "cdp", "tracf"]
    names += ["fldr", "ep", "cdpt", "tracl", "tracr"]
    if not layout.positions.unit:  # the position is itself a number, which only channels can deny
        names = ["tracf", layout.positions.source] if is_record else [layout.positions.source]
    elif layout.positions.is_offset and not is_record:
        names = ["fldr", "ep", "cdpt", "tracf", "cdp", "tracl", "tracr"]
    sample = studied(gathers)
    steps = {name: increment([numbers_of(layout, own, name) for own in sample]) for name in names}
    return [Counter(name, step) for name, step in steps.items() if step]


def numbers_of(layout: Layout, gather: Slots, name: str) -> Array:
    """A field along a gather, with the numbers that dead traces lack put in by their position."""
    if name == layout.positions.source:
        return np.rint(gather.x).astype(np.int64)
    numbers = layout.columns[name][gather.traces].astype(np.int64)
    blank = layout.unplaced[gather.traces] & (numbers == 0)
    if blank.any() and (~blank).sum() > 1:
        numbers[blank] = np.rint(continued(gather.x[blank], gather.x[~blank], numbers[~blank]))
    return numbers


def spacing_of(plain: Array) -> tuple[float, float]:
    """The median of the `plain` steps, and their median deviation from it."""
    return float(np.median(plain)), float(np.median(np.abs(plain - np.median(plain))))


def has_room(distances: Array, parts: Array, spacing: float, scatter: float) -> Array:
    """Whether each of `distances` is as long as that many `parts`, at the spacing around it."""
    plain, options = np.flatnonzero(parts == 1), [np.full(len(parts), spacing)]
    if len(plain):
        after = np.searchsorted(plain, np.arange(len(parts)))
        around = distances[plain[np.clip(after + np.arange(-2, 2)[:, None], 0, len(plain) - 1)]]
        # A spacing that changes along the spread shows in two like steps on one side.
        for first, second in around[:2], around[2:]:
            options.append(np.where(np.abs(first - second) < _ALIKE * first, first, spacing))
    by_scatter = _DEVIATIONS * scatter * np.sqrt(parts)
    slack = np.maximum((_SLACK + _SLACK_A_STEP * parts) * spacing, by_scatter)
    low, high = parts * np.min(options, axis=0), parts * np.max(options, axis=0)
    return (distances >= low - slack) & (distances <= high + slack)

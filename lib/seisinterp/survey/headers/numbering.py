"""Numbers for new traces and gathers where the file's own leave no room between them."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import SHOT_KEYS
from seisinterp.survey.headers.words import Words
from seisinterp.survey.plan import Plan

_FACTORS = range(2, 40)  # twice the finest grid that is allowed; a larger comes from uneven steps
_WHOLE = 0.01  # a number so near a whole one is that, whatever rounding did to the positions
_PLAIN_STEPS = 0.15  # the share of a sequence number's steps that are one, even after a heavy loss


class Stretch(NamedTuple):
    """The numbers from `first` on go `factor` times as far apart."""

    first: int
    factor: int

    def applied(self, numbers: Array) -> Array:
        """The new values of `numbers`."""
        stretched = self.first + self.factor * (numbers.astype(float) - self.first)
        return np.where(numbers < self.first, numbers, stretched)


NO_STRETCH = Stretch(0, 1)


def trace_counters(columns: Columns) -> list[str]:
    """The sequence fields that just count the file's traces, or are unused."""
    names = []
    for name in "tracl", "tracr":
        steps = np.diff(columns[name][columns[name] != 0])
        if np.all(steps > 0) and np.sum(steps == 1) >= _PLAIN_STEPS * len(steps):
            names.append(name)
    return names


def make_room(plan: Plan, words: Words) -> tuple[dict[str, Stretch], dict[str, str]]:
    """Make whole the line and gather numbers of the new traces, in `words`.

    Lines and CMPs must stay in order, so all of them are stretched. A field record's number is a
    name, which logs refer to, so new shots count on from the last.

    Returns the stretch of each field that has one, and a warning for each field that changes.
    """
    geometry = plan.geometry
    stretches = {}
    changes = {}
    for name, traces in _needing_numbers(plan, words).items():
        numbers = words.values[name][traces]
        recorded = geometry.columns[name]
        is_fraction = ~_is_whole(numbers)
        if not is_fraction.any():
            continue
        if geometry.key in SHOT_KEYS and not geometry.is_cube:
            first = recorded.max() + 1
            ranks = np.unique(numbers[is_fraction].round(3), return_inverse=True)[1]
            numbers[is_fraction] = first + ranks
            changes[name] = (
                "the new shots have no room between the recorded numbers, so they get "
                f"{name} {first} to {first + ranks.max()}"
            )
            continue
        fractions = np.unique(numbers % 1)
        factors = [factor for factor in _FACTORS if _is_whole(factor * fractions).all()]
        if factors:
            stretch = Stretch(int(recorded[recorded != 0].min()), factors[0])
            stretches[name] = stretch
            words.values[name] = stretch.applied(words.values[name])
            changes[name] = (
                f"new lines need numbers of their own, so {name} n becomes "
                f"{stretch.first} + {stretch.factor}·(n − {stretch.first}) throughout"
            )
    return stretches, changes


def _needing_numbers(plan: Plan, words: Words) -> dict[str, slice]:
    """The fields that must tell new traces from recorded ones, and which new traces."""
    geometry = plan.geometry
    first_of_new_gathers = words.of(len(geometry.parts) - 1).stop
    needs: dict[str, slice] = {}
    if geometry.stays_regular and plan.wishes.is_finer:
        for name in "iline", "xline":
            if name in words.values:
                needs[name] = slice(first_of_new_gathers)
    if geometry.key:
        needs[geometry.key[-1]] = slice(first_of_new_gathers, None)
    return needs


def _is_whole(numbers: Array) -> Array:
    return np.abs(numbers - np.rint(numbers)) < _WHOLE

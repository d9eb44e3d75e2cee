"""Numbers for new lines and gathers where the file's own leave no room between them."""

from fractions import Fraction
from math import lcm

import numpy as np

from seisinterp.geometry.blanks import continued
from seisinterp.geometry.layout import SHOT_KEYS
from seisinterp.io.second_reader import Cube
from seisinterp.survey.source import Source

Factors = dict[str, tuple[int, int]]  # by field: the first number, and by what steps must grow


def factors_along(source: Source, cube: Cube | None) -> Factors:
    """For the line numbers that count along the gathers of a `cube`."""
    plan, factors = source.plan, {}
    if cube is None or not plan.absent + plan.denser:
        return {}
    slots = max(plan.gathers[: len(plan.layout.parts)], key=lambda slots: len(slots.x))
    for name, lines in zip(("iline", "xline"), cube, strict=True):
        numbers = source.file.column(name)[slots.traces[slots.present]].astype(float)
        steps = np.abs(np.diff(continued(slots.x, slots.x[slots.present], numbers)))
        most = round(2 * len(slots.x) / len(numbers))
        if (factor := Fraction(np.median(steps)).limit_denominator(most).denominator) > 1:
            factors[name] = (min(lines), factor)
    return factors


def numbers_across(source: Source) -> tuple[Factors, dict[int, int]]:
    """Factors for the key of lines and CMPs; or else fresh numbers, by the index of a new shot.

    Lines and CMPs must stay in order. A field record's number is a name, which logs refer to.
    """
    plan, layout = source.plan, source.plan.layout
    if not layout.key or not plan.origins:
        return {}, {}
    name, wanted = layout.key[-1], {}
    numbers = layout.columns[name][[part.traces[0] for part in layout.parts]].astype(np.int64)
    for index, origin in plan.origins.items():
        if not layout.parts[origin.models[0]].line:  # a line has the number of its shot
            first, second = numbers[[*origin.models]].tolist()
            wanted[index] = first + Fraction(origin.share).limit_denominator(999) * (second - first)
    lacking = sorted({number for number in wanted.values() if number.denominator > 1})
    if not lacking:
        return {}, {}
    if layout.key not in SHOT_KEYS or layout.is_cube:
        return {name: (int(numbers.min()), lcm(*(own.denominator for own in lacking)))}, {}
    fresh = {number: int(numbers.max()) + rank for rank, number in enumerate(lacking, 1)}
    return {}, {index: fresh[number] for index, number in wanted.items() if number in fresh}

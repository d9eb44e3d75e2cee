"""The position of every trace along its gather."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import COORDINATES, ELEVATIONS, SHOT_KEYS, Geometry, Positions
from seisinterp.survey.infer.blanks import next_in_line
from seisinterp.survey.infer.offsets import offsets_of
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import (
    FEWEST_FOR_A_PATTERN,
    continued,
    increment,
    is_ordered,
    sequence,
)
from seisinterp.survey.measures.spacing import GAP

_PARALLEL = 0.999  # the cosine of 2.5°; lines that differ less share one axis
_CLOSE_RECEIVERS = 4  # units apart; below it, rounding is an eighth of the spacing
_ROUNDING_ERROR = 0.7  # units; rounding moves a position by half a unit, and the fit by a little
_MOST_BLANKS_AT_AN_END = 2  # traces; a longer row pads the gather to a fixed size


def with_positions(geometry: Geometry) -> Geometry:
    """The `geometry` with its column of positions."""
    x = np.full(geometry.columns.count, np.nan)
    for part in geometry.parts:
        x[part.traces] = _along_gather(geometry, part.traces)
    return replace(geometry, x=x)


def stated_positions(positions: Positions, traces: Array) -> Array:
    """What the headers say of the positions (trace,) of one gather's `traces`, in file order."""
    columns = positions.columns
    source = positions.source
    if source == "order":
        return np.arange(len(traces), dtype=float)
    if columns.axes:
        return columns.axes.x0 + columns.axes.dx * (traces % columns.axes.shape[-2])
    if source == "offset":
        return offsets_of(columns, traces)
    if source in points.POINTS:
        return _along_line(positions, traces)
    if source in (*COORDINATES, *ELEVATIONS):
        return columns.lengths(source, traces, positions.scalar)
    return columns[source][traces].astype(float)


def shortest_sequence(columns: Columns, traces: Array, places: Array) -> Array:
    """Of the orders that the file and its numberings suggest, that of the shortest path."""
    numberings: list[list[str]] = [[], ["cdp"], ["xline"], ["iline"], ["tracf"]]
    orders = [sequence(columns, traces, names) for names in numberings]
    return min(orders, key=lambda order: points.walked(places[order])[-1])


def _along_line(positions: Positions, traces: Array) -> Array:
    places = points.points(positions.columns, positions.source, traces)
    if not points.is_straight(places):  # then it is the distance walked
        order = shortest_sequence(positions.columns, traces, places)
        return points.walked(places[order])[np.argsort(order)]
    direction = points.direction(places)
    if abs(direction @ positions.direction) > _PARALLEL or len(traces) == 1:
        return places @ positions.direction - positions.origin
    return places @ direction - positions.origin


def _along_gather(geometry: Geometry, traces: Array) -> Array:
    """The positions of a gather's `traces`; NaN where nothing places a blank one."""
    is_blank = geometry.lacks_position[traces]
    x = np.full(len(traces), np.nan)
    if not is_blank.all():
        x[~is_blank] = _unrounded(geometry.positions, traces[~is_blank])
    if is_blank.any() and np.sum(~is_blank) > 1:
        return _with_blanks(geometry, traces, x, is_blank)
    return x


def _unrounded(positions: Positions, traces: Array) -> Array:
    """Where receivers lie only a few whole units apart, their channels place them better."""
    columns = positions.columns
    x = stated_positions(positions, traces)
    if len(x) < FEWEST_FOR_A_PATTERN or np.ptp(x) > _CLOSE_RECEIVERS * len(x) * columns.metres:
        return x
    channels = columns["tracf"][traces].astype(float)
    unit = positions.resolution(traces, x)
    if not unit or not np.ptp(channels):
        return x
    fitted = Polynomial.fit(channels, x, 1)(channels)
    is_rounded = not np.allclose(fitted, x, 0) and np.abs(fitted - x).max() < _ROUNDING_ERROR * unit
    return fitted if is_rounded else x


def _with_blanks(geometry: Geometry, traces: Array, x: Array, is_blank: Array) -> Array:
    """Put each blank trace where its number says, or else where its place in the file does."""
    known = x[~is_blank]
    for name in "tracf", "xline", "iline", "cdp":
        placed = _by_number(geometry.columns[name][traces], x, is_blank)
        if placed is not None:
            return placed

    # A number within the gather, or a place in the file, is something that padding has too.
    placed = _by_number(geometry.columns["cdpt"][traces], x, is_blank)
    if placed is None:
        placed = _by_order(x, is_blank)
    if geometry.key not in SHOT_KEYS and not geometry.is_cube:
        for is_beyond in placed < known.min(), placed > known.max():
            if is_beyond.sum() > _MOST_BLANKS_AT_AN_END:
                placed[is_beyond] = np.nan
    return placed


def _by_number(numbers: Array, x: Array, is_blank: Array) -> Array | None:
    """`x` completed by a counter; None unless the blank traces have `numbers` of their own."""
    known_x = x[~is_blank]
    known_numbers = numbers[~is_blank].astype(float)
    blank_numbers = numbers[is_blank].astype(float)
    if not blank_numbers.all() or np.isin(blank_numbers, known_numbers).any():
        return None
    if not increment([known_numbers[np.argsort(known_x)]]):
        return None
    order = np.argsort(known_numbers)
    placed = x.copy()
    placed[is_blank] = continued(blank_numbers, known_numbers[order], known_x[order])
    return placed


def _by_order(x: Array, is_blank: Array) -> Array:
    """`x` completed by the order of the file, if it has one."""
    known = x[~is_blank]
    if is_ordered(known):
        return next_in_line(x, is_blank)
    zero_is_free = known.all() and np.abs(known).min() < GAP * typical_spacing(known)
    if zero_is_free and is_blank.sum() == 1:  # then the zero is meant
        return np.where(is_blank, 0, x)
    return x

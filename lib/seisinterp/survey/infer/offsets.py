"""Offsets as exactly as the headers give them, with the signs that some files leave out."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import FEWEST_FOR_A_PATTERN, is_numbering, sequence

_FEWEST_UNNUMBERED = 10  # traces; without channels to order them, more fall and rise by chance


def offsets_of(columns: Columns, traces: Array) -> Array:
    """The signed offsets of one gather's `traces`, m."""
    offsets = columns["offset"][traces] * columns.metres
    vectors = points.from_source(columns, traces)
    distances = np.hypot(*vectors.T)

    # The field holds whole numbers. Coordinates with decimals that round to them know better.
    misfit = np.abs(distances - np.abs(offsets)).max(initial=0)
    has_decimals = np.all(columns["scalco"][traces] < -1)
    if has_decimals and round(misfit / columns.metres, 3) <= 1:
        offsets = np.where(_is_negative(offsets, vectors), -distances, distances)
    if len(traces) < 3 or offsets.min() < 0:
        return offsets

    order = sequence(columns, traces, ["tracf"])
    has_one_source = np.ptp(points.points(columns, points.SOURCES, traces), axis=0).max() == 0
    if has_one_source and points.agree(distances, offsets) and points.is_path(vectors[order]):
        behind = _count_behind_source(vectors[order])
    else:
        behind = _count_before_apex(offsets[order], is_numbering(columns["tracf"][traces]))
    offsets[order[:behind]] *= -1
    return offsets


def _is_negative(offsets: Array, vectors: Array) -> Array:
    """An offset that rounds to zero has the sign of those on its side of the source."""
    forward = np.sign(offsets) @ vectors
    lies_behind = (vectors @ forward < 0) & (offsets.min() < 0)
    return np.where(offsets == 0, lies_behind, offsets < 0)


def _count_behind_source(vectors: Array) -> int:
    """How many of the receivers, in order along their line, come before it passes the source."""
    nearest = int(np.argmin(np.hypot(*vectors.T)))
    heading = vectors[min(nearest + 1, len(vectors) - 1)] - vectors[max(nearest - 1, 0)]
    behind = nearest + 1 if vectors[nearest] @ heading < 0 else nearest
    at_source = 0 if vectors[nearest].any() else 1
    is_split = behind + at_source < len(vectors)
    return behind if is_split else 0


def _count_before_apex(distances: Array, is_numbered: bool) -> int:
    """The same from distances alone, if they fall and then rise; else 0."""
    fewest_traces = FEWEST_FOR_A_PATTERN if is_numbered else _FEWEST_UNNUMBERED
    fewest_steps_a_side = 1 if is_numbered else 2
    if len(distances) < fewest_traces:
        return 0
    apex = int(np.argmin(distances))
    falls = -np.diff(distances[: apex + 1])
    rises = np.diff(distances[apex:])
    if min(len(falls), len(rises)) < fewest_steps_a_side or min(*falls, *rises) < 0:
        return 0
    # The nearest trace belongs to the side from which it is a usual step away.
    step = np.median([*falls, *rises])
    if abs(falls[-1] - step) < abs(rises[0] - step) or rises[0] == 0:
        return apex + 1
    return apex

"""Coordinates: which of them can be believed, and distance along a line."""

import numpy as np

from seisinterp.columns import Columns
from seisinterp.gather import Array

POINTS = {
    "CDP coordinates": [("cdpx", "cdpy")],
    "midpoint coordinates": [("sx", "sy"), ("gx", "gy")],
    "receiver coordinates": [("gx", "gy")],
    "source coordinates": [("sx", "sy")],
}


def fields_of(source: str) -> list[str]:
    """The header fields behind a name in POINTS."""
    return [name for pair in POINTS[source] for name in pair]


def points(columns: Columns, source: str, traces: Array) -> Array:
    """East and north in metres, shape (trace, 2)."""
    ends = [[columns.lengths(name, traces) for name in pair] for pair in POINTS[source]]
    return np.mean(ends, axis=0).T


def varies(columns: Columns, source: str, traces: Array) -> bool:
    """Whether these coordinates are lengths, and differ among `traces`."""
    if not len(traces) or (columns.format == "su" and source == "CDP coordinates"):
        return False  # SU keeps other things in these bytes
    ends = [[columns[name][traces] for name in pair] for pair in POINTS[source]]
    if not all((x != x[0]).any() or (y != y[0]).any() for x, y in ends):
        return False
    unit = columns["counit"][traces[0]]
    return not (
        unit in (2, 4) or (unit == 3 and np.abs(points(columns, source, traces)).max() <= 360)
    )


def distances_from_source(columns: Columns, traces: Array) -> Array:
    """From source to receiver, east and north in metres; shape (trace, 2)."""
    ends = (points(columns, f"{end} coordinates", traces) for end in ("receiver", "source"))
    return np.subtract(*ends)


def direction(places: Array) -> Array:
    """The unit vector along which `places` spread, with its larger component positive."""
    centred = places - places[0]
    centred = centred - centred.mean(axis=0)
    along = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return along * np.sign(along[np.argmax(np.abs(along))])


def is_straight(places: Array) -> bool:
    """Whether `places` lie on one line, but for a little scatter and rounding."""
    east, north = direction(places)
    return bool(np.ptp(places @ [-north, east]) <= 0.02 * np.ptp(places @ [east, north]) + 2)


def walked(places: Array) -> Array:
    """The distance from the first of `places` to each, along the path through them all."""
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1)))


def is_path(places: Array) -> bool:
    """Whether `places` follow one another as on a line: no step turns back, or starts at zero."""
    steps = np.diff(places, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    at_zero = ~places.any(axis=1)
    if at_zero.all():
        return False
    if at_zero.any() and np.linalg.norm(places[~at_zero], axis=1).min() > 50 * np.median(lengths):
        return False
    turns = np.sum(steps[1:] * steps[:-1], axis=1) / np.maximum(lengths[1:] * lengths[:-1], 1e-30)
    is_long = np.minimum(lengths[1:], lengths[:-1]) > 0.5 * np.median(lengths)
    return not np.any((turns < -0.5) & is_long) and (not turns.size or np.median(turns) > 0.3)

"""Coordinates: which of them can be believed, and distance along a line."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns

RECEIVERS = "receiver coordinates"
SOURCES = "source coordinates"
MIDPOINTS = "midpoint coordinates"
CDPS = "CDP coordinates"
# The kinds of point, from the most telling. Each is the mean of these pairs of fields.
POINTS = {
    CDPS: [("cdpx", "cdpy")],
    MIDPOINTS: [("sx", "sy"), ("gx", "gy")],
    RECEIVERS: [("gx", "gy")],
    SOURCES: [("sx", "sy")],
}

ROUNDING = 2.0  # m; by so much two lengths differ that were each rounded to whole metres
SURVEYED = 0.02  # of a distance; slope and cable feather add so much to that

_TURNS_BACK = -0.5  # a cosine; no line bends by 120° at once
_GOES_ON = 0.3  # a cosine; no line bends by 70° as a rule
_SHORT_STEP = 0.4  # of the usual step; a shorter one is jitter, and may point anywhere
_ANGLE_UNITS = 2, 4  # the codes of coordinates in seconds of arc, and in degrees, minutes, seconds
_DEGREES = 3  # the code of decimal degrees
_FULL_CIRCLE = 360  # coordinates labelled as degrees that exceed it are lengths after all


def fields_of(kind: str) -> list[str]:
    """The header fields behind a `kind` of point."""
    return [name for pair in POINTS[kind] for name in pair]


def points(columns: Columns, kind: str, traces: Array) -> Array:
    """East and north of that `kind` of point, in metres; shape (trace, 2)."""
    ends = [[columns.lengths(name, traces) for name in pair] for pair in POINTS[kind]]
    return np.mean(ends, axis=0).T


def varies(columns: Columns, kind: str, traces: Array) -> bool:
    """Whether that `kind` of point is given in lengths, and differs among `traces`."""
    if not len(traces):
        return False
    if columns.format == "su" and kind == CDPS:  # SU keeps other things in these bytes
        return False
    for east_field, north_field in POINTS[kind]:
        east = columns[east_field][traces]
        north = columns[north_field][traces]
        if np.all(east == east[0]) and np.all(north == north[0]):
            return False
    return are_lengths(columns, kind, traces)


def are_lengths(columns: Columns, kind: str, traces: Array) -> bool:
    """Whether the coordinates of that `kind` of point are lengths, and not angles."""
    unit = columns["counit"][traces[0]]
    if unit == _DEGREES:
        return bool(np.abs(points(columns, kind, traces)).max() > _FULL_CIRCLE)
    return unit not in _ANGLE_UNITS


def from_source(columns: Columns, traces: Array) -> Array:
    """The vector from source to receiver, east and north in metres; shape (trace, 2)."""
    return points(columns, RECEIVERS, traces) - points(columns, SOURCES, traces)


def direction(places: Array) -> Array:
    """The unit vector along which `places` spread, with its larger component positive."""
    centred = places - places[0]  # first, since map coordinates have too many digits to square
    centred = centred - centred.mean(axis=0)
    along = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return along * np.sign(along[np.argmax(np.abs(along))])


def is_straight(places: Array) -> bool:
    """Whether `places` lie on one line, but for a little scatter and rounding."""
    east, north = direction(places)
    length = np.ptp(places @ [east, north])
    width = np.ptp(places @ [-north, east])
    return bool(width <= SURVEYED * length + ROUNDING)


def step_lengths(places: Array) -> Array:
    """The distance from each of `places` to the next."""
    return np.linalg.norm(np.diff(places, axis=0), axis=1)


def walked(places: Array) -> Array:
    """The distance from the first of `places` to each, along the path through them all."""
    return np.append(0, np.cumsum(step_lengths(places)))


def agree(distances: Array, offsets: Array) -> bool:
    """Whether the `offsets` of a gather are those `distances`, but for their signs."""
    misfit = np.abs(distances - np.abs(offsets)).max()
    return bool(misfit <= ROUNDING + SURVEYED * np.abs(offsets).max())


def turns(places: Array) -> Array:
    """The cosine of the turn at each inner one of `places`."""
    lengths = np.maximum(step_lengths(places), np.finfo(float).tiny)
    headings = np.diff(places, axis=0) / lengths[:, None]
    return np.sum(headings[1:] * headings[:-1], axis=1)


def is_path(places: Array, may_jump: bool = False) -> bool:
    """Whether `places` follow one another as on a line, which turns back only if it `may_jump`."""
    lengths = step_lengths(places)
    cosines = turns(places)
    if not lengths.any():
        return False
    if not cosines.size:
        return True
    if np.median(cosines) <= _GOES_ON:
        return False
    is_long = np.minimum(lengths[1:], lengths[:-1]) > _SHORT_STEP * np.median(lengths)
    return may_jump or not np.any((cosines < _TURNS_BACK) & is_long)

"""Where each trace lies along its gather."""

from dataclasses import dataclass

import numpy as np

from seisinterp.columns import Columns, scaled
from seisinterp.gather import Array

COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
_POINTS = {
    "CDP coordinates": [("cdpx", "cdpy")],
    "midpoint coordinates": [("sx", "sy"), ("gx", "gy")],
    "receiver coordinates": [("gx", "gy")],
    "source coordinates": [("sx", "sy")],
}
_NUMBERS = {
    "cdp": "CDP number (cdp)",
    "xline": "crossline number (xline)",
    "iline": "inline number (iline)",
    "tracf": "channel number (tracf)",
    "cdpt": "number in the gather (cdpt)",
}


@dataclass(frozen=True)
class Positions:
    """A rule that gives each trace its `x`."""

    columns: Columns
    source: str  # "axis", "order", a name in _POINTS, or a header field
    is_offset: bool = False
    direction: tuple[float, float] = (1.0, 0.0)  # of the survey's lines
    origin: float = 0.0

    def __str__(self) -> str:
        if self.source == "axis":
            return "offsets along the trace axis" if self.is_offset else "the trace axis"
        names = {"order": "order in the file", "offset": "offsets", **_NUMBERS}
        return names.get(self.source, self.source)

    @property
    def unit(self) -> str:
        """The unit of `x`: "m", or "" where positions are mere numbers."""
        if self.columns.axes and self.source == "axis":
            return "m" if self.columns.axes.in_metres else ""
        return "m" if self.source in ("offset", *_POINTS, *COORDINATES) else ""

    @property
    def is_header_field(self) -> bool:
        """Whether `source` names a single field of the trace header."""
        return self.source not in ("axis", "order", *_POINTS)

    def of(self, traces: Array) -> Array:
        """The positions (trace,) of the `traces` of one gather, given in file order."""
        columns = self.columns
        if self.source == "order":
            return np.arange(len(traces), dtype=float)
        if columns.axes:
            return columns.axes.x0 + columns.axes.dx * (traces % columns.axes.shape[-2])
        if self.source == "offset":
            return _signed_offsets(columns, traces) * columns.metres
        if self.source in _POINTS:
            return self._along_line(traces)
        if self.source in COORDINATES:
            return _coordinate(columns, self.source, traces)
        return columns[self.source][traces].astype(float)

    def _along_line(self, traces: Array) -> Array:
        points = _points(self.columns, self.source, traces)
        direction = _direction(points)
        along, across = points @ direction, points @ [-direction[1], direction[0]]
        if np.ptp(across) <= 0.02 * np.ptp(along) + 2:  # 2 m: rounded coordinates
            if abs(direction @ self.direction) > 0.999:
                along = points @ self.direction  # so that parallel lines share one axis
            return along - self.origin
        # A crooked line: the distance walked, in the order of the traces' numbers.
        numbers = [self.columns[name][traces] for name in ("cdp", "tracf")]
        order = np.argsort(next((n for n in numbers if _tell_apart(n)), traces), kind="stable")
        steps = np.linalg.norm(np.diff(points[order], axis=0), axis=1)
        return np.concatenate([[0], np.cumsum(steps)])[np.argsort(order)]


def choose_positions(columns: Columns, gathers: list[Array], wish: str) -> Positions:
    """The rule for `wish`: "auto", "coordinates", "order" or a header field.

    `gathers` are the seismic traces of a sample of the file's gathers.
    """
    if wish == "order":
        return Positions(columns, "order")
    if columns.axes:
        if wish not in ("auto", "offset", "coordinates"):
            raise ValueError(f"{columns.name} has no trace headers, so no position {wish!r}")
        return Positions(
            columns, "axis", columns.axes.is_offset if wish == "auto" else wish == "offset"
        )
    gathers = [traces for traces in gathers if len(traces) > 1]
    if wish == "auto":
        sources = ["offset", *_POINTS, *_NUMBERS]
    else:
        sources = [*_POINTS] if wish == "coordinates" else [wish]
    for source in sources:
        if len(sources) > 1 and not _is_meaningful(columns, source, gathers):
            continue
        rule = _rule(columns, source, gathers)
        # What the user asks for need only vary; a guess must tell most traces apart.
        share = 0 if wish != "auto" else 0.75 if source in _NUMBERS else 0.45
        useful = [len(traces) for traces in gathers if _tell_apart(rule.of(traces), share)]
        if sum(useful) > share * sum(map(len, gathers)):
            return rule
    if wish != "auto" and gathers:
        raise ValueError(
            f"{columns.name}: position {wish!r} is the same for all traces of a gather"
        )
    # A gather of one trace has nothing to tell apart, but may still have an offset.
    if not gathers and columns["offset"].any():
        return Positions(columns, "offset", is_offset=True)
    return Positions(columns, "order")


def _rule(columns: Columns, source: str, gathers: list[Array]) -> Positions:
    if source not in _POINTS or not gathers:
        return Positions(columns, source, is_offset=source == "offset")
    points = _points(columns, source, max(gathers, key=len))
    east, north = _direction(points)
    # Along an axis the position is the coordinate itself; otherwise it starts from zero.
    origin = np.min(points @ [east, north]) if east and north else 0.0
    return Positions(columns, source, False, (east, north), origin)


def _is_meaningful(columns: Columns, source: str, gathers: list[Array]) -> bool:
    if columns.format == "su" and source in ("CDP coordinates", "iline", "xline"):
        return False  # SU keeps other things in these bytes
    if source not in _POINTS or not gathers:
        return True
    traces = max(gathers, key=len)
    unit = columns["counit"][traces[0]]
    if unit in (2, 4) or (unit == 3 and np.abs(_points(columns, source, traces)).max() <= 360):
        return False  # angles, not lengths
    ends = [[columns[name][traces] for name in pair] for pair in _POINTS[source]]
    return all((x != x[0]).any() or (y != y[0]).any() for x, y in ends)


def _tell_apart(values: Array, share: float = 0.9) -> bool:
    return len(np.unique(values)) > max(share * len(values), 1)


def _coordinate(columns: Columns, name: str, traces: Array) -> Array:
    return scaled(columns[name][traces], columns["scalco"][traces]) * columns.metres


def _points(columns: Columns, source: str, traces: Array) -> Array:
    """East and north in metres, shape (trace, 2)."""
    ends = [[_coordinate(columns, name, traces) for name in pair] for pair in _POINTS[source]]
    return np.mean(ends, axis=0).T


def _direction(points: Array) -> Array:
    """The unit vector along which `points` spread, with its larger component positive."""
    centred = points - points[0]
    centred = centred - centred.mean(axis=0)
    direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return direction * np.sign(direction[np.argmax(np.abs(direction))])


def _signed_offsets(columns: Columns, traces: Array) -> Array:
    """Offsets in the file's unit. A split spread stored as distances gets its signs back."""
    offsets = columns["offset"][traces].astype(float)
    channels = columns["tracf"][traces].astype(float)
    numbered = len(np.unique(channels)) == len(traces)
    # A few traces in no particular order can fall and rise by chance.
    if len(traces) < (6 if numbered else 10) or offsets.min() < 0:
        return offsets
    order = np.argsort(channels) if numbered else np.arange(len(traces))
    distances = offsets[order]
    apex = int(np.argmin(distances))
    falls, rises = -np.diff(distances[: apex + 1]), np.diff(distances[apex:])
    if min(len(falls), len(rises)) < 2 or falls.min() <= 0 or rises[0] < 0 or rises[1:].min() <= 0:
        return offsets
    # The nearest trace belongs to the side from which it is a usual step away.
    step = np.median([*falls, *rises])
    on_left = abs(falls[-1] - step) < abs(rises[0] - step) or rises[0] == 0
    offsets[order[: apex + on_left]] *= -1
    return offsets

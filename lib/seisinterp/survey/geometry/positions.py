"""Where each trace lies along its gather."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import scaled
from seisinterp.survey.geometry import grid, points
from seisinterp.survey.geometry.columns import Columns, field_label
from seisinterp.survey.geometry.counters import (
    counts,
    distinct_share,
    is_numbering,
    is_ordered,
    is_smooth,
    sequence,
)
from seisinterp.survey.geometry.keys import cover_each_other
from seisinterp.survey.geometry.limits import DEEPEST_WELL, GAP, MOST, NEARLY_ALL, PATTERN
from seisinterp.survey.geometry.offsets import offsets_of
from seisinterp.survey.geometry.points import POINTS

_COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
_ELEVATIONS = ("gelev", "selev", "sdepth")
_NUMBERS = {
    "cdp": "CDP number (cdp)",
    "xline": "crossline number (xline)",
    "iline": "inline number (iline)",
    "tracf": "channel number (tracf)",
    "cdpt": "number in the gather (cdpt)",
}
_PARALLEL = 0.999  # the cosine of 2.5°; lines that differ less share one axis
_LEAST_DISTINCT = 0.45  # of the offsets: a split spread without signs has each twice
_ALONG = ("cdp", "xline", "iline", "tracf")  # numberings that may say which trace follows which


@dataclass(frozen=True)
class Positions:
    """A rule that gives each trace its `x`."""

    columns: Columns
    source: str  # "axis", "order", a name in POINTS, or a header field
    is_offset: bool = False
    direction: tuple[float, float] = (1.0, 0.0)  # of the survey's lines
    origin: float = 0.0

    def __str__(self) -> str:
        if self.source == "axis":
            return "offsets along the trace axis" if self.is_offset else "the trace axis"
        names = {"order": "order in the file", "offset": "offsets", **_NUMBERS}
        names["gelev"] = "receiver elevation (gelev)"
        return names.get(self.source, field_label(self.source))

    @property
    def unit(self) -> str:
        """The unit of `x`: "m", or "" where positions are mere numbers."""
        if self.columns.axes and self.source == "axis":
            return "m" if self.columns.axes.in_metres else ""
        return "m" if self.source in ("offset", *POINTS, *_COORDINATES, *_ELEVATIONS) else ""

    @property
    def fields(self) -> list[str]:
        """The header fields that `x` comes from."""
        if self.source in POINTS:
            return points.fields_of(self.source)[-2:]
        return [self.source] if self.is_header_field else []

    @property
    def is_header_field(self) -> bool:
        """Whether `source` names a single field of the trace header."""
        return self.source not in ("axis", "order", *POINTS)

    def of(self, traces: Array) -> Array:
        """The positions (trace,) of the `traces` of one gather, given in file order."""
        columns = self.columns
        if self.source == "order":
            return np.arange(len(traces), dtype=float)
        if columns.axes:
            return columns.axes.x0 + columns.axes.dx * (traces % columns.axes.shape[-2])
        if self.source == "offset":
            return offsets_of(columns, traces)
        if self.source in POINTS:
            return self._along_line(traces)
        if self.source in (*_COORDINATES, *_ELEVATIONS):
            scalar = "scalel" if self.source in _ELEVATIONS else "scalco"
            return columns.lengths(self.source, traces, scalar)
        return columns[self.source][traces].astype(float)

    def resolution(self, traces: Array) -> float:
        """By how much `x` may be rounded, in all; zero for numbers."""
        if not self.unit or self.columns.axes or not len(traces):
            return 0.0
        if self.source == "offset":
            whole = self.of(traces) / self.columns.metres
            is_rounded = np.allclose(whole, np.rint(whole), rtol=0, atol=1e-6)
            return self.columns.metres if is_rounded else 0.0
        scalar = self.columns["scalel" if self.source in _ELEVATIONS else "scalco"][traces[0]]
        return self.columns.metres * float(scaled(np.ones(()), scalar))

    def _along_line(self, traces: Array) -> Array:
        places = points.points(self.columns, self.source, traces)
        if points.is_straight(places):
            direction = points.direction(places)
            shared = abs(direction @ self.direction) > _PARALLEL or len(traces) == 1
            return places @ (self.direction if shared else direction) - self.origin
        # A crooked line: the distance walked, in the order of the traces' numbers.
        order = _best_sequence(self.columns, traces, places)
        return points.walked(places[order])[np.argsort(order)]


def choose_positions(
    columns: Columns, gathers: list[Array], wish: str, has_offsets: bool
) -> Positions:
    """The rule for `wish`: "auto", "coordinates", "order" or a header field.

    `gathers` are the seismic traces of a sample of the file's gathers. A guess takes the first
    field that tells most traces apart, and that the other headers bear out.
    """
    if wish == "order":
        return Positions(columns, "order")
    if columns.axes:
        if wish not in ("auto", "offset", "coordinates"):
            raise ValueError(f"{columns.name} has no trace headers, so no position {wish!r}")
        is_offset = columns.axes.is_offset if wish == "auto" else wish == "offset"
        return Positions(columns, "axis", is_offset)
    gathers = [traces for traces in gathers if len(traces) > 1]
    for source in _candidates(columns, gathers, wish, has_offsets):
        rule = _rule(columns, source, gathers)
        fit = [
            _is_borne_out(rule, each) if wish == "auto" else np.ptp(rule.of(each)) > 0
            for each in gathers
        ]
        sizes = np.array([len(traces) for traces in gathers])
        if sizes[np.array(fit, dtype=bool)].sum() > (sizes.sum() / 2 if wish == "auto" else 0):
            return rule
    if wish != "auto" and gathers:
        raise ValueError(
            f"{columns.name}: position {wish!r} is the same for all traces of a gather"
        )
    # A gather of one trace has nothing to tell apart, but may still have an offset.
    if not gathers and columns["offset"].any():
        return Positions(columns, "offset", is_offset=True)
    return Positions(columns, "order")


def _candidates(columns: Columns, gathers: list[Array], wish: str, has_offsets: bool) -> list[str]:
    largest = max(gathers, key=len, default=np.zeros(0, dtype=int))
    located = [source for source in POINTS if points.varies(columns, source, largest)]
    if wish != "auto":
        return located if wish == "coordinates" else [wish]
    if columns.revision == 0:  # which does not define the CDP's coordinates
        located.sort(key=lambda source: source == "CDP coordinates")
    numbers = [name for name in _NUMBERS if columns.format != "su" or "line" not in name]
    has_lines = len(gathers) > 1 and columns.format == "segy" and "xline" in columns.varying
    if has_lines and not cover_each_other([columns["cdp"][traces] for traces in gathers]):
        numbers.insert(2, numbers.pop(0))  # CDPs that count on from line to line say less
    depths = ["gelev"] if len(largest) and _is_well(columns, largest) else []
    return depths + (["offset"] if has_offsets else []) + located + numbers


def _is_well(columns: Columns, traces: Array) -> bool:
    """Receivers that lie further apart in depth than along the ground."""
    depths = columns.lengths("gelev", traces, "scalel")
    ground = [*np.ptp(points.points(columns, "receiver coordinates", traces), axis=0)]
    ground.append(np.ptp(columns["offset"][traces].astype(float)) * columns.metres)
    if not max(ground) < np.ptp(depths) < DEEPEST_WELL:
        return False
    return is_ordered(depths[sequence(columns, traces, ["tracf"])]) or _is_regular(depths, 1)


def _rule(columns: Columns, source: str, gathers: list[Array]) -> Positions:
    if source not in POINTS or not gathers:
        return Positions(columns, source, is_offset=source == "offset")
    places = points.points(columns, source, max(gathers, key=len))
    east, north = points.direction(places)
    # Along an axis the position is the coordinate itself; otherwise it starts from zero.
    origin = np.min(places @ [east, north]) if east and north else 0.0
    return Positions(columns, source, False, (east, north), origin)


def _is_borne_out(rule: Positions, traces: Array) -> bool:
    """Junk is out of order, repeats itself by chance, and lies on no grid but the whole numbers."""
    columns, x = rule.columns, rule.of(traces)
    if np.ptp(x) == 0:
        return False
    if rule.source in _NUMBERS:
        is_counted = len(x) < PATTERN or counts(x)
        return is_counted and distinct_share(x) >= (MOST if is_ordered(x, NEARLY_ALL) else 1)
    if rule.source in POINTS:
        places = points.points(columns, rule.source, traces)
        sizes = np.linalg.norm(places, axis=1)
        if np.any(sizes == 0) and np.min(sizes[sizes > 0]) > np.ptp(sizes[sizes > 0]):
            return False  # some were never filled in
        is_path = points.is_path(places[_best_sequence(columns, traces, places)])
        is_regular = points.is_straight(places) and _is_regular(x, rule.resolution(traces))
        return distinct_share(x) > MOST and (is_path or is_regular)
    channels, is_shot = columns["tracf"][traces], not np.ptp(columns["fldr"][traces])
    if rule.source == "offset" and is_shot and len(x) > PATTERN and is_numbering(channels):
        # Offsets that rise and fall along the channels are several lines, or one that doubles back.
        along = x[np.argsort(channels)]
        if is_smooth(along) and not is_ordered(along, NEARLY_ALL):
            return False
    return distinct_share(x) > _LEAST_DISTINCT


def _best_sequence(columns: Columns, traces: Array, places: Array) -> Array:
    """Of the orders that the numberings and the file suggest, that of the shortest path."""
    orders = [sequence(columns, traces, names) for names in ([], *([name] for name in _ALONG))]
    return min(orders, key=lambda order: points.walked(places[order])[-1])


def _is_regular(x: Array, unit: float = 0.0) -> bool:
    """Whether `x` lies on a grid, other than that of the `unit` to which it is rounded."""
    spacing = grid.infer_spacing([x])
    return spacing is not None and spacing > GAP * unit and grid.is_clean([np.unique(x)], spacing)

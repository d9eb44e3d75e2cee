"""The one table that inference produces: each trace's gather, and its position there."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import scaled
from seisinterp.survey.columns import COMPONENT_IDS, Columns, field_label
from seisinterp.survey.measures import points
from seisinterp.survey.measures.points import POINTS

Key = tuple[str, ...]  # the fields that are constant within a gather; none, if the file is one

SHOT_KEYS = ("fldr",), ("ep",)
CMP_KEYS = ("cdp",), ("iline", "xline")
COORDINATES = "sx", "sy", "gx", "gy", "cdpx", "cdpy"
ELEVATIONS = "gelev", "selev", "sdepth"
NUMBER_NAMES = {
    "cdp": "CDP number (cdp)",
    "xline": "crossline number (xline)",
    "iline": "inline number (iline)",
    "tracf": "channel number (tracf)",
    "cdpt": "number in the gather (cdpt)",
}
_OTHER_NAMES = {
    "order": "order in the file",
    "offset": "offsets",
    "gelev": "receiver elevation (gelev)",
}


class Part(NamedTuple):
    """One gather: the traces, in file order, of one component on one line of a record.

    Components and lines count from 1. They are 0 where the record is not divided.
    """

    traces: Array
    record: int = 0
    use: int = 0  # how many earlier records have the same key
    component: int = 0  # its trace id, if it has one
    line: int = 0


@dataclass(frozen=True)
class Positions:
    """What places a trace in its gather."""

    columns: Columns
    source: str  # "axis", "order", a kind of point, or a header field
    is_offset: bool = False
    direction: tuple[float, float] = (1.0, 0.0)  # of the survey's lines, if points place them
    origin: float = 0.0  # m along that direction

    def __str__(self) -> str:
        if self.source == "axis":
            return "offsets along the trace axis" if self.is_offset else "the trace axis"
        return (NUMBER_NAMES | _OTHER_NAMES).get(self.source, field_label(self.source))

    @property
    def unit(self) -> str:
        """The unit of a position: "m", or "" where positions are mere numbers."""
        if self.columns.axes and self.source == "axis":
            return "m" if self.columns.axes.in_metres else ""
        return "m" if self.source in ("offset", *POINTS, *COORDINATES, *ELEVATIONS) else ""

    @property
    def is_header_field(self) -> bool:
        """Whether `source` names a single field of the trace header."""
        return self.source not in ("axis", "order", *POINTS)

    @property
    def fields(self) -> list[str]:
        """The header fields that a position comes from; for a midpoint, the receiver's."""
        if self.source in POINTS:
            return points.fields_of(self.source)[-2:]
        return [self.source] if self.is_header_field else []

    @property
    def scalar(self) -> str:
        """The field that scales those fields."""
        return "scalel" if self.source in ELEVATIONS else "scalco"

    def resolution(self, traces: Array, x: Array) -> float:
        """The unit, in metres, to which the positions `x` of `traces` are rounded; or zero."""
        metres = self.columns.metres
        if not self.unit or self.columns.axes or not len(traces):
            return 0.0
        if self.source == "offset":
            is_rounded = np.allclose(x / metres, np.rint(x / metres), rtol=0, atol=1e-6)
            return metres if is_rounded else 0.0
        return metres * float(scaled(np.ones(()), self.columns[self.scalar][traces[0]]))


@dataclass(frozen=True)
class Geometry:
    """Which traces make each gather, and where they lie.

    A record is all traces with one key, auxiliary ones included, in file order. Its parts are the
    gathers: one, or one for each component and line.
    """

    columns: Columns
    key: Key
    records: list[Array]
    parts: list[Part]
    positions: Positions
    has_offsets: bool  # false for a stack, a cube or a well
    x: Array = field(default_factory=lambda: np.zeros(0))  # (trace,); NaN if it has no place
    reasons: dict[str, list[str]] = field(default_factory=dict)  # by the line of `info`

    def in_order(self, index: int) -> tuple[Array, Array]:
        """The traces of a gather that have a place, in order of position; and those positions."""
        traces = self.parts[index].traces
        x = self.x[traces]
        order = np.argsort(x, kind="stable")[: np.isfinite(x).sum()]
        return traces[order], x[order]

    def name(self, index: int) -> str:
        """What to call a gather in a message, such as "cdp 700" or "fldr 7, line 2"."""
        part = self.parts[index]
        words = [f"{field_label(name)} {self.columns[name][part.traces[0]]}" for name in self.key]
        if part.use:
            words.append(f"use {part.use + 1}")
        if part.line:
            words.append(f"line {part.line}")
        if part.component in COMPONENT_IDS:
            words.append(f"trid {part.component}")
        elif part.component:
            words.append(f"component {part.component}")
        return ", ".join(words) or f"gather {index + 1}"

    @property
    def has_field_records(self) -> bool:
        """Whether the gathers are shots, whose channel numbers count their traces."""
        return self.key in SHOT_KEYS and not self.columns.is_stacked

    @cached_property
    def is_cube(self) -> bool:
        """Whether the gathers are the lines of a stacked volume."""
        if self.columns.axes:
            return len(self.parts) > 1 and not self.positions.is_offset
        if self.has_offsets or (self.has_field_records and self.columns["tracf"].any()):
            return False
        return len({(part.record, part.line) for part in self.parts}) > 1

    @cached_property
    def stays_regular(self) -> bool:
        """Whether all gathers must get their new traces, filled or not, for the file to be read."""
        return self.is_cube or bool(self.columns.axes) or self.key == ("iline", "xline")

    @cached_property
    def lacks_position(self) -> Array:
        """Which dead traces have a header that states no position; shape (trace,)."""
        fields = self.positions.fields
        if not fields:
            return np.zeros(self.columns.count, dtype=bool)
        is_blank = self.columns.lacks(*fields)
        if fields == ["offset"]:  # near the source, live neighbours round to zero too
            return is_blank | self.columns.lacks("offset", "gx", "gy")
        return is_blank

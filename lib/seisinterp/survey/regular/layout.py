"""Where the recorded traces lie on the axes of a grid, as their headers say."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.measures.points import (
    CDPS,
    MIDPOINTS,
    RECEIVERS,
    ROUNDING,
    SOURCES,
    are_lengths,
    from_source,
    points,
)
from seisinterp.survey.regular.grid import Grid

_FIELDS = {"x": "sx, sy, gx and gy, or else cdpx and cdpy", "offset": "the field offset"}
_FIELDS |= {"y": _FIELDS["x"], "offset_x": "sx, sy, gx and gy", "offset_y": "sx, sy, gx and gy"}
_NO_SPREAD = 1e-6  # m; a smaller one is left by the rounding of a rotation


@dataclass(frozen=True)
class Layout:
    """The geometry of some traces, in metres, in the frame of a grid."""

    offsets: Array  # (trace,), from the header
    midpoints: Array | None  # (trace, 2): x and y; None if the file has no coordinates
    vectors: Array | None  # (trace, 2): from source to receiver; None if it lacks one of them

    def select(self, chosen: Array) -> "Layout":
        """That of the `chosen` traces (indices)."""
        return Layout(
            self.offsets[chosen],
            None if self.midpoints is None else self.midpoints[chosen],
            None if self.vectors is None else self.vectors[chosen],
        )

    def along(self, name: str) -> Array | None:
        """The position (trace,) on the axis of that `name`; None if the headers lack it."""
        if name == "offset":
            return self.offsets
        pairs = self.midpoints if name in ("x", "y") else self.vectors
        return None if pairs is None else pairs[:, int(name.endswith("y"))]

    def places(self, names: tuple[str, ...]) -> Array:
        """The positions (trace, axis) on axes that the headers have."""
        return np.column_stack([np.asarray(self.along(name)) for name in names])


def read_layout(columns: Columns, traces: Array, grid: Grid) -> Layout:
    """The layout of the `traces`. It raises ValueError if their headers lack an axis."""
    offsets = columns["offset"][traces] * columns.metres
    midpoints = vectors = None
    if _has_both_ends(columns, traces, offsets):
        midpoints = points(columns, MIDPOINTS, traces)
        vectors = from_source(columns, traces) @ grid.directions.T
    elif columns.format == "segy" and _is_given(columns, CDPS, traces):
        midpoints = points(columns, CDPS, traces)
    if midpoints is not None:
        midpoints = (midpoints - grid.origin) @ grid.directions.T
    layout = Layout(offsets, midpoints, vectors)

    for axis in grid.axes:
        values = layout.along(axis.name)
        if values is None:
            raise ValueError(
                f"{columns.name}: the axis {axis.name} needs {_FIELDS[axis.name]} in the trace "
                "headers, and they are zero, or angles"
            )
        if axis.size > 1 and len(traces) > 1 and np.ptp(values) < _NO_SPREAD:
            raise ValueError(
                f"{columns.name}: by {_FIELDS[axis.name]}, all traces have {axis.name} = "
                f"{values[0]:.10g}, so nothing says how they change along that axis"
            )
    return layout


def _has_both_ends(columns: Columns, traces: Array, offsets: Array) -> bool:
    """Whether sources and receivers are given. One kind may be zero, if the `offsets` agree."""
    given = [_is_given(columns, kind, traces) for kind in (SOURCES, RECEIVERS)]
    if all(given) or not any(given):
        return all(given)
    lengths = np.linalg.norm(from_source(columns, traces), axis=1)
    return bool(np.all(np.abs(lengths - np.abs(offsets)) <= ROUNDING))


def _is_given(columns: Columns, kind: str, traces: Array) -> bool:
    return bool(points(columns, kind, traces).any()) and are_lengths(columns, kind, traces)

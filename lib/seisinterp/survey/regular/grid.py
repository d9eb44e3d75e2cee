"""The grid that the user states: its axes, their place on the map, and the order of its nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisinterp.checks import check_choice, check_range
from seisinterp.gather import Array
from seisinterp.regularization.axes import NAMES, OFFSETS, check_offset_kinds

EAST = 90.0  # the azimuth at which x and y are the file's own coordinates
_FULL_TURN = 360
_SLOWEST_FIRST = "y", "x", "offset_y", "offset_x", "offset"  # so that a bin's traces stay together
_ROUNDING = 1e-6  # steps; a LAST that is so near to a node is that node


class Axis(NamedTuple):
    """Nodes at `first` + `step` · (0, 1, …, `size` − 1), m."""

    name: str
    first: float
    step: float
    size: int

    def __str__(self) -> str:
        last = self.first + self.step * (self.size - 1)
        return f"{self.name}={self.first:.10g}:{last:.10g}:{self.step:.10g}"


@dataclass(frozen=True)
class Grid:
    """`axes` in the order of `NAMES`. Nodes are numbered in the order of the output."""

    axes: tuple[Axis, ...]
    origin: tuple[float, float]  # east and north, m
    azimuth: float  # of the x axis, degrees clockwise from north

    def __str__(self) -> str:
        words = [str(axis) for axis in self.axes]
        if any(self.origin) or self.azimuth != EAST:
            east, north = self.origin
            words.append(f"origin={east:.10g},{north:.10g} azimuth={self.azimuth:.10g}")
        return " ".join(words)

    @property
    def names(self) -> tuple[str, ...]:
        """Those of the axes."""
        return tuple(axis.name for axis in self.axes)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return math.prod(axis.size for axis in self.axes)

    @property
    def bin_size(self) -> int:
        """The number of nodes that share a midpoint."""
        return math.prod(axis.size for axis in self.axes if axis.name in OFFSETS)

    @property
    def has_midpoints(self) -> bool:
        """Whether x or y is an axis."""
        return not {*self.names} <= {*OFFSETS}

    @property
    def has_offsets(self) -> bool:
        """Whether any axis is an offset."""
        return bool({*self.names} & {*OFFSETS})

    @property
    def directions(self) -> Array:
        """The unit vectors of x and y, as rows of (east, north)."""
        angle = np.radians(EAST - self.azimuth)
        return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def indices(self, nodes: Array) -> dict[str, Array]:
        """For each axis, where the `nodes` of these numbers stand on it, counted from 0."""
        shape = [axis.size for axis in self._slowest_first]
        pairs = zip(self._slowest_first, np.unravel_index(nodes, shape), strict=True)
        return {axis.name: index for axis, index in pairs}

    def places(self, nodes: Array) -> Array:
        """The positions (node, axis), m, of the `nodes` of these numbers."""
        indices = self.indices(nodes)
        return np.column_stack([axis.first + axis.step * indices[axis.name] for axis in self.axes])

    def cells(self, places: Array) -> tuple[Array, dict[str, Array]]:
        """The node nearest to each of `places` (trace, axis); and by axis, if it is in its cell."""
        nodes = np.zeros(len(places), dtype=np.int64)
        is_inside = {}
        for axis in self._slowest_first:
            index = np.rint((places[:, self.axes.index(axis)] - axis.first) / axis.step)
            is_inside[axis.name] = (index >= 0) & (index < axis.size)
            nodes = nodes * axis.size + np.clip(index, 0, axis.size - 1).astype(np.int64)
        return nodes, is_inside

    @property
    def _slowest_first(self) -> list[Axis]:
        return sorted(self.axes, key=lambda axis: _SLOWEST_FIRST.index(axis.name))


def checked_grid(axes: Sequence[str], origin: Sequence[float], azimuth: float) -> Grid:
    """The grid of these `axes`, each as NAME=FIRST:LAST:STEP; or a ValueError."""
    parsed = sorted(map(_parsed, axes), key=lambda axis: NAMES.index(axis.name))
    names = tuple(axis.name for axis in parsed)
    if not names:
        raise ValueError("name at least one axis, such as --axis offset=0:2000:50")
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"--axis names {name} twice")
    check_offset_kinds(names, "--axis")
    check_range("azimuth", azimuth, -_FULL_TURN, _FULL_TURN)
    east, north = origin
    if not (math.isfinite(east) and math.isfinite(north)):
        raise ValueError(f"--origin takes two finite numbers, not {east} and {north}")
    return Grid(tuple(parsed), (east, north), azimuth)


def _parsed(text: str) -> Axis:
    name, _, numbers = (part.strip() for part in text.partition("="))
    try:
        first, last, step = map(float, numbers.split(":"))
    except ValueError:
        raise ValueError(
            f"--axis takes NAME=FIRST:LAST:STEP, such as offset=0:2000:50, not {text!r}"
        ) from None
    check_choice("axis", name, NAMES)
    intervals = (last - first) / step if step else math.nan
    if not (math.isfinite(step) and 0 <= intervals < math.inf):
        raise ValueError(f"--axis {text}: steps of {step:g} do not lead from {first:g} to {last:g}")
    return Axis(name, first, step, 1 + math.floor(intervals + _ROUNDING))

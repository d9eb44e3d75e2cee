"""Where the source and the receiver of a new trace stand. The grid may fix only part of that."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.regular.layout import Layout

# The midpoint, the source and the receiver, in offset vectors from the midpoint.
_ANCHORS = 0.0, -0.5, 0.5
_LEAST_AGREEMENT = 0.5  # of a perfect line's; offsets that point all ways have no direction


class Stations:
    """Completes the nodes of a `grid` with what the recorded `layout` has on the other axes.

    A signed offset points where the recorded ones do. Along a midpoint axis that the grid lacks,
    whichever of midpoint, source and receiver moved least stays where it was: so a shot gather
    keeps its source, and a CMP gather its midpoint. On a line, it follows the line.
    """

    def __init__(self, layout: Layout, grid: Grid) -> None:
        self._grid = grid
        self._offset = float(np.median(layout.offsets))
        self._direction = _direction(layout)
        vectors = layout.vectors
        if vectors is None:
            vectors = layout.offsets[:, None] * self._direction
        self._vector = np.median(vectors, axis=0)
        midpoints = np.zeros_like(vectors) if layout.midpoints is None else layout.midpoints

        self._is_free = np.array([name not in grid.names for name in ("x", "y")])
        self._centre = midpoints[:, ~self._is_free].mean(axis=0)
        design = self._design(midpoints)
        fits = []
        for anchor in _ANCHORS:
            free = (midpoints + anchor * vectors)[:, self._is_free]
            line = np.linalg.lstsq(design, free)[0]
            fits.append((np.abs(free - design @ line).sum(), anchor, line))
        _, self._anchor, self._line = min(fits, key=lambda fit: fit[0])

    def of(self, nodes: Array) -> tuple[Array, Array, Array]:
        """The midpoints and offset vectors (node, 2), east and north; and the offsets; all in m."""
        grid = self._grid
        named = dict(zip(grid.names, grid.places(nodes).T, strict=True))
        vectors = np.tile(self._vector, (len(nodes), 1))
        midpoints = np.zeros_like(vectors)
        for column, name in enumerate(("x", "y")):
            midpoints[:, column] = named.get(name, 0)
            vectors[:, column] = named.get(f"offset_{name}", self._vector[column])
        offsets = np.linalg.norm(vectors, axis=1)
        if "offset" in named:
            offsets = named["offset"]
            vectors = offsets[:, None] * self._direction
        elif not grid.has_offsets:
            offsets = np.copysign(offsets, self._offset)
        anchors = self._design(midpoints) @ self._line
        midpoints[:, self._is_free] = anchors - self._anchor * vectors[:, self._is_free]
        return grid.origin + midpoints @ grid.directions, vectors @ grid.directions, offsets

    def _design(self, midpoints: Array) -> Array:
        """The matrix of a straight line in the midpoint axes that the grid has."""
        fixed = midpoints[:, ~self._is_free] - self._centre
        return np.column_stack([np.ones(len(midpoints)), fixed])


def _direction(layout: Layout) -> Array:
    """The unit vector (2,) along which positive offsets point; the x axis, if there is none."""
    if layout.vectors is not None:
        total = layout.offsets @ layout.vectors
        perfect = np.abs(layout.offsets) @ np.linalg.norm(layout.vectors, axis=1)
        if np.linalg.norm(total) > _LEAST_AGREEMENT * perfect:
            return total / np.linalg.norm(total)
    return np.array([1.0, 0.0])

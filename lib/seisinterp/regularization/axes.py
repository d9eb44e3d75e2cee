"""The named space axes: their checks, their offsets, and a measure of distance across them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_choice
from seisinterp.gather import Array
from seisinterp.regularization.clusters import cluster_labels, means, neighbour_distances

Positions = Mapping[str, ArrayLike]  # for each axis, a value for each trace, m

OFFSETS = "offset", "offset_x", "offset_y"
NAMES = "x", "y", *OFFSETS

_MOST_NODES_A_TRACE = 30  # positions that need a larger grid to hold them are not gridded
# After moveout, traces differ about as much over so many metres of offset as over one of midpoint.
OFFSET_FOR_MIDPOINT = 10.0


def as_tables(positions: Positions, targets: Positions) -> tuple[tuple[str, ...], Array, Array]:
    """The axes' names in the order of `NAMES`, and both arguments as (trace, axis), checked."""
    names, recorded = _as_table(positions, "positions")
    target_names, wanted = _as_table(targets, "targets")
    if names != target_names:
        raise ValueError(
            f"positions and targets must name the same axes, but positions has "
            f"{', '.join(names)} and targets has {', '.join(target_names)}"
        )
    return names, recorded, wanted


def _as_table(positions: Positions, label: str) -> tuple[tuple[str, ...], Array]:
    """The same for one argument, which errors call by its `label`."""
    if not isinstance(positions, Mapping):
        raise TypeError(
            f"{label} must map the names of axes to arrays, such as {{'offset': offsets}}, "
            f"and not be a {type(positions).__name__}"
        )
    if not positions:
        raise ValueError(f"{label} names no axis; choose from {', '.join(NAMES)}")
    for name in positions:
        check_choice(f"axis of {label}", name, NAMES)
    names = tuple(name for name in NAMES if name in positions)
    check_offset_kinds(names, label)
    columns = [_checked(positions[name], f"{label}[{name!r}]") for name in names]
    if len({len(column) for column in columns}) > 1:
        counts = (f"{name} has {len(column)}" for name, column in zip(names, columns, strict=True))
        raise ValueError(
            f"each axis of {label} needs a value for every trace, but {', '.join(counts)}; "
            "for all nodes of a grid, use np.meshgrid and ravel"
        )
    return names, np.column_stack(columns)


def check_offset_kinds(names: tuple[str, ...], label: str) -> None:
    """Raise ValueError if the `names`, which it calls by their `label`, give the offset twice."""
    if "offset" in names and ("offset_x" in names or "offset_y" in names):
        raise ValueError(f"{label} may have offset, or offset_x and offset_y, but not both kinds")


def offsets_of(names: tuple[str, ...], table: Array) -> Array:
    """The distance from source to receiver, m, of each row of `table`; zero without offsets."""
    return np.linalg.norm(table[:, np.isin(names, OFFSETS)], axis=1)


def _grid_steps(distinct: Array) -> Array | None:
    """The steps (axis,) of the grid that holds these `distinct` rows; None if they are scattered.

    An axis on which they do not differ has a step of zero.
    """
    counts = np.array([len(np.unique(along)) for along in distinct.T])
    if np.prod(counts, dtype=float) > _MOST_NODES_A_TRACE * len(distinct):
        return None
    return np.array([typical_spacing(along) for along in distinct.T]) * (counts > 1)


def clusters_of(distinct: Array) -> Array:
    """`cluster_labels` of these rows: in metres, or on a grid in its steps."""
    steps = _grid_steps(distinct)
    return cluster_labels(distinct if steps is None else distinct / np.where(steps, steps, 1))


def spacings(names: tuple[str, ...], recorded: Array) -> Array:
    """For each axis, the length that counts as one step among the `recorded` traces.

    On a grid the lengths are in proportion to its steps. They are scaled so that a typical trace
    has two neighbours for each axis within one step. A cluster counts as one trace.
    """
    distinct = np.unique(recorded, axis=0)
    varies = np.ptp(distinct, axis=0) > 0
    distinct = means(distinct, clusters_of(distinct))
    lengths = np.where(np.isin(names, OFFSETS), OFFSET_FOR_MIDPOINT, 1.0)
    if len(distinct) == 1:
        return lengths
    steps = _grid_steps(distinct)
    if steps is not None:
        lengths = np.where(steps, steps, lengths * np.min((steps / lengths)[steps > 0]))
    rank = min(2 * varies.sum(), len(distinct) - 1)
    return lengths * neighbour_distances(KDTree(distinct / lengths), np.array([rank]))


def distances(
    recorded: Array, wanted: Array, steps: Array, limit: float = np.inf
) -> tuple[Array, Array]:
    """How many `steps` each `wanted` row lies from the nearest `recorded` one, and which that is.

    Both results are (target,). With the steps of `spacings` the distance does not depend on the
    survey's scale, and targets among the traces lie within about one. Beyond the `limit` the
    distance is infinite, and the index has no meaning.
    """
    return KDTree(recorded / steps).query(wanted / steps, distance_upper_bound=limit)


def _checked(given: ArrayLike, label: str) -> Array:
    try:
        values: Array = np.ma.filled(np.ma.asarray(given, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"{label} must hold numbers, in metres") from None
    if values.ndim != 1 or not values.size:
        raise ValueError(
            f"{label} must be a 1-D array with a value for each trace, not of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise ValueError(f"{label} is not finite at trace {np.argmin(np.isfinite(values))}")
    return np.asarray(values)

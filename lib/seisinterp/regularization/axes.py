"""The named space axes: their checks, their offsets, and a measure of distance across them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_choice
from seisinterp.gather import Array

Positions = Mapping[str, ArrayLike]  # for each axis, a value for each trace, m

OFFSETS = "offset", "offset_x", "offset_y"
NAMES = "x", "y", *OFFSETS

_MOST_NODES_A_TRACE = 30  # positions that need a larger grid to hold them are not gridded
# After moveout, traces differ about as much over so many metres of offset as over one of midpoint.
OFFSET_FOR_MIDPOINT = 10.0
_FAR_NEIGHBOUR = 64  # it lies outside a trace's cluster;
_TRACES_FOR_EACH_NEIGHBOUR = 4  # but among few traces, the edges would inflate its distance
_MOST_PROBES = 2000  # traces; their neighbours tell how dense all are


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


def spacings(names: tuple[str, ...], recorded: Array) -> Array:
    """For each axis, the length that counts as one step among the `recorded` traces.

    On a grid the lengths are in proportion to its steps. They are scaled so that a typical trace
    has two neighbours for each axis within one step, or would if they were evenly spread.
    """
    distinct = np.unique(recorded, axis=0)
    counts = np.array([len(np.unique(along)) for along in distinct.T])
    lengths = np.where(np.isin(names, OFFSETS), OFFSET_FOR_MIDPOINT, 1.0)
    if len(distinct) == 1:
        return lengths
    varies = counts > 1
    if np.prod(counts, dtype=float) <= _MOST_NODES_A_TRACE * len(distinct):
        steps = np.array([typical_spacing(along) for along in distinct.T])
        lengths = np.where(varies, steps, lengths * np.min((steps / lengths)[varies]))
    scaled = distinct / lengths
    dimensions = int(varies.sum())
    near = min(2 * dimensions, len(distinct) - 1)
    far = max(near, min(_FAR_NEIGHBOUR, len(distinct) // _TRACES_FOR_EACH_NEIGHBOUR))
    probes = scaled[:: 1 + len(scaled) // _MOST_PROBES]
    apart, _ = KDTree(scaled).query(probes, [near + 1, far + 1])  # the first is the trace itself
    to_near, to_far = np.median(apart, axis=0)
    # Where traces come in clusters, the near neighbours would understate the gaps between those.
    return lengths * max(to_near, to_far * (near / far) ** (1 / dimensions))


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
        values = np.ma.filled(np.ma.asarray(given, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"{label} must hold numbers, in metres") from None
    if values.ndim != 1 or not values.size:
        raise ValueError(
            f"{label} must be a 1-D array with a value for each trace, not of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise ValueError(f"{label} is not finite at trace {np.argmin(np.isfinite(values))}")
    return np.asarray(values)

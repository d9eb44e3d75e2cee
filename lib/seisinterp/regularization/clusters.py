"""Find traces that were recorded at nearly the same place, as by a repeated shot.

They must count as one. Otherwise they would hide the true distance between traces, and a withheld
trace that left its twin behind would make every estimate look good.
"""

import numpy as np
from scipy.spatial import KDTree

from seisinterp.gather import Array

_MOST_PROBES = 2000  # traces; their neighbours tell how all are spread
_LARGEST_CLUSTER = 40  # traces
_FEWEST_CLUSTERS = 8  # fewer groups of traces are the survey's shape, and not its repeats
# From one neighbour to the next, the median distance grows by less than this unless a cluster ends.
# It is at most 2 on a grid, and 2.4 among random points.
_JUMP = 3.5
_TWINS = 0.05  # of the usual distance to the nearest trace: so close are twins, even if few


def cluster_labels(places: Array) -> Array:
    """A number from 0 for each of the distinct `places` (trace, axis), which its cluster shares."""
    count = min(_LARGEST_CLUSTER, len(places) // _FEWEST_CLUSTERS)
    if not count:
        return np.arange(len(places))
    tree = KDTree(places)
    apart = neighbour_distances(tree, np.arange(1, count + 1))
    jumps = np.flatnonzero(apart[1:] > _JUMP * apart[:-1])
    radius = _TWINS * apart[0]
    if len(jumps):
        radius = np.sqrt(apart[jumps[-1]] * apart[jumps[-1] + 1])

    leaders = np.arange(len(places))
    is_taken = np.zeros(len(places), dtype=bool)
    pairs = tree.query_pairs(radius, output_type="ndarray")
    for first, second in pairs[np.lexsort(pairs.T[::-1])].tolist():
        if not (is_taken[first] or is_taken[second]):  # so that clusters do not grow into chains
            leaders[second] = first
            is_taken[second] = True
    return np.unique(leaders, return_inverse=True)[1]


def neighbour_distances(tree: KDTree, ranks: Array) -> Array:
    """The median distance from a point of the `tree` to its neighbours of these `ranks`, from 1."""
    probes = tree.data[:: 1 + len(tree.data) // _MOST_PROBES]
    apart, _ = tree.query(probes, ranks + 1)  # the first is the point itself
    return np.median(apart, axis=0)


def means(rows: Array, labels: Array) -> Array:
    """The mean of the `rows` (trace, column) that have each of the `labels` 0, 1, 2 and so on."""
    counts = np.bincount(labels).astype(rows.dtype)
    sums = np.zeros((len(counts), rows.shape[1]), dtype=rows.dtype)
    np.add.at(sums, labels, rows / counts[labels, None])
    return sums

"""Dead traces whose headers were never filled in: their neighbours say where they belong."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.measures.counters import continued

_FAR_LARGER = 1.5  # times the largest run; then the blanks are whole gathers, not parts of these


def inherited(labels: Array, is_blank: Array) -> Array:
    """`labels` that come in runs, with the blank ones given to the run that they stand in.

    Between two runs they go to the one that is short of the usual size. What neither needs keeps
    its own label.
    """
    labels = labels.copy()
    known = np.flatnonzero(~is_blank)
    blanks = np.flatnonzero(is_blank)
    if not len(known) or not len(blanks):
        return labels
    ranks = np.searchsorted(known, blanks)
    has_previous = ranks > 0
    has_next = ranks < len(known)
    previous, following = labels[known[np.clip([ranks - 1, ranks], 0, len(known) - 1)]]
    is_one_run = len(np.unique(labels[known])) == 1
    is_inside = (previous == following) & (has_previous & has_next | is_one_run)
    labels[blanks[is_inside]] = previous[is_inside]

    room = _room_in_runs(np.append(labels[known], previous[is_inside]), len(labels))
    for index in np.flatnonzero(~is_inside):
        if has_previous[index] and room[previous[index]] > 0:
            label = previous[index]
        elif has_next[index] and room[following[index]] > 0:
            label = following[index]
        else:
            continue
        labels[blanks[index]] = label
        room[label] -= 1
    return labels


def next_in_line(values: Array, is_blank: Array) -> Array:
    """Ordered `values`, with each run of blank ones on the next nodes after its neighbour."""
    known = np.flatnonzero(~is_blank)
    rows = np.arange(len(values))
    step = np.median(np.diff(values[known]) / np.diff(known))
    # A run that leaves room for absent traces too must still land on the grid.
    node_steps = np.maximum(np.rint(np.diff(values[known]) / (step or 1)), np.diff(known))
    known_nodes = np.append(0, np.cumsum(node_steps))
    last_known = np.clip(np.searchsorted(known, rows, "right") - 1, 0, None)
    nodes = known_nodes[last_known] + rows - known[last_known]
    return continued(nodes, known_nodes, values[known])


def _room_in_runs(settled: Array, total: int) -> dict[int, int]:
    """How many traces each of the `settled` labels lacks, in a file of `total` traces."""
    labels, sizes = np.unique(settled, return_counts=True)
    usual, left_over = divmod(total, len(labels))
    if left_over or usual > _FAR_LARGER * sizes.max():
        usual = sizes.max()
    return dict(zip(labels.tolist(), (usual - sizes).tolist(), strict=True))

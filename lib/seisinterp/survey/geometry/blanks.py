"""Dead traces whose headers were never filled in: their neighbours say where they belong."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.columns import Columns
from seisinterp.survey.geometry.limits import GAP


def lacks(columns: Columns, *names: str) -> Array:
    """The dead traces that are zero in all these fields, where their live neighbours are not."""
    dead = columns["is_dead"]
    if not dead.any():
        return dead
    is_zero = ~np.any([columns[name] != 0 for name in names], axis=0)
    live = np.flatnonzero(~dead & ~columns["is_auxiliary"])
    if not len(live):
        return np.zeros_like(dead)
    blank = dead & is_zero
    after = np.searchsorted(live, np.flatnonzero(blank))
    around = live[np.clip([after - 1, after], 0, len(live) - 1)]
    blank[blank] = ~is_zero[around].all(axis=0)
    return blank


def inherited(labels: Array, blank: Array) -> Array:
    """`labels` that come in runs, with the `blank` ones given to the run that they stand in.

    Between two runs they go to the one that is short of the usual size. What neither needs keeps
    its own label.
    """
    labels, known = labels.copy(), np.flatnonzero(~blank)
    if not len(known) or not blank.any():
        return labels
    places = np.flatnonzero(blank)
    after = np.searchsorted(known, places)
    before, following = labels[known[np.clip([after - 1, after], 0, len(known) - 1)]]
    values = np.unique(labels[known])
    inside = (before == following) & ((after > 0) & (after < len(known)) | (len(values) == 1))
    labels[places[inside]] = before[inside]
    counts = np.bincount(np.searchsorted(values, np.append(labels[known], before[inside])))
    even, rest = divmod(len(labels), len(values))
    usual = counts.max() if rest or even > GAP * counts.max() else even
    room = dict(zip(values.tolist(), (usual - counts).tolist(), strict=True))
    for place, rank, first, second in zip(
        *(each[~inside] for each in (places, after, before, following)), strict=True
    ):
        options = ([first] if rank > 0 else []) + ([second] if rank < len(known) else [])
        for label in [option for option in options if room[option] > 0][:1]:
            labels[place] = label
            room[label] -= 1
    return labels


def continued(at: Array, places: Array, values: Array) -> Array:
    """`values` at the ascending `places`, interpolated `at` others, also beyond the ends."""
    if places[0] == places[-1]:
        return np.full(len(at), values[0], dtype=float)
    slope = (values[-1] - values[0]) / (places[-1] - places[0])
    return np.interp(at, places, values) + slope * (at - np.clip(at, places[0], places[-1]))


def next_in_line(values: Array, blank: Array) -> Array:
    """Ordered `values`, with each run of `blank` ones on the next nodes after its neighbour."""
    known, index = np.flatnonzero(~blank), np.arange(len(values))
    step = np.median(np.diff(values[known]) / np.diff(known))
    # A run that leaves room for absent traces too must still land on the grid.
    nodes = np.maximum(np.rint(np.diff(values[known]) / (step or 1)), np.diff(known))
    numbers = np.append(0, np.cumsum(nodes))
    last = np.clip(np.searchsorted(known, index, "right") - 1, 0, None)
    return continued(numbers[last] + index - known[last], numbers, values[known])

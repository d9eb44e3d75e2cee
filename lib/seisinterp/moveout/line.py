"""The moveout of neighbouring gathers, picked once for every few of them."""

from math import ceil

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

_GATHERS_A_PICK = 8  # fewer would follow the geology more closely, but take more scans
_TRACES_A_PICK = 40  # a gather with fewer live ones is joined by its neighbours


class LineMoveout:
    """The reflection curves through any patch of `traces`, whose `x` are offsets.

    A given `velocity` serves the whole line. With None, each group of gathers is picked.
    """

    def __init__(self, traces: Scatter, velocity: Velocity) -> None:
        self._traces = traces
        self._offsets = np.unique([*traces.nodes, traces.x.min(), traces.x.max()])
        blank = np.zeros((len(self._offsets), traces.data.shape[1]), dtype=np.float32)
        all_offsets = Gather(blank, traces.dt, self._offsets, traces.t0)

        groups = _traces_to_pick_on(traces, one_group=velocity is not None)
        self._centres = np.array([traces.y[rows].mean() for rows in groups])

        def curves_of(rows: Array) -> Curves:
            return Curves.from_picks(all_offsets, as_picks(traces.gather(rows), velocity))

        self._curves = list(thread_map(curves_of, groups))

    def curves(self, chosen: Array) -> Curves:
        """Return the curves through the `chosen` traces, in their order, by the nearest picks."""
        nearest = np.abs(self._centres - self._traces.y[chosen].mean()).argmin()
        rows = np.interp(self._traces.x[chosen], self._offsets, np.arange(len(self._offsets)))
        return self._curves[nearest].between(rows)


def _traces_to_pick_on(traces: Scatter, one_group: bool) -> list[Array]:
    """The indices of some live traces, for each group of gathers that share their picks."""
    gathers = []
    for members in traces.gathers:
        if traces.live[members].any():
            gathers.append(members[traces.live[members]])
    count = 1 if one_group else ceil(len(gathers) / _GATHERS_A_PICK)
    groups = np.array_split(np.arange(len(gathers)), count)
    return [_middle_traces(gathers, group) for group in groups]


def _middle_traces(gathers: list[Array], group: Array) -> Array:
    """Enough traces to pick on, of the `gathers` in the middle of the `group`."""
    outwards = group[np.argsort(np.abs(group - group.mean()), kind="stable")]
    traces_so_far = np.cumsum([len(gathers[index]) for index in outwards])
    count = 1 + np.searchsorted(traces_so_far, _TRACES_A_PICK)
    return np.concatenate([gathers[index] for index in outwards[:count]])

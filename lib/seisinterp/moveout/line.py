"""The moveout of neighbouring gathers, picked once for every few of them."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

_GATHERS_A_PICK = 8
_TRACES_A_PICK = 40  # a gather with fewer live ones is joined by its neighbours


class LineMoveout:
    """The reflection curves through any patch of `traces`, whose `x` are offsets."""

    def __init__(self, traces: Scatter, velocity: Velocity) -> None:
        self._traces = traces
        self._offsets = np.unique([*traces.nodes, traces.x.min(), traces.x.max()])
        blank = np.zeros((len(self._offsets), traces.data.shape[1]), dtype=np.float32)
        table = Gather(blank, traces.dt, self._offsets, traces.t0)
        live = [own[traces.live[own]] for own in traces.gathers if traces.live[own].any()]
        count = -(-len(live) // _GATHERS_A_PICK) if velocity is None else 1
        groups = [_middle(live, group) for group in np.array_split(np.arange(len(live)), count)]
        self._centres = np.array([traces.y[group].mean() for group in groups])

        def curves_of(group: Array) -> Curves:
            return Curves.from_picks(table, as_picks(traces.gather(group), velocity))

        self._curves = list(thread_map(curves_of, groups))

    def curves(self, chosen: Array) -> Curves:
        """The curves through the `chosen` traces, in their order, by the picks nearest to them."""
        nearest = np.abs(self._centres - self._traces.y[chosen].mean()).argmin()
        rows = np.interp(self._traces.x[chosen], self._offsets, np.arange(len(self._offsets)))
        return self._curves[nearest].between(rows)


def _middle(gathers: list[Array], group: Array) -> Array:
    """Enough traces to pick on, of the `gathers` in the middle of the `group`."""
    inwards = group[np.argsort(np.abs(group - group.mean()), kind="stable")]
    count = 1 + np.searchsorted(np.cumsum([len(gathers[n]) for n in inwards]), _TRACES_A_PICK)
    return np.concatenate([gathers[n] for n in inwards[:count]])

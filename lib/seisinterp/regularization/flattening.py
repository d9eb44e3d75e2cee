"""Take the moveout out of a patch, and put it back at other offsets."""

from dataclasses import replace

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import pick
from seisinterp.moveout.picks import Picks
from seisinterp.moveout.warp import resample
from seisinterp.regularization.traces import Recorded

_TABLE_ROWS = 200  # offsets at which the curves are computed; between them they are straight


class Flattening:
    """The moveout of `picks`, between recorded `traces` and targets at these `offsets`, m.

    The attribute `traces` holds them corrected to their shortest offset, which stretches less than
    zero offset does. Without `picks` nothing is moved.
    """

    def __init__(self, traces: Recorded, picks: Picks | None, offsets: Array) -> None:
        self.traces = traces
        self._back: Array | None = None
        everywhere = np.concatenate([traces.offsets, offsets])
        if picks is None or not np.ptp(everywhere):
            return
        table = np.unique(np.quantile(np.unique(everywhere), np.linspace(0, 1, _TABLE_ROWS)))
        blank = Gather(np.ones((len(table), traces.data.shape[1])), traces.dt, table, traces.t0)
        rows = np.interp(everywhere, table, np.arange(len(table)))
        curves = Curves.from_picks(blank, picks).between(rows)
        # The recorded traces are among the targets too, for the sake of the withheld ones.
        every_row = np.arange(len(everywhere))
        reference = int(np.argmin(traces.offsets))
        forth, self._back = curves.alignment(reference, every_row[: len(traces.data)], every_row)
        self.traces = replace(traces, data=resample(traces.data, forth))

    def at_targets(self, flat: Array) -> Array:
        """The corrected traces `flat`, one for each target, with their moveout; (target, time)."""
        if self._back is None:
            return flat
        return resample(flat, self._back[len(self.traces.data) :])

    def at_recorded(self, flat: Array, chosen: Array) -> Array:
        """The same for estimates of the `chosen` recorded traces (indices)."""
        if self._back is None:
            return flat
        return resample(flat, self._back[chosen])


def picked(traces: Recorded) -> Picks:
    """The velocities of all `traces` as one gather, whatever their midpoints and azimuths."""
    return pick(Gather(traces.data, traces.dt, traces.offsets, traces.t0))

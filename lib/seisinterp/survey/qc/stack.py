"""A brute stack of each gather, before and after, at one velocity for both."""

from typing import TYPE_CHECKING, Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.survey.qc.section import Section

if TYPE_CHECKING:
    from seisinterp.moveout.picks import Picks

_MOST_GATHERS = 600  # about the pixels of a panel's width; more could not be seen
_FEWEST_TRACES = 3  # to pick on; almost any two traces fit some hyperbola
# Picking is slow, so it is repeated only on a gather with this many times the traces of the last
# one picked. A line of CMPs begins with a fold too low for good picks.
_FULLER = 1.5
_MOST_STRETCH = 1.5  # of a wavelet by NMO, beyond which it is muted; the usual limit


class Stacks:
    """The stacked traces of evenly spaced gathers, of a number that does not grow with the file.

    `velocity` is as for the methods; with None it is picked on the recorded traces.
    """

    def __init__(self, velocity: Any = None) -> None:
        self.velocity = velocity
        self.names: list[str] = []
        self._pairs: list[Gather] = []  # each has two traces: before, and after
        self._picks: Picks | None = None
        self._picked_fold = 0
        self._seen = 0
        self.step = 1  # one gather in so many is stacked

    def add(self, section: Section) -> None:
        """Stack the `section`, if it has offsets and its turn has come."""
        if not section.after.x_is_offset:
            return
        self._update_picks(section.before)
        if self._picks is None:
            return
        is_due = self._seen % self.step == 0
        self._seen += 1
        if not is_due:
            return
        traces = [_stacked(gather, self._picks) for gather in (section.before, section.output)]
        self._pairs.append(Gather(traces, section.after.dt, t0=section.after.t0))
        self.names.append(section.name)
        if len(self.names) > _MOST_GATHERS:
            self._pairs = self._pairs[::2]
            self.names = self.names[::2]
            self.step *= 2

    def on_axis_of(self, like: Gather) -> tuple[Gather, Gather]:
        """Return the stacks before and after, a trace for each of `names`, timed as `like`."""
        data = np.zeros((2, len(self._pairs), len(like.times)))
        for place, pair in enumerate(self._pairs):
            for side, trace in enumerate(pair.data):
                data[side, place] = np.interp(like.times, pair.times, trace, left=0, right=0)
        before, after = (Gather(side, like.dt, t0=like.t0, x_is_offset=False) for side in data)
        return before, after

    def _update_picks(self, recorded: Gather) -> None:
        from seisinterp.moveout.picking import as_picks  # it loads numba, which is slow

        if self.velocity is not None:
            self._picks = as_picks(recorded, self.velocity)
            return
        fold = len(np.unique(recorded.x[recorded.live]))
        if fold >= max(_FEWEST_TRACES, _FULLER * self._picked_fold):
            self._picks = as_picks(recorded.without([]), None)
            self._picked_fold = fold


def _stacked(gather: Gather, picks: "Picks") -> Array:
    """The mean (time,) along the curves of `picks`, over the live samples that are not muted."""
    from seisinterp.moveout.equations import traveltime
    from seisinterp.moveout.warp import resample

    if not gather.live.any():
        return np.zeros(len(gather.times))
    data = gather.data[gather.live]
    times = np.maximum(gather.times, 0)
    arrivals = traveltime(times, gather.x[gather.live, None], *picks.at(times))
    corrected = resample(data, (arrivals - gather.t0) / gather.dt)
    is_used = (arrivals <= _MOST_STRETCH * times) & (arrivals <= times[-1]) & (corrected != 0)
    return np.sum(corrected * is_used, axis=0) / np.maximum(is_used.sum(axis=0), 1)

"""Run candidates, on the real gaps or on withheld traces."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.auto.candidates import ACROSS, BOTH, CANDIDATES, reaching_everywhere
from seisinterp.methods.wiener.patching import Patching
from seisinterp.methods.wiener.strips import Strips, TraceEstimates
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter

# The share of a patch that overlaps the next, in a trial. Less than usual saves time, and costs
# a little of the score.
_TRIAL_OVERLAP = 0.25


class Runner:
    """Runs candidates on `traces`, whose velocities it picks once, unless a `moveout` is given.

    A `trial` saves time by letting the patches of a gather overlap less.
    """

    def __init__(
        self,
        traces: Scatter,
        velocity: Velocity,
        trial: bool = False,
        moveout: LineMoveout | None = None,
    ) -> None:
        self.traces = traces
        self.velocity = velocity
        self._is_trial = trial
        self._period = traces.period
        self._picked = moveout

    def can_run(self, name: str) -> bool:
        """Whether `name` is a candidate, and one that the traces allow."""
        if name not in CANDIDATES:
            return False
        return self.traces.x_is_offset or not CANDIDATES[name].needs_offsets

    def pick_early(self) -> None:
        """Pick now, if there are offsets: a core may be idle that later would not be."""
        if self.traces.x_is_offset:
            self._moveout()

    def estimates(
        self, names: Iterable[str], wanted: Array, with_error: Collection[str] = ()
    ) -> Iterator[TraceEstimates]:
        """Each candidate's estimate of the `wanted` traces; those named `with_error` give that too.

        Where one has no live trace in its direction, the first that uses both axes steps in.
        """
        stand_in = None
        for name in names:
            needs_error = name in with_error
            estimate = self._estimate(name, wanted, needs_error)
            if stand_in is None and CANDIDATES[name].axes == BOTH:
                stand_in = estimate
            missed = ~estimate.reached
            if missed.any():
                if stand_in is None or (needs_error and not stand_in.error.any()):
                    stand_in_name = reaching_everywhere(self.traces.x_is_offset)
                    stand_in = self._estimate(stand_in_name, wanted, bool(with_error))
                estimate.data[missed] = stand_in.data[missed]
                estimate.error[missed] = stand_in.error[missed]
            yield estimate

    def _moveout(self) -> LineMoveout:
        # Not a cached_property, whose lock Python 3.11 shares among all instances.
        if self._picked is None:
            self._picked = LineMoveout(self.traces, self.velocity)
        return self._picked

    def _estimate(self, name: str, wanted: Array, with_error: bool) -> TraceEstimates:
        """The estimate of one candidate, as far as it reaches."""
        axes, method, needs_offsets = CANDIDATES[name]
        if not isinstance(method, Patching):
            if needs_offsets:
                data, reached = method(self.traces, self._moveout())
            else:
                data, reached = method(self.traces)
            return TraceEstimates(data[wanted], np.zeros(len(wanted)), reached[wanted])

        patching = method
        if self._is_trial and axes != BOTH:
            patching = replace(patching, overlap=_TRIAL_OVERLAP)
        if axes == ACROSS:
            return self._wiener_across(patching, wanted, with_error)
        moveout = self._moveout() if needs_offsets else None
        return Strips(self.traces, self._period, moveout, patching).restore(wanted, with_error)

    def _wiener_across(self, patching: Patching, wanted: Array, with_error: bool) -> TraceEstimates:
        """Method `wiener` on each channel, as if that were a gather."""
        turned, origins = self.traces.turned()
        turned_rows = np.argsort(origins)[wanted]
        ascending_rows, back = np.unique(turned_rows, return_inverse=True)
        strips = Strips(turned, self._period, None, patching)
        data, error, reached = strips.restore(ascending_rows, with_error)
        return TraceEstimates(data[back], error[back], reached[back])


def estimate_withheld(
    traces: Scatter,
    hidden: Array,
    names: Collection[str],
    velocity: Velocity,
    moveout: LineMoveout | None = None,
) -> tuple[Array, Array]:
    """Hide the live traces `hidden`, and let the candidates of these `names` restore them.

    A given `moveout` must have been picked without the hidden traces, or the score is flattered.
    Returns the estimates (candidate, trace, time), and the rms errors (candidate, trace) that the
    candidates expect, which are zero unless it is a `wiener`.
    """
    runner = Runner(traces.without(hidden), velocity, trial=True, moveout=moveout)
    estimates = list(runner.estimates(names, hidden, with_error=names))
    data = np.array([estimate.data for estimate in estimates])
    errors = np.array([estimate.error for estimate in estimates])
    return data, errors

"""What `auto` can choose from. On field data the papers' methods are slower, and behind."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisinterp.binning import gather_by_gather
from seisinterp.gather import Array
from seisinterp.methods import linear, moveout, spitz
from seisinterp.methods.wiener.patching import (
    ALONG_MOVEOUT,
    AS_RECORDED,
    GENTLE_VOLUME,
    STEEP_VOLUME,
    Patching,
)
from seisinterp.methods.wiener.strips import Restored, Strips
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter

ALONG, ACROSS, BOTH = "along", "across", "both"


class Candidate(NamedTuple):
    """One way to fill: `wiener` with a `patching`, or else the method that its name begins with."""

    axes: str
    patching: Patching | None = None
    needs_offsets: bool = False


_SMALL = replace(ALONG_MOVEOUT, traces=9, window=3.5, steepest=0.9, likely=0.05, balance=True)
_GENTLE = replace(ALONG_MOVEOUT, traces=14, window=7, steepest=0.5, likely=0.03, iterations=4)
_FEW_GATHERS = replace(
    GENTLE_VOLUME, traces=20, gathers=3, window=4, iterations=3, blur=1.0, growth=0.3
)
CANDIDATES = {
    "wiener along moveout": Candidate(ALONG, ALONG_MOVEOUT, True),
    "wiener along moveout, small patches": Candidate(ALONG, _SMALL, True),
    "wiener": Candidate(ALONG, AS_RECORDED),
    "wiener, gentle dips": Candidate(ALONG, _GENTLE),
    "moveout": Candidate(ALONG, None, True),
    "linear": Candidate(ALONG),
    "spitz": Candidate(ALONG),
    "wiener over both axes": Candidate(BOTH, GENTLE_VOLUME),
    "wiener over both axes, few gathers": Candidate(BOTH, _FEW_GATHERS),
    "wiener over both axes, steep dips": Candidate(BOTH, STEEP_VOLUME),
    "wiener over both axes along moveout": Candidate(BOTH, GENTLE_VOLUME, True),
    "wiener over both axes along moveout, few gathers": Candidate(BOTH, _FEW_GATHERS, True),
    "wiener across": Candidate(ACROSS, _GENTLE),
    "linear across": Candidate(ACROSS),
}
_FLAT = ["wiener, gentle dips", "linear"]
_CURVED = ["wiener along moveout", "wiener along moveout, small patches", "moveout"]
_FLAT_VOLUME = ["wiener over both axes", "wiener over both axes, few gathers", _FLAT[0]]
_CURVED_VOLUME = [
    "wiener over both axes along moveout",
    "wiener over both axes along moveout, few gathers",
    "wiener over both axes, steep dips",
    _CURVED[0],
]
_FEWEST_ACROSS = 12  # gathers: a whole slab; fewer leave `wiener across` little to learn from


def worth_trying(traces: Scatter, may_be_flat: bool) -> list[str]:
    """The names of the candidates for `traces`; the first is always a `wiener`."""
    if len(traces.gathers) == 1:
        names = [*_CURVED, "wiener"] if traces.x_is_offset else ["wiener"]
        return names + _FLAT if may_be_flat else names
    names = _FLAT_VOLUME
    if traces.x_is_offset:
        names = _CURVED_VOLUME + _FLAT_VOLUME[:1] if may_be_flat else _CURVED_VOLUME
    if len(traces.gathers) >= _FEWEST_ACROSS:
        return [*names, "linear across", "wiener across"]
    return [*names, "linear across"]


class Runner:
    """Runs candidates on `traces`, whose velocities it picks at most once.

    A `trial` saves time by letting the patches of a gather overlap less.
    """

    def __init__(self, traces: Scatter, velocity: Velocity, trial: bool = False) -> None:
        self._traces, self._velocity, self._trial = traces, velocity, trial
        self._period = traces.period
        self._picked: LineMoveout | None = None

    def can_run(self, name: str) -> bool:
        """Whether `name` is a candidate, and one that the traces allow."""
        is_allowed = self._traces.x_is_offset
        return name in CANDIDATES and (is_allowed or not CANDIDATES[name].needs_offsets)

    def pick_early(self) -> None:
        """Pick now, if there are offsets: a core may be idle that later would not be."""
        if self._traces.x_is_offset:
            self._moveout()

    def _moveout(self) -> LineMoveout:
        # Not a cached_property, whose lock Python 3.11 shares among all instances.
        self._picked = self._picked or LineMoveout(self._traces, self._velocity)
        return self._picked

    def estimates(
        self, names: Iterable[str], wanted: Array, with_error: Collection[str] = ()
    ) -> Iterator[Restored]:
        """Each candidate's estimate of the `wanted` traces; those named `with_error` give that too.

        Where one has no live trace in its direction, the first that uses both axes steps in.
        """
        stand_in = None
        for name in names:
            own = self._estimate(name, wanted, name in with_error)
            if stand_in is None and CANDIDATES[name].axes == BOTH:
                stand_in = own
            if (missed := ~own.reached).any():
                if stand_in is None or (name in with_error and not stand_in.error.any()):
                    first = (_CURVED_VOLUME if self._traces.x_is_offset else _FLAT_VOLUME)[0]
                    stand_in = self._estimate(first, wanted, bool(with_error))
                own.data[missed], own.error[missed] = stand_in.data[missed], stand_in.error[missed]
            yield own

    def _estimate(self, name: str, wanted: Array, with_error: bool) -> Restored:
        traces, (axes, patching, needs_offsets) = self._traces, CANDIDATES[name]
        if patching is None:
            data, reached = self._without_patches(name)
            return Restored(data[wanted], np.zeros(len(wanted)), reached[wanted])
        if self._trial and axes != BOTH:
            patching = replace(patching, overlap=0.25)
        if axes != ACROSS:
            curves = self._moveout() if needs_offsets else None
            return Strips(traces, self._period, curves, patching).restore(wanted, with_error)
        turned, order = traces.turned()
        rows, back = np.unique(np.argsort(order)[wanted], return_inverse=True)
        restored = Strips(turned, self._period, None, patching).restore(rows, with_error)
        return Restored(*(part[back] for part in restored))

    def _without_patches(self, name: str) -> tuple[Array, Array]:
        traces = self._traces
        if name == "linear across":
            return linear.between_gathers(traces)
        if name == "spitz":
            return gather_by_gather(spitz.fill, traces, needs_grid=True)
        if name == "linear":
            return gather_by_gather(linear.fill, traces)
        data, reached = traces.data.copy(), np.zeros_like(traces.live)
        for own in traces.gathers:
            if traces.live[own].any():
                data[own] = moveout.along_curves(traces.gather(own), self._moveout().curves(own))
                reached[own] = True
        return data, reached


def withheld(
    traces: Scatter, hidden: Array, names: Collection[str], velocity: Velocity
) -> tuple[Array, Array]:
    """Each candidate's estimate (candidate, trace, time) of the live traces `hidden` from it.

    Also the rms error (candidate, trace) that it expects; zero unless it is a `wiener`.
    """
    # Velocities are picked anew: picks that had seen the hidden traces would flatter the score.
    runner = Runner(traces.without(hidden), velocity, trial=True)
    data, errors, _ = zip(*runner.estimates(names, hidden, names), strict=True)
    return np.array(data), np.array(errors)

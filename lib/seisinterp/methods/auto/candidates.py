"""What `auto` can choose from. On field data the papers' methods are slower, and behind.

To add a candidate, give it a line in `CANDIDATES`, and name it in the lists of those to try.
Users see the names in the notes, and a stored `choice` refers to them. That is why the table keeps
some that are not tried, since they added less than 0.1 dB on every field case.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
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
from seisinterp.moveout.line import LineMoveout
from seisinterp.scatter import Scatter

# Where a candidate takes its live traces from.
ALONG = "along"  # the same gather
ACROSS = "across"  # the same channel of other gathers
BOTH = "both"


class Candidate(NamedTuple):
    """One way to fill.

    `method` is either a setting of `wiener`, or a function. That gets the traces, and their
    `LineMoveout` too if it `needs_offsets`. It returns the estimate (trace, time) of all traces,
    and a mask of those that it reached.
    """

    axes: str
    method: Patching | Callable[..., tuple[Array, Array]]
    needs_offsets: bool = False

    @property
    def is_wiener(self) -> bool:
        """Only `wiener` estimates its error."""
        return isinstance(self.method, Patching)


def _along_curves(traces: Scatter, line_moveout: LineMoveout) -> tuple[Array, Array]:
    """Method `moveout` on each gather that has a live trace."""
    data = traces.data.copy()
    reached = np.zeros_like(traces.live)
    for rows in traces.gathers:
        if traces.live[rows].any():
            data[rows] = moveout.along_curves(traces.gather(rows), line_moveout.curves(rows))
            reached[rows] = True
    return data, reached


# Further settings of `wiener`, tuned on the field cases. Small patches follow quick changes, and
# large ones average more noise away.
_SMALL_PATCHES = replace(
    ALONG_MOVEOUT, traces=9, window=3.5, steepest=0.9, likely=0.05, balance=True
)
_GENTLE_DIPS = replace(ALONG_MOVEOUT, traces=14, window=7, steepest=0.5, likely=0.03, iterations=4)
_FEW_GATHERS = replace(
    GENTLE_VOLUME, traces=20, gathers=3, window=4, iterations=3, blur=1.0, growth=0.3
)

CANDIDATES = {
    "wiener along moveout": Candidate(ALONG, ALONG_MOVEOUT, needs_offsets=True),
    "wiener along moveout, small patches": Candidate(ALONG, _SMALL_PATCHES, needs_offsets=True),
    "wiener": Candidate(ALONG, AS_RECORDED),
    "wiener, gentle dips": Candidate(ALONG, _GENTLE_DIPS),
    "moveout": Candidate(ALONG, _along_curves, needs_offsets=True),
    "linear": Candidate(ALONG, partial(gather_by_gather, linear.fill)),
    "spitz": Candidate(ALONG, partial(gather_by_gather, spitz.fill, needs_grid=True)),
    "wiener over both axes": Candidate(BOTH, GENTLE_VOLUME),
    "wiener over both axes, few gathers": Candidate(BOTH, _FEW_GATHERS),
    "wiener over both axes, steep dips": Candidate(BOTH, STEEP_VOLUME),
    "wiener over both axes along moveout": Candidate(BOTH, GENTLE_VOLUME, needs_offsets=True),
    "wiener over both axes along moveout, few gathers": Candidate(
        BOTH, _FEW_GATHERS, needs_offsets=True
    ),
    "wiener across": Candidate(ACROSS, _GENTLE_DIPS),
    "linear across": Candidate(ACROSS, linear.between_gathers),
}


def worth_trying(traces: Scatter, may_be_flat: bool) -> list[str]:
    """The names of the candidates for `traces`; the first is always a `wiener`.

    Traces `may_be_flat` if they came without offsets, even where an apex has since been found.
    """
    if len(traces.gathers) == 1:
        return _for_a_gather(traces.x_is_offset, may_be_flat)
    return _for_a_volume(traces.x_is_offset, may_be_flat)


def _for_a_gather(has_offsets: bool, may_be_flat: bool) -> list[str]:
    names = []
    if has_offsets:
        names += ["wiener along moveout", "wiener along moveout, small patches"]
    names.append("wiener")
    if may_be_flat:
        names += ["wiener, gentle dips", "linear"]
    return names


def _for_a_volume(has_offsets: bool, may_be_flat: bool) -> list[str]:
    if has_offsets:
        names = [
            "wiener over both axes along moveout",
            "wiener over both axes, steep dips",
            "wiener along moveout",
        ]
        if may_be_flat:
            names.append("wiener over both axes")
    else:
        names = [
            "wiener over both axes",
            "wiener over both axes, few gathers",
            "wiener, gentle dips",
        ]
    names.append("linear across")
    return names


def reaching_everywhere(has_offsets: bool) -> str:
    """The name of the candidate that fills the traces of a volume which another cannot reach."""
    return "wiener over both axes along moveout" if has_offsets else "wiener over both axes"

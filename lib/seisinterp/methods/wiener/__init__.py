"""Method `wiener`: the best linear estimate, given each patch's own slowness spectrum."""

from dataclasses import replace
from typing import Any

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Gather, Result
from seisinterp.methods.wiener.strips import Patching, Strips
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks

_ALONG_MOVEOUT = Patching(traces=12, window=5, steepest=0.75, likely=0.08, iterations=6)
_AS_RECORDED = Patching(traces=10, window=10, steepest=1.5, likely=0.5, iterations=8)


def fill(
    gather: Gather,
    *,
    moveout: bool | None = None,
    velocity: Velocity = None,
    traces: int | None = None,
    window: float | None = None,
    steepest: float | None = None,
    likely: float | None = None,
    iterations: int | None = None,
    balance: bool = False,
    denoise: bool = False,
) -> Result:
    """Predict each missing trace from the live ones nearby, at whatever positions they lie.

    Where traces have nothing in common it fills in little, and reports a large `error`. That
    estimate takes the fitted spectrum for the true one, so it tends to be low.

    Parameters
    ----------
    moveout
        Whether to align each patch along the curves of `velocity` first. By default it does if a
        velocity is given, or if sample patches predict their own live traces better that way.
    traces, window
        A patch's size: its live traces, and its length in dominant periods.
    steepest, likely
        The largest dip considered, and the range that is favoured among aliases, in dominant
        periods from one live trace to the next. With `moveout` they are residual dips.
    iterations
        Updates of the slowness spectrum. More suit clean data, and fit the noise of others.
    balance
        Even out amplitudes within each patch first. It helps where they change quickly.
    """
    changes: dict[str, Any] = {"balance": balance}
    for name, value, check in (
        ("traces", traces, check_count),
        ("window", window, check_positive),
        ("steepest", steepest, check_positive),
        ("likely", likely, check_positive),
        ("iterations", iterations, check_count),
    ):
        if value is not None:
            check(name, value)
            changes[name] = value
    if moveout not in (None, True, False):
        raise ValueError(f"moveout must be True, False or None, not {moveout!r}")
    if moveout is None and velocity is not None:
        moveout = True
    if moveout and not gather.x_is_offset:
        raise ValueError("aligning along moveout needs offsets, and this gather has only positions")

    ways = []
    if not moveout:
        ways.append(Strips(gather, None, replace(_AS_RECORDED, **changes)))
    if gather.x_is_offset and moveout is not False:
        curves = Curves.from_picks(gather, as_picks(gather, velocity))
        ways.append(Strips(gather, curves, replace(_ALONG_MOVEOUT, **changes)))
    strips = min(ways, key=Strips.sample_misfit) if len(ways) > 1 else ways[0]
    data, error = strips.restore(np.flatnonzero(~gather.live | denoise))
    note = "Patches were aligned along moveout." if strips.curves else "No moveout was applied."
    return Result(gather.with_data(data), "wiener", error=error, notes=(note,))

"""Method `wiener`: the best linear estimate, given the slowness spectrum of each patch.

`patching.py` has the settings, `strips.py` cuts the patches, and `slowness.py` is the model of one.
`likelihood.py` states its equations in NumPy, and is the file to read first. `vectorised.py` has
the same equations as fast kernels, and `fallback.py` chooses between the two. The other files
serve those.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Result
from seisinterp.methods.wiener import patching
from seisinterp.methods.wiener.strips import Strips
from seisinterp.moveout.apex import find_apex
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter

# How many patches to sample, and the lead in dB that steep dips must have in them. The few settle
# most cases, but can show a lead by chance. Some lead is asked for, since steep dips as recorded
# are the rarer need.
_LEAD_BY_PATCH_COUNT = {3: 0.3, 12: 1.0}


def fill(
    gather: Scatter,
    *,
    moveout: bool | None = None,
    velocity: Velocity = None,
    traces: int | None = None,
    window: float | None = None,
    steepest: float | None = None,
    likely: float | None = None,
    iterations: int | None = None,
    balance: bool = False,
    gathers: int | None = None,
    steepest_across: float | None = None,
) -> Result[Scatter]:
    """Predict each missing trace from the live ones nearby, at whatever positions they lie.

    Returns the filled traces, and the rms `error` that it expects of each. Where traces have
    nothing in common it fills in little, and reports a large error. That estimate takes the fitted
    spectrum for the true one, so it tends to be low.

    The estimate is that of Gaussian process regression (Rasmussen and Williams, 2006).

    Parameters
    ----------
    moveout
        Whether to align each patch along the curves of `velocity` first. By default it does if a
        velocity is given, or if sample patches predict their own live traces better that way.
        If the traces have no offsets, it first looks for the apex of their hyperbolas.
    traces, window
        A patch's size: its live traces, and its length in dominant periods.
    steepest, likely
        The largest dip considered, and the range that is favoured among aliases, in dominant
        periods from one live trace to the next. With `moveout` they are residual dips.
    iterations
        Updates of the slowness spectrum. More suit clean data, and fit the noise of others.
    balance
        Even out amplitudes within each patch first. It helps where they change quickly.
    gathers, steepest_across
        For a volume: the live gathers in a patch, and the largest dip from one to the next, in
        dominant periods. With 1, each gather is filled alone.
    """
    changes: dict[str, Any] = {"balance": balance}
    for name, value, check in (
        ("traces", traces, check_count),
        ("window", window, check_positive),
        ("steepest", steepest, check_positive),
        ("likely", likely, check_positive),
        ("iterations", iterations, check_count),
        ("gathers", gathers, check_count),
        ("steepest_across", steepest_across, check_positive),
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

    line_moveout = None
    if gather.x_is_offset and moveout is not False:
        line_moveout = LineMoveout(gather, velocity)
    strips = _best_strips(gather, line_moveout, changes, must_align=bool(moveout))

    apex = None
    if moveout is None and not gather.x_is_offset:
        apex = find_apex(gather, gather.period)
    if apex:
        placed = apex.with_offsets(gather)
        aligned = _best_strips(placed, LineMoveout(placed, None), changes, must_align=True)
        if not _clearly_leads(strips, aligned):
            return _restore(gather, aligned, apex.note)
    return _restore(gather, strips)


def _best_strips(
    gather: Scatter, line_moveout: LineMoveout | None, changes: dict[str, Any], must_align: bool
) -> Strips:
    """Choose between steep dips as recorded, and gentle ones along the moveout if there is one.

    `changes` are the user's options, which replace those of either setting.
    """
    is_volume = len(gather.gathers) > 1 and changes.get("gathers") != 1
    steep_setting = patching.STEEP_VOLUME if is_volume else patching.AS_RECORDED
    gentle_setting = patching.GENTLE_VOLUME if is_volume else patching.ALONG_MOVEOUT
    period = gather.period
    steep = Strips(gather, period, None, replace(steep_setting, **changes))
    if line_moveout is None and not is_volume:
        return steep
    gentle = Strips(gather, period, line_moveout, replace(gentle_setting, **changes))
    if must_align or not _clearly_leads(steep, gentle):
        return gentle
    return steep


def _clearly_leads(rival: Strips, usual: Strips) -> bool:
    """Whether the `rival` predicts withheld traces clearly better than the `usual` way."""
    return all(
        rival.sample_misfit(patch_count) < usual.sample_misfit(patch_count) - lead
        for patch_count, lead in _LEAD_BY_PATCH_COUNT.items()
    )


def _restore(gather: Scatter, strips: Strips, *more_notes: str) -> Result[Scatter]:
    """Fill the dead traces of `gather` from its `strips`."""
    wanted = np.flatnonzero(~gather.live)
    estimates = strips.restore(wanted, with_error=True)
    if not estimates.reached.all():
        raise ValueError("some gathers have no live trace, so gathers must be at least 2")
    data = gather.data.copy()
    data[wanted] = estimates.data
    error = np.zeros(len(gather.x), dtype=np.float32)
    error[wanted] = estimates.error
    note = "Patches were aligned along moveout." if strips.moveout else "No moveout was applied."
    return Result(replace(gather, data=data), "wiener", error=error, notes=(note, *more_notes))

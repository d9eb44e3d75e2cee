"""Method `wiener`: the best linear estimate, given each patch's own slowness spectrum.

`strips.py` cuts the patches, `slowness.py` is the model of one, and `likelihood.py` has its
equations. The other files serve those.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Result
from seisinterp.methods.wiener import patching
from seisinterp.methods.wiener.strips import Strips
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter

# Patches to sample, and the lead in dB that counts in them. The few settle most cases, but can show
# a lead by chance. Some lead is asked for, since steep dips as recorded are the rarer need.
_SAMPLES = (3, 0.3), (12, 1.0)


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

    return _restore(gather, moveout, velocity, changes)


def _restore(
    gather: Scatter, moveout: bool | None, velocity: Velocity, changes: dict[str, Any]
) -> Result[Scatter]:
    is_volume = len(gather.gathers) > 1 and changes.get("gathers") != 1
    gentle, steep = patching.ALONG_MOVEOUT, patching.AS_RECORDED
    if is_volume:
        gentle, steep = patching.GENTLE_VOLUME, patching.STEEP_VOLUME
    ways: list[tuple[LineMoveout | None, patching.Patching]] = [] if moveout else [(None, steep)]
    if gather.x_is_offset and moveout is not False:
        ways.append((LineMoveout(gather, velocity), gentle))
    elif is_volume:
        ways.append((None, gentle))
    period = gather.period
    choices = [Strips(gather, period, curves, replace(own, **changes)) for curves, own in ways]
    strips = choices[-1]
    if len(choices) > 1 and _leads(choices[0], strips):
        strips = choices[0]

    wanted = np.flatnonzero(~gather.live)
    restored = strips.restore(wanted, with_error=True)
    if not restored.reached.all():
        raise ValueError("some gathers have no live trace, so gathers must be at least 2")
    data, error = gather.data.copy(), np.zeros(len(gather.x), dtype=np.float32)
    data[wanted], error[wanted] = restored.data, restored.error
    note = "Patches were aligned along moveout." if strips.moveout else "No moveout was applied."
    return Result(replace(gather, data=data), "wiener", error=error, notes=(note,))


def _leads(rival: Strips, usual: Strips) -> bool:
    """Whether the `rival` predicts withheld traces clearly better than the `usual` way."""
    return all(
        rival.sample_misfit(patches) < usual.sample_misfit(patches) - lead
        for patches, lead in _SAMPLES
    )

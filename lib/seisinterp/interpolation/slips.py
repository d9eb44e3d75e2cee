"""Warnings for input that is valid, but hardly what the caller meant."""

from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.notices import notify
from seisinterp.scatter import Scatter
from seisinterp.screening import CERTAIN, reasons, tally
from seisinterp.volume import Volume

_FAR_BEYOND = 20  # times the record's end: a table for longer records does not reach so far
_FEET = 4700.0, 30000.0  # water in ft/s, and more than any rock; radar in m/s lies above
_ABRUPT = 0.01  # of the peak
_MOST_NAMED = 40  # traces; the result's `faults` has them all


def warn_of_slips(gather: Gather | Volume | Scatter) -> None:
    """Name the likely cause of a result that would be useless."""
    if isinstance(gather, Scatter):  # a file's layout is not the caller's doing
        return
    if gather.data.shape[-1] == 1:
        notify(
            f"the traces have one sample each, since the shape is {gather.data.shape}; "
            "if the last axis is not time, pass data[..., 0]"
        )
    has_samples = np.any(np.abs(gather.data) > 0, axis=-1)
    if (
        not gather.live.all()
        and has_samples[gather.live].mean() < 0.5 < has_samples[~gather.live].mean()
    ):
        notify(
            "the live traces are zero, and the dead ones hold the data; "
            "`live` is True on the recorded traces, so you may want ~live"
        )
    elif _has_gaps_in_time(gather):
        notify(
            "no inner trace is dead, but some times are zero on all traces; the data may be "
            "transposed, and time must be the last axis"
        )


def warn_of_faults(faults: Array, were_replaced: bool) -> None:
    """Name the traces that were kept from the method. Damaged samples perhaps `were_replaced`."""
    is_certain = np.isin(faults, CERTAIN)
    is_doubt = (faults != "") & ~is_certain
    stay = 'They stay as recorded; gather.without(result.faults != "") has them filled too'
    if is_certain.any():
        fate = "They were replaced where they hold no signal" if were_replaced else stay
        notify(
            f"recorded traces look bad ({tally(faults[is_certain])}), and no estimate used them: "
            f"{_places(is_certain)}. {fate}. To trust them, pass screen=False"
        )
    if is_doubt.any():
        notify(
            f"recorded traces are in doubt ({tally(faults[is_doubt])}), and no estimate used them: "
            f"{_places(is_doubt)}. {reasons(faults)} They stay as recorded. If they are bad, "
            "gather.without() has them filled; if they are sound, pass screen=False"
        )


def _places(mask: Array) -> str:
    indices = np.argwhere(mask).tolist()
    places = [str(row[0]) if len(row) == 1 else str(tuple(row)) for row in indices[:_MOST_NAMED]]
    return ", ".join(places) + (", …" if len(indices) > _MOST_NAMED else "")


def _has_gaps_in_time(gather: Gather | Volume) -> bool:
    """Whether the gaps run along the first axis. Given positions vouch for the layout."""
    if not np.array_equal(gather.x, np.arange(len(gather.x))) or _is_inner(~gather.live.ravel()):
        return False
    # Between a model's events the samples die away to zero; a missing trace ends abruptly.
    sizes = np.abs(gather.data).max(axis=0)
    is_abrupt = (sizes[..., 1:] == 0) & (sizes[..., :-1] > _ABRUPT * sizes.max())
    return _is_inner(sizes == 0) and bool(is_abrupt.any())


def _is_inner(is_empty: Array) -> bool:
    """Whether something is empty between two things that are not, along the last axis."""
    before = np.logical_or.accumulate(~is_empty, axis=-1)
    after = np.logical_or.accumulate(~is_empty[..., ::-1], axis=-1)[..., ::-1]
    return bool(np.any(is_empty & before & after))


def warn_of_units(gather: Gather | Volume | Scatter, velocity: Any) -> None:
    """Name the likely wrong unit of a method's `velocity`; a wrong layout raises ValueError."""
    from seisinterp.moveout.picking import as_picks  # it loads numba

    picks = as_picks(Scatter.of(gather).gather(slice(1)), velocity)
    end = gather.t0 + gather.dt * gather.data.shape[-1]
    if picks.times[-1] > _FAR_BEYOND * max(end, 1):
        notify(
            f"the velocity's times run to {picks.times[-1]:g} s, and the record to {end:g} s; "
            "they must be in seconds, not milliseconds"
        )
    middle = np.median(np.abs(gather.x))
    if gather.x_is_offset and middle / picks.velocity.max() > _FAR_BEYOND * abs(end):
        notify(
            f"at {picks.velocity.max():g} m/s no wave reaches the offset {middle:g} m within the "
            f"record's {end:g} s; look at the units of the velocity, of x and of dt"
        )
    if picks is not velocity and _FEET[0] <= picks.velocity.min() <= _FEET[1]:
        notify(
            f"no velocity is below {picks.velocity.min():g} m/s; if they are in ft/s, multiply "
            "them by 0.3048"
        )

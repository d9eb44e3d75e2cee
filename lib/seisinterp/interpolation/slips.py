"""Warnings for input that is valid, but hardly what the caller meant."""

from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.notices import notify
from seisinterp.scatter import Scatter
from seisinterp.screening import CERTAIN, reasons, tally
from seisinterp.volume import Volume

_FAR_BEYOND = 20  # times the record's end: a table for longer records does not reach so far
_SHORTEST_RECORD = 1  # s; a shorter record counts as this long, so a table may always run to 20 s
_WATER_IN_FEET = 4700.0  # ft/s; in m/s, hardly any table would begin so fast
_FASTEST_IN_FEET = 30000.0  # ft/s, more than any rock has; radar in m/s lies above
_ABRUPT = 0.01  # of the peak; a model's events die away below it before they reach zero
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
    if _has_inverted_mask(gather):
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
    """Name the traces that were kept from the method.

    `were_replaced` says whether their damaged samples gave way to estimates.
    """
    is_certain = np.isin(faults, CERTAIN)
    is_doubt = (faults != "") & ~is_certain
    if is_certain.any():
        if were_replaced:
            fate = "They were replaced where they hold no signal"
        else:
            fate = 'They stay as recorded; gather.without(result.faults != "") has them filled too'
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


def warn_of_units(gather: Gather | Volume | Scatter, velocity: Any) -> None:
    """Name the likely wrong unit of a method's `velocity`; a wrong layout raises ValueError."""
    from seisinterp.moveout.picking import as_picks  # here, because it loads numba

    picks = as_picks(Scatter.of(gather).gather(slice(1)), velocity)
    end = gather.t0 + gather.dt * gather.data.shape[-1]
    if picks.times[-1] > _FAR_BEYOND * max(end, _SHORTEST_RECORD):
        notify(
            f"the velocity's times run to {picks.times[-1]:g} s, and the record to {end:g} s; "
            "they must be in seconds, not milliseconds"
        )

    fastest = picks.velocity.max()
    usual_offset = np.median(np.abs(gather.x))
    if gather.x_is_offset and usual_offset / fastest > _FAR_BEYOND * abs(end):
        notify(
            f"at {fastest:g} m/s no wave reaches the offset {usual_offset:g} m within the "
            f"record's {end:g} s; look at the units of the velocity, of x and of dt"
        )

    slowest = picks.velocity.min()
    was_given_as_picks = picks is velocity  # whoever builds `Picks` is trusted to mean them
    if not was_given_as_picks and _WATER_IN_FEET <= slowest <= _FASTEST_IN_FEET:
        notify(
            f"no velocity is below {slowest:g} m/s; if they are in ft/s, multiply them by 0.3048"
        )


def _places(mask: Array) -> str:
    """The first few indices at which `mask` is set, such as "3, 7" or "(0, 3), (2, 7)"."""
    indices = np.argwhere(mask).tolist()
    if mask.ndim == 1:
        places = [str(trace) for (trace,) in indices[:_MOST_NAMED]]
    else:
        places = [str(tuple(index)) for index in indices[:_MOST_NAMED]]
    if len(indices) > _MOST_NAMED:
        places.append("…")
    return ", ".join(places)


def _has_inverted_mask(gather: Gather | Volume) -> bool:
    """Whether most live traces are zero, and most dead ones are not."""
    if gather.live.all():
        return False
    has_samples = np.any(np.abs(gather.data) > 0, axis=-1)
    return bool(has_samples[gather.live].mean() < 1 / 2 < has_samples[~gather.live].mean())


def _has_gaps_in_time(gather: Gather | Volume) -> bool:
    """Whether the gaps run along the last axis, as they do in transposed data."""
    has_positions = not np.array_equal(gather.x, np.arange(len(gather.x)))
    if has_positions or _has_inner_gap(~gather.live.ravel()):  # either vouches for the layout
        return False
    # Between a model's events the samples die away to zero; a missing trace ends abruptly.
    sizes = np.abs(gather.data).max(axis=0)
    is_abrupt = (sizes[..., 1:] == 0) & (sizes[..., :-1] > _ABRUPT * sizes.max())
    return _has_inner_gap(sizes == 0) and bool(is_abrupt.any())


def _has_inner_gap(is_empty: Array) -> bool:
    """Whether something is empty between two things that are not, along the last axis."""
    filled_before = np.logical_or.accumulate(~is_empty, axis=-1)
    filled_after = np.logical_or.accumulate(~is_empty[..., ::-1], axis=-1)[..., ::-1]
    return bool(np.any(is_empty & filled_before & filled_after))

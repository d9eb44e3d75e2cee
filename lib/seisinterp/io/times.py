"""The times in a trace header: the recording delay, statics and mutes, and their scalar."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import LARGEST_SIGNED_SHORT, field, put, scaled

# The fields, beside the delay, to which the scalar applies.
OTHER_TIMES = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "muts", "mute")
# The standard allows only these. Anything else in the field is left over from another use.
_VALID_SCALARS = (1, 10, 100, 1000, 10_000, -1, -10, -100, -1000, -10_000)
_UNITS = (0.001, 0.01, 0.1, 1)  # ms; those in which a new delay can be stated, finest first
_DELAY_ROUNDING = 0.005  # ms by which a delay may change; it is far less than a sample


def milliseconds(scalars: Array, has_scalar: bool) -> Array:
    """Return what a unit of each trace's times is worth, ms, by its scalar; shape (trace,).

    Before revision 1, and in SU, there is no scalar, and the unit is 1 ms.
    """
    ones = np.ones(len(scalars))
    if not has_scalar:
        return ones
    return scaled(ones, np.where(np.isin(scalars, _VALID_SCALARS), scalars, 1))


def restate_times(
    headers: Array, order: str, had_scalar: bool, has_scalar: bool, t0: float | None = None
) -> None:
    """Keep the meaning of the times in `headers` (trace, 240 or more) in another kind of file.

    Bytes 215-216 were a scalar in the old file if `had_scalar`, and are one in the new file if
    `has_scalar`. `t0`, s, replaces the delay. The headers are changed in place.
    """
    scalars = field(headers, "time_scalar", order)
    old_units = milliseconds(scalars, had_scalar)
    if t0 is None:
        delays = field(headers, "delrt", order) * old_units
    else:
        delays = np.full(len(headers), 1000 * t0)
    new_units = _units_that_hold(delays, old_units, has_scalar)

    put(headers, "delrt", order, delays / new_units)
    for name in OTHER_TIMES:
        times = field(headers, name, order) * old_units / new_units
        put(headers, name, order, np.clip(times, -LARGEST_SIGNED_SHORT, LARGEST_SIGNED_SHORT))

    # A scalar is touched only where it would now be misread, so that other bytes stay as they are.
    is_misread = milliseconds(scalars, has_scalar or had_scalar) != new_units
    new_scalars = np.where(new_units < 1, -np.rint(1 / new_units), 0)
    scalars[is_misread] = new_scalars[is_misread]


def _units_that_hold(delays: Array, old_units: Array, has_scalar: bool) -> Array:
    """Return a unit for each of `delays`, both in ms: the old one, or the coarsest that fits."""
    candidates: list[float | Array] = [*_UNITS, old_units] if has_scalar else [1]
    units = np.full(len(delays), np.nan)
    for unit in candidates:  # the last that fits is taken
        whole = np.rint(delays / unit)
        is_exact = np.abs(delays - whole * unit) < _DELAY_ROUNDING
        units = np.where(is_exact & (np.abs(whole) <= LARGEST_SIGNED_SHORT), unit, units)

    misfits = delays[np.isnan(units)]
    if misfits.size:
        if has_scalar:
            limit = "SEG-Y holds only five digits"
        else:
            limit = "SU and SEG-Y revision 0 hold only whole milliseconds up to 32767"
        raise ValueError(f"{limit} as a start time, not {misfits[0]:g} ms")
    return units

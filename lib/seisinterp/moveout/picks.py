"""Moveout parameters against zero-offset time."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.checks import check_positive
from seisinterp.gather import Array, Gather

_SLOWEST = 20.0  # m/s; shear waves in mud are faster, and no rock has as many km/s
_ROUNDING = 1e-6  # samples; a delay of whole samples must not lose one to rounding
_FEWEST_CURVES = 2  # a record that ends before time zero still needs some to interpolate between


@dataclass(frozen=True, init=False, eq=False)
class Picks:
    """Velocity (m/s) and heterogeneity S at ascending zero-offset `times` (s).

    Values are linear between the times and constant beyond them. A number stands for all times.
    Where curves cross at far offsets, those of greater `strength` prevail.

    S is that of the shifted hyperbola, as in `traveltime`; 1 gives the plain hyperbola.
    """

    times: Array
    velocity: Array
    heterogeneity: Array
    strength: Array

    def __init__(
        self,
        times: ArrayLike,
        velocity: ArrayLike,
        heterogeneity: ArrayLike = 1.0,
        strength: ArrayLike = 1.0,
    ) -> None:
        axis = np.array(times, dtype=float, ndmin=1)
        is_a_list = axis.ndim == 1 and axis.size > 0
        if not (is_a_list and np.isfinite(axis).all() and np.all(np.diff(axis) > 0)):
            raise ValueError("the times of velocity picks must be finite and ascending, in s")
        object.__setattr__(self, "times", axis)  # the class is frozen
        columns = {"velocity": velocity, "heterogeneity": heterogeneity, "strength": strength}
        for name, given in columns.items():
            object.__setattr__(self, name, _checked_column(name, given, len(axis)))
        if self.velocity.min() < _SLOWEST:
            raise ValueError(
                f"velocity must be in m/s; {self.velocity.min():g} looks like km/s, or like a "
                "time: a table has one row of (time, velocity) for each pick"
            )

    def at(self, times: Array) -> tuple[Array, Array]:
        """Return the velocity, m/s, and the heterogeneity at the zero-offset `times`, s."""
        return (
            np.interp(times, self.times, self.velocity),
            np.interp(times, self.times, self.heterogeneity),
        )

    def faster(self, factor: float) -> "Picks":
        """Return the same picks with all velocities multiplied by `factor`."""
        check_positive("the factor on the velocities", factor)
        picks = copy(self)  # the constructor would take slow ones for a slip of units
        object.__setattr__(picks, "velocity", factor * self.velocity)
        return picks


def zero_offset_times(gather: Gather) -> Array:
    """Return the zero-offset times, s, of the curves that can cross `gather`, a sample apart.

    After a recording delay they start before the first sample, though never before time zero.
    """
    samples = gather.data.shape[1]
    earlier = min(np.floor(gather.t0 / gather.dt + _ROUNDING), samples)
    stop = max(samples, _FEWEST_CURVES - earlier)
    return gather.t0 + gather.dt * np.arange(-earlier, stop)


def _checked_column(name: str, given: ArrayLike, count: int) -> Array:
    """The positive values of the parameter `name`, one for each of `count` times."""
    values = np.array(given, dtype=float)
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"{name} needs one number, or one for each of {count} times, "
            f"but has shape {values.shape}"
        )
    if not np.all(np.isfinite(values) & (values > 0)):
        raise ValueError(f"{name} must be finite and above zero, not {values.min()}")
    return np.broadcast_to(values, (count,))

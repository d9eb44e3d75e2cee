"""Moveout parameters against zero-offset time."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.checks import check_positive
from seisinterp.gather import Array, Gather

_SLOWEST = 20.0  # m/s; shear waves in mud are faster, and no rock has as many km/s


@dataclass(frozen=True, init=False, eq=False)
class Picks:
    """Velocity (m/s) and heterogeneity S at ascending zero-offset `times` (s).

    Values are linear between the times and constant beyond them. A number stands for all times.
    Where curves cross at far offsets, those of greater `strength` prevail.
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
        if axis.ndim != 1 or not (axis.size and np.isfinite(axis).all() and all(np.diff(axis) > 0)):
            raise ValueError("the times of velocity picks must be finite and ascending, in s")
        object.__setattr__(self, "times", axis)
        columns = {"velocity": velocity, "heterogeneity": heterogeneity, "strength": strength}
        for name, given in columns.items():
            values = np.array(given, dtype=float)
            if values.shape not in ((), axis.shape):
                raise ValueError(
                    f"{name} needs one number, or one for each of {len(axis)} times, "
                    f"but has shape {values.shape}"
                )
            if not np.all(np.isfinite(values) & (values > 0)):
                raise ValueError(f"{name} must be finite and above zero, not {values.min()}")
            object.__setattr__(self, name, np.broadcast_to(values, axis.shape))
        if self.velocity.min() < _SLOWEST:
            raise ValueError(
                f"velocity must be in m/s; {self.velocity.min():g} looks like km/s, or like a "
                "time: a table has one row of (time, velocity) for each pick"
            )

    def at(self, times: Array) -> tuple[Array, Array]:
        """Velocity and heterogeneity at the zero-offset `times`."""
        return (
            np.interp(times, self.times, self.velocity),
            np.interp(times, self.times, self.heterogeneity),
        )

    def faster(self, factor: float) -> "Picks":
        """The same picks with all velocities multiplied by `factor`."""
        check_positive("the factor on the velocities", factor)
        picks = copy(self)  # the constructor would take slow ones for a slip of units
        object.__setattr__(picks, "velocity", factor * self.velocity)
        return picks


def zero_offset_times(gather: Gather) -> Array:
    """The zero-offset times, s, of the curves that can cross `gather`, at its sample interval.

    After a recording delay they start before the first sample, though never before time zero.
    """
    samples = gather.data.shape[1]
    earlier = min(np.floor(gather.t0 / gather.dt + 1e-6), samples)
    return gather.t0 + gather.dt * np.arange(-earlier, max(samples, 2 - earlier))

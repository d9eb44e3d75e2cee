"""The fit of `weighted_norm.py` for all dampings at once, so that withheld traces can choose."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.transforms.plane_waves import PlaneWaves

_EXHAUSTED = 1e-5  # of an image's length; a smaller remainder is the rounding of single precision
_RIDGE = 1e-12  # keeps the small system solvable once the basis is exhausted


class DampingPath:
    """The amplitudes of `least_weighted_norm`, whose arguments these are, for any damping.

    Only the traces in the mask `used` (trace,) are fitted; the others are predicted. Each column
    of `power` must sum to one.

    Notes
    -----
    The Lanczos iteration builds an orthonormal basis V in which F P Fᴴ is a small matrix T. With
    m = P Fᴴ V y, the cost is ‖|d| e₁ − T y‖² + damping · yᵀ T y, and one basis serves any damping.
    Keeping V takes memory for each step, but lets rounding be taken out again, which saves steps.
    """

    def __init__(
        self, waves: PlaneWaves, data: Array, used: Array, power: Array, steps: int
    ) -> None:
        self._waves = waves
        self._power = power
        start = (data * used[:, None]).T.astype(complex)  # faint columns' squares would underflow
        self._size = np.linalg.norm(start, axis=1)
        columns, traces = start.shape
        basis = np.zeros((columns, steps + 1, traces), dtype=np.complex64)
        basis[:, 0] = start / np.where(self._size > 0, self._size, 1)[:, None]
        self._images = np.zeros((columns, steps, traces), dtype=np.complex64)
        self._small = np.zeros((columns, steps + 1, steps))
        for step in range(steps):
            self._images[:, step] = waves.forward(self._weighted(basis[:, step])).T
            new = self._images[:, step] * used
            negligible = _EXHAUSTED * np.linalg.norm(new, axis=1)
            known = basis[:, : step + 1]
            for _ in range(2):  # the second pass removes what rounding leaves of the first
                overlaps = (known @ new.conj()[:, :, None]).conj()
                new -= (overlaps.swapaxes(1, 2) @ known)[:, 0]
                self._small[:, : step + 1, step] += overlaps[:, :, 0].real
            length = np.linalg.norm(new, axis=1)
            is_left = length > negligible
            basis[is_left, step + 1] = new[is_left] / length[is_left, None]
            self._small[is_left, step + 1, step] = length[is_left]
        self._basis = basis[:, :steps]

    def amplitudes(self, damping: Array) -> Array:
        """The amplitudes (column, *waves.shape) for a `damping` (column,) above zero."""
        return self._weighted((self._coordinates(damping[:, None]) @ self._basis)[:, 0])

    def predictions(self, dampings: Array, chosen: Array) -> Array:
        """The sums (column, damping, trace) at the `chosen` traces, for each of the `dampings`."""
        return self._coordinates(dampings[None]) @ self._images[:, :, chosen]

    def _coordinates(self, dampings: Array) -> Array:
        """The solution (column, damping, step) in the basis, for `dampings` (column, damping)."""
        steps = self._small.shape[2]
        small = self._small[:, None]
        damped = small + dampings[:, :, None, None] * np.eye(steps + 1, steps)
        normal = small.swapaxes(2, 3) @ damped + _RIDGE * np.eye(steps)
        solution = np.linalg.solve(normal, small[:, :, 0, :, None])[..., 0]
        return (self._size[:, None, None] * solution).astype(np.float32)

    def _weighted(self, traces: Array) -> Array:
        """P Fᴴ of `traces` (column, trace)."""
        amplitudes = self._waves.adjoint(traces.T)
        amplitudes *= self._power
        return amplitudes

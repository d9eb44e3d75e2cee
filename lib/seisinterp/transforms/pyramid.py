"""The pyramid transform of Guitton and Claerbout: from (f, u = f·x) to (f, x).

A plane wave of slowness p is exp(−2πi·p·u) at every frequency, so one filter along u describes
them all. Frequency is in Hz, and u in m/s.
"""

from copy import copy
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator, lsqr

from seisinterp.checks import check_positive, check_range
from seisinterp.gather import Array
from seisinterp.kernels import kernel

_MOST_BINS = 10**8


def coarsest_du(slowness: float) -> float:
    """Equation 11: the largest δu (m/s) that samples a wave of this `slowness` (s/m)."""
    return 1 / (2 * slowness)


class Pyramid:
    """The operator L, d(f, x) = m(f, f·x), by linear interpolation (equations 2, 3 and 5).

    The equations are those of Guitton and Claerbout, Stanford Exploration Project report 139.
    Data are complex, (frequency, trace). Models are complex, (frequency, u) or (frequency, u, v).

    Parameters
    ----------
    frequencies : (frequency,)
        Hz, none negative.
    positions : (trace,) or (trace, 2)
        x, or x and y, in m, at any spacing.
    du
        Bin size along u, and along v, m/s. Waves steeper than 1/(2·du) are lost.
    room
        How far before the least position x = 0 lies, m. It maps to the pyramid's edge.

    Attributes
    ----------
    frequencies
        As given.
    shape
        That of a model.
    bins, weights : (frequency, trace, corner)
        The rows of L: flat indices into one frequency's bins, and their weights.
    inside : `shape`, bool
        The bins within the pyramid, which widens with frequency.
    """

    def __init__(
        self, frequencies: ArrayLike, positions: ArrayLike, du: float, room: float = 0.0
    ) -> None:
        check_positive("du", du)
        check_range("room", room)
        f = np.asarray(frequencies, dtype=float)
        x = np.asarray(positions, dtype=float)
        if f.ndim != 1 or f.size == 0 or not np.all(np.isfinite(f) & (f >= 0)):
            raise ValueError("frequencies must be a 1-D array of finite values, none negative")
        if x.ndim == 0 or x.shape[1:] not in ((), (2,)) or x.size == 0 or not np.isfinite(x).all():
            raise ValueError("positions must be finite, with shape (trace,) or (trace, 2)")
        x = x.reshape(len(x), -1)
        u = f[:, None, None] * (x - x.min(axis=0) + room) / du
        if len(f) * np.prod(u.max(axis=(0, 1)) + 2) > _MOST_BINS:
            raise ValueError(f"du = {du:g} m/s makes too many bins; raise it, or use patches")
        # Traces often fall on a bin exactly; rounding must not decide the pyramid's width.
        cell = np.floor(u + 1e-9).astype(np.int64)
        widths = cell.max(axis=1) + 2
        self.frequencies = f
        self.shape = (len(f), *widths.max(axis=0).tolist())
        corners = np.array([*product((0, 1), repeat=x.shape[1])])
        nodes = np.moveaxis(cell[:, :, None] + corners, -1, 0)
        self.bins = np.ravel_multi_index(tuple(nodes), self.shape[1:])
        self.weights = np.prod(1 - np.abs((u - cell)[:, :, None] - corners), axis=-1)
        grid = np.indices(self.shape[1:])
        self.inside = np.all(grid.T[..., None] < widths.T, axis=-2).T.copy()

    def select(self, rows: Array) -> "Pyramid":
        """The same operator for the frequencies with indices `rows` alone."""
        part = copy(self)
        part.frequencies = self.frequencies[rows]
        part.inside = self.inside[rows]
        part.bins = self.bins[rows]
        part.weights = self.weights[rows]
        part.shape = part.inside.shape
        return part

    def sample(self, model: Array) -> Array:
        """Return the data d = L·m, (frequency, trace) (equation 5)."""
        rows = _checked(model, self.shape).reshape(len(self.bins), -1)
        return _sample(rows, self.bins, self.weights)

    def spread(self, data: Array) -> Array:
        """Return the model m = L′·d (equation 6). This adjoint leaves bins between traces empty."""
        model = np.zeros(self.shape, dtype=complex)
        rows = model.reshape(len(model), -1)
        _spread(_checked(data, self.bins.shape[:2]), self.bins, self.weights, rows)
        return model

    def invert(self, data: Array, iterations: int = 100) -> Array:
        """The model of least energy that minimises ‖L·m − d‖ (equation 12), by LSQR."""
        target = _checked(data, self.bins.shape[:2]).ravel()
        model = lsqr(self.as_operator(), target, atol=1e-10, btol=1e-10, iter_lim=iterations)[0]
        return model.reshape(self.shape)

    def as_operator(self) -> LinearOperator:
        """L and its adjoint on flat complex vectors, for SciPy's and PyLops' solvers."""
        data_shape = self.bins.shape[:2]
        return LinearOperator(
            (int(np.prod(data_shape)), self.inside.size),
            matvec=lambda model: self.sample(model.reshape(self.shape)).ravel(),
            rmatvec=lambda data: self.spread(data.reshape(data_shape)).ravel(),
            dtype=complex,
        )


def _checked(values: Array, shape: tuple[int, ...]) -> Array:
    if np.shape(values) != shape:
        raise ValueError(f"this pyramid expects shape {shape}, not {np.shape(values)}")
    return np.ascontiguousarray(values, dtype=complex)


@kernel()
def _sample(model: Array, bins: Array, weights: Array) -> Array:
    data = np.zeros(bins.shape[:2], dtype=np.complex128)
    for f, trace, corner in np.ndindex(bins.shape):
        data[f, trace] += weights[f, trace, corner] * model[f, bins[f, trace, corner]]
    return data


@kernel()
def _spread(data: Array, bins: Array, weights: Array, model: Array) -> None:
    for f, trace, corner in np.ndindex(bins.shape):
        model[f, bins[f, trace, corner]] += weights[f, trace, corner] * data[f, trace]

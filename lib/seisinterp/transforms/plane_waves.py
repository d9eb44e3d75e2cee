"""Sums of plane waves at any positions, in any number of axes: a nonuniform Fourier transform."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse, special

from seisinterp.gather import Array

# Along an axis with many distinct positions, the waves are summed on a grid and interpolated.
# These values keep the error near -50 dB, and below -35 dB at the highest wavenumber.
_TAPS = 4  # nodes that a trace is interpolated from, on each axis
_NODES_A_WAVELENGTH = 3.2  # of the shortest wave
_KAISER_SHAPE = 8.2  # the kernel's spectrum then ends where the first alias begins


class PlaneWaves:
    """F in d(x) = Σₖ m(k)·exp(2πi k·x), for all combinations of the axes' wavenumbers.

    Parameters
    ----------
    positions : (trace, axis)
        Where the traces lie, in any unit.
    wavenumbers
        For each axis an array, in cycles for each unit.

    Notes
    -----
    F is applied as a small matrix along each axis, which gives the sum on a grid, and then a
    sparse one, which takes it to the traces. On an axis with few distinct positions they are the
    grid, and the sum is exact.
    """

    def __init__(self, positions: Array, wavenumbers: Sequence[Array]) -> None:
        self.shape = tuple(len(axis) for axis in wavenumbers)
        self._waves = []
        count = len(positions)
        nodes = np.zeros((count, 1), dtype=np.int32)
        weights = np.ones((count, 1), dtype=np.float32)
        grid_size = 1
        for along, axis in zip(positions.T, wavenumbers, strict=True):
            waves, axis_nodes, axis_weights = _factors(along, axis)
            self._waves.append(waves.astype(np.complex64))
            nodes = nodes[:, :, None] * len(waves) + axis_nodes[:, None, :].astype(np.int32)
            nodes = nodes.reshape(count, -1)
            weights = weights[:, :, None] * axis_weights[:, None, :].astype(np.float32)
            weights = weights.reshape(count, -1)
            grid_size *= len(waves)
        starts = nodes.shape[1] * np.arange(count + 1, dtype=np.int32)
        self._sampling = sparse.csr_array(
            (weights.ravel(), nodes.ravel(), starts), shape=(count, grid_size)
        )
        self._spreading = self._sampling.T

    def forward(self, amplitudes: Array) -> Array:
        """The sums (trace, column) of the waves with these `amplitudes` (column, *shape)."""
        values = amplitudes.astype(np.complex64, copy=False)
        for waves in reversed(self._waves):  # each product also turns the last axis into the first
            values = waves @ values.reshape(-1, waves.shape[1]).T
        return _real_product(self._sampling, values.reshape(-1, len(amplitudes)))

    def adjoint(self, data: Array) -> Array:
        """Fᴴ, from `data` (trace, column) to (column, *shape)."""
        values = _real_product(self._spreading, data)
        for waves in self._waves:
            values = values.reshape(len(waves), -1).T @ waves.conj()
        return values.reshape(-1, *self.shape)


def _factors(positions: Array, wavenumbers: Array) -> tuple[Array, Array, Array]:
    """One axis: the waves (node, wavenumber), and the traces' nodes and weights (trace, tap)."""
    distinct, index = np.unique(positions, return_inverse=True)
    density = _NODES_A_WAVELENGTH * np.abs(wavenumbers).max()  # nodes for each unit
    places = (positions - distinct[0]) * density + _TAPS / 2 - 1
    nodes = np.floor(places).astype(int)[:, None] + np.arange(_TAPS) - (_TAPS // 2 - 1)
    if not density or len(distinct) <= nodes.max() + 1:
        waves = np.exp(2j * np.pi * np.outer(distinct, wavenumbers))
        return waves, index[:, None], np.ones((len(positions), 1))

    # A Kaiser-Bessel kernel. The waves are divided by its spectrum, which undoes its smoothing.
    distances = (nodes - places[:, None]) / (_TAPS / 2)
    weights = special.i0(_KAISER_SHAPE * np.sqrt(np.maximum(1 - distances**2, 0)))
    root = np.sqrt(_KAISER_SHAPE**2 - (np.pi * _TAPS * wavenumbers / density) ** 2)
    spectrum = _TAPS * np.sinh(root) / root
    grid = distinct[0] + (np.arange(nodes.max() + 1) - (_TAPS / 2 - 1)) / density
    waves = np.exp(2j * np.pi * np.outer(grid, wavenumbers))
    peak = special.i0(_KAISER_SHAPE)
    return waves * peak / spectrum, nodes, weights / peak


def _real_product(matrix: sparse.sparray, values: Array) -> Array:
    """`matrix @ values` for a real matrix, which SciPy would first make complex."""
    pairs = np.ascontiguousarray(values, dtype=np.complex64).view(np.float32)
    return (matrix @ pairs).view(np.complex64)

"""The fit of least weighted norm, for traces at any positions in any number of axes.

Liu and Sacchi (2004), Minimum weighted norm interpolation of seismic records, Geophysics 69,
1560–1568.
"""

import numpy as np

from seisinterp.gather import Array
from seisinterp.transforms.plane_waves import PlaneWaves

_CONVERGED = 1e-9  # of a column's energy; a smaller residual is the rounding of single precision


def least_weighted_norm(
    waves: PlaneWaves, data: Array, power: Array, damping: Array | float, steps: int
) -> Array:
    """The amplitudes m that minimise ‖d − F m‖² + damping · Σ |m|² / power, column by column.

    Parameters
    ----------
    waves
        F, at the recorded traces.
    data : (trace, column)
        d. A column is one frequency of one time window.
    power : (column, *waves.shape)
        What each wavenumber is expected to hold. Each column is scaled to a sum of one.
    damping : a number, or (column,)
        The power of the noise over that of the signal.
    steps
        Of the iteration. Stopping early damps the fit too.

    Returns
    -------
    (column, *waves.shape), complex

    Notes
    -----
    With P the power, m = P Fᴴ a, where (F P Fᴴ + damping) a = d. That system has an unknown for
    each trace, and is solved by conjugate residuals.
    """
    total = power.sum(axis=tuple(range(1, power.ndim)), keepdims=True)
    power = _ratio(power, total)
    damping = np.asarray(damping, dtype=np.float32)
    size = np.abs(data).max(axis=0)  # the squares of faint columns would underflow
    residual: Array = (data / np.where(size > 0, size.astype(float), 1)).astype(np.complex64)
    negligible = _CONVERGED * _dot(residual, residual)

    solution = np.zeros_like(residual)
    direction = np.zeros_like(residual)
    direction_image = np.zeros_like(residual)
    previous = np.zeros(data.shape[1], dtype=np.float32)
    for _ in range(steps):
        residual *= _dot(residual, residual) > negligible
        amplitudes = waves.adjoint(residual)
        amplitudes *= power
        image = waves.forward(amplitudes) + damping * residual
        current = _dot(residual, image)
        memory = _ratio(current, previous)
        direction = residual + memory * direction
        direction_image = image + memory * direction_image
        length = _ratio(current, _dot(direction_image, direction_image))
        solution += length * direction
        residual -= length * direction_image
        previous = current
    return power * waves.adjoint(solution * size)


def _dot(left: Array, right: Array) -> Array:
    """The real part of each column's inner product."""
    return np.sum((left.conj() * right).real, axis=0)


def _ratio(above: Array, below: Array) -> Array:
    """`above / below` as float32, and zero where there is nothing to divide by."""
    return np.divide(above, below, out=np.zeros(above.shape, np.float32), where=below > 0)

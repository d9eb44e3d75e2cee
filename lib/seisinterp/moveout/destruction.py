"""Local slopes by plane-wave destruction (Fomel, 2002, Geophysics 67, 1946–1960)."""

from math import comb, factorial

import numpy as np
from numpy.polynomial import Polynomial
from scipy.ndimage import uniform_filter
from scipy.sparse.linalg import LinearOperator, cg

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather

# The five taps of the maximally flat all-pass shift, as polynomials in samples per trace.
_TAPS = [
    comb(4, tap) * factorial(4) / factorial(8) * (-1) ** (4 - tap)
    * Polynomial.fromroots([*range(tap + 1, 5), *range(-4, tap - 4)])
    for tap in range(5)
]  # fmt: skip


def destruction_slopes(
    gather: Gather,
    radii: tuple[int, int] = (3, 10),
    iterations: int = 5,
    start: Array | None = None,
) -> Array:
    """The smooth slopes (trace, time), s/m, with which each trace best predicts the next.

    Traces must be ascending in `x`, and dead ones count as zeros. `radii` are those of the
    smoothing, in (traces, samples). Gauss-Newton `iterations` begin at `start`, or at zero, and
    find the nearest minimum: on aliased data that can be an alias. No slope is ruled out.
    """
    check_count("iterations", iterations)
    if len(gather.x) < 2 or np.any(np.diff(gather.x) <= 0):
        raise ValueError("plane-wave destruction needs two or more traces, ascending in x")
    data = gather.without([]).data
    padded = np.pad(data / (np.abs(data).max() or 1), ((0, 0), (2, 2)))
    samples = data.shape[1]
    changes = [
        padded[1:, tap:][:, :samples] - padded[:-1, 4 - tap :][:, :samples] for tap in range(5)
    ]
    # The residual of a prediction is then one polynomial in the slope at each sample.
    powers = np.tensordot(np.array([tap.coef for tap in _TAPS], dtype=np.float32).T, changes, 1)
    unit = gather.dt / np.diff(gather.x)[:, None]
    shift = np.zeros_like(data[1:]) if start is None else (start[1:] + start[:-1]) / (2 * unit)
    for _ in range(iterations):
        shift = _descend(powers, shift.astype(np.float32), radii)
    between = np.pad(shift * unit, ((1, 1), (0, 0)), mode="edge")
    return (between[1:] + between[:-1]) / 2


def _descend(powers: Array, shift: Array, radii: tuple[int, int]) -> Array:
    """One Gauss-Newton step, halved until it lowers the residual."""
    residual, derivative = _residual(powers, shift)
    step, before = _smooth_ratio(residual, derivative, radii), np.linalg.norm(residual)
    for _ in range(8):
        if np.linalg.norm(_residual(powers, shift - step)[0]) < before:
            return shift - step
        step = step / 2
    return shift


def _residual(powers: Array, shift: Array) -> tuple[Array, Array]:
    """The polynomial with the coefficients `powers` at `shift`, and its derivative."""
    residual, derivative = powers[4], np.zeros_like(shift)
    for power in powers[3::-1]:  # Horner's rule
        residual, derivative = residual * shift + power, derivative * shift + residual
    return residual, derivative


def _smooth_ratio(numerator: Array, denominator: Array, radii: tuple[int, int]) -> Array:
    """Division with shaping regularisation, which carries on smoothly where both are zero."""
    scale = np.mean(denominator**2) or 1
    weight = denominator**2 / scale - 1

    def box(values: Array) -> Array:
        return uniform_filter(values.reshape(weight.shape), [radius | 1 for radius in radii])

    def normal(vector: Array) -> Array:
        return vector + box(weight * box(vector)).ravel()

    operator = LinearOperator((weight.size,) * 2, normal, dtype=np.float32)
    return box(cg(operator, box(numerator * denominator / scale).ravel(), maxiter=20)[0])

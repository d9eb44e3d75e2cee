"""The paper's prediction-error filter A: one for all rows of a model, and division by it.

A filter along u is (1, a₁, …, aₙ), and its output Σ aₖ·m[u − k].
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse.linalg import LinearOperator

from seisinterp.gather import Array
from seisinterp.kernels import kernel

GRADIENT = np.array([1, -0.96], dtype=complex)  # the paper's first filter
PREWHITENING = 1e-9  # a model is oversampled, so that its weaker dips lie far down its spectrum
_PLANE_PREWHITENING = 1e-3  # with less, the zeros of a 2-D filter stretch into curves
_MOST_REGRESSIONS = 20_000


def least_squares_filter(model: Array, inside: Array, order: int) -> Array:
    """The filter of least forward error where it lies wholly `inside`; maybe not minimum phase.

    For a model (frequency, u, v) it is a square of side `order` + 1 that covers a half-plane:
    its 1 stands in the middle of the first row, after zeros.
    """
    box, axes = (order + 1,) * (model.ndim - 1), tuple(range(1, model.ndim))
    lead = (order // 2) * (model.ndim - 2)
    outputs = np.argwhere(inside[:, order:] if model.ndim == 2 else inside[:, order:, order:])
    taps = np.zeros(np.prod(box), dtype=complex)
    taps[lead] = 1
    if len(outputs):
        outputs = outputs[:: 1 + len(outputs) // _MOST_REGRESSIONS]
        rows = sliding_window_view(model, box, axes)[tuple(outputs.T)]
        rows = rows.reshape(len(rows), -1)[:, ::-1][:, lead:]
        products = rows.conj().T @ rows
        share = PREWHITENING if model.ndim == 2 else _PLANE_PREWHITENING
        products += (share * products[0, 0] + 1e-100) * np.eye(len(products))
        taps[lead + 1 :] = np.linalg.solve(products[1:, 1:], -products[1:, 0])
    return taps.reshape(box)


def minimum_phase(taps: Array) -> Array:
    """The 1-D filter with the same spectral shape by which it is safe to divide."""
    roots = np.roots(taps)
    return np.atleast_1d(np.poly(roots / np.maximum(np.abs(roots), 1) ** 2)).astype(complex)


def division(taps: Array, shape: tuple[int, ...]) -> LinearOperator:
    """A⁻¹ of equation 15 and its adjoint, on flattened models of `shape` (frequency, u)."""
    taps = np.asarray(taps, dtype=complex)

    def divide(model: Array) -> Array:
        return _divide(taps, np.array(model, dtype=complex).reshape(shape)).ravel()

    def divide_backwards(model: Array) -> Array:
        return divide(model[::-1].conj())[::-1].conj()

    size = int(np.prod(shape))
    return LinearOperator((size, size), matvec=divide, rmatvec=divide_backwards, dtype=complex)


@kernel()
def _divide(taps: Array, model: Array) -> Array:
    """Polynomial division of each row, in place."""
    for row in model:
        for u in range(len(row)):
            value = row[u]
            for lag in range(min(u, len(taps) - 1), 0, -1):
                value -= taps[lag] * row[u - lag]
            # A response that dies away would end in denormals, which are slow.
            row[u] = value if abs(value.real) + abs(value.imag) > 1e-100 else 0
    return model

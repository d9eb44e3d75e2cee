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
_MOST_REGRESSIONS = 5_000


def least_squares_filter(
    model: Array, inside: Array, order: int, prewhitening: float | None = None
) -> Array:
    """The filter of least forward error where it lies wholly `inside`; maybe not minimum phase.

    For a model (frequency, u, v) it is a square of side `order` + 1 that covers a half-plane:
    its 1 stands in the middle of the first row, after zeros. `prewhitening` is a share of the
    model's energy.
    """
    box = (order + 1,) * (model.ndim - 1)
    if model.ndim == 2:
        lead, share = 0, PREWHITENING
        upper = _line_products(np.ascontiguousarray(model, complex), inside.copy(), order)
        products = upper + np.triu(upper, 1).T.conj()
    else:
        lead, share = order // 2, _PLANE_PREWHITENING
        products = _plane_products(model, inside, order)[lead:, lead:]
    products += ((prewhitening or share) * products[0, 0] + 1e-100) * np.eye(len(products))
    taps = np.zeros(np.prod(box), dtype=complex)
    taps[lead], taps[lead + 1 :] = 1, np.linalg.solve(products[1:, 1:], -products[1:, 0])
    return taps.reshape(box)


def minimum_phase(taps: Array) -> Array:
    """The 1-D filter with the same spectral shape by which it is safe to divide."""
    roots = np.roots(taps)
    if np.all(np.abs(roots) <= 1):
        return np.asarray(taps / taps[0], dtype=complex)
    mirrored = roots / np.maximum(np.abs(roots), 1) ** 2
    # Multiplied out term by term, a long filter loses so many digits that its roots move outside
    # again. The product of its factors' spectra loses none.
    delay = np.exp(-2j * np.pi * np.arange(len(taps)) / len(taps))
    return np.fft.ifft(np.prod(1 - np.outer(mirrored, delay), axis=0))


def division(taps: Array, shape: tuple[int, ...]) -> LinearOperator:
    """A⁻¹ of equation 15 and its adjoint, on flattened models of `shape` (frequency, u)."""
    taps = np.asarray(taps, dtype=complex)

    def divide(model: Array) -> Array:
        return divide_rows(taps, np.array(model, dtype=complex).reshape(shape)).ravel()

    def divide_backwards(model: Array) -> Array:
        return divide(model[::-1].conj())[::-1].conj()

    size = int(np.prod(shape))
    return LinearOperator((size, size), matvec=divide, rmatvec=divide_backwards, dtype=complex)


def _plane_products(model: Array, inside: Array, order: int) -> Array:
    """The normal matrix of a square filter, from a sample of the places where it fits."""
    outputs = np.argwhere(inside[:, order:, order:])
    outputs = outputs[:: 1 + len(outputs) // _MOST_REGRESSIONS]
    rows = np.zeros((0, (order + 1) ** 2), dtype=complex)
    if len(outputs):
        windows = sliding_window_view(model, (order + 1, order + 1), (1, 2))
        rows = windows[tuple(outputs.T)].reshape(len(outputs), -1)[:, ::-1]
    return rows.conj().T @ rows


@kernel(fast_math=True)
def _line_products(model: Array, inside: Array, order: int) -> Array:
    """Σ conj(m[u − j])·m[u − k] over the u from `order` on that are `inside`, for j ≤ k."""
    products = np.zeros((order + 1, order + 1), dtype=np.complex128)
    for frequency in range(len(model)):
        row, wanted, stop = model[frequency], inside[frequency], order
        while stop < len(row):
            start = stop
            while stop < len(row) and wanted[stop]:
                stop += 1
            for lag in range(order + 1 if stop > start else 0):
                total = np.vdot(row[start:stop], row[start - lag : stop - lag])
                products[0, lag] += total
                # Down a diagonal the sum gains a term at one end and loses one at the other.
                for j in range(1, order + 1 - lag):
                    total += row[start - j].conjugate() * row[start - j - lag]
                    total -= row[stop - j].conjugate() * row[stop - j - lag]
                    products[j, j + lag] += total
            stop += 1
    return products


@kernel()
def divide_rows(taps: Array, model: Array) -> Array:
    """Polynomial division of each row, in place."""
    for row in model:
        for u in range(len(row)):
            value = row[u]
            for lag in range(min(u, len(taps) - 1), 0, -1):
                value -= taps[lag] * row[u - lag]
            # A response that dies away would end in denormals, which are slow.
            row[u] = value if abs(value.real) + abs(value.imag) > 1e-100 else 0
    return model

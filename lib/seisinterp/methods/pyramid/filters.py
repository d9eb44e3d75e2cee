"""The paper's prediction-error filter A: one for all rows of a model, and division by it.

A filter along u is (1, a₁, …, aₙ), and its output Σ aₖ·m[u − k]. Equation numbers are those
of Guitton and Claerbout's report, which the package cites.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse.linalg import LinearOperator

from seisinterp.gather import Array
from seisinterp.kernels import kernel

GRADIENT = np.array([1, -0.96], dtype=complex)  # the paper's first filter
TINY = 1e-100  # far below any signal and far above the denormals; it keeps zeros out of divisions

# Shares of a model's energy.
PREWHITENING = 1e-9  # a model is oversampled, so that its weaker dips lie far down its spectrum
_PLANE_PREWHITENING = 1e-3  # with less, the zeros of a 2-D filter stretch into curves

_MOST_REGRESSIONS = 5_000  # places that a 2-D filter is fitted at; more only cost time


def least_squares_filter(
    model: Array, inside: Array, order: int, prewhitening: float | None = None
) -> Array:
    """Return the filter of least forward error where it lies wholly `inside` the `model`.

    For a model (frequency, u) it is (`order` + 1,), and may not be minimum phase. For a model
    (frequency, u, v) it is a square of that side that covers a half-plane: its 1 stands in the
    middle of the first row, after zeros. `prewhitening` is a share of the model's energy.
    """
    if model.ndim == 2:
        upper = _line_products(np.ascontiguousarray(model, complex), inside.copy(), order)
        products = upper + np.triu(upper, 1).T.conj()
        return _best_taps(products, prewhitening or PREWHITENING)

    zeros = order // 2
    products = _plane_products(model, inside, order)[zeros:, zeros:]
    taps = _best_taps(products, prewhitening or _PLANE_PREWHITENING)
    return np.pad(taps, (zeros, 0)).reshape(order + 1, order + 1)


def minimum_phase(taps: Array) -> Array:
    """Return the 1-D filter with the spectral shape of `taps` by which it is safe to divide."""
    roots = np.roots(taps)
    if np.all(np.abs(roots) <= 1):
        return np.asarray(taps / taps[0], dtype=complex)
    mirrored = roots / np.maximum(np.abs(roots), 1) ** 2
    # Multiplied out term by term, a long filter loses so many digits that its roots move outside
    # again. The product of its factors' spectra loses none.
    delay = np.exp(-2j * np.pi * np.arange(len(taps)) / len(taps))
    return np.fft.ifft(np.prod(1 - np.outer(mirrored, delay), axis=0))


def division(taps: Array, shape: tuple[int, ...]) -> LinearOperator:
    """Return A⁻¹ of equation 15, with its adjoint, on flat models of `shape` (frequency, u)."""
    taps = np.asarray(taps, dtype=complex)

    def divide(model: Array) -> Array:
        return divide_rows(taps, np.array(model, dtype=complex).reshape(shape)).ravel()

    def divide_backwards(model: Array) -> Array:
        return divide(model[::-1].conj())[::-1].conj()

    size = int(np.prod(shape))
    return LinearOperator((size, size), matvec=divide, rmatvec=divide_backwards, dtype=complex)


def _best_taps(products: Array, prewhitening: float) -> Array:
    """The filter (1, a₁, …) of least error, from the normal matrix of all its taps."""
    damped = products + (prewhitening * products[0, 0] + TINY) * np.eye(len(products))
    return np.append(1, np.linalg.solve(damped[1:, 1:], -damped[1:, 0]))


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
        row = model[frequency]
        wanted = inside[frequency]
        stop = order
        while stop < len(row):
            # Find the next run of wanted bins.
            while stop < len(row) and not wanted[stop]:
                stop += 1
            start = stop
            while stop < len(row) and wanted[stop]:
                stop += 1
            if start == stop:
                break
            for lag in range(order + 1):
                total = np.vdot(row[start:stop], row[start - lag : stop - lag])
                products[0, lag] += total
                # Down a diagonal the sum gains a term at one end and loses one at the other.
                for j in range(1, order + 1 - lag):
                    total += row[start - j].conjugate() * row[start - j - lag]
                    total -= row[stop - j].conjugate() * row[stop - j - lag]
                    products[j, j + lag] += total
    return products


@kernel()
def divide_rows(taps: Array, model: Array) -> Array:
    """Divide each row of `model` by the polynomial `taps`, in place; returns the same array."""
    for row in model:
        for u in range(len(row)):
            value = row[u]
            for lag in range(min(u, len(taps) - 1), 0, -1):
                value -= taps[lag] * row[u - lag]
            # A response that dies away would end in denormals, which are slow.
            row[u] = value if abs(value.real) + abs(value.imag) > TINY else 0
    return model

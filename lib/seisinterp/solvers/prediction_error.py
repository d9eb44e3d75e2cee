"""One complex prediction-error filter A for all rows of a model, and division by it.

A filter along u is (1, a₁, …, aₙ), and its output Σ aₖ·m[u − k]. Burg's recursion describes
it by reflection coefficients, which stay accurate where the dips are sharp and the aₖ do not.
"""

import numba
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.sparse.linalg import LinearOperator

from seisinterp.gather import Array

_PREWHITENING = 1e-9  # a model is oversampled, so that its weaker dips lie far down its spectrum
_PLANE_PREWHITENING = 1e-3  # with less, the zeros of a 2-D filter stretch into curves
_MOST_REGRESSIONS = 20_000


def burg_reflections(model: Array, inside: Array, order: int) -> Array:
    """The reflection coefficients, (order,), of the `inside` part of `model` (frequency, u).

    Burg's filter fits forward and backward errors, and is minimum phase by construction.
    """
    values = model[inside]
    ends = np.cumsum(inside.sum(axis=1))
    return _burg(np.stack([values.real, values.imag] * 2), ends, order)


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
        share = _PREWHITENING if model.ndim == 2 else _PLANE_PREWHITENING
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


def line_covariance(reflections: Array, width: int) -> Array:
    """A⁻¹·A⁻¹′ far from any edge, at lags from 1 − `width` to `width` − 1; one at lag zero."""
    half = _ring(np.asarray(reflections, dtype=complex), width)
    return np.concatenate([half[:0:-1].conj(), half])


def plane_covariance(taps: Array, widths: tuple[int, ...]) -> Array:
    """The same as `line_covariance` for a filter in the (u, v) plane."""
    # No recursion is sure to be stable in two dimensions, so divide the spectra.
    gain = np.abs(fft.fftn(taps, [fft.next_fast_len(max(384, 4 * n)) for n in widths])) ** 2
    power = 1 / (gain + 1e-14 * gain.mean())
    return fft.ifftn(power / power.mean())[np.ix_(*[np.arange(1 - n, n) for n in widths])]


@numba.njit(cache=True, nogil=True)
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


@numba.njit(cache=True, nogil=True)
def _ring(reflections: Array, count: int) -> Array:
    """Polynomial division in lattice form, left to ring: that traces the autocorrelation of 1/A."""
    backward = np.zeros(len(reflections) + 1, dtype=np.complex128)
    lags = np.ones(count, dtype=np.complex128)
    for lag in range(1, count):
        backward[0], forward = lags[lag - 1], 0j
        for k in range(len(reflections) - 1, -1, -1):
            forward -= reflections[k] * backward[k]
            backward[k + 1] = backward[k] + reflections[k].conjugate() * forward
        lags[lag] = forward
    return lags


@numba.njit(cache=True, nogil=True, fastmath=True)
def _burg(errors: Array, ends: Array, order: int) -> Array:
    """`errors` holds forward and backward errors as four real rows, so that the loops vectorise.

    Each frequency is one stretch of them, which stops at its entry in `ends`.
    """
    taps = np.zeros(order + 1, dtype=np.complex128)
    taps[0] = 1
    floor = _PREWHITENING * np.sum(errors**2) + 1e-100
    reflections, reflection = np.zeros(order, dtype=np.complex128), 0j
    for lag in range(order):
        real, imaginary, energy, start = 0.0, 0.0, 0.0, 0
        c, s = reflection.real, reflection.imag
        for end in ends:
            fr, fi = errors[0, start + lag : end], errors[1, start + lag : end]
            br, bi = errors[2, start:end], errors[3, start:end]
            for u in range(len(fr)):
                p, q, x, y = fr[u], fi[u], br[u], bi[u]
                fr[u], fi[u] = p + c * x - s * y, q + c * y + s * x
                br[u], bi[u] = x + c * p + s * q, y + c * q - s * p
            for u in range(len(fr) - 1):
                p, q, x, y = fr[u + 1], fi[u + 1], br[u], bi[u]
                real += p * x + q * y
                imaginary += q * x - p * y
                energy += p * p + q * q + x * x + y * y
            start = end
        reflection = -2 * complex(real, imaginary) / (energy + floor * np.sum(np.abs(taps) ** 2))
        taps[: lag + 2] = taps[: lag + 2] + reflection * np.conj(taps[: lag + 2][::-1])
        reflections[lag] = reflection
    return reflections

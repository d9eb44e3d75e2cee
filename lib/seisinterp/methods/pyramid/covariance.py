"""Ours: the filter by Burg's recursion, and the covariance A⁻¹·A⁻¹′ that it stands for.

Burg's recursion describes a filter by reflection coefficients, which stay accurate where the
dips are sharp and the filter's own coefficients do not.
"""

import numpy as np
from scipy import fft

from seisinterp.gather import Array
from seisinterp.kernels import kernel
from seisinterp.methods.pyramid.filters import PREWHITENING, TINY

# The spectrum of a 2-D filter is taken on a grid so large that its covariance hardly wraps around.
_LEAST_GRID = 384  # bins
_GRID_OVER_WIDTH = 4  # times the pyramid's width
_LEAST_GAIN = 1e-14  # of the filter's mean gain; it keeps the power finite at the filter's zeros


def burg_reflections(model: Array, inside: Array, order: int) -> Array:
    """Return the reflection coefficients, (order,), of the `inside` part of `model` (frequency, u).

    Burg's filter fits forward and backward errors, and is minimum phase by construction.
    """
    values = model[inside]
    ends = np.cumsum(inside.sum(axis=1))
    # Before any filter is applied, both errors are the values themselves.
    errors = np.stack([values.real, values.imag, values.real, values.imag])
    floor = PREWHITENING * float(np.vdot(errors, errors)) + TINY
    return _burg(errors, ends, order, floor)


def line_covariance(reflections: Array, width: int) -> Array:
    """Return A⁻¹·A⁻¹′ far from any edge, for the filter A that has these `reflections`.

    It is given at the lags from 1 − `width` to `width` − 1, and is one at lag zero.
    """
    from_zero_up = _autocorrelation(np.asarray(reflections, dtype=complex), width)
    return np.concatenate([from_zero_up[:0:-1].conj(), from_zero_up])


def plane_covariance(taps: Array, widths: tuple[int, ...]) -> Array:
    """Return the same as `line_covariance`, (lag in u, lag in v), for the `taps` of a 2-D A."""
    # No recursion is sure to be stable in two dimensions, so divide the spectra.
    grid = [fft.next_fast_len(max(_LEAST_GRID, _GRID_OVER_WIDTH * width)) for width in widths]
    gain = np.abs(fft.fftn(taps, grid)) ** 2
    power = 1 / (gain + _LEAST_GAIN * gain.mean())
    lags = [np.arange(1 - width, width) for width in widths]
    return fft.ifftn(power / power.mean())[np.ix_(*lags)]


@kernel()
def _autocorrelation(reflections: Array, count: int) -> Array:
    """The first `count` lags for 1/A, which a division in lattice form traces if left to ring."""
    backward = np.zeros(len(reflections) + 1, dtype=np.complex128)
    lags = np.ones(count, dtype=np.complex128)
    for lag in range(1, count):
        backward[0] = lags[lag - 1]
        forward = 0j
        for stage in range(len(reflections) - 1, -1, -1):
            forward -= reflections[stage] * backward[stage]
            backward[stage + 1] = backward[stage] + reflections[stage].conjugate() * forward
        lags[lag] = forward
    return lags


@kernel(fast_math=True)
def _burg(errors: Array, ends: Array, order: int, floor: float) -> Array:
    """Burg's recursion, which returns so many reflection coefficients and overwrites `errors`.

    Their four rows are the real and imaginary parts of the forward error and of the backward one,
    apart so that the loops vectorise. Each frequency is one stretch of them, which stops at its
    entry in `ends`. The `floor` is the energy of the white noise that is taken to be added.
    """
    taps = np.zeros(order + 1, dtype=np.complex128)
    taps[0] = 1
    gain = 1.0  # of the filter, for white noise
    reflections = np.zeros(order, dtype=np.complex128)
    reflection = 0j
    for lag in range(order):
        cross_real = 0.0
        cross_imag = 0.0
        energy = 0.0
        k_real, k_imag = reflection.real, reflection.imag
        start = 0
        for end in ends:
            forward_real = errors[0, start + lag : end]
            forward_imag = errors[1, start + lag : end]
            backward_real = errors[2, start:end]
            backward_imag = errors[3, start:end]
            # Apply the latest reflection k: f ← f + k·b, and b ← b + conj(k)·f.
            for u in range(len(forward_real)):
                f_real, f_imag = forward_real[u], forward_imag[u]
                b_real, b_imag = backward_real[u], backward_imag[u]
                forward_real[u] = f_real + k_real * b_real - k_imag * b_imag
                forward_imag[u] = f_imag + k_real * b_imag + k_imag * b_real
                backward_real[u] = b_real + k_real * f_real + k_imag * f_imag
                backward_imag[u] = b_imag + k_real * f_imag - k_imag * f_real
            # Sum f·conj(b) and the energy of both, with f one bin further on.
            for u in range(len(forward_real) - 1):
                f_real, f_imag = forward_real[u + 1], forward_imag[u + 1]
                b_real, b_imag = backward_real[u], backward_imag[u]
                cross_real += f_real * b_real + f_imag * b_imag
                cross_imag += f_imag * b_real - f_real * b_imag
                energy += f_real * f_real + f_imag * f_imag + b_real * b_real + b_imag * b_imag
            start = end
        reflection = -2 * complex(cross_real, cross_imag) / (energy + floor * gain)
        reflections[lag] = reflection

        # Levinson's step gives the filter itself, which is needed only for its gain.
        previous = taps.copy()
        gain = 0.0
        for tap in range(lag + 2):
            taps[tap] += reflection * previous[lag + 1 - tap].conjugate()
            gain += taps[tap].real ** 2 + taps[tap].imag ** 2
    return reflections

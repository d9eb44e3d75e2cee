"""The Radon operator, frequency by frequency, for traces at any positions."""

from functools import cached_property

import numpy as np

from seisinterp.gather import Array


class Radon:
    """Between events along curves t = τ + Σ slope·position, and the traces that record them.

    Both sides are spectra, since a delay is then a factor: d(f) = L(f)·m(f), with
    L = exp(−2πi·f·slope·position). For parabolas, give the squares of the offsets as positions.
    L has no inverse, so this is no `Transform`: a model is found by solving for it.

    Parameters
    ----------
    positions : (axis, trace)
    slopes : (axis, curve)
    frequencies : (frequency,)
        The units are free, but frequency, slope and position must multiply to cycles.

    Attributes
    ----------
    matrix : (frequency, trace, curve), complex64
    """

    def __init__(self, positions: Array, slopes: Array, frequencies: Array) -> None:
        delays = (positions.T @ slopes).astype(np.float32)
        phases = np.multiply.outer((-2 * np.pi * frequencies).astype(np.float32), delays)
        # NumPy's real sine and cosine are many times faster than its complex exponential.
        self.matrix: Array = np.empty(phases.shape, dtype=np.complex64)
        self.matrix.real = np.cos(phases)
        self.matrix.imag = np.sin(phases)

    def spread(self, model: Array) -> Array:
        """The traces (frequency, window, trace) of a `model` (frequency, window, curve)."""
        return model @ self.matrix.swapaxes(1, 2)

    def stack(self, spectra: Array) -> Array:
        """The adjoint of `spread`: the sums of the traces' `spectra` along each curve."""
        return (spectra.conj() @ self.matrix).conj()

    def covariance(self, weights: Array) -> Array:
        """L W Lᴴ, (frequency, window, trace, trace), for real `weights` (window, curve).

        The diagonal matrix W is the same at all frequencies.
        """
        frequencies, traces, _ = self.matrix.shape
        rows, columns = np.triu_indices(traces)
        upper = (weights.astype(np.float32) @ self._pairs).view(np.complex64)
        whole = np.empty((frequencies, len(weights), traces, traces), dtype=np.complex64)
        whole[..., columns, rows] = upper.conj()
        whole[..., rows, columns] = upper
        return whole

    @cached_property
    def _pairs(self) -> Array:
        """Lᵢ·conj(Lⱼ) for i ≤ j, as (frequency, curve, real and imaginary part of each pair)."""
        rows, columns = np.triu_indices(self.matrix.shape[1])
        by_curve = np.ascontiguousarray(self.matrix.swapaxes(1, 2))
        pairs = by_curve.take(rows, axis=2)
        pairs *= by_curve.conj().take(columns, axis=2)
        return pairs.view(np.float32)

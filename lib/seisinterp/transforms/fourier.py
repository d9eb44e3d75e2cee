"""The Fourier transform over all axes, of which time is the last."""

import numpy as np
from scipy import fft

from seisinterp.checks import check_range
from seisinterp.gather import Array
from seisinterp.transforms.base import Transform


class Fourier(Transform):
    """The f-k spectrum of real data of `shape`, for frequencies from zero up.

    The space axes are padded with zeros to `padding` times their length, which keeps events from
    wrapping around and samples the wavenumbers more finely.
    """

    def __init__(self, shape: tuple[int, ...], padding: float = 2) -> None:
        check_range("padding", padding, 1)
        self.shape = tuple(shape)
        self._padded = [fft.next_fast_len(round(padding * length)) for length in shape[:-1]]
        self._samples = fft.next_fast_len(shape[-1], real=True)

    def forward(self, data: Array) -> Array:
        # An axis at a time, so that the padding is not transformed before it holds anything.
        spectrum = fft.rfft(self._checked(data), self._samples, norm="ortho")
        for axis, length in enumerate(self._padded):
            spectrum = fft.fft(spectrum, length, axis, norm="ortho", overwrite_x=True)
        return spectrum

    def inverse(self, coefficients: Array) -> Array:
        for axis in reversed(range(len(self._padded))):
            kept = (slice(None),) * axis + (slice(self.shape[axis]),)
            coefficients = fft.ifft(coefficients, axis=axis, norm="ortho")[kept]
        return fft.irfft(coefficients, self._samples, norm="ortho")[..., : self.shape[-1]]

    def inverse_adjoint(self, data: Array) -> Array:
        spectrum = self.forward(data)
        spectrum[..., 1 : (self._samples + 1) // 2] *= np.float32(2)  # the negative frequencies
        return spectrum

"""Spectra of short, half-overlapping time windows.

`scipy.signal.ShortTimeFFT` does the same a window at a time, in double precision, which would
take longer than the rest of method `wiener`.
"""

import numpy as np
from scipy import fft

from seisinterp.gather import Array
from seisinterp.patches import sine_taper
from seisinterp.transforms.base import Transform


class ShortTime(Transform):
    """From (trace, time) to (frequency, trace, window), for windows of about `window` samples.

    Each window is tapered by a sine on the way in and on the way out, so the inverse is exact.
    Both directions take any number of traces.
    """

    def __init__(self, shape: tuple[int, ...], window: float) -> None:
        self.shape = tuple(shape)
        self._hop = max(2, round(min(window, 2 * shape[1]) / 2))
        self._length = fft.next_fast_len(2 * self._hop, real=True)
        self._taper = sine_taper(2 * self._hop).astype("f4")
        self.frequencies = fft.rfftfreq(self._length)  # cycles a sample
        self.centres = self._hop * np.arange(1 + -(-shape[1] // self._hop))  # of the windows

    def forward(self, data: Array) -> Array:
        hop = self._hop
        samples = self.shape[1]
        hops = np.zeros((len(data), 2 + -(-samples // hop), hop), dtype=np.float32)
        hops.reshape(len(data), -1)[:, hop : hop + samples] = data
        windows = np.concatenate([hops[:, :-1], hops[:, 1:]], axis=2)
        windows *= self._taper
        return fft.rfft(windows, self._length, norm="ortho").transpose(2, 0, 1)

    def inverse(self, coefficients: Array) -> Array:
        """Frequencies that are left off the top of `coefficients` count as zero."""
        windows = fft.irfft(coefficients.transpose(1, 2, 0), self._length, norm="ortho")
        hop = self._hop
        tapered = windows[..., : 2 * self._hop] * self._taper
        return (tapered[:, :-1, hop:] + tapered[:, 1:, :hop]).reshape(len(windows), -1)[
            :, : self.shape[1]
        ]

    def inverse_adjoint(self, data: Array) -> Array:
        spectra = self.forward(data)
        spectra[1 : (self._length + 1) // 2] *= np.float32(2)  # the negative frequencies
        return spectra

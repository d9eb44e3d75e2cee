"""The discrete cosine transform over all axes."""

from scipy import fft

from seisinterp.gather import Array
from seisinterp.transforms.base import Transform


class Cosine(Transform):
    """The orthonormal DCT-II of data of `shape`; `inverse` is A of the DCT paper."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = tuple(shape)

    def forward(self, data: Array) -> Array:
        return fft.dctn(self._checked(data), norm="ortho")

    def inverse(self, coefficients: Array) -> Array:
        return fft.idctn(self._checked(coefficients), norm="ortho")

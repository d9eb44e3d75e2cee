"""The uniform discrete curvelet transform of the `curvelets` package, for any shape."""

from functools import lru_cache

import numpy as np
from curvelets.numpy import UDCT
from scipy import fft

from seisinterp.checks import check_count
from seisinterp.gather import Array
from seisinterp.transforms.base import Transform


class Curvelet(Transform):
    """A tight frame of short, oriented wave packets; coefficients are one complex vector.

    `scales` counts the low-pass band too. The coarsest curvelets have 3 wedges in each of the two
    directions, and each finer scale has twice as many.
    """

    def __init__(self, shape: tuple[int, ...], scales: int = 5) -> None:
        check_count("scales", scales, 2)
        if len(shape) != 2:
            raise ValueError(f"the curvelet transform is for (trace, time), not for shape {shape}")
        self.shape = tuple(shape)
        # The package gives a wrong inverse, and no error, unless its decimation divides the shape.
        # One spare block keeps events from wrapping around.
        block = 2**scales
        self._padded = tuple(block * fft.next_fast_len(-(-length // block) + 1) for length in shape)
        self._plan = _plan(self._padded, scales)

    def forward(self, data: Array) -> Array:
        padded = np.zeros(self._padded, dtype=np.float32)
        padded[: self.shape[0], : self.shape[1]] = self._checked(data)
        return self._plan.vect(self._plan.forward(padded)).astype(np.complex64, copy=False)

    def inverse(self, coefficients: Array) -> Array:
        padded: Array = np.asarray(self._plan.backward(self._plan.struct(coefficients)))
        return padded[: self.shape[0], : self.shape[1]].astype(np.float32)


@lru_cache(maxsize=4)
def _plan(shape: tuple[int, ...], scales: int) -> UDCT:
    """Planning costs as much as dozens of transforms."""
    return UDCT(shape=shape, num_scales=scales, wedges_per_direction=3)

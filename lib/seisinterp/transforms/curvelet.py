"""The uniform discrete curvelet transform of the `curvelets` package, for any shape."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from curvelets.numpy import UDCT
from scipy import fft
from scipy.sparse import csr_array, vstack

from seisinterp.checks import check_count
from seisinterp.gather import Array
from seisinterp.transforms.base import Transform


class Curvelet(Transform):
    """A tight frame of short, oriented wave packets; coefficients are one complex vector.

    `scales` counts the low-pass band too. The coarsest curvelets have 3 wedges in each of the two
    directions, and each finer scale has twice as many. Wang, Bao, Xu and Zhu (2014) interpolate
    with such a frame.
    """

    def __init__(self, shape: tuple[int, ...], scales: int = 5) -> None:
        check_count("scales", scales, 2)
        if len(shape) != 2:
            raise ValueError(f"the curvelet transform is for (trace, time), not for shape {shape}")
        self.shape = tuple(shape)
        # The package's windows are a tight frame only if its decimation divides the shape.
        # One spare block keeps events from wrapping around.
        block = 2**scales
        self._padded = tuple(block * fft.next_fast_len(-(-length // block) + 1) for length in shape)
        self._windows, self._groups = _plan(self._padded, scales)

    def forward(self, data: Array) -> Array:
        spectrum = fft.fft2(self._checked(data), self._padded, norm="ortho")
        return self._each_wedge(fft.ifft2, self._windows @ spectrum.ravel())

    def inverse(self, coefficients: Array) -> Array:
        wedges = self._each_wedge(fft.fft2, np.asarray(coefficients, dtype=np.complex64))
        padded = fft.ifft2((self._windows.T @ wedges).reshape(self._padded), norm="ortho")
        return padded.real[: self.shape[0], : self.shape[1]].copy()

    def _each_wedge(self, transform: Callable[..., Array], values: Array) -> Array:
        groups = np.split(values, np.cumsum([np.prod(shape) for shape in self._groups])[:-1])
        pairs = zip(groups, self._groups, strict=True)
        return np.concatenate(
            [transform(group.reshape(shape), norm="ortho").ravel() for group, shape in pairs]
        )


@lru_cache(maxsize=4)
def _plan(shape: tuple[int, ...], scales: int) -> tuple[csr_array, list[tuple[int, ...]]]:
    """The package's windows as one matrix, which cuts every wedge out of a spectrum and folds it.

    Also the shape (wedge, rows, columns) of each group of like wedges. Transforming a group at
    once is several times faster than the package's own loop. Planning costs dozens of transforms.
    """
    package = UDCT(shape=shape, num_scales=scales, wedges_per_direction=3)
    blocks = []
    groups = []
    for scale, directions in enumerate(package.windows):
        for wedges, decimation in zip(directions, package.decimation_ratios[scale], strict=True):
            folded = tuple(np.array(shape) // decimation)
            groups.append((len(wedges), *folded))
            # A wedge stands for its mirror image too; the low-pass band is its own.
            gain = 2**0.5 if scale else 1
            for window in wedges:
                rows = np.ravel_multi_index(np.unravel_index(window.indices, shape), folded, "wrap")
                entries = (gain * window.values, (rows, window.indices))
                blocks.append(csr_array(entries, (np.prod(folded), np.prod(shape)), np.complex64))
    return vstack(blocks, "csr"), groups

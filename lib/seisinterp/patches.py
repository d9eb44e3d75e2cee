"""Overlapping windows whose tapered results add up to the whole."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array
from seisinterp.threads import thread_map

Window = tuple[slice, ...]


def sine_taper(size: int) -> Array:
    """Half a period of a sine over `size` samples; its squares, half overlapping, sum to one."""
    return np.sin(np.pi * (np.arange(size) + 0.5) / size)


def check_patch(patch: Sequence[int], least: Sequence[int]) -> None:
    """Raise ValueError unless `patch` has one whole size for each of `least`, and none smaller."""
    if np.shape(patch) != (len(least),):
        raise ValueError(f"patch needs {len(least)} sizes, with time last, not {patch!r}")
    for axis, (size, smallest) in enumerate(zip(patch, least, strict=True), 1):
        check_count(f"size {axis} of the patch", size, smallest)


def for_axes(patch: Sequence[int], axes: int, gathers: int) -> Sequence[int]:
    """`patch`; but (traces, samples) gets so many `gathers` in front if the data have 3 `axes`."""
    return (gathers, *patch) if axes == 3 and np.shape(patch) == (2,) else patch


def axis_windows(length: int, size: int, overlap: float = 0.5) -> list[tuple[slice, Array]]:
    """Evenly spread windows of `size` that cover `length`, with tapers that sum to one.

    Neighbours share at least the fraction `overlap`, to the nearest sample.
    """
    size = min(size, length)
    count = 1 + int(np.ceil((length - size) / max(1, round(size * (1 - overlap)))))
    starts = np.linspace(0, length - size, count).round().astype(int)
    windows = [slice(start, start + size) for start in starts]
    taper = sine_taper(size) ** 2
    total = np.zeros(length)
    for window in windows:
        total[window] += taper
    return [(window, (taper / total[window]).astype(np.float32)) for window in windows]


def in_patches(
    restore: Callable[[Window], Array],
    shape: Sequence[int],
    patch: Sequence[int],
    overlap: float = 0.5,
) -> Array:
    """Blend `restore(window)` over all windows of size `patch` into an array of `shape`.

    A window is a tuple of slices, one for each axis. Windows run in parallel.
    """
    check_patch(patch, [1] * len(shape))
    check_range("overlap", overlap, 0, 0.95)
    axes = [axis_windows(length, size, overlap) for length, size in zip(shape, patch, strict=True)]

    def tapered(parts: tuple[tuple[slice, Array], ...]) -> tuple[Window, Array]:
        window, tapers = zip(*parts, strict=True)
        return window, restore(window) * reduce(np.multiply.outer, tapers)

    whole = np.zeros(shape, dtype=np.float32)
    for window, values in thread_map(tapered, product(*axes)):
        whole[window] += values
    return whole

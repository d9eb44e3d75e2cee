"""Overlapping windows whose tapered results add up to the whole."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array
from seisinterp.threads import thread_map

Window = tuple[slice, ...]  # one slice for each axis
TaperedSlice = tuple[slice, Array]  # a window along one axis, and a weight for each of its samples

_MOST_OVERLAP = 0.95  # of a window; each sample then lies in twenty windows along each axis


def sine_taper(size: int) -> Array:
    """Return half a period of a sine, (`size`,). Its squares, half overlapping, sum to one."""
    return np.sin(np.pi * (np.arange(size) + 0.5) / size)


def check_patch(patch: Sequence[int], least: Sequence[int]) -> None:
    """Raise ValueError unless `patch` has one whole size for each of `least`, and none smaller."""
    if np.shape(patch) != (len(least),):
        raise ValueError(f"patch needs {len(least)} sizes, with time last, not {patch!r}")
    for axis, (size, smallest) in enumerate(zip(patch, least, strict=True), 1):
        check_count(f"size {axis} of the patch", size, smallest)


def for_axes(patch: Sequence[int], axes: int, gathers: int) -> Sequence[int]:
    """Return the sizes of `patch` for data with so many `axes`.

    In a volume, a patch of (traces, samples) gets the number of `gathers` in front.
    """
    if axes == 3 and np.shape(patch) == (2,):
        return (gathers, *patch)
    return patch


def spatial_patch(patch: Sequence[int] | None, usual: Sequence[int]) -> Sequence[int]:
    """Return the sizes of a `patch` that has no time axis; those left out are the `usual` ones."""
    if patch is None:
        return usual
    if np.shape(patch) not in ((1,), (len(usual),)):
        raise ValueError(
            f"patch must be (traces,), or for a volume (gathers, traces), not {patch!r}; "
            "its length in time is the option window"
        )
    return (*usual[: len(usual) - len(patch)], *patch)


def axis_windows(length: int, size: int, overlap: float = 0.5) -> list[TaperedSlice]:
    """Return evenly spaced windows of `size` that cover `length`, with tapers that sum to one.

    These tapers are applied once, to a window's result. The windows lie wholly inside, so all
    have one size. Neighbours share at least the fraction `overlap`, to the nearest sample.
    """
    size = min(size, length)
    longest_step = max(1, round(size * (1 - overlap)))
    count = 1 + int(np.ceil((length - size) / longest_step))
    starts = np.linspace(0, length - size, count).round().astype(int)
    taper = sine_taper(size) ** 2
    windows = [(slice(start, start + size), taper) for start in starts]
    return _normalised(windows, length, applications=1)


def overhanging_windows(length: int, size: int) -> list[TaperedSlice]:
    """Return half-overlapping windows that cover `length`, with tapers whose squares sum to one.

    These tapers are applied twice, before a filter and after it. Unlike `axis_windows`, the
    windows hang over the ends, where they are cut off, so that an outer sample too lies in the
    middle of one.
    """
    count = 1 + int(np.ceil(2 * (length - 1) / size))
    middles = np.linspace(0, length - 1, count)
    starts = np.rint(middles - (size - 1) / 2).astype(int)
    taper = sine_taper(size)
    windows = []
    for start in starts:
        inside = slice(max(start, 0), min(start + size, length))
        windows.append((inside, taper[inside.start - start : inside.stop - start]))
    return _normalised(windows, length, applications=2)


def in_patches(
    restore: Callable[[Window], Array],
    shape: Sequence[int],
    patch: Sequence[int],
    overlap: float = 0.5,
) -> Array:
    """Blend `restore(window)` over all windows of size `patch`; returns float32 of that `shape`.

    A window is a tuple of slices, one for each axis. Neighbours share at least the fraction
    `overlap` along each axis. Windows run in parallel.
    """
    check_patch(patch, [1] * len(shape))
    check_range("overlap", overlap, 0, _MOST_OVERLAP)
    axes = [axis_windows(length, size, overlap) for length, size in zip(shape, patch, strict=True)]

    def tapered(slices: tuple[TaperedSlice, ...]) -> tuple[Window, Array]:
        window, tapers = zip(*slices, strict=True)
        return window, restore(window) * reduce(np.multiply.outer, tapers)

    whole = np.zeros(shape, dtype=np.float32)
    for window, values in thread_map(tapered, product(*axes)):
        whole[window] += values
    return whole


def _normalised(windows: list[TaperedSlice], length: int, applications: int) -> list[TaperedSlice]:
    """Scale the tapers so that, each applied so many times, they sum to one all along `length`."""
    total = np.zeros(length)
    for window, taper in windows:
        total[window] += taper**applications
    divisor = total ** (1 / applications)
    return [(window, (taper / divisor[window]).astype(np.float32)) for window, taper in windows]

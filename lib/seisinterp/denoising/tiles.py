"""Filter a cube (gather, trace, time) in the f-k domain of overlapping tiles."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import fft

from seisinterp.denoising.noise import NoiseFloor, Tile, power, short_spectra
from seisinterp.gather import Array
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.warp import resample
from seisinterp.patches import sine_taper
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime


class Tiling(NamedTuple):
    """The size of a tile, and the `moveout` along which its traces are aligned first."""

    gathers: int
    traces: int
    samples: float
    moveout: LineMoveout | None = None


def noise_in(
    cube: Array,
    pilot: Array | None,
    tiling: Tiling,
    floor: NoiseFloor,
    share: Callable[[Array], Array],
) -> Array:
    """The part of `cube` that is noise. `pilot` is a guess of the signal; by default the cube.

    `share` turns the pilot's power over the noise's into a coefficient's share of noise.
    """
    size = 1 if len(cube) == 1 else tiling.gathers, tiling.traces
    rows = np.arange(cube.shape[0] * cube.shape[1]).reshape(cube.shape[:2])

    def in_tile(windows: tuple[tuple[slice, Array], ...]) -> tuple[Tile, Array]:
        (gathers, across), (traces, along) = windows
        tile, taper = (gathers, traces), np.outer(across, along)[..., None]
        parts = [each[tile] * taper for each in (cube, pilot) if each is not None]
        times, back = np.arange(cube.shape[2]), None
        if tiling.moveout:
            own = np.arange(rows[tile].size)
            middle = int(np.argmax(taper))
            into, back = tiling.moveout.curves(rows[tile].ravel()).alignment(middle, own, own)
            parts, times = [_resampled(part, into) for part in parts], into[middle]
        transform = ShortTime((1, len(times)), tiling.samples)
        spectra = [fft.fft2(short_spectra(transform, part), size, axes=(0, 1)) for part in parts]
        centres = np.interp(transform.centres, np.arange(len(times)), times)
        noise = floor.at(tile, centres, transform.frequencies) * np.sum(taper**2)
        spectra[0] *= share(power(spectra[-1]) / noise)
        short = fft.ifft2(spectra[0], axes=(0, 1))[: len(across), : len(along)]
        found = transform.inverse(short.reshape(-1, *noise.shape).transpose(2, 0, 1))
        found = found.reshape(*taper.shape[:2], -1)
        return tile, taper * (found if back is None else _resampled(found, back))

    total = np.zeros_like(cube)
    for tile, values in thread_map(in_tile, product(*map(_windows, cube.shape[:2], size))):
        total[tile] += values
    return total


def _resampled(tile: Array, positions: Array) -> Array:
    return resample(tile.reshape(len(positions), -1), positions).reshape(*tile.shape[:2], -1)


def _windows(length: int, size: int) -> list[tuple[slice, Array]]:
    """Half-overlapping windows, the squares of whose tapers sum to one.

    They hang over the ends, so that an outer trace too lies in the middle of one.
    """
    count = 1 + int(np.ceil(2 * (length - 1) / size))
    starts = np.rint(np.linspace(0, length - 1, count) - (size - 1) / 2).astype(int)
    windows = [slice(max(start, 0), min(start + size, length)) for start in starts]
    tapers = [
        sine_taper(size)[window.start - start : window.stop - start]
        for window, start in zip(windows, starts, strict=True)
    ]
    total = np.zeros(length)
    for window, taper in zip(windows, tapers, strict=True):
        total[window] += taper**2
    return [
        (window, (taper / np.sqrt(total[window])).astype(np.float32))
        for window, taper in zip(windows, tapers, strict=True)
    ]

"""Filter a cube (gather, trace, time) in the f-k domain of overlapping tiles."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import fft

from seisinterp.denoising.noise import NoiseFloor, Tile, power_of, tile_spectra
from seisinterp.gather import Array
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.warp import resample
from seisinterp.patches import TaperedSlice, overhanging_windows
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime

# From a coefficient's power over that of the noise, to the share of it that is noise.
NoiseShare = Callable[[Array], Array]


class Tiling(NamedTuple):
    """The size of a tile, and the `moveout` along which its traces are aligned first."""

    gathers: int
    traces: int
    samples: float
    moveout: LineMoveout | None = None


def noise_in(
    cube: Array, pilot: Array | None, tiling: Tiling, floor: NoiseFloor, share: NoiseShare
) -> Array:
    """Return the part of `cube` (gather, trace, time) that is noise, in the same shape.

    `pilot` is a guess of the signal; with None the cube itself serves. `share` turns the pilot's
    power over the noise's into a coefficient's share of noise.
    """
    if len(cube) == 1:
        tiling = tiling._replace(gathers=1)

    def noise_in_tile(slices: tuple[TaperedSlice, ...]) -> tuple[Tile, Array]:
        (gathers, taper_across), (traces, taper_along) = slices
        tile = (gathers, traces)
        taper = np.outer(taper_across, taper_along)[..., None]
        view = _TileView(cube.shape, tile, taper, tiling)

        coefficients = view.forward(cube)
        guess = coefficients if pilot is None else view.forward(pilot)
        noise_power = floor.power_in(tile, view.times, view.frequencies) * np.sum(taper**2)
        coefficients *= share(power_of(guess) / noise_power)
        return tile, view.back(coefficients)

    across = overhanging_windows(cube.shape[0], tiling.gathers)
    along = overhanging_windows(cube.shape[1], tiling.traces)
    noise = np.zeros_like(cube)
    for tile, values in thread_map(noise_in_tile, product(across, along)):
        noise[tile] += values
    return noise


class _TileView:
    """The way from one `tile` of a cube of that `shape` to the f-k domain, and back.

    `times` holds the middles of its windows, in the cube's samples, and `frequencies` is in cycles
    a sample.
    """

    def __init__(self, shape: tuple[int, ...], tile: Tile, taper: Array, tiling: Tiling) -> None:
        self._tile = tile
        self._taper = taper
        self._wavenumbers = (tiling.gathers, tiling.traces)  # a tile at an edge is padded to these
        self._to_aligned: Array | None = None
        self._from_aligned: Array | None = None

        sample_times = np.arange(shape[2])
        if tiling.moveout is not None:
            rows = np.arange(shape[0] * shape[1]).reshape(shape[:2])[tile].ravel()
            curves = tiling.moveout.curves(rows)
            middle = int(np.argmax(taper))
            members = np.arange(len(rows))
            self._to_aligned, self._from_aligned = curves.alignment(middle, members, members)
            sample_times = self._to_aligned[middle]

        samples = len(sample_times)
        self._transform = ShortTime((1, samples), tiling.samples)
        self.times = np.interp(self._transform.centres, np.arange(samples), sample_times)
        self.frequencies = self._transform.frequencies

    def forward(self, cube: Array) -> Array:
        """The tile's coefficients, (wavenumber across, wavenumber along, window, frequency)."""
        data = cube[self._tile] * self._taper
        if self._to_aligned is not None:
            data = _warped(data, self._to_aligned)
        return fft.fft2(tile_spectra(self._transform, data), self._wavenumbers, axes=(0, 1))

    def back(self, coefficients: Array) -> Array:
        """The tile's data (gather, trace, time), tapered again so that all tiles add up."""
        gathers, traces = self._taper.shape[:2]
        spectra = fft.ifft2(coefficients, axes=(0, 1))[:gathers, :traces]
        by_trace = spectra.reshape(gathers * traces, *spectra.shape[2:])
        data = self._transform.inverse(by_trace.transpose(2, 0, 1)).reshape(gathers, traces, -1)
        if self._from_aligned is not None:
            data = _warped(data, self._from_aligned)
        return self._taper * data


def _warped(data: Array, positions: Array) -> Array:
    """Read each trace of `data` (gather, trace, time) at its row of sample numbers `positions`."""
    return resample(data.reshape(len(positions), -1), positions).reshape(*data.shape[:2], -1)

"""Ours: a loop in three dimensions, for which the paper gives only equations 3 and 4.

With v = f·y beside u = f·x, a plane wave is the same function of (u, v) at all frequencies. So one
2-D filter in that plane takes the place of the filter along u, and the loop stays as it is.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import fft

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.methods.fx_windows import SMALLEST_PATCH, in_best_windows
from seisinterp.methods.pyramid.sampling import choose_sampling, noise_floor
from seisinterp.methods.pyramid.widening import restore
from seisinterp.patches import Window, check_patch, for_axes
from seisinterp.transforms.pyramid import Pyramid
from seisinterp.volume import Volume

_GATHERS, _LIVE_TRACES, _SAMPLES = 6, 36, 192  # in a patch
_LEAST_WIDTH = 5  # traces
_COARSER = 1.5  # δu over that of a gather; the cost grows with its inverse square


def restore_volume(
    volume: Volume,
    du: float | None,
    order: int,
    iterations: int,
    patch: Sequence[int] | None,
    denoise: bool,
) -> Array:
    """All traces (gather, trace, time); `fill` explains the options."""
    live, spacing = volume.live, typical_spacing(volume.x)
    if patch is None:
        gathers = min(len(live), round(_GATHERS / np.sqrt(live.any(axis=1).mean())))
        traces = min(_LIVE_TRACES / gathers / live.mean(), 12 / live.any(axis=0).mean())
        patch = gathers, max(round(traces), SMALLEST_PATCH[0]), _SAMPLES
    patch = for_axes(patch, 3, _GATHERS)
    check_patch(patch, (2, *SMALLEST_PATCH))
    # One sampling serves u and v, with gathers taken to lie as far apart as traces do.
    sampling = choose_sampling(volume.gather(int(np.argmax(live.sum(axis=1)))))
    side = 2 * max(1, round((np.sqrt(order) - 1) / 2))  # a square of about `order` coefficients

    @cache
    def plan(shape: tuple[int, ...], size: int) -> Pyramid:
        frequencies = fft.rfftfreq(size, volume.dt)
        band = frequencies[: 1 + np.sum(frequencies < min(sampling.highest, 3 * sampling.dominant))]
        # A few gathers are spread out, or the pyramid would be too thin for the filter.
        across = max(1, _LEAST_WIDTH / max(shape[0] - 1, 1))
        places = spacing * np.indices(shape).reshape(2, -1).T * [across, 1]
        return Pyramid(band, places, du or _COARSER * sampling.du)

    def restore_patch(data: Array, window: Window) -> Array:
        own = live[window]
        if not data.any() or (own.all() and not denoise):
            return np.stack([data, np.zeros_like(data)])
        size = fft.next_fast_len(5 * data.shape[-1] // 4, real=True)
        pyramid, own = plan(own.shape, size), own.ravel()
        whole = fft.rfft(data.reshape(len(own), -1), size).T
        floor = noise_floor(np.mean(np.abs(whole[:, own]) ** 2, axis=1))
        both = restore(
            pyramid, whole[: pyramid.shape[0]], own, side, sampling.tops(iterations), floor
        )
        traces = fft.irfft([spectra.T for spectra in both], size)
        return traces[..., : data.shape[-1]].reshape(2, *data.shape)

    return in_best_windows(restore_patch, volume.data, [patch])

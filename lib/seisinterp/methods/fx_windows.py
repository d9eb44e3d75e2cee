"""Windows for the methods that work frequency by frequency, and the choice of their size."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import uniform_filter

from seisinterp.gather import Array
from seisinterp.patches import Window, in_patches, sine_taper

Restore = Callable[[Array, Window], Array]

SMALLEST_PATCH = (3, 4)  # traces and samples; in less there is nothing to predict from
_MISFIT_AREA = (16, 64)  # traces and samples over which errors are compared


def in_best_windows(restore: Restore, data: Array, patches: Sequence[Sequence[int]]) -> Array:
    """Restore `data` (…, time) in windows of each size; each size counts most where it errs least.

    `restore` takes a window's tapered data and its slices in space. It returns its estimate and
    a measure of its error, stacked as (2, …, time).
    """
    sizes = dict.fromkeys(tuple(map(min, patch, data.shape)) for patch in patches)
    estimates, errors = np.stack([_in_windows(restore, data, size) for size in sizes], axis=1)
    misfit = np.abs(uniform_filter(errors.astype(float) ** 2, _MISFIT_AREA, axes=(-2, -1)))
    return np.average(estimates, axis=0, weights=(misfit + 1e-6 * misfit.mean() + 1e-30) ** -2)


def _in_windows(restore: Restore, data: Array, patch: Sequence[int]) -> Array:
    samples, length = data.shape[-1], patch[-1]
    # The margins keep the taper's ends, which are divided out again, off the record.
    margin = length // 2 if length < samples else 0
    taper = sine_taper(length) if margin else np.ones(length)
    padded = np.pad(data, [(0, 0)] * (data.ndim - 1) + [(margin, margin)])

    def tapered(window: Window) -> Array:
        return restore(padded[window[1:]] * taper, window[1:-1]) / taper

    return in_patches(tapered, (2, *padded.shape), (2, *patch))[..., margin : margin + samples]

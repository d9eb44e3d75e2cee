"""Windows for the methods that work frequency by frequency, and the choice of their size."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import uniform_filter

from seisinterp.gather import Array
from seisinterp.patches import Window, in_patches, sine_taper

Restore = Callable[[Array, Window], Array]

SMALLEST_PATCH = (3, 4)  # traces and samples; in less there is nothing to predict from

# Traces and samples over which errors are compared. A larger area gives a steadier choice, and a
# smaller one follows the events more closely.
_MISFIT_AREA = (16, 64)
_MISFIT_FLOOR = 1e-6  # of the mean misfit; where all sizes err less, they count alike
_TINY_MISFIT = 1e-30  # squared amplitude; it keeps the weights finite where nothing errs at all


def in_best_windows(restore: Restore, data: Array, patches: Sequence[Sequence[int]]) -> Array:
    """Restore `data` (…, time) in windows of each size; each size counts most where it errs least.

    `restore` takes a window's tapered data and its slices in space. It gives its estimate and a
    measure of its error, stacked as (2, …, time). Returns the blend, in the shape of `data`.
    """
    sizes = []
    for patch in patches:
        size = tuple(map(min, patch, data.shape))
        if size not in sizes:  # on small data, two patches may be cut down to the same
            sizes.append(size)
    estimates, errors = np.stack([_in_windows(restore, data, size) for size in sizes], axis=1)

    # Rounding can leave a running mean of squares just below zero.
    misfit = np.abs(uniform_filter(errors.astype(float) ** 2, _MISFIT_AREA, axes=(-2, -1)))
    weights = (misfit + _MISFIT_FLOOR * misfit.mean() + _TINY_MISFIT) ** -2
    return np.average(estimates, axis=0, weights=weights)


def unchanged(data: Array) -> Array:
    """Return what a `Restore` gives for a window that needs no work: its `data`, and no error."""
    return np.stack([data, np.zeros_like(data)])


def _in_windows(restore: Restore, data: Array, patch: Sequence[int]) -> Array:
    """The estimate and its error, (2, …, time), from windows of the one size `patch`."""
    samples = data.shape[-1]
    length = patch[-1]
    if length < samples:
        # The margins keep the taper's ends, which are divided out again, off the record.
        margin = length // 2
        taper = sine_taper(length)
    else:
        margin = 0
        taper = np.ones(length)
    padded = np.pad(data, [(0, 0)] * (data.ndim - 1) + [(margin, margin)])

    def restore_tapered(window: Window) -> Array:
        # The first axis of `window` runs over estimate and error, and the last over time.
        return restore(padded[window[1:]] * taper, window[1:-1]) / taper

    blended = in_patches(restore_tapered, (2, *padded.shape), (2, *patch))
    return blended[..., margin : margin + samples]

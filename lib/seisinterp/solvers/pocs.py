"""Projection onto convex sets: threshold, put the recorded traces back, and repeat."""

from collections.abc import Callable, Sequence

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array
from seisinterp.patches import Window, in_patches
from seisinterp.solvers.shrinkage import percentile_threshold, shrinkage_rule
from seisinterp.transforms.base import Transform

# One rule for each iteration, which gives the threshold for that iteration's coefficients.
Schedule = Sequence[Callable[[Array], float]]


def kept_share(iterations: int, first: float, last: float | None = None) -> Schedule:
    """Return a schedule that keeps a share of the coefficients, from `first` linearly to `last`.

    Without `last`, the share stays as it is.
    """
    check_count("iterations", iterations)
    last = first if last is None else last
    for share in (first, last):
        check_range("the kept share", share, 0, 1)

    def keep(share: float) -> Callable[[Array], float]:
        return lambda coefficients: percentile_threshold(coefficients, 100 * (1 - share))

    return [keep(share) for share in np.linspace(first, last, iterations)]


def falling_threshold(iterations: int, last: float = 0.01, linear: bool = False) -> Schedule:
    """Return thresholds that fall, geometrically or `linear`ly, from 0.9 to `last` of the peak."""
    check_count("iterations", iterations)
    check_range("the last threshold", last, 1e-9, 0.9)

    def below_peak(fraction: float) -> Callable[[Array], float]:
        return lambda coefficients: float(fraction * np.abs(coefficients).max())

    spaced = np.linspace if linear else np.geomspace
    return [below_peak(fraction) for fraction in spaced(0.9, last, iterations)]


def pocs(
    transform: Transform,
    data: Array,
    live: Array,
    schedule: Schedule,
    *,
    shrinkage: str = "hard",
    start: Array | None = None,
    watch: Callable[[Array], object] | None = None,
) -> Array:
    """m ← d + (I − S)·A⁻¹·T·A·m, in any number of dimensions; returns the last A⁻¹·T·A·m.

    That estimate of all traces has the shape of `data`. With the Fourier transform, this is the
    method of Abma and Kabir (2006). The gaps begin at `start`, or empty. `watch` is shown m after
    each iteration.
    """
    shrink = shrinkage_rule(shrinkage)
    recorded = live[..., None]
    estimate = np.zeros(data.shape, dtype=np.float32) if start is None else start
    for threshold in schedule:
        coefficients = transform.forward(np.where(recorded, data, estimate))
        estimate = transform.inverse(shrink(coefficients, threshold(coefficients)))
        if watch:
            watch(np.where(recorded, data, estimate))
    return estimate


def patched_pocs(
    make_transform: Callable[[tuple[int, ...]], Transform],
    data: Array,
    live: Array,
    schedule: Schedule,
    patch: Sequence[int],
    *,
    overlap: float = 0.5,
    shrinkage: str = "hard",
) -> Array:
    """`pocs` in overlapping windows of size `patch`, inside which events are nearly straight.

    Returns the estimate of all traces, in the shape of `data`.
    """

    def restore(window: Window) -> Array:
        transform = make_transform(data[window].shape)
        return pocs(transform, data[window], live[window[:-1]], schedule, shrinkage=shrinkage)

    return in_patches(restore, data.shape, patch, overlap)

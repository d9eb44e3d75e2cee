"""Ours: a loop in three dimensions, for which the paper gives only equations 3 and 4.

With v = f·y beside u = f·x, a plane wave is the same function of (u, v) at all frequencies. So one
2-D filter in that plane takes the place of the filter along u, and the loop stays as it is.
"""

from collections.abc import Sequence

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.fx_windows import SMALLEST_PATCH
from seisinterp.gather import Array
from seisinterp.methods.pyramid.patching import restore_in_patches, widening_loop
from seisinterp.methods.pyramid.sampling import choose_sampling
from seisinterp.patches import check_patch, for_axes
from seisinterp.transforms.pyramid import Pyramid
from seisinterp.volume import Volume

# The default patch. A larger one has more traces to predict from, but events curve more within it
# and it takes longer.
_GATHERS = 6  # and more where some are dead
_LIVE_TRACES = 36  # in all of its gathers together
_MOST_LIVE_POSITIONS = 12  # along a gather: the small patch of a single one
_SAMPLES = 192

_FEWEST_GATHERS = 2  # in a patch; one alone spans no plane
_LEAST_WIDTH = 5  # trace intervals across the gathers; a thinner pyramid cannot hold the filter
_COARSER = 1.5  # δu over that of a gather; the cost grows with its inverse square
_BAND = 3  # times the dominant frequency; the cost grows with the cube of the highest one


def restore_volume(
    volume: Volume,
    du: float | None,
    order: int,
    iterations: int,
    patch: Sequence[int] | None,
    denoise: bool,
) -> Array:
    """Return all traces (gather, trace, time); `fill` explains the options."""
    if patch is None:
        patch = _default_patch(volume.live)
    patch = for_axes(patch, axes=3, gathers=_GATHERS)
    check_patch(patch, (_FEWEST_GATHERS, *SMALLEST_PATCH))

    # One sampling serves u and v, with gathers taken to lie as far apart as traces do.
    fullest = int(np.argmax(volume.live.sum(axis=1)))
    sampling = choose_sampling(volume.gather(fullest))
    spacing = typical_spacing(volume.x)
    highest = min(sampling.highest, _BAND * sampling.dominant)

    def make_pyramid(shape: tuple[int, ...], frequencies: Array) -> Pyramid:
        # A few gathers are moved apart, until they span the least width.
        stretch = max(1, _LEAST_WIDTH / max(shape[0] - 1, 1))
        positions = spacing * np.indices(shape).reshape(2, -1).T * [stretch, 1]
        return Pyramid(frequencies, positions, du or _COARSER * sampling.du)

    # The filter is a square with an odd side, and about `order` coefficients.
    order_along_a_side = 2 * max(1, round((np.sqrt(order) - 1) / 2))
    loop = widening_loop(order_along_a_side, sampling.tops(iterations))
    return restore_in_patches(volume, [patch], highest, make_pyramid, loop, denoise)


def _default_patch(live: Array) -> tuple[int, int, int]:
    """Gathers, traces and samples in a patch, for a volume with this mask (gather, trace)."""
    live_gather_share = live.any(axis=1).mean()
    live_position_share = live.any(axis=0).mean()
    gathers = min(len(live), round(_GATHERS / np.sqrt(live_gather_share)))
    traces = min(_LIVE_TRACES / gathers / live.mean(), _MOST_LIVE_POSITIONS / live_position_share)
    return gathers, max(round(traces), SMALLEST_PATCH[0]), _SAMPLES

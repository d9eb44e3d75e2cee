"""Ours: the patches of a single gather, and how each is laid out in the pyramid."""

from collections.abc import Sequence

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.fx_windows import SMALLEST_PATCH
from seisinterp.gather import Array, Gather
from seisinterp.methods.pyramid.patching import printed_loop, restore_in_patches, widening_loop
from seisinterp.methods.pyramid.sampling import choose_sampling
from seisinterp.patches import check_patch
from seisinterp.transforms.pyramid import Pyramid

# Live traces and samples in a patch.
_SMALL_PATCH = (12, 128)  # for curved events
_LARGE_PATCH = (32, 2048)  # for straight ones

_PRINTED_COARSER = 1.5  # δu over that of `choose_sampling`; it trades accuracy for time
_PRINTED_ROOM = 0.6  # of a patch's width, in which the division by the filter builds up a wave


def restore_gather(
    gather: Gather,
    du: float | None,
    order: int,
    iterations: int,
    patch: Sequence[int] | None,
    is_printed: bool,
    room: int | None,
    denoise: bool,
) -> Array:
    """Return all traces (trace, time); `fill` explains the options."""
    patches = _patches(gather, patch, is_printed)
    sampling = choose_sampling(gather)
    spacing = typical_spacing(gather.x)
    if is_printed:
        loop = printed_loop(order, iterations)
        bin_size = du or _PRINTED_COARSER * sampling.du
    else:
        loop = widening_loop(order, sampling.tops(iterations))
        bin_size = du or sampling.du
        room = 0

    def make_pyramid(shape: tuple[int, ...], frequencies: Array) -> Pyramid:
        (traces,) = shape
        intervals_before = round(_PRINTED_ROOM * traces) if room is None else room
        x = spacing * np.arange(traces)
        return Pyramid(frequencies, x, bin_size, spacing * intervals_before)

    return restore_in_patches(gather, patches, sampling.highest, make_pyramid, loop, denoise)


def _patches(gather: Gather, patch: Sequence[int] | None, is_printed: bool) -> list[Sequence[int]]:
    """The sizes (traces, samples) to try: the given `patch`, or else the default ones."""
    if patch is not None:
        check_patch(patch, SMALLEST_PATCH)
        return [patch]
    # The printed loop fits the live traces exactly, so its errors cannot choose a size.
    defaults = [_SMALL_PATCH] if is_printed else [_SMALL_PATCH, _LARGE_PATCH]
    live_share = gather.live.mean()
    return [(round(live_traces / live_share), samples) for live_traces, samples in defaults]

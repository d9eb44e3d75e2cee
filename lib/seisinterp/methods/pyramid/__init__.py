"""Method `pyramid`: one prediction-error filter for all the frequencies of a patch.

Guitton and Claerbout, Theory and practice of interpolation in the pyramid domain, Stanford
Exploration Project report 139, whose equation numbers these are.

To follow the paper, read `transforms/pyramid.py` (equations 1 to 12), `filters.py` and then
`printed.py`. Our changes stand apart: `widening.py` is the default loop, which calls
`direct_fit.py` and `covariance.py`; `sampling.py` chooses δu, and `plane.py` takes a volume.
"""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from scipy import fft

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.methods.fx_windows import SMALLEST_PATCH, in_best_windows
from seisinterp.methods.pyramid.plane import restore_volume
from seisinterp.methods.pyramid.printed import restore_as_printed
from seisinterp.methods.pyramid.sampling import choose_sampling, noise_floor
from seisinterp.methods.pyramid.widening import restore
from seisinterp.patches import Window, check_patch
from seisinterp.transforms.pyramid import Pyramid
from seisinterp.volume import Volume

_WINDOWS = ((12, 128), (32, 2048))  # live traces and samples: for curved events, and straight ones


class _Defaults(NamedTuple):
    order: int
    iterations: int
    coarser: float  # δu over that of `choose_sampling`


_DEFAULTS = {"widening": _Defaults(24, 5, 1.0), "printed": _Defaults(12, 15, 1.5)}


def fill(
    gather: Gather | Volume,
    *,
    du: float | None = None,
    order: int | None = None,
    iterations: int | None = None,
    patch: Sequence[int] | None = None,
    algorithm: Literal["widening", "printed"] = "widening",
    room: int | None = None,
    denoise: bool = False,
) -> Array:
    """Fill the gaps of each patch with plane waves whose dips are the same at all frequencies.

    It fails where events curve or disperse within a patch, and where no signal lies below the
    first aliased frequency; with regular gaps, nearly parallel events cost accuracy. Gaps wider
    than a patch stay empty. To add traces, pass the gather through `binning.refine` first,
    halving the spacing once for each call.

    Parameters
    ----------
    du
        Bin size δu in the pyramid, m/s. By default a sixth of equation 11's limit for the
        steepest dip found, or a quarter of it for the printed loop.
    order
        Prediction coefficients in the filter: by default 24, or 12 for the printed loop.
    iterations
        How often the filter is estimated: by default 5 times, 9 in a volume, or 15
        for the printed loop.
    patch
        Traces and samples in a patch. By default a small and a large one are both tried, and
        each counts most where it best predicts the live traces from one another. In a volume
        there is one size, and the number of gathers may stand in front.
    algorithm
        "printed" is the paper's loop. Ours, "widening", learns the filter from low frequencies
        first and allows for noise, so it needs fewer iterations and no room. The printed loop has
        no 3-D form, and takes a volume gather by gather.
    room
        For the printed loop: how many trace intervals before each patch x = 0 lies. By default
        0.6 of the patch's width. With none the loop fails.
    denoise
        Work on patches without gaps too.
    """
    check_choice("algorithm", algorithm, _DEFAULTS)
    is_printed, defaults = algorithm == "printed", _DEFAULTS[algorithm]
    if isinstance(gather, Volume):
        defaults = defaults._replace(iterations=9)
    order = defaults.order if order is None else order
    iterations = defaults.iterations if iterations is None else iterations
    check_count("order", order)
    check_count("iterations", iterations)
    if room is not None:
        check_count("room", room, least=0)
    if du is not None:
        check_positive("du", du)
    if isinstance(gather, Volume):
        return restore_volume(gather, du, order, iterations, patch, denoise)
    patches: list[Sequence[int]]
    if patch is None:
        patches = [(round(live / gather.live.mean()), size) for live, size in _WINDOWS]
        # The printed loop fits the live traces exactly, so its errors cannot choose a size.
        patches = patches[:1] if is_printed else patches
    else:
        check_patch(patch, SMALLEST_PATCH)
        patches = [patch]
    sampling, spacing = choose_sampling(gather), typical_spacing(gather.x)

    @cache
    def plan(traces: int, size: int) -> Pyramid:
        frequencies = fft.rfftfreq(size, gather.dt)
        band = frequencies[: 1 + np.sum(frequencies < sampling.highest)]
        before = (round(0.6 * traces) if room is None else room) if is_printed else 0
        x, step = spacing * np.arange(traces), du or defaults.coarser * sampling.du
        return Pyramid(band, x, step, spacing * before)

    def restore_patch(data: Array, window: Window) -> Array:
        live = gather.live[window]
        if not data.any() or (live.all() and not denoise):
            return np.stack([data, np.zeros_like(data)])
        size = fft.next_fast_len(5 * data.shape[1] // 4, real=True)
        pyramid = plan(len(live), size)
        whole = fft.rfft(data, size).T
        spectra = whole[: pyramid.shape[0]]
        if is_printed:
            estimate = restore_as_printed(pyramid, spectra, live, order, iterations)
            errors = (spectra - estimate) * live
        else:
            floor = noise_floor(np.mean(np.abs(whole[:, live]) ** 2, axis=1))
            tops = sampling.tops(iterations)
            estimate, errors = restore(pyramid, spectra, live, order, tops, floor)
        return fft.irfft([estimate.T, errors.T], size)[..., : data.shape[1]]

    return in_best_windows(restore_patch, gather.data, patches)

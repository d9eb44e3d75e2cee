"""Ours: run a loop on the spectra of each patch, of a gather or of a volume."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy import fft

from seisinterp.fx_windows import in_best_windows, unchanged
from seisinterp.gather import Array, Gather
from seisinterp.methods.pyramid.printed import restore_as_printed
from seisinterp.methods.pyramid.sampling import noise_floor
from seisinterp.methods.pyramid.widening import RestoredSpectra, restore
from seisinterp.patches import Window
from seisinterp.transforms.pyramid import Pyramid
from seisinterp.volume import Volume

# From a patch's shape in space, and the frequencies (Hz) that are to be filled, to its pyramid.
MakePyramid = Callable[[tuple[int, ...], Array], Pyramid]
# From a patch's pyramid, its spectra (frequency, trace) up to Nyquist, and its live traces.
Loop = Callable[[Pyramid, Array, Array], RestoredSpectra]

_PADDED = 1.25  # times a patch's length, so that events which leave it hardly wrap around


def restore_in_patches(
    gather: Gather | Volume,
    patches: Sequence[Sequence[int]],
    highest: float,
    make_pyramid: MakePyramid,
    loop: Loop,
    denoise: bool,
) -> Array:
    """Return all traces of `gather`, from the `loop` in patches of each size in `patches`.

    Frequencies are filled up to `highest`, Hz. A patch without gaps is left as it is, unless
    `denoise` is set.
    """

    @cache
    def pyramid_for(shape: tuple[int, ...], padded_samples: int) -> Pyramid:
        frequencies = fft.rfftfreq(padded_samples, gather.dt)
        return make_pyramid(shape, frequencies[: 1 + np.sum(frequencies < highest)])

    def restore_patch(data: Array, window: Window) -> Array:
        live = gather.live[window]
        if not data.any() or (live.all() and not denoise):
            return unchanged(data)
        samples = data.shape[-1]
        padded_samples = fft.next_fast_len(int(_PADDED * samples), real=True)
        spectra = fft.rfft(data.reshape(live.size, samples), padded_samples).T
        estimate, errors = loop(pyramid_for(live.shape, padded_samples), spectra, live.ravel())
        traces = fft.irfft([estimate.T, errors.T], padded_samples)
        return traces[..., :samples].reshape(2, *data.shape)

    return in_best_windows(restore_patch, gather.data, patches)


def widening_loop(order: int, tops: Array) -> Loop:
    """Return our loop, whose `order` and `tops` are explained by `widening.restore`."""

    def loop(pyramid: Pyramid, spectra: Array, live: Array) -> RestoredSpectra:
        # The noise shows best at the frequencies above the pyramid's.
        floor = noise_floor(np.mean(np.abs(spectra[:, live]) ** 2, axis=1))
        return restore(pyramid, spectra[: pyramid.shape[0]], live, order, tops, floor)

    return loop


def printed_loop(order: int, iterations: int) -> Loop:
    """Return the paper's loop. Its errors are what it leaves unfitted of the live traces."""

    def loop(pyramid: Pyramid, spectra: Array, live: Array) -> RestoredSpectra:
        in_band = spectra[: pyramid.shape[0]]
        estimate = restore_as_printed(pyramid, in_band, live, order, iterations)
        return RestoredSpectra(estimate, (in_band - estimate) * live)

    return loop

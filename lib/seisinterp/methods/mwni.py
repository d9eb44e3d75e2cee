"""Method `mwni`: minimum weighted norm interpolation.

Liu and Sacchi (2004), Minimum weighted norm interpolation of seismic records, Geophysics 69,
1560–1568.
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter

from seisinterp.checks import check_count, check_positive, check_range
from seisinterp.gather import Array, Gather
from seisinterp.patches import Window, in_patches, spatial_patch
from seisinterp.sampling import period_in_samples
from seisinterp.solvers.weighted_norm import least_weighted_norm
from seisinterp.transforms.plane_waves import PlaneWaves
from seisinterp.transforms.short_time import ShortTime
from seisinterp.volume import Volume

# By the number of space axes. A volume has more traces to tell wavenumbers apart, and costs more.
_PATCH = {1: (20,), 2: (12, 24)}  # gathers and traces
_OVERLAP = {1: 0.75, 2: 0.5}  # of a patch
_BLUR_OVER_WAVENUMBERS = {1: 1.0, 2: 0.6}  # standard deviations, in steps of the wavenumber
# An event lasts for several frequencies and windows, and what leaks from it into gaps does not.
_BLUR_OVER_FREQUENCIES = 1.0  # the same, in steps of the frequency
_BLUR_OVER_WINDOWS = 0.5  # and in steps of the time window
_DAMPING = 0.01  # the recorded traces are then fitted almost exactly
_DAMPING_TO_DENOISE = 1.5  # `interpolate` puts back what is taken beyond the measured noise
_PADDING = 2  # wavenumbers for each trace along an axis, so that events do not wrap around


def fill(
    gather: Gather | Volume,
    *,
    iterations: int = 7,
    steps: int = 10,
    damping: float | None = None,
    exponent: float = 0.9,
    patch: Sequence[int] | None = None,
    window: float = 12.0,
    denoise: bool = False,
) -> Array:
    """At each frequency, fit the recorded traces with the wavenumbers that already hold power.

    The weights are the smoothed periodogram of the last fit. An event and its alias get the same
    weight, so the gaps must be irregular.

    Parameters
    ----------
    iterations, steps
        How often the weights are renewed, and the solver's steps for each fit.
    damping
        The power of the noise over that of the signal; by default 0.01, or 1.5 to `denoise`.
    exponent
        Ours: the periodogram is raised to it. At 1, as in the paper, a few wavenumbers take all
        the power, which suits clean plane waves and fits the noise of other data.
    patch, window
        A patch's (traces,), or (gathers, traces) in a volume, by default (20,) and (12, 24); and
        its length in dominant periods.

    Returns
    -------
    The estimate of all traces, in the shape of the data.
    """
    check_count("iterations", iterations)
    check_count("steps", steps)
    if damping is None:
        damping = _DAMPING_TO_DENOISE if denoise else _DAMPING
    check_range("damping", damping)
    check_range("exponent", exponent, 0, 2)
    check_positive("window", window)
    axes = gather.live.ndim
    samples = gather.data.shape[-1]
    patch = spatial_patch(patch, _PATCH[axes])
    period = period_in_samples(gather.data[gather.live])
    short_time = ShortTime((gather.live.size, samples), window * period)

    def restore(part: Window) -> Array:
        data = gather.data[part]
        live = gather.live[part[:-1]]
        if not live.any():
            return data
        wavenumbers = [fft.fftfreq(_PADDING * size if size > 1 else 1) for size in live.shape]
        recorded = PlaneWaves(np.argwhere(live), wavenumbers)
        spectra = short_time.forward(data[live])  # (frequency, trace, window)
        columns = spectra.transpose(1, 0, 2).reshape(live.sum(), -1)

        amplitudes = recorded.adjoint(columns)
        for _ in range(iterations):
            power = _smoothed_periodogram(amplitudes, len(spectra)) ** exponent
            amplitudes = least_weighted_norm(recorded, columns, power, damping, steps)

        everywhere = PlaneWaves(np.argwhere(np.ones_like(live)), wavenumbers)
        estimate = everywhere.forward(amplitudes).reshape(live.size, len(spectra), -1)
        return short_time.inverse(estimate.transpose(1, 0, 2)).reshape(data.shape)

    return in_patches(restore, gather.data.shape, (*patch, samples), _OVERLAP[axes])


def _smoothed_periodogram(amplitudes: Array, frequencies: int) -> Array:
    """|m|², blurred; `amplitudes` is (frequency · window, wavenumber, …)."""
    axes = amplitudes.ndim - 1
    power = np.abs(amplitudes).reshape(frequencies, -1, *amplitudes.shape[1:]) ** 2
    blur = [_BLUR_OVER_FREQUENCIES, _BLUR_OVER_WINDOWS] + [_BLUR_OVER_WAVENUMBERS[axes]] * axes
    edges = ["nearest", "nearest"] + ["wrap"] * axes
    return gaussian_filter(power, blur, mode=edges).reshape(amplitudes.shape)

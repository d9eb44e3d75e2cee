"""Method `alft`: the anti-leakage Fourier transform, at the traces' true positions.

Xu, Zhang, Pham and Lambaré (2005), Antileakage Fourier transform for seismic data regularization,
Geophysics 70, V87–V95. Small windows with oversampled wavenumbers follow Xu, Zhang and Lambaré
(2010), Antileakage Fourier transform for seismic data regularization in higher dimensions,
Geophysics 75, WB113–WB120.
"""

import numpy as np
from scipy.ndimage import gaussian_filter

from seisinterp.checks import check_count, check_positive, check_range
from seisinterp.gather import Array, Result
from seisinterp.methods.neighbourhoods import Patch, in_neighbourhoods, symmetric_grid
from seisinterp.scatter import Scatter

_TRACES = {False: 6, True: 18}  # live ones in a patch, by whether there are several gathers
_TRACES_TO_DENOISE = 2  # times as many, since noise averages out only over many
_PICKS = {False: 20, True: 4}  # by whether to denoise; the later picks would fit the noise
# Across and along, in cycles from one live position to the next. Irregular traces can tell waves
# apart beyond the half cycle at which regular ones alias.
_HIGHEST = (0.5, 1.0)
_OVERSAMPLING = (2, 4)  # wavenumbers for each that the patch's width can resolve
_MOST_WAVENUMBERS = (24, 200)  # on either side of zero; a wide gap would want more
_TAPER = 0.7  # a trace at a patch's edge counts exp(−this) times as much as one in its middle
# An event lasts for several frequencies and windows, and what leaks from it does not.
_BLUR = (1.5, 0.7, 0.0)  # standard deviations, in steps of frequency, window and wavenumber
# On a grid, aliases tie, and rounding would choose. So one wavenumber is favoured a little: zero,
# or with offsets one of events that arrive later away from the source.
_FAVOURED = 0.45  # cycles a step; just under a half, so that level events still beat their alias
_FAVOUR = 0.2  # the logarithm of the preference falls by so much for each cycle a step


def fill(
    gather: Scatter,
    *,
    picks: int | None = None,
    step: float = 0.4,
    persistence: float = 0.7,
    traces: int | None = None,
    gathers: int = 8,
    window: float = 10.0,
    denoise: bool = False,
) -> Result[Scatter]:
    """At each frequency, subtract the strongest plane wave from the live traces, again and again.

    On irregular traces each wave leaks into the Fourier coefficients of all others, and its
    leakage leaves with it. The waves are then summed where traces are wanted. Regular gaps make
    an alias as strong as its event, so they are filled only where the events are not aliased.

    Parameters
    ----------
    picks
        How often a wave is subtracted; by default 20 times, or 4 to `denoise`.
    step
        Ours: the share of the wave that is taken each time, so that a wrong pick does less harm.
        The paper takes 1.
    persistence
        Ours: waves are ranked by their amplitude times the power that neighbouring frequencies and
        windows have there, raised to this. The paper's ranking has 0.
    traces, gathers, window
        A patch's live traces, by default 6, or 18 in a volume; the live gathers that they come
        from; and its length in dominant periods.

    Returns
    -------
    The estimate of all traces.
    """
    if picks is None:
        picks = _PICKS[denoise]
    if traces is None:
        traces = _TRACES[len(gather.gathers) > 1] * (_TRACES_TO_DENOISE if denoise else 1)
    check_count("picks", picks)
    check_positive("step", step)
    check_range("step", step, 0, 1)
    check_range("persistence", persistence, 0, 2)

    def predict(patch: Patch) -> Array:
        wavenumbers = _wavenumbers(patch)
        at_sources = np.exp(2j * np.pi * wavenumbers.T @ patch.sources).astype(np.complex64)
        at_targets = np.exp(2j * np.pi * wavenumbers.T @ patch.targets).astype(np.complex64)
        fourier = (at_sources.conj() * _trace_weights(patch.sources)).T  # (source, wavenumber)
        power = gaussian_filter(np.abs(patch.spectra @ fourier) ** 2, _BLUR)
        preference = power**persistence * _favour(wavenumbers, patch, gather.x_is_offset)

        residual = patch.spectra.copy()
        estimate = np.zeros((*residual.shape[:2], at_targets.shape[1]), dtype=np.complex64)
        for _ in range(picks):
            coefficients = residual @ fourier
            strongest = np.argmax(np.abs(coefficients) * preference, axis=2)
            amplitudes = step * np.take_along_axis(coefficients, strongest[..., None], axis=2)
            residual -= amplitudes * at_sources[strongest]
            estimate += amplitudes * at_targets[strongest]
        return estimate

    sizes = {"gathers": gathers, "traces": traces}
    filled = in_neighbourhoods(predict, gather, **sizes, window=window, denoise=denoise)
    return Result(filled, "alft")


def _wavenumbers(patch: Patch) -> Array:
    """The waves to choose from, (2, wavenumber), in cycles a step across and along."""
    counts = np.minimum(np.ceil(patch.widths * _HIGHEST * _OVERSAMPLING), _MOST_WAVENUMBERS)
    return symmetric_grid(_HIGHEST, counts).reshape(2, -1)


def _trace_weights(sources: Array) -> Array:
    """What each of the `sources` (2, source) counts in the Fourier sum; together, one."""
    centred = sources - sources.mean(axis=1, keepdims=True)
    half_widths = np.maximum(np.ptp(sources, axis=1, keepdims=True), 1) / 2
    weights = np.exp(-_TAPER * np.sum((centred / half_widths) ** 2, axis=0))
    return (weights / weights.sum()).astype(np.float32)


def _favour(wavenumbers: Array, patch: Patch, has_offsets: bool) -> Array:
    """The factor (wavenumber,) that decides between a wave and its alias."""
    outwards = np.sign(patch.sources[1].mean()) if has_offsets else 0
    distances = np.abs(wavenumbers[0]) + np.abs(wavenumbers[1] + outwards * _FAVOURED)
    return np.exp(-_FAVOUR * distances).astype(np.float32)

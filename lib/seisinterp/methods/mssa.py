"""Method `mssa`: rank reduction, or multichannel singular spectrum analysis.

Oropeza and Sacchi (2011), Simultaneous seismic data denoising and reconstruction via multichannel
singular spectrum analysis, Geophysics 76, V25–V32. The damping is that of Huang, Wang, Chen, Li
and Gan (2016), Damped multichannel singular spectrum analysis for 3D random noise attenuation,
Geophysics 81, V261–V270.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import fft

from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.patches import Window, in_patches, spatial_patch
from seisinterp.sampling import period_in_samples
from seisinterp.solvers.rank_reduction import reduce_rank
from seisinterp.transforms.short_time import ShortTime
from seisinterp.volume import Volume

# By the number of space axes. The larger matrices of a volume can tell more events apart.
_PATCH = {1: (20,), 2: (10, 14)}  # gathers and traces
_RANK = {1: 3, 2: 6}
_RANK_TO_DENOISE = {1: 2, 2: 4}  # the weakest events are lost in the noise anyway
_ITERATIONS = {1: 15, 2: 24}
_WINDOW = 12.0  # dominant periods
# Singular vectors that are followed beyond the rank. More bring the result nearer to that of a
# full SVD, at more cost and with no better score.
_SPARE = {"growing": 2, "printed": 6}
_NEGLIGIBLE = 1e-4  # of a patch's energy; the highest frequencies that hold no more are left out


def fill(
    gather: Gather | Volume,
    *,
    rank: int | None = None,
    damping: float | None = 3.0,
    iterations: int | None = None,
    patch: Sequence[int] | None = None,
    window: float | None = None,
    algorithm: str = "growing",
    denoise: bool = False,
) -> Array:
    """At each frequency, lower the rank of the traces' Hankel matrix, and put the live ones back.

    So many plane waves give a matrix of that rank, and gaps raise it. Regular gaps only add the
    aliases, which are plane waves too, so the gaps must be irregular.

    Parameters
    ----------
    rank
        The events in a patch; by default 3, or 6 in a volume, and a third fewer to `denoise`.
    damping
        K in the factor 1 − (σ_next / σ)^K, which shrinks the singular values that stand little
        above the first dropped one. A smaller K shrinks more. None is the method of 2011.
    iterations
        By default 15, or 24 in a volume. To `denoise`, the share of the recorded traces that is
        put back falls to zero over them.
    patch, window
        A patch's (traces,), or (gathers, traces) in a volume, by default (20,) and (10, 14); and
        its length in dominant periods, by default 12.
    algorithm
        "growing" is ours: the rank rises from 1, so that the strong events are in place before
        the gaps can pass for weak ones. "printed" keeps one rank, and takes the data whole, with
        no `patch` and no `window`.

    Returns
    -------
    The estimate of all traces, in the shape of the data.
    """
    axes = gather.live.ndim
    if rank is None:
        rank = _RANK_TO_DENOISE[axes] if denoise else _RANK[axes]
    if iterations is None:
        iterations = _ITERATIONS[axes]
    check_count("rank", rank)
    if damping is not None:
        check_positive("damping", damping)
    check_count("iterations", iterations)
    check_choice("algorithm", algorithm, ("growing", "printed"))
    trust = np.linspace(0, 1, iterations)[::-1] if denoise else np.ones(iterations)
    reduced = partial(reduce_rank, damping=damping, trust=trust, spare=_SPARE[algorithm])
    samples = gather.data.shape[-1]

    if algorithm == "printed":
        if patch is not None or window is not None:
            raise ValueError(
                "algorithm 'printed' takes the data whole: it has no patch and no window"
            )
        slices = np.moveaxis(fft.rfft(gather.data), -1, 0)
        estimate = reduced(slices, gather.live, ranks=np.full(iterations, rank))
        return fft.irfft(np.moveaxis(estimate, 0, -1), samples)

    if window is None:
        window = _WINDOW
    check_positive("window", window)
    ranks = np.ceil(rank * np.arange(1, iterations + 1) / iterations).astype(int)
    period = period_in_samples(gather.data[gather.live])
    short_time = ShortTime((gather.live.size, samples), window * period)

    def restore(part: Window) -> Array:
        data = gather.data[part]
        live = gather.live[part[:-1]]
        if not live.any() or (live.all() and not denoise):
            return data
        spectra = _in_band(short_time.forward(data.reshape(live.size, -1))).swapaxes(1, 2)
        estimate = reduced(spectra.reshape(-1, *live.shape), live, ranks=ranks)
        return short_time.inverse(estimate.reshape(spectra.shape).swapaxes(1, 2)).reshape(
            data.shape
        )

    return in_patches(restore, gather.data.shape, (*spatial_patch(patch, _PATCH[axes]), samples))


def _in_band(spectra: Array) -> Array:
    """`spectra` (frequency, trace, window), up to the highest frequency that matters."""
    energy_so_far = np.cumsum(np.sum(np.abs(spectra) ** 2, axis=(1, 2), dtype=float))
    return spectra[: 1 + np.searchsorted(energy_so_far, (1 - _NEGLIGIBLE) * energy_so_far[-1])]

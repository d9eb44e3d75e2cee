"""Method `pocs`: Fourier thresholding with reinsertion, in patches."""

from collections.abc import Sequence

from seisinterp.gather import Array, Gather
from seisinterp.patches import for_axes
from seisinterp.solvers.pocs import falling_threshold, patched_pocs
from seisinterp.transforms.fourier import Fourier
from seisinterp.volume import Volume


def fill(
    gather: Gather | Volume,
    *,
    iterations: int = 30,
    patch: Sequence[int] | None = None,
    last_threshold: float = 0.02,
    shrinkage: str = "exponential",
) -> Array:
    """POCS in half-overlapping patches of (traces, samples). It needs irregular gaps.

    The threshold falls geometrically to `last_threshold` of each patch's largest coefficient.
    `patch` is (48, 128) by default. In a volume it is (12, 24, 64), with the gathers first.
    """
    if patch is None:
        patch = (24, 64) if isinstance(gather, Volume) else (48, 128)
    patch = for_axes(patch, gather.data.ndim, 12)
    schedule = falling_threshold(iterations, last_threshold)
    return patched_pocs(Fourier, gather.data, gather.live, schedule, patch, shrinkage=shrinkage)

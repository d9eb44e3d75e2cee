"""Method `pocs`: Fourier thresholding with reinsertion, in patches."""

from collections.abc import Sequence

from seisinterp.gather import Array, Gather
from seisinterp.solvers.pocs import falling_threshold, patched_pocs
from seisinterp.transforms.fourier import Fourier


def fill(
    gather: Gather,
    *,
    iterations: int = 30,
    patch: Sequence[int] = (48, 128),
    last_threshold: float = 0.02,
    shrinkage: str = "exponential",
) -> Array:
    """POCS in half-overlapping patches of (traces, samples). It needs irregular gaps.

    The threshold falls geometrically to `last_threshold` of each patch's largest coefficient.
    """
    schedule = falling_threshold(iterations, last_threshold)
    return patched_pocs(Fourier, gather.data, gather.live, schedule, patch, shrinkage=shrinkage)

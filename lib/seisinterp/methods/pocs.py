"""Method `pocs`: Fourier thresholding with reinsertion, in patches.

Abma and Kabir (2006), 3D interpolation of irregular data with a POCS algorithm, Geophysics 71,
E91–E97.

The transform is in `transforms/fourier.py`, and the solver in `solvers/pocs.py`.
"""

from collections.abc import Sequence

from seisinterp.gather import Array, Gather
from seisinterp.patches import for_axes
from seisinterp.solvers.pocs import falling_threshold, patched_pocs
from seisinterp.transforms.fourier import Fourier
from seisinterp.volume import Volume

# The default patches. Events are straighter in a smaller one, and a larger one spans wider gaps.
_GATHER_PATCH = (48, 128)  # traces and samples
_VOLUME_PATCH = (24, 64)  # the same, in each of its gathers
_GATHERS = 12


def fill(
    gather: Gather | Volume,
    *,
    iterations: int = 30,
    patch: Sequence[int] | None = None,
    last_threshold: float = 0.02,
    shrinkage: str = "exponential",
) -> Array:
    """Return all traces, in the shape of the data, by the method of Abma and Kabir (2006).

    It works in half-overlapping patches of (traces, samples), and needs irregular gaps.

    The threshold falls geometrically to `last_threshold` of each patch's largest coefficient.
    `patch` is (48, 128) by default. In a volume it is (12, 24, 64), with the gathers first.
    """
    if patch is None:
        patch = _VOLUME_PATCH if isinstance(gather, Volume) else _GATHER_PATCH
    patch = for_axes(patch, gather.data.ndim, _GATHERS)
    schedule = falling_threshold(iterations, last_threshold)
    return patched_pocs(Fourier, gather.data, gather.live, schedule, patch, shrinkage=shrinkage)

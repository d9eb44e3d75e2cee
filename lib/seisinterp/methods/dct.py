"""Method `dct`: sparse 2-D cosine coefficients.

It follows the DCT paper, a conference abstract of which our copy names neither title nor authors.

The transform is in `transforms/dct.py`. The paper's loop is in `solvers/alternation.py`, and our
default, which minimises the same objective, in `solvers/fista.py`.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from seisinterp.checks import check_choice, check_range
from seisinterp.gather import Array, Gather
from seisinterp.patches import Window, for_axes, in_patches
from seisinterp.solvers.alternation import alternate
from seisinterp.solvers.fista import fista
from seisinterp.transforms.dct import Cosine
from seisinterp.volume import Volume

_GATHERS = 12  # in a volume's patch, if it names none; more see further, but events curve more


class _Settings(NamedTuple):
    threshold: float  # τ, for data of unit peak
    step: float  # β
    reinsertion: float  # α


_PRINTED = _Settings(threshold=0.04, step=0.001, reinsertion=0.95)  # as in the paper's figure 1

_RMS_OVER_THRESHOLD = 3  # a higher threshold fills the gaps sooner, but weakens the events
_FISTA_STEP = 1.0  # the longest that is stable for an orthonormal transform
_FISTA_REINSERTION = 0.9  # weight of the recorded traces, against their denoised estimate


def fill(
    gather: Gather | Volume,
    *,
    threshold: float | None = None,
    iterations: int = 30,
    step: float | None = None,
    reinsertion: float | None = None,
    patch: Sequence[int] | None = None,
    shrinkage: str = "soft",
    scale_threshold: bool = False,
    algorithm: Literal["fista", "printed"] = "fista",
) -> Array:
    """Return all traces, in the shape of the data, by the DCT paper's method.

    It cannot tell an event from its alias, so it needs irregular gaps.

    Parameters
    ----------
    threshold, step, reinsertion
        τ for data of unit peak, β and α. For "fista" they are by default a third of the live
        traces' rms, 1 and 0.9; for "printed" 0.04, 0.001 and 0.95, as in the paper's figure 1.
    patch
        (traces, samples), after the gathers of a volume. By default everything, as in the paper.
    shrinkage
        The paper's equation 4 is the "soft" rule, and its text names the "hard" one.
    scale_threshold
        Shrink by βτ, as FISTA is usually written, so that a short step changes only the speed.
    algorithm
        "printed" alternates the paper's equations 3 and 4 with 5. "fista" minimises its
        equation 2, and applies equation 5 once, so that α shows only with `denoise`.
    """
    check_choice("algorithm", algorithm, ("fista", "printed"))
    if algorithm == "printed":
        solver = alternate
        defaults = _PRINTED
    else:
        solver = fista
        rms = float(np.sqrt(np.mean(gather.data[gather.live] ** 2)))
        defaults = _Settings(rms / _RMS_OVER_THRESHOLD, _FISTA_STEP, _FISTA_REINSERTION)
    if threshold is None:
        threshold = defaults.threshold
    if step is None:
        step = defaults.step
    if reinsertion is None:
        reinsertion = defaults.reinsertion
    if scale_threshold:
        check_range("threshold", threshold)
        check_range("step", step, 0, 1)
        threshold *= step

    def restore(window: Window) -> Array:
        data = gather.data[window]
        return solver(
            Cosine(data.shape),
            data,
            gather.live[window[:-1]],
            threshold,
            iterations=iterations,
            step=step,
            reinsertion=reinsertion,
            shrinkage=shrinkage,
        )

    if patch is None:
        patch = gather.data.shape
    return in_patches(restore, gather.data.shape, for_axes(patch, gather.data.ndim, _GATHERS))

"""Method `dct`: sparse 2-D cosine coefficients."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from seisinterp.checks import check_choice, check_range
from seisinterp.gather import Array, Gather
from seisinterp.patches import Window, for_axes, in_patches
from seisinterp.solvers.alternation import alternate
from seisinterp.solvers.fista import fista
from seisinterp.transforms.dct import Cosine
from seisinterp.volume import Volume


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
    """The DCT paper's method. It cannot tell an event from its alias, so it needs irregular gaps.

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
        solver, defaults = alternate, (0.04, 0.001, 0.95)
    else:
        rms = float(np.sqrt(np.mean(gather.data[gather.live] ** 2)))
        solver, defaults = fista, (rms / 3, 1.0, 0.9)
    given = zip((threshold, step, reinsertion), defaults, strict=True)
    tau, beta, alpha = (default if value is None else value for value, default in given)
    if scale_threshold:
        check_range("threshold", tau)
        check_range("step", beta, 0, 1)
        tau *= beta

    def restore(window: Window) -> Array:
        data, live = gather.data[window], gather.live[window[:-1]]
        return solver(
            Cosine(data.shape),
            data,
            live,
            tau,
            iterations=iterations,
            step=beta,
            reinsertion=alpha,
            shrinkage=shrinkage,
        )

    shape = gather.data.shape
    return in_patches(restore, shape, for_axes(shape if patch is None else patch, len(shape), 12))

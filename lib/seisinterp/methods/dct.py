"""Method `dct`: sparse 2-D cosine coefficients, by FISTA."""

from collections.abc import Sequence

import numpy as np

from seisinterp.checks import check_range
from seisinterp.gather import Array, Gather
from seisinterp.patches import Window, for_axes, in_patches
from seisinterp.solvers.fista import fista
from seisinterp.transforms.dct import Cosine
from seisinterp.volume import Volume


def fill(
    gather: Gather | Volume,
    *,
    threshold: float | None = None,
    iterations: int = 30,
    step: float = 1.0,
    reinsertion: float = 0.9,
    patch: Sequence[int] | None = None,
    shrinkage: str = "soft",
    scale_threshold: bool = False,
) -> Array:
    """The DCT paper's method. It cannot tell an event from its alias, so it needs irregular gaps.

    `threshold` is τ for data of unit peak; by default a third of the live traces' rms. `step`
    is β. `reinsertion` is α, which acts on recorded traces and so shows only with `denoise`.
    `patch` is (traces, samples), after the gathers of a volume; by default it is everything, as in
    the paper. Its equation 4 is the "soft" `shrinkage`, and its text names the "hard" one. With
    `scale_threshold` the threshold is βτ, as FISTA is usually written; the paper's β = 0.001
    needs that.
    """
    rms = float(np.sqrt(np.mean(gather.data[gather.live] ** 2)))
    tau = rms / 3 if threshold is None else threshold
    if scale_threshold:
        check_range("threshold", tau)
        check_range("step", step, 0, 1)
        tau *= step

    def restore(window: Window) -> Array:
        data, live = gather.data[window], gather.live[window[:-1]]
        transform = Cosine(data.shape)
        return fista(
            transform,
            data,
            live,
            tau,
            iterations=iterations,
            step=step,
            reinsertion=reinsertion,
            shrinkage=shrinkage,
        )

    shape = gather.data.shape
    return in_patches(restore, shape, for_axes(shape if patch is None else patch, len(shape), 12))

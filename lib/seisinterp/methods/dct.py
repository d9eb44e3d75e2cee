"""Method `dct`: sparse 2-D cosine coefficients, by FISTA."""

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.solvers.fista import fista
from seisinterp.transforms.dct import Cosine


def fill(
    gather: Gather,
    *,
    threshold: float | None = None,
    iterations: int = 60,
    step: float = 1.0,
    reinsertion: float = 0.9,
) -> Array:
    """The DCT paper's method, on the whole gather at once. It cannot tell an event from its alias.

    `threshold` is τ for data of unit peak; by default a quarter of the live traces' rms. `step`
    is β. `reinsertion` is α, which acts on recorded traces and so shows only with `denoise`.
    """
    if threshold is None:
        threshold = float(np.sqrt(np.mean(gather.data[gather.live] ** 2))) / 4
    return fista(
        Cosine(gather.data.shape),
        gather.data,
        gather.live,
        threshold,
        iterations=iterations,
        step=step,
        reinsertion=reinsertion,
    )

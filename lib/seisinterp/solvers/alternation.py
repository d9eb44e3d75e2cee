"""The DCT paper's loop: a thresholded gradient step, and then a POCS step, in turn."""

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array
from seisinterp.solvers.shrinkage import shrinkage_rule
from seisinterp.transforms.base import Transform


def alternate(
    transform: Transform,
    data: Array,
    live: Array,
    threshold: float,
    *,
    iterations: int = 30,
    step: float = 0.001,
    reinsertion: float = 0.95,
    shrinkage: str = "soft",
) -> Array:
    """Equations 3, 4 and 5, each iteration starting from the transform of the last result.

    The arguments are those of `fista`, and the transform must be orthonormal: then the step of
    equation 3 can be taken on the traces, which saves two transforms an iteration.

    Returns the estimate of all traces, in the shape of `data`.
    """
    check_count("iterations", iterations)
    check_range("threshold", threshold)
    check_range("step", step, 0, 1)
    check_range("reinsertion", reinsertion, 0, 1)
    live = np.asarray(live, dtype=bool)
    shrink = shrinkage_rule(shrinkage)
    recorded = data[live]
    traces = np.where(live[..., None], data, np.float32(0))
    for _ in range(iterations):
        traces[live] += step * (recorded - traces[live])  # equation 3
        traces = transform.inverse(shrink(transform.forward(traces), float(threshold)))  # 4
        traces[live] += reinsertion * (recorded - traces[live])  # equation 5
    return traces

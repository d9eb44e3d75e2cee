"""The modified Bregman iteration of the seislet paper."""

import numpy as np

from seisinterp.checks import check_count
from seisinterp.gather import Array
from seisinterp.solvers.shrinkage import percentile_threshold, shrinkage_rule
from seisinterp.transforms.base import Transform


def bregman(
    transform: Transform,
    data: Array,
    live: Array,
    *,
    iterations: int = 20,
    percentile: float = 99.0,
    shrinkage: str = "exponential",
    average: int = 1,
) -> Array:
    """Equations 13 and 14 from a zero model, with a threshold at `percentile` of magnitudes.

    Adding the residual back lets the threshold stay high, so few iterations are needed. It also
    feeds in whatever the transform cannot compress, which makes the estimates swing: the result
    is the mean of the last `average` of them, where the paper takes the last one.

    The paper is Liu, Zhang and Liu (2017). Returns the estimate of all traces, in the shape of
    `data`.
    """
    check_count("iterations", iterations)
    check_count("average", average)
    shrink = shrinkage_rule(shrinkage)
    recorded = live[..., None]
    estimate = np.zeros(data.shape, np.float32)
    target = np.zeros(data.shape, np.float32)
    total = np.zeros_like(estimate)
    for iteration in range(iterations):
        target += np.where(recorded, data - estimate, 0)  # equation 13
        coefficients = transform.forward(np.where(recorded, target, estimate))
        threshold = percentile_threshold(coefficients, percentile)
        estimate = transform.inverse(shrink(coefficients, threshold))  # equation 14
        if iteration >= iterations - average:
            total += estimate
    return total / min(average, iterations)

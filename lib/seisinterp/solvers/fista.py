"""FISTA on the DCT paper's objective. The paper's own loop is in `alternation.py`."""

import numpy as np

from seisinterp.checks import check_count, check_range
from seisinterp.gather import Array
from seisinterp.solvers.shrinkage import shrinkage_rule
from seisinterp.transforms.base import Transform


def fista(
    transform: Transform,
    data: Array,
    live: Array,
    threshold: float,
    *,
    iterations: int = 100,
    step: float = 1.0,
    reinsertion: float = 1.0,
    shrinkage: str = "soft",
) -> Array:
    """Minimise ‖S·A·m − d‖² + λ‖m‖₁ (equation 2 of the DCT paper), by Beck and Teboulle (2009).

    The forward transform stands for Aᵀ, which it is for a tight frame such as the DCT.

    `threshold` is τ in the units of the data, `step` is β, and `reinsertion` is α: the weight of
    the recorded traces in the result, against their denoised estimate. A `step` below 1 reaches
    the same minimum, more slowly, if the threshold is multiplied by it too. Equation 4 is the
    "soft" `shrinkage`, though the text calls it "hard".

    Returns the estimate of all traces, in the shape of `data`.
    """
    check_count("iterations", iterations)
    check_range("threshold", threshold)
    check_range("step", step, 0, 1)
    check_range("reinsertion", reinsertion, 0, 1)
    shrink = shrinkage_rule(shrinkage)
    recorded = live[..., None]
    model = ahead = transform.forward(np.zeros(data.shape, dtype=np.float32))
    momentum = 1.0
    for _ in range(iterations):
        residual = np.where(recorded, transform.inverse(ahead) - data, 0)
        descended = ahead - step * transform.forward(residual)  # equation 3
        previous = model
        model = shrink(descended, float(threshold))  # equation 4
        before = momentum
        momentum = (1 + (1 + 4 * momentum**2) ** 0.5) / 2
        ahead = model + (before - 1) / momentum * (model - previous)
    estimate = transform.inverse(model)
    return estimate + reinsertion * np.where(recorded, data - estimate, 0)  # equation 5

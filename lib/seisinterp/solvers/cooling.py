"""Iterative thresholding with a falling λ, as in the curvelet paper."""

import numpy as np

from seisinterp.checks import check_choice, check_count, check_range
from seisinterp.gather import Array
from seisinterp.solvers.shrinkage import exponential, soft
from seisinterp.transforms.base import Transform

_MOMENTUM = 0.8  # each λ gets one step only; without momentum the gaps lag far behind


def cooled_thresholding(
    transform: Transform,
    data: Array,
    live: Array,
    *,
    iterations: int = 40,
    misfit: float = 0.02,
    form: str = "synthesis",
) -> Array:
    """Seek sparse x with ‖Ax − y‖ ≤ ε (equation 4), through equation 5 with a falling λ.

    `misfit` is ε as a share of ‖y‖. λ falls geometrically, at a rate that reaches that misfit in
    about `iterations` for a tight frame, and the loop ends as soon as it does.

    The "synthesis" `form` is the paper's equation 5, which implies soft thresholds on x. The
    "analysis" form shrinks the transform of the filled gather, exponentially. That restores
    amplitudes better, but is more easily misled by aliases.

    The paper is Wang, Bao, Xu and Zhu (2014). Returns the estimate of all traces, in the shape of
    `data`.
    """
    check_count("iterations", iterations)
    check_range("misfit", misfit, 1e-6, 1)
    check_choice("form", form, ("synthesis", "analysis"))
    recorded = live[..., None]
    observed = np.where(recorded, data, 0)
    allowed = misfit * np.linalg.norm(observed)
    model = transform.forward(observed)
    if allowed == 0:
        return observed
    # A threshold changes no coefficient by more than λ, so the last one leaves about ε.
    thresholds = np.geomspace(0.3 * np.abs(model).max(), allowed / model.size**0.5, iterations + 1)
    model = last_model = np.zeros_like(model)
    estimate = last_estimate = np.zeros_like(observed)
    for threshold in thresholds[1:].tolist():
        ahead = estimate + _MOMENTUM * (estimate - last_estimate)
        residual = np.where(recorded, observed - ahead, 0)
        if form == "synthesis":
            descended = model + _MOMENTUM * (model - last_model) + transform.forward(residual)
            last_model = model
            model = soft(descended, threshold)
        else:
            model = exponential(transform.forward(ahead + residual), threshold)
        last_estimate = estimate
        estimate = transform.inverse(model)
        if np.linalg.norm(np.where(recorded, estimate - observed, 0)) <= allowed:
            break
    return estimate

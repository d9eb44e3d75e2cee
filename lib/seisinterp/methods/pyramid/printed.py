"""The algorithm as Guitton and Claerbout print it, with none of our changes."""

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import aslinearoperator, lsqr

from seisinterp.gather import Array
from seisinterp.methods.pyramid.filters import (
    GRADIENT,
    division,
    least_squares_filter,
    minimum_phase,
)
from seisinterp.transforms.pyramid import Pyramid


def restore_as_printed(
    pyramid: Pyramid, spectra: Array, live: Array, order: int, iterations: int
) -> Array:
    """L·m at every trace, from the live ones of `spectra` (frequency, trace) along one line.

    The division starts from rest at u = 0, so the loop does far better with some dead traces
    before the first live one.
    """
    model = fit_iteratively(pyramid, spectra, live, GRADIENT)
    for _ in range(iterations):
        taps = minimum_phase(least_squares_filter(model, pyramid.inside, order))  # equation 14
        model = fit_iteratively(pyramid, spectra, live, taps)  # equation 15
    return pyramid.sample(model)


def fit_iteratively(
    pyramid: Pyramid, data: Array, live: Array, taps: Array, iterations: int = 40
) -> Array:
    """m = A⁻¹·q, where q minimises ‖W·(L·A⁻¹·q − d)‖, by conjugate gradients as in the paper."""
    mask = aslinearoperator(diags_array(np.tile(live, len(data)).astype(float)))
    divide = division(taps, pyramid.shape)
    system = mask @ pyramid.as_operator() @ divide
    q = lsqr(system, mask @ data.ravel(), atol=0, btol=0, conlim=0, iter_lim=iterations)[0]
    return (divide @ q).reshape(pyramid.shape)

"""Non-negative weights, slowly varying with time, that make several estimates one."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import nnls

from seisinterp.gather import Array

KNOTS = 5


def cross_products(estimates: Array, truth: Array) -> Array:
    """Inner products among `estimates` (candidate, trace, time) and, last, `truth`, by knot.

    They are all that `fit_weights` needs, and those of several gathers can be added. A trace that
    every candidate misses badly counts less, or a few such would decide.
    """
    least = np.sum((estimates - truth) ** 2, axis=-1).min(axis=0).astype(float)
    trust = (1 + least / (least.mean() or 1)) ** -0.25
    signals = (np.concatenate([estimates, truth[None]]) * trust[:, None]).transpose(2, 0, 1)
    return np.tensordot(_triangles(len(signals)), signals @ signals.swapaxes(1, 2), 1)


def fit_weights(products: Array) -> Array:
    """The weights (candidate, knot) of least squared error.

    Each knot's products are mixed with the whole record's, so that it departs from the overall
    weights only on good evidence.
    """
    whole = products.sum(axis=0)
    if whole[-1, -1] == 0:
        return np.zeros((len(whole) - 1, KNOTS))
    shares = products[:, -1, -1] / whole[-1, -1]
    mixed = products + 0.3 * (shares[:, None, None] + 0.1 / KNOTS) * whole
    return np.array([_solve(matrix) for matrix in mixed]).T


def blend(estimates: Iterable[Array], weights: Array) -> Array:
    """The sum of `estimates`, each (trace, time), by the `weights` (candidate, knot)."""
    total: Array = np.zeros(1, dtype=np.float32)
    for estimate, own in zip(estimates, weights, strict=True):
        total = total + estimate * (own @ _triangles(estimate.shape[1])).astype(np.float32)
    return total


def _triangles(samples: int) -> Array:
    """Linear interpolation (knot, time) between knots spread evenly over the record."""
    return np.maximum(0, 1 - np.abs(np.linspace(0, KNOTS - 1, samples) - np.arange(KNOTS)[:, None]))


def _solve(products: Array) -> Array:
    gram, right, energy = products[:-1, :-1], products[:-1, -1], products[-1, -1]
    least_error = max(np.min(energy - 2 * right + np.diag(gram)), 1e-9 * energy)
    # Candidates are much alike. The ridge shares the weight among equals, where chance would
    # give it all to one, and is in proportion to the error so that it costs little.
    root = np.linalg.cholesky(gram + 0.003 * least_error * np.eye(len(gram)))
    return nnls(root.T, np.linalg.solve(root, right))[0]

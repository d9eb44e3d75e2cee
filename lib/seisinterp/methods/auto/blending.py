"""Non-negative weights, slowly varying with time, that make several estimates one."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy.optimize import nnls

from seisinterp.gather import Array

# The values here were tuned on the field cases, unless they only guard the arithmetic.

# Times at which weights are fitted. More follow a change of winner better, and chance too.
KNOTS = 5
# A trace is scaled by (1 + its least error over the mean one) to this power. At 0, a few traces
# that every candidate misses would decide; at -0.5 strong traces would count no more than others.
_TRUST_EXPONENT = -0.25
# The weight of the whole record's evidence at each knot, if the knot's own has the weight 1.
# More makes the weights steadier, and less lets them follow time.
_POOLING = 0.3
# Added to a knot's share of the energy, in even shares, so that a silent knot gets weights too.
_SILENT_KNOT_SHARE = 0.1
# The ridge, as a share of the best candidate's squared error, so that it costs little. Candidates
# are much alike, and it shares the weight among equals, where chance would give it all to one.
_RIDGE = 0.003
# dB, in the trials. Candidates that together gain less are not worth the time that they take.
_ALLOWED_LOSS = 0.04
# Of the truth's energy: it keeps the ridge positive where a candidate is exact.
_LEAST_ERROR_SHARE = 1e-9


def cross_products(estimates: Array, truth: Array) -> Array:
    """Inner products among `estimates` (candidate, trace, time) and, last, `truth` (trace, time).

    Returns (knot, candidate + 1, candidate + 1). They are all that `fit_weights` needs, and those
    of several gathers can be added. A trace that every candidate misses badly counts less.
    """
    least_errors = np.sum((estimates - truth) ** 2, axis=-1).min(axis=0).astype(float)
    trust = (1 + least_errors / (least_errors.mean() or 1)) ** _TRUST_EXPONENT
    signals = np.concatenate([estimates, truth[None]]) * trust[:, None]
    by_time = signals.transpose(2, 0, 1)
    products_by_time = by_time @ by_time.swapaxes(1, 2)
    return np.tensordot(_triangles(len(by_time)), products_by_time, 1)


def fit_weights(products: Array) -> Array:
    """The weights (candidate, knot) of least squared error, given the `cross_products`.

    Each knot's products are mixed with the whole record's, so that it departs from the overall
    weights only on good evidence.
    """
    whole_record = products.sum(axis=0)
    energy = whole_record[-1, -1]
    if energy == 0:
        return np.zeros((len(whole_record) - 1, KNOTS))
    energy_shares = products[:, -1, -1] / energy
    pooling = _POOLING * (energy_shares[:, None, None] + _SILENT_KNOT_SHARE / KNOTS)
    pooled = products + pooling * whole_record
    return np.array([_weights_at_knot(matrix) for matrix in pooled]).T


def worth_running(products: Array) -> list[int]:
    """The indices of the candidates that the blend needs, given their `cross_products`.

    The one that is missed least is left out, again and again, while the loss stays small.
    """
    kept = list(range(products.shape[1] - 1))
    allowed = _least_error(products, kept) * 10 ** (_ALLOWED_LOSS / 10)
    while len(kept) > 1:
        rests = [[other for other in kept if other != left_out] for left_out in kept]
        rest = min(rests, key=partial(_least_error, products))
        if _least_error(products, rest) > allowed:
            break
        kept = rest
    return kept


def products_of(products: Array, candidates: list[int]) -> Array:
    """The `cross_products` that only these `candidates` would have given."""
    with_truth = [*candidates, -1]
    return products[:, with_truth][:, :, with_truth]


def _least_error(products: Array, candidates: list[int]) -> float:
    """The squared error of the best blend of these `candidates`, over the whole record."""
    chosen = products_of(products, candidates)
    signs = np.vstack([fit_weights(chosen), -np.ones(KNOTS)])  # the blend less the truth
    return float(np.einsum("ik,kij,jk", signs, chosen, signs))


def weighted_sum(estimates: Iterable[Array], weights: Array) -> Array:
    """The sum (trace, time) of `estimates`, each of that shape, by `weights` (candidate, knot)."""
    total: Array = np.zeros(1, dtype=np.float32)
    for estimate, at_knots in zip(estimates, weights, strict=True):
        at_samples = at_knots @ _triangles(estimate.shape[1])
        total = total + estimate * at_samples.astype(np.float32)
    return total


def _triangles(samples: int) -> Array:
    """Linear interpolation (knot, time) between knots spread evenly over the record."""
    times = np.linspace(0, KNOTS - 1, samples)
    return np.maximum(0, 1 - np.abs(times - np.arange(KNOTS)[:, None]))


def _weights_at_knot(products: Array) -> Array:
    """Non-negative least squares with a ridge, from one matrix of `cross_products`."""
    gram = products[:-1, :-1]
    with_truth = products[:-1, -1]
    energy = products[-1, -1]
    errors = energy - 2 * with_truth + np.diag(gram)
    least_error = max(np.min(errors), _LEAST_ERROR_SHARE * energy)
    # `nnls` takes a system, not its normal equations; Cholesky's factor gives one that has them.
    root = np.linalg.cholesky(gram + _RIDGE * least_error * np.eye(len(gram)))
    weights, _ = nnls(root.T, np.linalg.solve(root, with_truth))
    return weights

import numpy as np

from seisinterp import snr
from seisinterp.methods.auto.blending import cross_products, fit_weights, weighted_sum

RANDOM = np.random.default_rng(0)
TRUTH, FIRST, SECOND = RANDOM.standard_normal((3, 40, 500))


def test_independent_errors_get_the_weights_that_theory_gives():
    estimates = np.array([TRUTH + 0.1 * FIRST, TRUTH + 0.2 * SECOND, -FIRST * SECOND])
    weights = fit_weights(cross_products(estimates, TRUTH))
    np.testing.assert_allclose(weights, np.tile([[100], [25], [0]], 5) / 126, atol=0.02)


def test_weights_follow_a_change_of_winner_with_time():
    late = np.arange(500) >= 250
    estimates = np.array([TRUTH + 0.3 * FIRST * late, TRUTH + 0.3 * SECOND * ~late])
    weights = fit_weights(cross_products(estimates, TRUTH))
    assert snr(TRUTH, weighted_sum(estimates, weights)) > snr(TRUTH, estimates.mean(axis=0)) + 3

import numpy as np

from seisinterp.methods.spitz.prediction import (
    fill_gaps,
    fit_filters,
    lag_products,
    prediction_errors,
)

TURNS = np.exp(1j * np.array([0.5, -1.7]))
WAVES = (TURNS ** np.arange(20)[:, None]).sum(axis=1)[None]


def test_the_roots_of_the_filter_are_the_waves():
    for step in (1, 3):
        filters, unpredictable = fit_filters(lag_products(WAVES, 2, step))
        np.testing.assert_allclose(filters[0], np.poly(TURNS**step), atol=2e-2)
        assert unpredictable[0] < 1e-3


def test_the_true_filter_leaves_no_error():
    np.testing.assert_allclose(prediction_errors(WAVES, np.poly(TURNS)[None]), 0, atol=1e-12)


def test_gaps_solve_the_damped_least_squares_problem():
    random = np.random.default_rng(1)
    values = random.normal(size=12) + 1j * random.normal(size=12)
    taps, live = np.array([1, 0.3 - 0.8j, 0.2j]), np.arange(12) % 3 > 0
    errors = np.array(
        [
            [*np.convolve(spike, taps, "valid"), *np.correlate(spike, taps, "valid")]
            for spike in np.eye(12)
        ]
    ).T
    system = np.vstack([errors[:, ~live], 0.5 * np.eye(4)])
    target = np.concatenate([-errors[:, live] @ values[live], np.zeros(4)])
    filled = fill_gaps(values[None], live, taps[None], np.array([0.25]))[0]
    np.testing.assert_allclose(filled[~live], np.linalg.lstsq(system, target)[0], atol=1e-7)
    np.testing.assert_array_equal(filled[live], values[live])

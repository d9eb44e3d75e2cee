"""The shrinkage rules, and the solvers that use them with any transform."""

from functools import partial

import numpy as np
import pytest

from seisinterp import snr
from seisinterp.solvers.bregman import bregman
from seisinterp.solvers.cooling import cooled_thresholding
from seisinterp.solvers.fista import fista
from seisinterp.solvers.pocs import falling_threshold, kept_share, patched_pocs, pocs
from seisinterp.solvers.shrinkage import exponential, hard, percentile_threshold, sharpening, soft
from seisinterp.transforms.dct import Cosine
from seisinterp.transforms.fourier import Fourier


def sparse_problem(transform):
    random = np.random.default_rng(0)
    coefficients = transform.forward(np.zeros(transform.shape))
    coefficients.flat[random.choice(coefficients.size, 6, replace=False)] = random.uniform(1, 2, 6)
    truth, live = transform.inverse(coefficients), random.random(transform.shape[:-1]) > 0.4
    return truth, np.where(live[..., None], truth, np.nan), live


def test_the_rules():
    values = np.array([-3, -0.5, 0, 2.0])
    assert soft(values, 1).tolist() == [-2, 0, 0, 1]
    assert hard(values, 1).tolist() == [-3, 0, 0, 2]
    np.testing.assert_allclose(exponential(values, 1), values * np.exp([-1 / 18, -2, 0, -1 / 8]))
    np.testing.assert_allclose(sharpening(values, 1), values * np.exp([-1 / 9, -4, 0, -1 / 4]))
    np.testing.assert_allclose(soft(np.array([3 + 4j, 0.1j, 0]), 1), [2.4 + 3.2j, 0, 0])
    assert percentile_threshold(-np.arange(101.0), 99) == 99


@pytest.mark.parametrize("rule", [soft, hard, exponential, sharpening])
def test_a_zero_threshold_changes_nothing(rule):
    values = np.array([0, 1e-3j, -2])
    np.testing.assert_array_equal(rule(values, 0), values)


SOLVERS = {
    "bregman": partial(bregman, iterations=60, percentile=99.4, shrinkage="soft"),
    "pocs, falling": partial(pocs, schedule=falling_threshold(60)),
    "pocs, linear": partial(pocs, schedule=falling_threshold(60, linear=True)),
    "pocs, share": partial(pocs, schedule=kept_share(60, 0.001, 0.008)),
    "fista": partial(fista, threshold=0.005, iterations=200),
    "cooled synthesis": partial(cooled_thresholding, iterations=80, misfit=1e-3),
    "cooled analysis": partial(cooled_thresholding, iterations=80, misfit=1e-3, form="analysis"),
}


@pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)
@pytest.mark.parametrize("transform", [Cosine((48, 40)), Fourier((10, 12, 20), padding=1)])
def test_a_sparse_signal_is_recovered_without_reading_the_gaps(solve, transform):
    truth, data, live = sparse_problem(transform)
    assert snr(truth, solve(transform, data, live), ~live) > 30


def test_fista_reaches_the_minimum_and_reinserts_by_alpha():
    transform = Cosine((48, 40))
    truth, data, live = sparse_problem(transform)
    estimate = fista(transform, data, live, 0.1, iterations=300, reinsertion=0)
    model = transform.forward(estimate)
    gradient = transform.forward(live[:, None] * (truth - estimate))
    used = np.abs(model) > 1e-4
    np.testing.assert_allclose(gradient[used], 0.1 * np.sign(model[used]), atol=1e-4)
    assert np.abs(gradient).max() < 0.1001
    mixed = fista(transform, data, live, 0.1, iterations=300, reinsertion=0.75)
    np.testing.assert_allclose(mixed[live], (0.75 * truth + 0.25 * estimate)[live], atol=1e-6)


@pytest.mark.parametrize("misfit", [0.3, 0.03])
def test_cooling_stops_at_the_misfit(misfit):
    transform = Cosine((48, 40))
    truth, data, live = sparse_problem(transform)
    estimate = cooled_thresholding(transform, data, live, iterations=100, misfit=misfit)
    assert misfit / 2 < 10 ** (-snr(truth, estimate, live) / 20) <= misfit


def test_patches_restore_a_cube():
    lines, traces, times = np.ogrid[:12, :24, :40]
    truth = np.cos(0.6 * times - 0.3 * traces + 0.2 * lines)
    live = np.random.default_rng(0).random((12, 24)) > 0.5
    estimate = patched_pocs(
        Fourier, truth * live[..., None], live, falling_threshold(40), (8, 16, 32)
    )
    assert snr(truth, estimate, ~live) > 15

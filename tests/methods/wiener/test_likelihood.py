"""The kernels against dense NumPy twins, on a patch with two axes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisinterp.methods.wiener import likelihood
from seisinterp.methods.wiener.likelihood import Parameters, Patch, Smoothing
from seisinterp.methods.wiener.steering import Axis, steering_for

STEP, COUNT, WINDOWS = 0.3, 4, 32
AXES = (
    Axis(np.linspace(-0.4, 0.4, 3), np.full(3, 0.1), True),
    Axis(np.array([-0.5, -0.1, 0, 0.1, 0.6]), np.linspace(0.02, 0.06, 5), True),
)
SOURCES = np.array([[0, 2, 1, 0, 2, 1, 0], [0, 0, 1, 2.5, 2.5, 3, 4]])
TARGETS = np.array([[1, 0.5], [0, 2.0]])


def waves(rows, columns):
    """The covariance of each slowness between two sets of places: (f, q, p, row, column)."""
    factors = []
    for (slownesses, widths, _), own, other in zip(AXES, rows, columns, strict=True):
        lags = own[:, None] - other
        angle = 2 * np.pi * STEP * np.arange(COUNT)[:, None, None, None] * lags
        wave = np.exp(
            -1j * angle * slownesses[:, None, None] - (angle * widths[:, None, None]) ** 2 / 2
        )
        factors.append(np.concatenate([wave, 0 * angle + (lags == 0)], axis=1))
    return factors[0][:, :, None] * factors[1][:, None]


@pytest.fixture
def problem():
    random = np.random.default_rng(0)

    def positive(*shape):
        return random.uniform(0.2, 1, shape).astype("f4")

    data = random.standard_normal((COUNT, 7, 2, WINDOWS)).astype("f4")
    patch = Patch(data, positive(COUNT, WINDOWS), positive(COUNT, 2))
    model = Parameters(
        positive(2, 4, 6, WINDOWS) / 20, positive(COUNT, WINDOWS), positive(7, WINDOWS)
    )
    power = np.einsum("fb,bqpw->fqpw", patch.bands, model.power)
    noise = np.einsum("fw,tw->fwt", model.frequency_noise, model.trace_noise) + 1e-4
    signal = np.einsum("fqpw,fqpij->fwij", power, waves(SOURCES, SOURCES))
    inverse = np.linalg.inv(signal + noise[..., None] * np.eye(7))
    weights = np.einsum("fwij,fjw->fwi", inverse, data[:, :, 0] + 1j * data[:, :, 1])
    return patch, steering_for(SOURCES, None, AXES, STEP, COUNT), model, power, inverse, weights


def test_the_prediction_and_its_variance(problem):
    patch, steering, model, power, inverse, weights = problem
    targets = steering_for(SOURCES, TARGETS, AXES, STEP, COUNT)
    parts, variance = likelihood.predict(patch, steering, targets, model, True)
    k = np.einsum("fqpw,fqpit->fwit", power, waves(SOURCES, TARGETS))
    expected = np.einsum("fwit,fwi->ftw", k.conj(), weights)
    assert_allclose(parts[:, :, 0] + 1j * parts[:, :, 1], expected, atol=1e-4)
    explained = np.einsum("fwit,fwij,fwjt->ftw", k.conj(), inverse, k).real
    prior = power.sum(axis=(1, 2)) + model.frequency_noise + 1e-4
    assert_allclose(variance, prior[:, None] - explained, rtol=1e-4)


def test_one_update(problem):
    patch, steering, model, _, inverse, weights = problem
    pairs = np.array([weights[..., None] * weights[:, :, None].conj(), inverse])
    beams = np.einsum("efwij,fqpij->efqpw", pairs, waves(SOURCES, SOURCES).conj()).real
    observed, expected = np.einsum("efqpw,fw,fb->ebqpw", beams, patch.say, patch.bands)
    power = model.power * np.clip(observed / expected, 0.05, 20) ** 1.75
    diagonals = np.einsum("efwii->efiw", pairs).real
    by_frequency = np.einsum("eftw,tw->efw", diagonals, model.trace_noise)
    by_trace = np.einsum("eftw,fw->etw", diagonals, model.frequency_noise)
    noise = model.frequency_noise * np.divide(*by_frequency)
    shares = model.trace_noise * np.sqrt(np.divide(*by_trace))

    none = Smoothing(*(np.eye(size, dtype="f4") for size in (4, 6, COUNT, WINDOWS)))
    likelihood.fit(patch, steering, model, none, 1)
    for ours, twin in zip(model, (power, noise, shares / shares.mean(axis=0)), strict=True):
        assert_allclose(ours, twin, rtol=1e-3)

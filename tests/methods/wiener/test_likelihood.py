"""The kernels against the NumPy equations, and those against first principles, on two axes."""

from copy import deepcopy

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisinterp.methods.wiener import likelihood, vectorised
from seisinterp.methods.wiener.likelihood import Parameters, Patch, Smoothing
from seisinterp.methods.wiener.steering import Axis, steering_among, steering_to

STEP = 0.3
FREQUENCIES = 9  # enough for them to take turns
WINDOWS = 32
AXES = (
    Axis(np.linspace(-0.4, 0.4, 3), np.full(3, 0.1), has_incoherent=True),
    Axis(np.array([-0.5, -0.1, 0, 0.1, 0.6]), np.linspace(0.02, 0.06, 5), has_incoherent=True),
)
SLOWNESSES = (4, 6)  # with the incoherent entries
SOURCES = np.array([[0, 2, 1, 0, 2, 1, 0], [0, 0, 1, 2.5, 2.5, 3, 4]])
TARGETS = np.array([[1, 0.5], [0, 2.0]])
TRACES = SOURCES.shape[1]
SMOOTHED_SIZES = (*SLOWNESSES, FREQUENCIES, WINDOWS)

both_forms = pytest.mark.parametrize("module", [likelihood, vectorised], ids=["numpy", "kernels"])


def positive(*shape):
    return np.random.default_rng(shape).uniform(0.2, 1, shape).astype(np.float32)


@pytest.fixture
def patch():
    data = np.random.default_rng(0).standard_normal((FREQUENCIES, TRACES, 2, WINDOWS))
    return Patch(data.astype(np.float32), positive(FREQUENCIES, WINDOWS), positive(FREQUENCIES, 2))


@pytest.fixture
def model():
    return Parameters(
        power=positive(2, *SLOWNESSES, WINDOWS) / 20,
        frequency_noise=positive(FREQUENCIES, WINDOWS)[::-1].copy(),
        trace_noise=positive(TRACES, WINDOWS),
    )


@pytest.fixture
def steering():
    return steering_among(SOURCES, AXES, STEP, FREQUENCIES)


def waves(rows, columns):
    """The covariance of each slowness between two sets of places: (f, q, p, row, column)."""
    frequencies = STEP * np.arange(FREQUENCIES)[:, None, None, None]
    factors = []
    for axis, row_places, column_places in zip(AXES, rows, columns, strict=True):
        lags = row_places[:, None] - column_places
        angle = 2 * np.pi * frequencies * lags
        phase = angle * axis.slownesses[:, None, None]
        spread = angle * axis.widths[:, None, None]
        incoherent = np.broadcast_to(lags == 0, angle.shape)
        factors.append(np.concatenate([np.exp(-1j * phase - spread**2 / 2), incoherent], axis=1))
    return factors[0][:, :, None] * factors[1][:, None]


def solved_densely(patch, model):
    """P, C⁻¹ and C⁻¹y at all frequencies, with no table of lags."""
    power = np.einsum("fb,bqpw->fqpw", patch.bands, model.power)
    noise = np.einsum("fw,tw->fwt", model.frequency_noise, model.trace_noise) + 1e-4
    signal = np.einsum("fqpw,fqpij->fwij", power, waves(SOURCES, SOURCES))
    inverse = np.linalg.inv(signal + noise[..., None] * np.eye(TRACES))
    weights = np.einsum("fwij,fjw->fwi", inverse, patch.data[:, :, 0] + 1j * patch.data[:, :, 1])
    return power, inverse, weights


@both_forms
def test_the_prediction_and_its_variance(module, patch, steering, model):
    power, inverse, weights = solved_densely(patch, model)
    k = np.einsum("fqpw,fqpit->fwit", power, waves(SOURCES, TARGETS))
    estimate = np.einsum("fwit,fwi->ftw", k.conj(), weights)
    explained = np.einsum("fwit,fwij,fwjt->ftw", k.conj(), inverse, k).real
    prior = power.sum(axis=(1, 2)) + model.frequency_noise + 1e-4

    to_targets = steering_to(TARGETS, SOURCES, AXES, STEP, FREQUENCIES)
    parts, variance = module.predict(patch, steering, to_targets, model, True)
    assert_allclose(parts[:, :, 0] + 1j * parts[:, :, 1], estimate, atol=1e-4)
    assert_allclose(variance, prior[:, None] - explained, rtol=1e-4)


@both_forms
def test_one_update(module, patch, steering, model):
    _, inverse, weights = solved_densely(patch, model)
    pairs = np.array([weights[..., None] * weights[:, :, None].conj(), inverse])
    beams = np.einsum("efwij,fqpij->efqpw", pairs, waves(SOURCES, SOURCES).conj()).real
    observed, expected = np.einsum("efqpw,fw,fb->ebqpw", beams, patch.say, patch.bands)
    power = model.power * np.clip(observed / expected, 0.05, 20) ** 1.75
    diagonals = np.einsum("efwii->efiw", pairs).real
    by_frequency = np.einsum("eftw,tw->efw", diagonals, model.trace_noise)
    by_trace = np.einsum("eftw,fw->etw", diagonals, model.frequency_noise)
    noise = model.frequency_noise * np.divide(*by_frequency)
    shares = model.trace_noise * np.sqrt(np.divide(*by_trace))

    no_smoothing = Smoothing(*(np.eye(size, dtype=np.float32) for size in SMOOTHED_SIZES))
    module.fit(patch, steering, model, no_smoothing, 1)
    assert_allclose(model.power, power, rtol=1e-3)
    assert_allclose(model.frequency_noise, noise, rtol=1e-3)
    assert_allclose(model.trace_noise, shares / shares.mean(axis=0), rtol=1e-3)


def test_the_kernels_follow_numpy_through_several_smoothed_updates(patch, steering, model):
    matrices = [
        np.eye(size, dtype=np.float32) + positive(size, size) / size for size in SMOOTHED_SIZES
    ]
    smoothing = Smoothing(*matrices)
    twin = deepcopy(model)
    vectorised.fit(patch, steering, model, smoothing, 4)
    likelihood.fit(patch, steering, twin, smoothing, 4)
    for by_kernels, by_numpy in zip(model, twin, strict=True):
        assert_allclose(by_kernels, by_numpy, rtol=1e-3)

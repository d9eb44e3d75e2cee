"""The Radon operator, against PyLops and against its own matrix."""

import numpy as np
import pytest
from pylops.signalprocessing import FourierRadon2D

from seisinterp import snr
from seisinterp.transforms.radon import Radon


def complex_noise(random, *shape):
    return (random.standard_normal((*shape, 2)) @ [1, 1j]).astype(np.complex64)


def two_axes(random):
    return Radon(random.uniform(-3, 3, (2, 7)), random.uniform(-1, 1, (2, 11)), np.arange(5) / 2)


def test_stacking_is_the_adjoint_of_spreading():
    random = np.random.default_rng(0)
    radon = two_axes(random)
    model, data = complex_noise(random, 5, 3, 11), complex_noise(random, 5, 3, 7)
    expected = np.vdot(radon.spread(model), data)
    assert np.vdot(model, radon.stack(data)) == pytest.approx(expected, rel=1e-5)


def test_the_covariance_stacks_weights_and_spreads():
    random = np.random.default_rng(0)
    radon = two_axes(random)
    weights, data = random.random((3, 11)), complex_noise(random, 5, 3, 7)
    found = (radon.covariance(weights) @ data[..., None])[..., 0]
    np.testing.assert_allclose(found, radon.spread(weights * radon.stack(data)), atol=1e-4)


@pytest.mark.parametrize(("kind", "power"), [("linear", 1), ("parabolic", 2)])
def test_both_directions_agree_with_pylops(kind, power):
    random = np.random.default_rng(0)
    samples, dt = 129, 0.004  # an odd length has no Nyquist frequency, whose phase is a convention
    x = np.sort(random.uniform(0, 400, 12))
    slopes = np.linspace(-0.1, 0.2, 9) / 400**power
    theirs = FourierRadon2D(dt * np.arange(samples), x, slopes, samples, kind=kind)
    ours = Radon(x[None] ** power, slopes[None], np.fft.rfftfreq(samples, dt))

    def in_time(operation, traces):
        return np.fft.irfft(operation(np.fft.rfft(traces).T[:, None])[:, 0].T, samples)

    model, data = random.standard_normal((9, samples)), random.standard_normal((12, samples))
    assert snr(theirs @ model, in_time(ours.spread, model)) > 90
    assert snr(theirs.H @ data, in_time(ours.stack, data)) > 90

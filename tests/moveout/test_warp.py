import numpy as np
import pytest

from seisinterp.moveout.warp import Warp, resample


def plain_resample(trace, positions):
    """The kernel's NumPy twin."""
    samples = np.floor(positions)[:, None] + np.arange(-3, 5)
    distance = samples - positions[:, None]
    weights = np.sinc(distance) * np.i0(4.5 * np.sqrt(1 - (distance / 4) ** 2))
    values = np.interp(samples, np.arange(len(trace)), trace, left=0, right=0)
    return np.sum(weights * values, axis=1) / weights.sum(axis=1)


def test_the_kernel_equals_its_twin_inside_and_outside_the_trace():
    random = np.random.default_rng(0)
    traces = random.standard_normal((3, 41))
    positions = random.integers(-12 * 512, 55 * 512, (3, 700)) / 512
    expected = [plain_resample(*pair) for pair in zip(traces, positions, strict=True)]
    np.testing.assert_allclose(resample(traces, positions), expected, atol=2e-6)


@pytest.mark.parametrize("share_of_nyquist", [0.05, 0.3, 0.6])
def test_a_cosine_is_resampled_within_one_per_cent(share_of_nyquist):
    positions = np.linspace(10, 90, 999)[None]
    trace = np.cos(np.pi * share_of_nyquist * np.arange(100))[None]
    expected = np.cos(np.pi * share_of_nyquist * positions)
    np.testing.assert_allclose(resample(trace, positions), expected, atol=0.01)


def test_wild_positions_read_zero():
    assert not resample(np.ones((1, 9)), np.array([[np.nan, np.inf, -np.inf, 1e30, -1e30]])).any()


def test_dot():
    random = np.random.default_rng(1)
    warp = Warp([0, 1, 1], [2, 0, 2], random.random(3), random.uniform(-8, 40, (3, 25)), 30)
    source, target = (random.standard_normal(shape, dtype="f4") for shape in ((3, 30), (2, 25)))
    forward, adjoint = np.zeros_like(target), np.zeros_like(source)
    warp.add(forward, source)
    warp.add_adjoint(adjoint, target)
    assert np.vdot(forward, target) == pytest.approx(np.vdot(source, adjoint), rel=1e-5)

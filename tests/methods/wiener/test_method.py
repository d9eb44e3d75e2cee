import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.masks import random_traces, regular_traces
from seisinterp.synthetic.wavelets import band_limited_noise


def waves(x):
    return plane_waves(x, [3.5e-4, -2.5e-4], [0.25, 0.8])


def test_irregular_positions_are_used_as_they_are():
    truth = waves(np.random.default_rng(0).uniform(0, 1000, 60))
    removed = random_traces(60, 0.4, seed=0)
    assert snr(truth, interpolate(truth.without(removed), "wiener").gather, removed) > 25


def test_aliased_waves_are_restored_even_if_positions_are_passed_as_offsets():
    # Their aliases meet only above the band; where they meet, no dip spectrum can part them.
    truth = plane_waves(25.0 * np.arange(49), [2e-4, 4e-4], [0.2, 0.4])
    removed = regular_traces(49)
    result = interpolate(Gather(truth.without(removed).data, 0.004, truth.x), "wiener")
    assert snr(truth, result.gather, removed) > 30


@pytest.mark.parametrize("ratio", [1, 10])
def test_the_error_estimate_follows_the_noise_and_the_gaps(ratio):
    clean = waves(12.5 * np.arange(80))
    truth = clean.with_data(1e3 * (clean.data + band_limited_noise(clean.data, 0.004, ratio, 0)))
    removed = np.r_[5:30:4, 45:57]
    result = interpolate(truth.without(removed), "wiener")
    actual = np.sqrt(np.mean((result.gather.data - truth.data) ** 2, axis=1))
    np.testing.assert_allclose(result.error[removed[:7]], actual[removed[:7]], rtol=0.3)
    np.testing.assert_allclose(np.log2(result.error[45:57] / actual[45:57]), 0, atol=1)
    assert result.error[50] > result.error[13] and not np.delete(result.error, removed).any()

import numpy as np
import pytest

from seisinterp import Gather, interpolate
from seisinterp.interpolation.muting import muted

X, SAMPLES = 25.0 * np.arange(-20, 20), np.arange(200)
NOISE = np.random.default_rng(0).normal(size=(40, 200))
LIVE = ~np.isin(np.arange(40), [0, 5, 6, 7, 18, 19, 20, 21, 22, 30])
EDGE = 20 + np.abs(X[:, None]) / 12.5


@pytest.mark.parametrize("method", ["linear", "wiener", "pocs"])
def test_new_traces_get_the_top_and_bottom_mutes_of_their_neighbours(method):
    is_muted = (EDGE > SAMPLES) | (150 + X[:, None] / 25 < SAMPLES)
    data = interpolate(Gather(NOISE * ~is_muted, 0.004, X, live=LIVE), method).gather.data
    inner = ~LIVE & (np.arange(40) > 0)
    assert not data[inner][is_muted[inner]].any()


def test_the_mute_follows_the_apex_down_into_a_gap():
    zero = muted(NOISE * (SAMPLES >= EDGE), X, LIVE)
    np.testing.assert_array_equal(zero[1:], ((SAMPLES < EDGE) & ~LIVE[:, None])[1:])


def test_a_surgical_mute():
    band = np.abs(SAMPLES - 100 - X[:, None] / 25) < 10
    zero = muted(NOISE * ~band, X, LIVE)
    np.testing.assert_array_equal(zero[1:], (band & ~LIVE[:, None])[1:])


def test_wavelets_that_die_away_are_no_mute():
    data = np.exp(-((SAMPLES - 100 - X[:, None] / 10) ** 2) / 8).astype(np.float32)
    assert not data.all() and not muted(data, X, LIVE).any()

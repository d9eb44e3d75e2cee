"""The contract that every method keeps on a volume, and what the neighbours gain."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seisinterp import Volume, interpolate, snr
from seisinterp.methods import METHODS
from seisinterp.synthetic.events import draw_events
from seisinterp.threads import single_thread

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
every_method = pytest.mark.parametrize("method", METHODS)
NEIGHBOURLY = [name for name, method in METHODS.items() if method.uses_neighbours]


def line(gathers=6, traces=16, samples=64):
    y, x = np.indices((gathers, traces)).reshape(2, -1) * [[1], [12.0]]
    arrivals = np.hypot([0.08 + 0.002 * y, 0.17 - 0.003 * y], (40 + x) / [[2000], [2600]])
    data = draw_events(arrivals, [1, -0.7], 0.004 * np.arange(samples), 25)
    return Volume(data.reshape(gathers, traces, -1), 0.004, x=40 + x[:traces], x_is_offset=True)


TRUTH = line()
REMOVED = np.random.default_rng(1).random((6, 16)) < 0.3
GAPPY = TRUTH.without(REMOVED)


@cache
def filled(method):
    return interpolate(GAPPY, method)


@every_method
def test_gaps_are_filled_and_nothing_else_changes(method):
    result = filled(method)
    assert isinstance(result.gather, Volume) and result.gather.live.all()
    assert result.data is result.gather.data and snr(TRUTH, result.data, REMOVED) > 5
    assert result.data[~REMOVED].tobytes() == TRUTH.data[~REMOVED].tobytes()
    assert_array_equal(GAPPY.data, TRUTH.without(REMOVED).data)


@every_method
def test_neither_removed_values_nor_order_nor_threads_matter(method):
    data = np.where(REMOVED[..., None], [[[np.nan]], [[1e30]]] * 3, TRUTH.data)
    data[0] = TRUTH.data[0]
    y, x = np.array([3, 0, 5, 1, 2, 4]), np.random.default_rng(0).permutation(16)
    shuffled = Volume(data[y][:, x], 0.004, y, TRUTH.x[x], 0, ~REMOVED[y][:, x], True)
    with single_thread():
        result = interpolate(shuffled, method)
    assert_array_equal(result.data, filled(method).data[y][:, x])
    assert result.expected_snr == filled(method).expected_snr


def test_other_methods_run_gather_by_gather():
    alone = [interpolate(GAPPY.gather(index), "seislet").data for index in range(6)]
    assert snr(alone, filled("seislet").data, REMOVED) > 50


@pytest.mark.parametrize("method", ["auto", "wiener", "pyramid"])
def test_a_dead_gather_comes_from_its_neighbours(method):
    removed = np.arange(6)[:, None] + 0 * REMOVED == 2
    assert snr(TRUTH, interpolate(TRUTH.without(removed), method).data, removed) > 20


def test_a_method_that_cannot_restore_a_gather_says_so():
    removed = np.arange(6)[:, None] + 0 * REMOVED == 2
    with pytest.warns(UserWarning, match="cannot restore a whole gather"):
        result = interpolate(TRUTH.without(removed), "moveout")
    assert "linearly" in result.notes[0]
    np.testing.assert_allclose(result.data[2], TRUTH.data[[1, 3]].mean(axis=0), atol=1e-6)
    with pytest.raises(ValueError, match="gathers must be at least 2"):
        interpolate(TRUTH.without(removed), "wiener", gathers=1)


@pytest.mark.parametrize("method", NEIGHBOURLY)
def test_neighbours_gain_where_most_traces_are_gone(method):
    truth = line(10, 20)
    truth = Volume(truth.data, 0.004)
    removed = np.random.default_rng(0).random((10, 20)) < 0.7
    gappy = truth.without(removed)
    alone = [interpolate(gappy.gather(index), method).data for index in range(10)]
    assert snr(truth, interpolate(gappy, method).data, removed) > snr(truth, alone, removed) + 2


@pytest.mark.parametrize("method", [*NEIGHBOURLY, "linear"])
@pytest.mark.parametrize(
    "live",
    [[[1, 0]], [[1], [0], [1]], [[0, 0], [0, 1]], [[1, 0, 1, 0, 1], [0] * 5, [1, 0, 1, 0, 1]]],
)
def test_any_size_will_do(method, live):
    data = np.random.default_rng(0).standard_normal((*np.shape(live), 9))
    result = interpolate(Volume(data, 0.002, live=live), method)
    assert result.data.shape == data.shape and np.abs(result.data).max() < 10 * np.abs(data).max()


def test_uneven_gathers_an_error_for_each_trace_and_denoising():
    kept = [0, 1, 3, 4, 5]
    uneven = Volume(GAPPY.data[kept], 0.004, 50.0 * np.array(kept), TRUTH.x, 0, None, True)
    result = interpolate(uneven, "wiener")
    assert snr(TRUTH.data[kept], result.data, REMOVED[kept]) > 25
    assert_array_equal(result.error > 0, REMOVED[kept])
    noisy = TRUTH.with_data(TRUTH.data + np.random.default_rng(0).normal(0, 0.1, TRUTH.data.shape))
    assert snr(TRUTH, interpolate(noisy, denoise=True).data) > snr(TRUTH, noisy) + 2


def test_a_new_gather_is_muted_as_its_neighbours_are():
    is_muted = np.arange(64) < 14 + np.arange(16)[:, None]
    data = (TRUTH.data + 0.01) * ~is_muted
    data[3] = 0
    assert_array_equal(interpolate(Volume(data, 0.004), "wiener").data[3] == 0, is_muted)

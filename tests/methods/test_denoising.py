"""`denoise=True` with `auto` and `wiener`, and the error that `auto` expects.

Floors stand about 0.3 dB below the scores, so that losing a step of the filter shows.
"""

import numpy as np
import pytest

from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.benchmark.cases import field_case, with_noise
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.marine_shot import marine_shot
from seisinterp.synthetic.masks import random_traces

SHOT = marine_shot(100 + 25.0 * np.arange(64), 400)
WAVES = plane_waves(12.5 * np.arange(48), [3e-4, -2e-4, 1e-4], [0.1, 0.5, 0.6], samples=200)
CUBE = Volume([np.roll(WAVES.data[:24], shift, axis=1) for shift in range(10)], 0.004)
EXACT = 100  # dB; a higher score measures only rounding


def cleaned(given, method="wiener"):
    return interpolate(given, method, denoise=True)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("real3d-noisy", 9.7),
        ("real3d-random50-noisy", 8.0),
        ("gulf_shot-noisy", 10.4),
        ("gulf_shot-random50-noisy", 8.6),
    ],
)
def test_field_data_with_as_much_noise_as_signal(field_dataset, name, least):
    field_dataset(name.split("-")[0])
    case = field_case(name)
    assert snr(case.truth, cleaned(case.given(0), "auto")) >= least


@pytest.mark.parametrize(
    ("truth", "least_when_clean", "least_when_noisy"),
    [(SHOT, 56.7, 9.3), (WAVES, EXACT, 9.75), (CUBE, EXACT, 11.95)],
    ids=["shot", "waves", "cube"],
)
def test_a_model_comes_back_whole_and_without_its_noise(truth, least_when_clean, least_when_noisy):
    assert snr(truth, cleaned(truth)) > least_when_clean
    assert snr(truth, cleaned(with_noise(truth, 0))) > least_when_noisy


def test_a_few_much_noisier_traces_do_not_spoil_the_rest():
    """The rough pass turns their excess down. Without it the score is 14.0 dB, not 16.5."""
    noise = with_noise(SHOT, 0).data - SHOT.data
    is_noisier = np.arange(64) % 8 == 3
    noise *= np.where(is_noisier, 1.2, 0.3)[:, None]
    result = cleaned(SHOT.with_data(SHOT.data + noise))
    assert np.all(result.faults == "")  # so it is not the screening that deals with them
    assert snr(SHOT, result) > 16.2


def test_a_recorded_trace_comes_out_as_clean_as_a_new_one():
    removed = np.random.default_rng(0).random(CUBE.live.shape) < 1 / 3
    result = cleaned(with_noise(CUBE, 0).without(removed))
    assert snr(CUBE, result, ~removed) + 0.3 > snr(CUBE, result, removed) > 11.65


@pytest.mark.parametrize(
    ("axis", "least_in_noisy_half", "least_in_clean_half"),
    [(0, 10.8, 42.6), (1, 8.75, EXACT)],
    ids=["by trace", "by time"],
)
def test_noise_in_one_half_does_not_blur_the_other(axis, least_in_noisy_half, least_in_clean_half):
    quarter = 4 * np.indices(SHOT.data.shape)[axis] // SHOT.data.shape[axis]
    noise = with_noise(SHOT, 0).data - SHOT.data
    error = cleaned(SHOT.with_data(SHOT.data + noise * (quarter > 1))).data - SHOT.data

    def decibels_below_the_noise(values):
        return 20 * np.log10(noise.std() / values.std())

    assert decibels_below_the_noise(error[quarter == 3]) > least_in_noisy_half
    assert decibels_below_the_noise(error[quarter == 0]) > least_in_clean_half


def test_what_is_taken_from_field_data_does_not_carry_across_traces(field_dataset):
    def likeness(data):
        return np.vdot(data[:, 1:], data[:, :-1]) / np.vdot(data, data)

    field_dataset("real3d")
    cube = field_case("real3d-noisy").truth
    assert likeness(cube.data - cleaned(cube).data) < 0.2 and likeness(cube.data) > 0.8


def test_mutes_stay_and_a_bad_trace_is_replaced():
    is_open = SHOT.times > 0.1
    data = with_noise(SHOT, 0).data * is_open
    data[20, 200] = 1e6
    with pytest.warns(UserWarning, match="They were replaced"):
        result = cleaned(SHOT.with_data(data))
    assert not result.data[:, ~is_open].any() and snr(SHOT, result, [20]) > 6.7


@pytest.mark.filterwarnings("ignore:.*(one sample|no method beat|live traces to tell)")
@pytest.mark.parametrize(
    "shape", [(1, 50), (5, 50), (7, 1), (7, 3), (9, 17), (2, 3, 40), (7, 1, 40)]
)
@pytest.mark.parametrize("method", ["auto", "wiener"])
def test_small_inputs(shape, method):
    data = np.random.default_rng(0).standard_normal(shape)
    result = cleaned((Gather if len(shape) == 2 else Volume)(data, 0.004), method)
    assert np.linalg.norm(result.data) < 1.01 * np.linalg.norm(data)


def test_order_and_uneven_offsets_do_not_matter():
    noisy, kept = with_noise(SHOT, 0), np.delete(np.arange(64), [9, 20, 21, 40])
    shuffled = np.random.default_rng(0).permutation(kept)
    result = cleaned(noisy.select(shuffled))
    np.testing.assert_array_equal(
        result.data[np.argsort(shuffled)], cleaned(noisy.select(kept)).data
    )
    assert snr(SHOT.select(shuffled), result) > 9.3


def test_the_error_follows_the_noise_along_a_gather():
    noise = (with_noise(SHOT, 0).data - SHOT.data) * np.where(np.arange(64) < 32, 0.1, 0.7)[:, None]
    truth, removed = SHOT.with_data(SHOT.data + noise), random_traces(64, 0.3, seed=0)
    result = interpolate(truth.without(removed))
    assert not np.delete(result.error, removed).any()
    for half in removed[removed < 26], removed[removed > 38]:
        ratio = np.sqrt(np.mean(result.error[half] ** 2)) / (result.data - truth.data)[half].std()
        assert 1 / 1.6 < ratio < 1.6


@pytest.mark.parametrize("removed", [np.arange(16), np.arange(159, 175)], ids=["first", "last"])
def test_traces_beyond_the_last_live_one_get_a_low_forecast(field_dataset, removed):
    truth = field_dataset("gulf_shot").gather
    result = interpolate(truth.without(removed))
    assert result.expected_snr < min(6, snr(truth, result, removed) + 3)

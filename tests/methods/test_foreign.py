"""A user's function is a method like ours."""

import numpy as np
import pytest

from seisinterp import Gather, Result, Volume, interpolate

DATA = 1e5 * np.random.default_rng(0).standard_normal((6, 20)).astype(np.float32)
LIVE = np.array([True, False, True, True, False, True])
GATHER = Gather(DATA, 0.004, [50, 0, 30, 10, 40, 20], live=LIVE)


def test_it_gets_a_copy_in_the_given_order_with_zeros_in_the_gaps():
    def scribble(gather, value):
        np.testing.assert_array_equal(gather.data, DATA * LIVE[:, None])
        np.testing.assert_array_equal(gather.x, GATHER.x)
        gather.data[:], gather.live[:] = value + np.arange(6)[:, None], True
        return gather

    result = interpolate(GATHER, scribble, value=7)
    assert result.method == "scribble" and result.data[~LIVE, 0].tolist() == [8, 11]
    np.testing.assert_array_equal(result.data[LIVE], DATA[LIVE])
    np.testing.assert_array_equal(GATHER.data, DATA)
    np.testing.assert_array_equal(GATHER.live, LIVE)


def test_a_result_keeps_its_forecast_and_a_volume_stays_one():
    volume = Volume([DATA, DATA], 0.004, y=[5, 1], live=[LIVE, ~LIVE])

    def with_forecast(given):
        return Result(given.with_data(given.data + 1), "x", 3.0, np.full((2, 6), 2.0), ("Note.",))

    result = interpolate(volume, with_forecast)
    assert isinstance(result.gather, Volume) and (result.expected_snr, result.notes) == (
        3,
        ("Note.",),
    )
    np.testing.assert_array_equal(result.error, 2 * ~volume.live)
    assert np.all(result.data[~volume.live] == 1)


def test_new_traces_are_muted_and_denoise_replaces_the_recorded_ones():
    muted = GATHER.with_data(DATA * (np.arange(20) >= 5), LIVE)
    assert not interpolate(muted, lambda given: np.ones((6, 20))).data[4, :5].any()
    assert np.all(interpolate(GATHER, lambda given: np.ones((6, 20)), denoise=True).data == 1)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "not NoneType"),
        (DATA.T, "time must be the last axis"),
        (DATA[LIVE], r"shape \(4, 20\)"),
        (DATA * 1j, "not complex"),
        (np.where(LIVE[:, None], DATA, np.nan), "NaN or infinity on 2 traces"),
        (np.full((6, 20), 1e300), "NaN or infinity"),
    ],
)
def test_a_bad_answer_is_named(returned, message):
    with pytest.raises(ValueError, match=message):
        interpolate(GATHER, lambda given: returned)

import numpy as np
import pytest

from seisinterp import Gather, Result, Volume, snr

ONES = np.ones((3, 4))


def test_live_defaults_to_finite_traces_that_are_not_all_zero():
    data = np.array([[1, 0], [0, 0], [np.nan, 1], [1, np.inf], [0, 1e-30]])
    assert Gather(data, 0.004).live.tolist() == [True, False, False, False, True]


def test_the_data_are_a_float32_copy():
    data = np.ones((3, 4), dtype=np.float32)
    gather = Gather(data, 0.004)
    data[:] = 7
    assert gather.data.dtype == np.float32 and (gather.data == 1).all()


@pytest.mark.parametrize("x", [None, [0, 0, 0], [50, 50, 50]])
def test_offsets_that_say_nothing_become_trace_numbers(x):
    gather = Gather(ONES, 0.004, x)
    assert gather.x.tolist() == [0, 1, 2] and not gather.x_is_offset


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": np.ones(4)}, r"2-D array \(trace, time\)"),
        ({"data": np.ones((3, 0))}, "2-D array"),
        ({"data": ONES * 1j}, "must be real"),
        ({"dt": 0}, "dt must be a positive"),
        ({"dt": -0.004}, "dt must be a positive"),
        ({"dt": np.nan}, "dt must be a positive"),
        ({"t0": np.inf}, "t0 must be a finite"),
        ({"x": np.arange(4)}, "transpose"),
        ({"x": [0, np.nan, 2]}, "not finite at trace 1"),
        ({"live": [True, False]}, "each of the 3 traces"),
        ({"live": [0, 1, 2]}, "True or False"),
        ({"data": ONES * [[1], [1], [np.nan]], "live": [1, 1, 1]}, "trace 2 is declared live"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        Gather(**{"data": ONES, "dt": 0.004, **change})


def test_the_score_counts_only_the_chosen_traces():
    estimate = ONES * [[0], [0.9], [1]]
    assert snr(ONES, estimate, [0]) == 0
    assert snr(ONES, estimate, [1]) == pytest.approx(20)
    assert snr(ONES, estimate) == pytest.approx(10 * np.log10(3 / 1.01))


@pytest.mark.parametrize("kind", [int, np.uint8, float])
def test_zeros_and_ones_are_a_mask(kind):
    data, mask = np.arange(1.0, 11).reshape(5, 2), np.array([False, False, True, False, True])
    gather, numbers = Gather(data, 0.004), mask.astype(kind)
    assert gather.without(numbers).live.tolist() == (~mask).tolist()
    assert gather.select(numbers).x.tolist() == [2, 4]
    assert snr(data, data - 1, numbers) == snr(data, data - 1, mask)
    volume = Volume([data, data], 0.004)
    assert volume.without([numbers, numbers]).live.sum() == 6
    assert snr(volume, volume.data - 1, [numbers, numbers]) == snr(data, data - 1, mask)


@pytest.mark.parametrize(
    ("count", "chosen", "message"),
    [
        (2, [0, 1], "a mask or indices"),
        (5, [0, 1, 1, 0], r"mask of shape \(5,\)"),
        (5, [0.5], "whole"),
    ],
)
def test_what_could_be_either_is_refused(count, chosen, message):
    with pytest.raises(ValueError, match=message):
        Gather(np.ones((count, 2)), 0.004).without(chosen)


def test_few_indices_stay_indices_and_a_result_can_be_scored():
    gather = Gather(np.ones((5, 2)), 0.004)
    assert gather.without([0, 1]).live.tolist() == [False, False, True, True, True]
    assert snr(gather, Result(gather.with_data(0.9 * gather.data), "any")) == pytest.approx(
        20, abs=1e-4
    )

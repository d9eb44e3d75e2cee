import numpy as np
import pytest

from seisinterp import Gather, snr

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

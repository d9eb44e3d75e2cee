import numpy as np
import pytest

from seisinterp import Gather
from seisinterp.binning import bin_to_grid, refine


def numbered(x):
    return Gather(1 + np.arange(len(x))[:, None] * np.ones(3), 0.004, x)


def test_rounded_offsets_keep_one_trace_a_bin():
    gridded, bins = bin_to_grid(numbered(np.round(234 + 26.67 * np.arange(175))))
    assert bins.tolist() == list(range(175))
    assert gridded.x[1] - gridded.x[0] == pytest.approx(26.67, abs=0.01)


def test_absent_traces_become_dead_and_traces_in_one_bin_are_averaged():
    gridded, bins = bin_to_grid(numbered([41, 0, 9, 11, 20, 50]), spacing=10)
    assert bins.tolist() == [4, 0, 1, 1, 2, 5]
    assert gridded.data[:, 0].tolist() == [2, 3.5, 5, 0, 1, 6]
    assert gridded.live.tolist() == [True, True, True, False, True, True]


def test_an_absurd_position_is_refused():
    with pytest.raises(ValueError, match="wrong position"):
        bin_to_grid(numbered([0, 10, 20, 30, 2e9]))


def test_refining_puts_dead_traces_between_neighbours():
    fine = refine(numbered([0, 30, 90]), 3)
    assert fine.x.tolist() == pytest.approx([0, 10, 20, 30, 50, 70, 90])
    assert fine.data[:, 0].tolist() == [1, 0, 0, 2, 0, 0, 3]

import numpy as np
import pytest

from seisinterp import Volume
from seisinterp.methods.auto import patterns
from seisinterp.scatter import Scatter

GATHER, TRACE = np.indices((12, 60))
RANDOM = np.random.default_rng(0).random((12, 60)) < 0.4


def scatter(removed):
    return Scatter.of(Volume(np.ones((*removed.shape, 1)), 0.004, live=~removed))


def hidden(removed, kind):
    traces = scatter(removed)
    fold = patterns.imitate(traces, kind, patterns.kinds_of_gaps(traces)[kind]).folds[0]
    assert traces.live[fold].all()
    return np.isin(np.arange(removed.size), fold).reshape(removed.shape)


def test_each_gap_has_its_kind():
    kinds = patterns.kinds_of_gaps(scatter(RANDOM | (GATHER == 4) | (TRACE % 5 == 2)))
    assert set(GATHER.flat[kinds[patterns.GATHERS]]) == {4}
    assert set(TRACE.flat[kinds[patterns.CHANNELS]]) == set(range(2, 60, 5))
    assert RANDOM.flat[kinds[patterns.TRACES]].all()


def test_channels_that_are_dead_by_chance_are_no_kind():
    assert RANDOM[:3].all(axis=0).any()
    assert list(patterns.kinds_of_gaps(scatter(RANDOM[:3]))) == ["traces"]


@pytest.mark.parametrize(
    ("removed", "kind", "axis"),
    [(GATHER % 3 == 1, patterns.GATHERS, 1), (TRACE % 3 == 1, patterns.CHANNELS, 0)],
)
def test_whole_gathers_and_channels_are_hidden_whole(removed, kind, axis):
    mask = hidden(removed, kind)
    assert mask.any() and np.array_equal(mask.any(axis), mask.all(axis))


def test_a_hole_is_imitated_by_holes_and_random_gaps_by_single_traces():
    single = hidden(RANDOM, patterns.TRACES)
    assert single.any() and not (single[:, 1:] & single[:, :-1]).any()
    blocks = hidden((abs(GATHER - 5) < 2) & (abs(TRACE - 30) < 4), patterns.TRACES)
    assert (blocks[2:, 5:] & blocks[:-2, :-5]).any()

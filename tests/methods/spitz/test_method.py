import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.marine_shot import marine_shot
from seisinterp.synthetic.masks import random_traces, regular_traces


def waves(spacing, velocities):
    x = spacing * np.arange(-24, 25)
    intercepts = 0.7 + 0.09 * np.arange(len(velocities))
    return plane_waves(x, 1 / np.array(velocities), intercepts, samples=400)


def score(truth, removed, **options):
    return snr(truth, interpolate(truth.without(removed), "spitz", **options).gather, removed)


@pytest.mark.parametrize(
    ("spacing", "velocities", "factor"),
    [(25, (1400, 3100), 2), (30, (-1700, 2000, 6000), 2), (15, (1300, -2600), 3)],
)
def test_aliased_plane_waves(spacing, velocities, factor):
    assert score(waves(spacing, velocities), regular_traces(49, factor)) > 25


def test_dead_end_traces_are_extrapolated():
    assert score(waves(25, (1600, -2900)), regular_traces(49, 2, first=1)) > 25


@pytest.mark.parametrize("seed", [3, 4])
def test_random_gaps(seed):
    assert score(waves(20, (1600, -2900)), random_traces(49, 0.5, seed)) > 25


def test_a_filter_holds_as_many_dips_as_its_order():
    truth, removed = waves(20, (-1700, 1500, 3000, -9000)), regular_traces(49)
    assert score(truth, removed, order=5) > 25 > score(truth, removed, order=2)


def test_small_windows_follow_curved_events():
    truth, removed = marine_shot(100 + 25.0 * np.arange(65), samples=500), regular_traces(65)
    assert score(truth, removed) > max(15, score(truth, removed, patch=(65, 500)) + 3)


@pytest.mark.parametrize("live", ["10", "101", "0110", "1001001", "11" + 70 * "0" + "1011"])
@pytest.mark.parametrize("samples", [1, 5, 150])
def test_any_pattern_gives_bounded_output(live, samples):
    data = np.random.default_rng(0).normal(size=(len(live), samples))
    gather = Gather(data, 0.004, live=[flag == "1" for flag in live])
    assert np.abs(interpolate(gather, "spitz").gather.data).max() < 10 * np.abs(data).max()


@pytest.mark.parametrize("options", [{"order": 0}, {"patch": 16}, {"patch": (16, 2.5)}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        score(waves(25, (2000,)), [3], **options)


@pytest.mark.parametrize("factor", [2, 3])
def test_the_published_method_is_exact_on_plane_waves_as_its_damping_vanishes(factor):
    truth, removed = waves(15, (1400, -3100)), regular_traces(49, factor)
    printed = {"algorithm": "printed", "order": 2}
    assert score(truth, removed, prewhitening=1e-7, **printed) > 50
    assert 10 < score(truth, removed, **printed) < 50
    assert score(truth, removed, highest=15, **printed) < 3


@pytest.mark.parametrize(
    ("removed", "options", "message"),
    [
        ([3, 4, 9], {"algorithm": "printed"}, "one regular interval"),
        (regular_traces(49), {"algorithm": "printed", "order": 25}, "less than the 25 live"),
        (regular_traces(49), {"algorithm": "printed", "patch": (9, 99)}, "leave patch out"),
        (regular_traces(49), {"highest": 60}, "options of algorithm='printed'"),
    ],
)
def test_the_published_method_says_what_it_cannot_do(removed, options, message):
    with pytest.raises(ValueError, match=message):
        score(waves(25, (2000,)), removed, **options)

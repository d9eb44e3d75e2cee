"""One bad trace, or one bad shot, does not harm the others."""

from functools import cache

import numpy as np
import pytest

from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.benchmark.cases import field_case, groups
from seisinterp.scatter import Scatter
from seisinterp.screening import find_faults
from seisinterp.screening.levels import evened
from seisinterp.synthetic.events import plane_waves
from tests.spoiling import WAYS, spoiled

pytestmark = pytest.mark.filterwarnings("ignore:recorded traces (look bad|are in doubt)")


@pytest.fixture(scope="module")
def case(field_dataset):
    @cache
    def load(name):
        field_dataset(name.split("-")[0])
        return field_case(name)

    return load


def line(gathers=6, traces=24, seed=0):
    """Crossing events that move from gather to gather, a little noise, and a quarter dead."""
    generator, x = np.random.default_rng(seed), 12.5 * np.arange(traces)
    data = np.array(
        [
            plane_waves(
                x, [3e-4, -2e-4, 1e-4], np.add([0.1, 0.35, 0.5], 0.002 * n), samples=160
            ).data
            for n in range(gathers)
        ]
    )
    truth = Volume(data + 0.02 * generator.standard_normal(data.shape), 0.004, x=x)
    return truth, truth.without(generator.random(truth.live.shape) < 0.25)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "name",
    ["gulf_shot-random50", "viking_shot-random50", "viking_line-random50", "real3d-random50"],
)
def test_field_data_fill_within_a_decibel_of_the_fill_with_the_bad_traces_killed(case, name, way):
    truth = case(name).truth
    for seed in range(3):
        given, bad = spoiled(case(name).given(seed), way, seed)
        quick = interpolate(given, "linear")
        np.testing.assert_array_equal(quick.data[given.live], given.data[given.live])
        # Where exactly the spoiled traces are found, the method gets the same input both ways.
        if np.any((quick.faults != "") != bad):
            ours, killed = (
                snr(truth, interpolate(variant, "wiener"), ~given.live)
                for variant in (given, given.without(bad))
            )
            assert ours > killed - 1


@pytest.mark.parametrize("method", ["auto", "wiener", "pocs", "linear", lambda given: given.data])
def test_no_method_or_trial_sees_a_bad_trace(method):
    given, bad = spoiled(line(1, 40)[1].gather(0), "spike", seed=1)
    found, killed = interpolate(given, method), interpolate(given.without(bad), method)
    np.testing.assert_array_equal(found.faults, np.where(bad, "spiky", ""))
    np.testing.assert_array_equal(found.data[~bad], killed.data[~bad])
    np.testing.assert_array_equal(found.data[bad], given.data[bad])


@pytest.mark.parametrize("name", [name for group in groups().values() for name in group])
def test_the_benchmark_cases_pass_untouched(case, name):
    for mask in range(case(name).mask_count(5)):
        traces = Scatter.of(case(name).given(mask))
        traces = traces.select(np.lexsort([traces.x, traces.y]))
        level, gain = evened(traces)[1]
        assert not np.any(find_faults(traces) != "") and not level.any() and np.ptp(gain) == 0


def test_aliased_plane_waves_are_not_taken_for_faults():
    generator = np.random.default_rng(0)
    for _ in range(60):
        slownesses, times = generator.uniform(-6e-4, 6e-4, 3), generator.uniform(0.5, 1.1, 3)
        waves = plane_waves(
            20.0 * np.arange(-20, 20), slownesses, times, [1, -0.8, 0.6], samples=420
        )
        traces = Scatter.of(waves.without(generator.random(40) < 0.4))
        assert not np.any(find_faults(traces) != "")


def test_a_run_of_reversed_traces_but_not_the_other_side_of_a_source():
    data = line(1, 40)[0].data[0]
    for flipped, expected in (slice(10, 13), [10, 11, 12]), (slice(20), []):
        signs = np.ones((40, 1))
        signs[flipped] = -1
        faults = find_faults(Scatter.of(Gather(signs * data, 0.004)))
        assert np.flatnonzero(faults == "reversed").tolist() == expected


def test_the_warning_names_the_traces_and_screening_can_be_turned_off():
    given = line(1, 40)[0].gather(0).without([8])
    given.data[7] *= -1
    with pytest.warns(UserWarning, match=r"\(1 reversed\), and no estimate used them: 7\."):
        interpolate(given, "linear")
    trusting = interpolate(given, "linear", screen=False)
    np.testing.assert_allclose(trusting.data[8], given.data[[7, 9]].mean(axis=0), atol=1e-6)


@pytest.mark.parametrize("factor", [0.01, 100])
def test_a_shot_of_another_strength_is_filled_at_its_own_and_harms_no_other(factor):
    truth, given = line()
    gain = np.where(np.arange(6) == 3, factor, 1)[:, None, None]
    result = interpolate(given.with_data(gain * given.data, given.live), "wiener")
    plain = interpolate(given, "wiener")
    assert snr(truth, result.data / gain, ~given.live) > snr(truth, plain, ~given.live) - 0.3
    np.testing.assert_allclose(result.error / gain[..., 0], plain.error, rtol=0.2)


@pytest.mark.parametrize(("gathers", "shot"), [(6, 0), (6, 3), (3, 1)])
def test_a_misfired_shot_lends_nothing_and_borrows_nothing(gathers, shot):
    truth, given = line(gathers)
    given.data[shot] = 0.01 * np.random.default_rng(1).standard_normal(given.data.shape[1:])
    is_shot = np.broadcast_to(np.arange(gathers)[:, None] == shot, given.live.shape)
    result = interpolate(given, "wiener")
    killed = interpolate(given.without(is_shot), "wiener")
    np.testing.assert_array_equal(result.faults == "misfired", is_shot & given.live)
    np.testing.assert_array_equal(result.data[~is_shot], killed.data[~is_shot])
    assert result.data[shot].std() < 0.01 < truth.data.std()


@pytest.mark.parametrize("denoise", [False, True])
def test_a_level_changes_neither_the_fill_nor_the_forecast_nor_the_mute(denoise):
    given = line(1, 40)[1].gather(0)
    is_open = given.times > 0.04
    plain, raised = (
        interpolate(given.with_data((given.data + level) * is_open, given.live), denoise=denoise)
        for level in (0, 128)
    )
    assert snr(plain, raised.data - 128 * is_open) > 30 and not raised.data[:, ~is_open].any()
    assert raised.expected_snr == pytest.approx(plain.expected_snr, abs=1)


def test_data_that_are_constant_throughout_are_trusted():
    given = Gather(np.arange(1.0, 9)[:, None] * np.ones(50), 0.004).without([3])
    result = interpolate(given, "linear")
    assert np.allclose(result.data[3], 4) and not np.any(result.faults != "")


@pytest.mark.parametrize("end", [0, -1])
def test_a_wavelet_that_the_record_cuts_off_is_no_spike(end):
    def faults_with(sample, size):
        data = np.sin(0.7 * np.arange(160) + 0.1 * np.arange(24)[:, None])
        data[10, sample] = size
        return set(find_faults(Scatter.of(Gather(data, 0.004))))

    assert "spiky" not in faults_with(end, 6)
    assert "spiky" in faults_with(80, 6)
    assert "spiky" in faults_with(end, 100)

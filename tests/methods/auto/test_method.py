import json
import re

import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.interpolation.dispatch import survey_options
from seisinterp.methods import auto
from seisinterp.methods.auto.withholding import withhold
from seisinterp.moveout import line, traveltime
from seisinterp.synthetic.events import draw_events, plane_waves
from seisinterp.synthetic.masks import gap_traces, random_traces, regular_traces
from seisinterp.synthetic.wavelets import band_limited_noise

X = 10.0 * np.arange(-40, 41)
TIMES = 0.004 * np.arange(400)


def land_shot(seed=0):
    """A split spread with ground roll ten times as strong as its reflections, and aliased."""
    reflections = traveltime(np.array([[0.3], [0.6], [0.9]]), X, np.array([[1800], [2200], [2600]]))
    roll = 0.05 + np.abs(X) / np.array([[320], [400], [520]])
    data = draw_events(reflections, 1, TIMES, 30) + draw_events(roll, [10, -8, 6], TIMES, 12)
    return Gather(data + band_limited_noise(data, 0.004, 100, seed), 0.004, X)


@pytest.mark.parametrize("seed", range(3))
def test_ground_roll_is_restored_and_the_forecast_is_not_rosy(seed):
    truth = land_shot()
    removed = random_traces(81, 0.3, seed)
    result = interpolate(truth.without(removed))
    score = snr(truth, result.gather, removed)
    assert result.method == "auto" and score > 7
    assert 4 < result.expected_snr < score + 3


def test_noise_draws_a_warning_and_stays_nearly_empty():
    noise = Gather(np.random.default_rng(0).standard_normal((40, 200)), 0.004, X[:40])
    removed = random_traces(40, 0.3, seed=0)
    with pytest.warns(UserWarning, match="leaving the gaps empty"):
        result = interpolate(noise.without(removed))
    assert abs(result.expected_snr) < 0.2 and snr(noise, result.gather, removed) > -0.2


def test_regular_decimation_is_said_to_be_pessimistic():
    notes = interpolate(land_shot().without(regular_traces(81))).notes
    assert any("pessimistic" in note for note in notes)


@pytest.mark.parametrize("removed", [random_traces(200, 0.5, 0), gap_traces(200, 8, 0)])
def test_withheld_gaps_are_like_the_real_ones(removed):
    live = ~np.isin(np.arange(200), removed)
    plan = withhold(np.arange(200.0), live)
    hidden = np.concatenate(plan.folds)
    assert live[hidden].all() and len(set(hidden)) == len(hidden) >= 24
    assert plan.hardness == pytest.approx(1, abs=0.2)


def test_trials_pick_velocities_without_the_withheld_traces(monkeypatch):
    counts = []
    real = line.as_picks

    def counting(given, velocity):
        counts.append(given.live.sum())
        return real(given, velocity)

    monkeypatch.setattr(line, "as_picks", counting)
    survey_options("auto", [land_shot().without([7, 20])], {})
    assert counts and max(counts) < 70


def test_a_survey_chooses_once(monkeypatch):
    removed = random_traces(81, 0.3, seed=0)
    options = survey_options("auto", [land_shot(seed).without(removed) for seed in (1, 2)], {})
    monkeypatch.setattr(auto, "choose", None)
    truth = land_shot()
    result = interpolate(truth.without(removed), **json.loads(json.dumps(options)))
    assert snr(truth, result.gather, removed) > 7
    blend = options["choice"]["traces"]
    assert result.expected_snr == pytest.approx(snr(truth, result, removed), abs=2)
    released = {name: blend[name] for name in ("weights", "expected_snr", "hardness")}
    lone = interpolate(truth.without(removed), choice=released)  # as the first release stored it
    np.testing.assert_array_equal(lone.data, result.data)
    assert lone.expected_snr == pytest.approx(blend["expected_snr"], abs=0.2)


@pytest.mark.parametrize(
    ("slownesses", "intercepts"),
    [([4e-4, -2.5e-4, 0.5e-4], [0.1, 0.62, 0.5]), ([5e-4, -4e-4, 2e-4], [0.15, 0.8, 0.3])],
)
def test_aliased_plane_waves_go_to_spitz_with_a_forecast_that_holds(slownesses, intercepts):
    truth = plane_waves(25.0 * np.arange(49), slownesses, intercepts)
    removed = regular_traces(49)
    result = interpolate(truth.without(removed))
    score = snr(truth, result.gather, removed)
    assert score > max(25, snr(truth, interpolate(truth.without(removed), "pyramid").data, removed))
    assert "100% spitz" in result.notes[0] and result.expected_snr < score + 2


@pytest.mark.parametrize(("apex", "start"), [(-6, 0.0), (22, 0.6), (70, 0.3)])
def test_the_moveout_of_a_bare_array_is_found_and_reported(apex, start):
    x = 30.0 * (np.arange(60) - apex)
    times = start + 0.004 * np.arange(400)
    t0 = start + np.linspace(0.1, 1.3, 14)[:, None]
    heights = np.random.default_rng(0).normal(size=14)
    data = draw_events(traveltime(t0, x, 1500 + 350 * t0), heights, times, 30)
    data += band_limited_noise(data, 0.004, 100, seed=0)
    removed = random_traces(60, 0.6, seed=1)
    known = interpolate(Gather(data, 0.004, x, start).without(removed))
    found = interpolate(Gather(data, 0.004).without(removed))
    assert snr(data, found.data, removed) > snr(data, known.data, removed) - 1.5
    (place,) = re.findall(r"apex lies at x = (\S+),", " ".join(found.notes))
    assert float(place) == pytest.approx(apex, abs=6)


def test_a_flat_section_gets_no_moveout():
    truth = plane_waves(10.0 * np.arange(40), [2e-5, -3e-5], [0.3, 0.6])
    assert "moveout" not in " ".join(interpolate(truth.without(random_traces(40, 0.4, 0))).notes)

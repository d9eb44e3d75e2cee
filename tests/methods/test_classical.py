"""Methods `alft`, `radon` and `mssa`: their scores with default options, in dB, and options."""

import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.benchmark.cases import field_case, with_noise
from seisinterp.synthetic.events import draw_events, plane_waves
from seisinterp.synthetic.masks import random_traces, regular_traces
from tests.land import random_shot

every_method = pytest.mark.parametrize("method", ["alft", "radon", "mssa"])

WAVES = plane_waves(10.0 * np.arange(48), [4e-4, -3e-4], [0.15, 0.5], samples=160)
REMOVED = random_traces(48, 0.5, seed=1)


@pytest.mark.parametrize(
    ("method", "name", "least"),
    [
        ("radon", "gulf_shot-random50", 10.3),
        ("radon", "gulf_shot-alternate", 13.25),
        ("radon", "gulf_shot-gap", 7.45),
        ("radon", "viking_shot-random50", 14.0),
        ("radon", "real3d-lines", 13.8),
        ("alft", "gulf_shot-random50", 8.7),
        ("alft", "viking_shot-alternate", 5.15),
        ("alft", "real3d-random80", 8.8),
        ("mssa", "gulf_shot-gap", 4.05),
        ("mssa", "viking_shot-random50", 6.0),
    ],
)
def test_score(field_dataset, method, name, least):
    field_dataset(name.split("-")[0])
    case = field_case(name)
    assert snr(case.truth, interpolate(case.given(0), method), case.removed) >= least


@every_method
def test_no_scale_is_built_in(method):
    shot = random_shot(500)
    removed = random_traces(len(shot.x), 0.3, seed=0)
    radar = Gather(shot.data, shot.dt * 1e-7, shot.x * 0.01)
    usual, scaled, finer = (
        snr(each, interpolate(each.without(removed), method), removed)
        for each in (shot, radar, random_shot(500, 8))
    )
    assert usual > 2
    assert scaled == pytest.approx(usual, abs=0.05)
    assert finer == pytest.approx(usual, abs=0.5)


@every_method
def test_denoising_gives_its_estimate_of_the_recorded_traces(method):
    assert snr(WAVES, interpolate(with_noise(WAVES, 0), method, denoise=True)) > 4


@pytest.mark.parametrize("method", ["alft", "radon"])
def test_true_positions_are_used(method):
    x = WAVES.x + np.random.default_rng(0).uniform(-4.5, 4.5, 48)
    truth = plane_waves(x, [9e-4, -7e-4], [0.1, 0.55], samples=160)
    removed = random_traces(48, 0.3, seed=1)
    exact, binned = (
        snr(truth, interpolate(given.without(removed), method).data, removed)
        for given in (truth, Gather(truth.data, truth.dt, WAVES.x))
    )
    assert exact > binned + 3


def test_radon_tells_an_event_from_its_alias_and_alft_does_not():
    steep = plane_waves(10.0 * np.arange(41), [-1.5e-3], [0.75], samples=220)
    removed = regular_traces(41, 2)
    radon, alft = (
        snr(steep, interpolate(steep.without(removed), method), removed)
        for method in ("radon", "alft")
    )
    assert radon > 20 and alft < 3


def test_parabolas_carry_a_curved_event_across_a_gap():
    x = 200 + 20.0 * np.arange(30)
    arrivals = 0.1 + 6e-7 * x[None] ** 2
    truth = Gather(draw_events(arrivals, [1], 0.004 * np.arange(160), 25), 0.004, x)
    removed = np.arange(12, 19)
    linear, parabolic = (
        snr(truth, interpolate(truth.without(removed), "radon", curve=curve), removed)
        for curve in ("linear", "parabolic")
    )
    assert parabolic > linear + 6


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("radon", {"curve": "parabola"}, "did you mean 'parabolic'"),
        ("radon", {"damping": 0}, "damping must be a number above zero"),
        ("radon", {"steepest": -1}, "steepest must be"),
        ("radon", {"traces": 1}, "traces must be a whole number of at least 2"),
        ("alft", {"gathers": 1}, "gathers must be a whole number of at least 2"),
        ("alft", {"picks": 2.5}, "picks must be"),
        ("alft", {"step": 2}, "from 0 to 1"),
        ("alft", {"window": 0}, "window must be"),
        ("mssa", {"rank": 0}, "rank must be"),
        ("mssa", {"damping": 0}, "damping must be"),
        ("mssa", {"patch": (32, 64)}, "the option window"),
        ("mssa", {"patch": (32,), "algorithm": "printed"}, "has no patch"),
        ("mssa", {"window": 8, "algorithm": "printed"}, "no window"),
    ],
)
def test_bad_options_are_named(method, options, message):
    with pytest.raises(ValueError, match=message):
        interpolate(WAVES.without(REMOVED), method, **options)

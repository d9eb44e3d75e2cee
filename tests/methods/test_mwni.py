"""Method `mwni`: its scores with default options, in dB, and its options."""

import numpy as np
import pytest

from seisinterp import interpolate, snr
from seisinterp.benchmark.cases import field_case, with_noise
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.masks import random_traces
from tests.land import random_shot

WAVES = plane_waves(10.0 * np.arange(48), [4e-4, -3e-4], [0.15, 0.5], samples=160)
REMOVED = random_traces(48, 0.5, seed=1)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gulf_shot-random50", 10.7),
        ("gulf_shot-gap", 5.3),
        ("viking_shot-random50", 7.7),
        ("viking_shot-alternate", 0.0),  # an event and its alias get the same weight
        ("real3d-random80", 9.7),
    ],
)
def test_score(field_dataset, name, expected):
    field_dataset(name.split("-")[0])
    case = field_case(name)
    result = interpolate(case.given(0), "mwni")
    assert snr(case.truth, result, case.removed) == pytest.approx(expected, abs=0.15)


def test_renewing_the_weights_is_what_fills_the_gaps():
    once = interpolate(WAVES.without(REMOVED), "mwni", iterations=1)
    often = interpolate(WAVES.without(REMOVED), "mwni")
    assert snr(WAVES, often, REMOVED) > snr(WAVES, once, REMOVED) + 6


def test_denoising_gives_its_estimate_of_the_recorded_traces():
    assert snr(WAVES, interpolate(with_noise(WAVES, 0), "mwni", denoise=True)) > 4


def test_the_score_does_not_depend_on_the_sample_interval():
    scores = []
    for finer in 1, 8:
        shot = random_shot(500, finer)
        removed = random_traces(len(shot.x), 0.3, seed=0)
        scores.append(snr(shot, interpolate(shot.without(removed), "mwni"), removed))
    assert scores[0] > 3 and scores[1] == pytest.approx(scores[0], abs=0.3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"patch": (32, 64)}, "the option window"),
        ({"patch": (0,)}, "at least 1"),
        ({"damping": -1}, "damping must be"),
        ({"steps": 0}, "steps must be"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        interpolate(WAVES.without(REMOVED), "mwni", **options)

"""Scores with default options on field data, in dB on the removed traces.

Each floor lies 0.15 to 0.3 dB below the score, so that a real loss fails and rounding does not.
Raise it when the method improves.
"""

from functools import cache

import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.datasets.cases import load_bare_case, load_case, load_volume_case

AUTO = {
    "gulf_cmp-random40": 3.1,
    "gulf_shot-random50": 12.7,
    "gulf_shot-alternate": 14.9,
    "gulf_shot-gap": 10.65,
    "alaska-random40": 8.9,
    "viking_shot-random50": 15.0,
    "viking_shot-alternate": 16.25,
}
VOLUMES = {
    "real3d-random50": 12.9,
    "real3d-random80": 10.5,
    "real3d-lines": 14.7,
    "viking_line-random50": 18.45,
    "gulf_shots-random50": 17.8,
    "viking16-shots": 14.25,
    "viking16-random70": 12.05,
}
BARE = {
    "gulf_crop-every5": 9.9,
    "gulf_shot-random50": 12.55,
    "viking_shot-random50": 14.55,
    "viking_shot-alternate": 16.35,
}


def check_forecast(case, result, score):
    """One mask may be off by a factor of 1.4; tests/benchmark holds the mean of all to less."""
    excess = result.expected_snr - score
    if "random" in case:
        assert abs(excess) < 20 * np.log10(1.4)
    else:
        assert excess < 1
    assert not np.any(result.faults != "")


@pytest.fixture(scope="module")
def run(field_dataset):
    @cache
    def score(method, name):
        field_dataset(name.split("-")[0])  # a stand-in will not do
        _, _, truth, removed = load_case(name)
        result = interpolate(truth.without(removed), method)
        return snr(truth, result.gather, removed), result

    return score


@pytest.mark.parametrize(
    ("method", "case", "least"),
    [
        ("seislet", "gulf_shot-random50", 8.5),
        ("seislet", "viking_shot-random50", 12.15),
        ("dct", "alaska-random40", 6.45),
        ("curvelet", "gulf_shot-random50", 6.6),
        ("curvelet-nmo", "gulf_shot-random50", 9.9),
        ("pyramid", "gulf_shot-random50", 10.65),
        ("pyramid", "gulf_shot-alternate", 13.9),
        *(("auto", case, least) for case, least in AUTO.items()),
    ],
)
def test_score(run, method, case, least):
    assert run(method, case)[0] >= least


@pytest.mark.parametrize("case", AUTO)
def test_auto_keeps_up_with_its_best_part_and_forecasts_its_score(run, case):
    score, result = run("auto", case)
    assert score > run("wiener", case)[0] - 0.3
    check_forecast(case, result, score)


@pytest.mark.parametrize("name", VOLUMES)
def test_auto_on_a_volume(field_dataset, name):
    field_dataset(name.split("-")[0])
    _, _, truth, removed = load_volume_case(name)
    result, rival = (interpolate(truth.without(removed), method) for method in ("auto", "wiener"))
    score = snr(truth, result.gather, removed)
    assert score >= max(VOLUMES[name], snr(truth, rival.gather, removed) - 0.3)
    check_forecast(name, result, score)


@pytest.mark.parametrize("name", BARE)
def test_auto_on_a_bare_array(field_dataset, name):
    field_dataset(name.split("-")[0])
    _, _, truth, removed = load_bare_case(name)
    assert not truth.x_is_offset and truth.t0 == 0
    assert snr(truth, interpolate(truth.without(removed)).gather, removed) >= BARE[name]


def test_seislet_on_the_gather_that_madagascar_modelled(shared_file):
    reference = np.load(shared_file("reference/vti_madagascar.npz"))
    truth = Gather(reference["data"], float(reference["dt"]), reference["offset"])
    removed = np.flatnonzero(reference["live"] == 0)
    assert snr(truth, interpolate(truth.without(removed), "seislet").gather, removed) >= 32


def test_auto_copes_with_positions_passed_as_offsets(field_dataset):
    stack = field_dataset("alaska").gather
    truth = Gather(stack.data[200:300, 300:800], stack.dt, stack.x[200:300])
    removed = np.random.default_rng(0).permutation(100)[:40]
    ours, linear = (interpolate(truth.without(removed), name).gather for name in ("auto", "linear"))
    assert snr(truth, ours, removed) > snr(truth, linear, removed)

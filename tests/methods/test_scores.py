"""Scores with default options on field data, in dB on the removed traces."""

from functools import cache

import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.datasets.cases import load_case

AUTO = {
    "gulf_cmp-random40": 2.5,
    "gulf_shot-random50": 12.5,
    "gulf_shot-alternate": 15.0,
    "gulf_shot-gap": 9.0,
    "alaska-random40": 9.0,
    "viking_shot-random50": 15.1,  # what it reaches; docs/benchmarks.md says why not 15.5
    "viking_shot-alternate": 16.5,
}


@pytest.fixture(scope="module")
def run(field_dataset):
    @cache
    def score(method, name):
        field_dataset(name.split("-")[0])  # a stand-in will not do
        _, _, truth, removed = load_case(name)
        result = interpolate(truth.without(removed), method)
        return snr(truth, result.gather, removed), result.expected_snr

    return score


@pytest.mark.parametrize(
    ("method", "case", "least"),
    [
        ("seislet", "gulf_shot-random50", 8.4),
        ("seislet", "viking_shot-random50", 12.1),
        ("dct", "alaska-random40", 6.5),
        ("curvelet", "gulf_shot-random50", 6.5),
        ("curvelet-nmo", "gulf_shot-random50", 10),
        ("pyramid", "gulf_shot-random50", 9),
        ("pyramid", "gulf_shot-alternate", 9),
        *(("auto", case, least) for case, least in AUTO.items()),
    ],
)
def test_score(run, method, case, least):
    assert run(method, case)[0] >= least


@pytest.mark.parametrize("case", AUTO)
def test_auto_keeps_up_with_its_best_part_and_forecasts_its_score(run, case):
    score, expected = run("auto", case)
    assert score > run("wiener", case)[0] - 0.5
    assert abs(expected - score) < 3 if "random" in case else expected < score


def test_seislet_on_the_gather_that_madagascar_modelled(shared_file):
    reference = np.load(shared_file("reference/vti_madagascar.npz"))
    truth = Gather(reference["data"], float(reference["dt"]), reference["offset"])
    removed = np.flatnonzero(reference["live"] == 0)
    assert snr(truth, interpolate(truth.without(removed), "seislet").gather, removed) >= 21


def test_auto_copes_with_positions_passed_as_offsets(field_dataset):
    stack = field_dataset("alaska").gather
    truth = Gather(stack.data[200:300, 300:800], stack.dt, stack.x[200:300])
    removed = np.random.default_rng(0).permutation(100)[:40]
    ours, linear = (interpolate(truth.without(removed), name).gather for name in ("auto", "linear"))
    assert snr(truth, ours, removed) > snr(truth, linear, removed)

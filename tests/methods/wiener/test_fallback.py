"""Method `wiener` under a numba that breaks its kernels, and with and without numba's cache."""

import json
import os
import subprocess
import sys

import pytest

from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.datasets.cases import load_case, load_volume_case
from seisinterp.methods.wiener import fallback, likelihood, slowness, vectorised

SCRIPT = """
import hashlib, json, warnings
import numpy as np
from seisinterp import interpolate, snr
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.masks import random_traces
from seisinterp.synthetic.wavelets import band_limited_noise
from seisinterp.threads import threads

{damage}

clean = plane_waves(12.5 * np.arange(40), [3.5e-4, -2.5e-4], [0.25, 0.8])
truth = clean.with_data(clean.data + band_limited_noise(clean.data, 0.004, 100, 0))
removed = random_traces(40, 0.4, seed=0)
with threads(2), warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    for _ in range(2):
        result = interpolate(truth.without(removed), "wiener", moveout=False)
print(json.dumps(dict(
    snr=snr(truth, result.gather, removed),
    bits=hashlib.sha256(result.data.tobytes() + result.error.tobytes()).hexdigest(),
    warnings=[str(warning.message) for warning in caught],
)))
"""
DAMAGE = {
    # The first compilation lets numba's own modules import the name before it goes.
    "import": "import numba; numba.njit(lambda: 0)(); del numba.extending.type_callable",
    "compilation": "from seisinterp.methods.wiener import lanes; lanes.cgutils = None",
}


def run_script(cache_folder, damage=""):
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(cache_folder),
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    command = [sys.executable, "-c", SCRIPT.format(damage=damage)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def cache_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("numba")


@pytest.fixture(scope="module")
def first_run(cache_folder):
    return run_script(cache_folder)


def test_a_first_run_gives_the_same_bits_as_a_later_one(first_run, cache_folder):
    assert list(cache_folder.rglob("vectorised.*.nbc"))
    assert first_run["warnings"] == []
    assert run_script(cache_folder) == first_run


@pytest.mark.parametrize("stage", DAMAGE)
def test_numpy_steps_in_with_one_warning(first_run, tmp_path, stage):
    damaged = run_script(tmp_path, DAMAGE[stage])
    (warning,) = damaged["warnings"]
    assert "plain NumPy" in warning
    assert ("ImportError" in warning) == (stage == "import")
    assert damaged["snr"] == pytest.approx(first_run["snr"], abs=0.05)


def test_the_kernels_work_with_this_numba_and_real_data_compile_no_further_ones(field_dataset):
    assert fallback.equations() is vectorised
    interpolate(field_dataset("gulf_cmp").gather.without([5, 9]), "wiener", balance=True)
    for kernel in vectorised._add_evidence, vectorised._update_power, vectorised._predict:
        assert len(kernel.signatures) == 1


def part_of_a_shot():
    _, _, truth, removed = load_case("gulf_shot-random50")
    return Gather(truth.data[:60, 400:900], truth.dt), removed[removed < 60]


def part_of_a_volume():
    _, _, truth, removed = load_volume_case("real3d-random50")
    return Volume(truth.data[:6, :20, :120], truth.dt), ~truth.without(removed).live[:6, :20]


@pytest.mark.parametrize(
    ("dataset", "load", "method"),
    [("gulf_shot", part_of_a_shot, "auto"), ("real3d", part_of_a_volume, "wiener")],
)
def test_numpy_scores_as_the_kernels_on_field_data(
    field_dataset, monkeypatch, dataset, load, method
):
    field_dataset(dataset)
    truth, removed = load()
    by_kernels = interpolate(truth.without(removed), method)
    monkeypatch.setattr(slowness, "equations", lambda: likelihood)
    by_numpy = interpolate(truth.without(removed), method)
    score = snr(truth, by_kernels.gather, removed)
    assert snr(truth, by_numpy.gather, removed) == pytest.approx(score, abs=0.05)
    assert by_numpy.error == pytest.approx(by_kernels.error, rel=0.01)

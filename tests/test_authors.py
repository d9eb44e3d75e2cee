"""Our code on the inputs of the authors' programs, against the outputs of those programs.

Agreement is the score of our output with theirs as the truth, on the removed traces. The arrays
are not in the repository, so these tests need `reference/` beside the folder SEISINTERP_DATA.
"""

import json

import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.compendium import authors_score, experiment_masks
from seisinterp.methods import spitz
from seisinterp.moveout import (
    Construction,
    Picks,
    stepwise_slopes,
    tapered_mute,
    velocity_slopes,
)
from seisinterp.solvers.bregman import bregman
from seisinterp.solvers.pocs import kept_share, patched_pocs
from seisinterp.synthetic import scripted
from seisinterp.transforms.fourier import Fourier
from seisinterp.transforms.seislet import Seislet
from tools import ROOT

DT, ODD = 0.004, np.arange(1, 128, 2)
VTI_OFFSETS, FRENCH_OFFSETS = 100 + 25.0 * np.arange(256), 16.0 * np.arange(64)
LETTER_OFFSETS, FIELD_OFFSETS = 20.0 * np.arange(128), 264 + 67.0 * np.arange(48)


@pytest.fixture(scope="module")
def theirs(shared_file):
    def load(name):
        with np.load(shared_file(f"reference/authors_{name}.npz")) as arrays:
            return dict(arrays)

    return load


def after_one_gain(wanted, found):
    return snr(wanted, found * np.vdot(wanted, found) / np.vdot(found, found))


def vti_by_our_warp(vti):
    gather = Gather(vti["truth"], DT, VTI_OFFSETS, live=vti["live"])
    options = {"iterations": 20, "percentile": 99.8, "shrinkage": "sharpening", "average": 1}
    picks = Picks(gather.times, vti["velocity"], vti["heterogeneity"])
    return interpolate(gather, "seislet", velocity=picks, **options).data


def letter(arrays, x, **options):
    gather = Gather(arrays["padded"], DT, x)
    picks = Picks(gather.times, arrays["velocity"])
    return interpolate(gather, "seislet-pocs", velocity=picks, level_scale=1.23, **options).data


def test_the_modelled_inputs(theirs):
    assert snr(theirs("slope_clean")["truth"], scripted.letter_gather()) > 45
    assert after_one_gain(theirs("vti")["truth"], scripted.scripted_vti().data) > 45
    line = [gather.data for gather in scripted.scripted_french(128.0 * np.arange(16))]
    assert after_one_gain(theirs("french")["truth"], np.array(line)) > 33


def test_the_muted_field_gather(theirs, field_dataset):
    raw = field_dataset("gulf_cmp").gather
    muted = raw.data * tapered_mute(raw, 1500)
    assert after_one_gain(theirs("slope_field")["padded"][::2], muted) > 80


@pytest.mark.parametrize("name", ["vti", "french"])
def test_the_removed_traces(theirs, name):
    live = theirs(name)["live"].astype(bool)
    np.testing.assert_array_equal(experiment_masks(name, live.shape, 0.7, None)[0], [~live])


def test_vti_pocs(theirs):
    vti = theirs("vti")
    live, schedule = vti["live"].astype(bool), kept_share(200, 0.05)
    data = vti["truth"] * live[:, None]
    found = patched_pocs(Fourier, data, live, schedule, (64, 1000), shrinkage="sharpening")
    assert snr(vti["pocs"], found, ~live) > 50


def test_vti_seislet_with_their_picks(theirs):
    vti = theirs("vti")
    assert snr(vti["seislet"], vti_by_our_warp(vti), vti["live"] == 0) > 28


def test_french_seislet(theirs):
    french = theirs("french")
    truth, live = french["truth"][::4], french["live"][::64].astype(bool)
    first = Gather(truth[0], DT, FRENCH_OFFSETS)
    construction = Construction(first, velocity_slopes(first, Picks(0, 1500)), order=3)
    transform = Seislet(construction, FRENCH_OFFSETS)
    pairs = zip(truth * live[..., None], live, strict=True)
    found = [bregman(transform, *pair, shrinkage="sharpening") for pair in pairs]
    assert snr(french["seislet"][::4], found, ~live) > 40


@pytest.mark.parametrize(("algorithm", "agreement"), [("printed", 55), ("warp", 25)])
def test_the_letter_with_their_picks(theirs, algorithm, agreement):
    clean = theirs("slope_clean")
    found = letter(clean, LETTER_OFFSETS, keep=0.02, algorithm=algorithm)
    assert snr(clean["by_velocity"], found, ODD) > agreement


def test_the_letter_with_noise(theirs):
    noisy = theirs("slope_noisy")
    options = {"keep": 0.03, "iterations": 15, "second_threshold": True, "denoise": True}
    found = letter(noisy, LETTER_OFFSETS, algorithm="printed", **options)
    assert snr(noisy["by_velocity"], found, ODD) > 25


@pytest.mark.parametrize(("key", "iterations"), [("first_iteration", 1), ("by_velocity", 40)])
def test_the_letter_on_the_field_gather(theirs, key, iterations):
    """What remains is their slopes before the first arrival, which are steeper than any curve's."""
    field = theirs("slope_field")
    options = {"keep": 0.06, "second_threshold": True, "denoise": True, "iterations": iterations}
    found = letter(field, FIELD_OFFSETS, algorithm="printed", mute_velocity=1000 / 0.65, **options)
    assert snr(field[key], found, ODD[:24]) > 14


@pytest.mark.parametrize(
    ("name", "order", "lowest"), [("clean", 40, 1), ("noisy", 40, 1), ("field", 5, 0.1)]
)
def test_spitz(theirs, name, order, lowest):
    arrays = theirs(f"slope_{name}")
    gather = Gather(arrays["padded"][:-1], DT)
    found = spitz.fill(gather, algorithm="printed", order=order, lowest=lowest, highest=120)
    assert snr(arrays["by_spitz"], found, ~gather.live) > 80


def test_plane_wave_destruction(theirs):
    clean, field = theirs("slope_clean"), theirs("slope_field")
    low = Gather(scripted.butterworth(clean["padded"], DT, None, 20), DT, LETTER_OFFSETS)
    assert snr(clean["slopes_first"], stepwise_slopes(low, (3, 10), steps=30) * 20 / DT) > 30
    recorded = Gather(field["padded"][::2], DT, FIELD_OFFSETS[::2])
    assert snr(field["slopes_pwd"], stepwise_slopes(recorded, (5, 10), order=3) * 134 / DT) > 30


def test_the_stored_scores_are_those_of_their_outputs(theirs):
    vti, french, clean = theirs("vti"), theirs("french"), theirs("slope_clean")
    found = {
        "vti/warp with their picks": snr(vti["truth"], vti_by_our_warp(vti), vti["live"] == 0),
        "clean/warp with their picks whole": snr(
            clean["truth"], letter(clean, LETTER_OFFSETS, keep=0.02)
        ),
        "clean/pwd at its peak whole": clean["pwd_history"].max(),
    }
    for method in "seislet", "pocs":
        found[f"vti/{method}"] = snr(vti["truth"], vti[method], vti["live"] == 0)
        removed = french["live"][::16] == 0
        found[f"french/{method}, every 16th gather"] = snr(french["truth"], french[method], removed)
    for name in "clean", "noisy":
        arrays = theirs(f"slope_{name}")
        for method in "velocity", "pwd", "spitz":
            result = arrays[f"by_{method}"]
            found[f"{name}/{method} whole"] = snr(arrays["truth"][: len(result)], result)
    gather, weight = Gather(clean["truth"], DT, LETTER_OFFSETS), np.abs(clean["truth"])
    exact = velocity_slopes(gather, scripted.LETTER_VELOCITY) * 20 / DT
    for name in "full", "padded", "last", "velocity":
        found[f"slopes/{name}"] = snr(weight * exact, weight * clean[f"slopes_{name}"])
    stored = json.loads((ROOT / "data/authors_scores.json").read_text("utf-8"))["scores"]
    assert set(stored) == {*found, "french/pocs"}
    assert {name: authors_score(name) for name in found} == pytest.approx(found, abs=0.06)


@pytest.mark.parametrize(
    ("figure", "number", "name", "within"),
    [
        ("slope/fig01", "PWD, whole, chaotic, dB", "clean/pwd whole", 2),
        ("slope/fig05", "PWD, whole, chaotic, dB", "noisy/pwd whole", 2),
        ("slope/fig01", "Spitz, whole, dB", "clean/spitz whole", 0.5),
        ("seislet/fig06", "Patched POCS, dB", "vti/pocs", 0.5),
        ("seislet/fig03", "3-D POCS, dB", "french/pocs", 0.5),
    ],
)
def test_the_baselines_in_the_figures_score_as_theirs(figure, number, name, within):
    record = json.loads((ROOT / f"figures/{figure}.json").read_text("utf-8"))
    assert record["numbers"][number] == pytest.approx(authors_score(name), abs=within)

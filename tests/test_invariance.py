"""No scale and no direction is built in, and sound land data come to no harm."""

import tracemalloc

import numpy as np
import pytest

from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.binning import refine
from seisinterp.scatter import Scatter
from seisinterp.screening import find_faults
from seisinterp.screening.levels import levels_of
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.land_shot import Site, land_shot
from tests.land import random_shot
from tests.spoiling import spoiled

pytestmark = pytest.mark.filterwarnings("ignore:recorded traces (look bad|are in doubt)")

SEEDS = range(500, 506)
SCALES = {"radar": (1e-7, 0.01), "engineering": (0.1, 0.02), "regional DAS": (100, 100)}


def dead_traces(shot, seed, share=0.3):
    is_dead = np.random.default_rng(seed).random(len(shot.x)) < share
    is_dead[[0, -1]] = False
    return is_dead


def score(shot, is_dead, method):
    return snr(shot, interpolate(shot.without(is_dead), method), is_dead)


def mirrored(shot):
    return Gather(shot.data, shot.dt, -shot.x, live=shot.live)


def flags(shot):
    return interpolate(shot, "linear").faults


@pytest.mark.parametrize("share", [0, 0.5])
def test_sound_land_shots_raise_few_doubts_and_nothing_certain(share):
    shots = [random_shot(seed) for seed in range(500, 560)]
    faults = np.concatenate(
        [flags(shot.without(dead_traces(shot, n, share))) for n, shot in enumerate(shots)]
    )
    assert np.mean(faults != "") < 0.002 and not np.isin(faults, ["constant", "spiky"]).any()


@pytest.mark.parametrize("way", ["reversed", "loud", "weak", "null"])
@pytest.mark.parametrize("seed", SEEDS)
def test_flags_depend_on_neither_the_sample_interval_nor_the_sign_of_the_offsets(seed, way):
    coarse, fine = (spoiled(random_shot(seed, finer), way, seed, count=1)[0] for finer in (1, 8))
    assert flags(coarse).tolist() == flags(fine).tolist() == flags(mirrored(coarse)).tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_scores_hardly_depend_on_the_sample_interval(seed):
    is_dead = dead_traces(random_shot(seed), seed)
    coarse, fine = (score(random_shot(seed, finer), is_dead, "auto") for finer in (1, 8))
    assert fine == pytest.approx(coarse, abs=0.5)


@pytest.mark.parametrize("method", ["auto", "wiener", "moveout", "seislet", "pocs"])
@pytest.mark.parametrize("seed", SEEDS[:3])
def test_scores_do_not_depend_on_the_sign_of_the_offsets(seed, method):
    shot = random_shot(seed)
    is_dead = dead_traces(shot, seed)
    assert score(mirrored(shot), is_dead, method) == pytest.approx(
        score(shot, is_dead, method), abs=0.1
    )


@pytest.mark.parametrize("method", ["auto", "moveout", "seislet", "curvelet-nmo"])
@pytest.mark.parametrize("scale", SCALES)
def test_other_units_give_the_same_score_in_bounded_memory(scale, method):
    shot = land_shot(4.0 * np.arange(-16, 32))
    seconds, metres = SCALES[scale]
    is_dead = dead_traces(shot, 0)
    usual = score(shot, is_dead, method)
    tracemalloc.start()
    scaled = score(Gather(shot.data, shot.dt * seconds, shot.x * metres), is_dead, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert scaled == pytest.approx(usual, abs=0.5) and peak < 500 * shot.data.nbytes


@pytest.mark.parametrize("method", ["wiener", "pocs", "curvelet"])
@pytest.mark.parametrize("seed", SEEDS[:3])
def test_denoising_takes_little_where_there_is_little_noise(seed, method):
    for noise, least in (0, 50), (0.01, 20):
        shot = random_shot(seed, noise=noise)
        cleaned = interpolate(shot, method, denoise=True).data
        assert min(map(snr, shot.data, cleaned)) > least


def test_denoising_keeps_clean_faults():
    flat = plane_waves(np.arange(60.0), [0, 0, 0], [0.2, 0.35, 0.6], samples=220).data
    faulted = np.array([np.roll(trace, 4 * (number // 12)) for number, trace in enumerate(flat)])
    cleaned = interpolate(Gather(faulted, 0.004), "wiener", denoise=True).data
    assert min(map(snr, faulted, cleaned)) > 40


def test_strength_sets_how_much_is_removed():
    clean, noisy = (land_shot(4.0 * np.arange(48), site=Site(noise=noise)) for noise in (0, 0.5))
    results = [interpolate(noisy, "wiener", denoise=True, strength=s) for s in (0, 0.5, 1, 2)]
    removed = [np.linalg.norm(noisy.data - result.data) for result in results]
    assert removed[0] < 1e-4 * removed[2] and np.all(np.diff(removed) > 0)
    assert snr(clean, results[2]) > snr(clean, noisy) + 3
    with pytest.raises(ValueError, match="needs denoise"):
        interpolate(noisy, strength=2)


@pytest.mark.parametrize("way", ["loud", "weak", "reversed", "hum"])
def test_a_trace_in_doubt_stays_as_recorded_under_denoising(way):
    given, is_bad = spoiled(land_shot(4.0 * np.arange(48), site=Site(noise=0.1)), way, 3, count=1)
    result = interpolate(given, "wiener", denoise=True)
    assert np.array_equal(result.faults != "", is_bad)
    np.testing.assert_array_equal(result.data[is_bad], given.data[is_bad])


@pytest.mark.parametrize("method", ["linear", "moveout", "spitz"])
def test_a_method_that_cannot_denoise_fills_and_says_so(method):
    given = land_shot(4.0 * np.arange(24)).without([7])
    with pytest.warns(UserWarning, match="cannot denoise"):
        result = interpolate(given, method, denoise=True)
    np.testing.assert_array_equal(result.data, interpolate(given, method).data)


@pytest.mark.parametrize("static", [2, 5, 20])
def test_a_shot_with_a_static_is_not_misfired(static):
    line = np.array([land_shot(4.0 * np.arange(32), seed=seed).data for seed in range(6)])
    line[3] = np.roll(line[3], static, axis=1)
    assert not np.any(find_faults(Scatter.of(Volume(line, 0.004))) != "")


def test_each_channel_may_have_a_level_of_its_own():
    shot = land_shot(20 + 2.0 * np.arange(48))
    is_dead = dead_traces(shot, 0)
    levels = 2 * np.abs(shot.data).max() * np.random.default_rng(0).standard_normal((48, 1))
    raw = interpolate(shot.with_data(shot.data + levels).without(is_dead), "wiener").data
    about_zero = raw - raw.mean(axis=1, keepdims=True)
    assert snr(shot, about_zero, is_dead) > score(shot, is_dead, "wiener") - 1


@pytest.mark.parametrize("traces", [1900, 2000])
def test_a_common_level_is_found_whatever_the_shape(traces):
    data = 128 + np.random.default_rng(0).normal(0, 10, (traces, 1001)).astype("f4")
    data[:, :4] = 0
    np.testing.assert_allclose(levels_of(data), 128, atol=1)


def test_refine_sorts():
    gather = Gather(np.ones((4, 8)), 0.004, [0, 30, 10, 20])
    assert refine(gather, 2).x.tolist() == [0, 5, 10, 15, 20, 25, 30]

"""The options that run a method as its authors did."""

import numpy as np
from scipy.fft import dctn, idctn

from seisinterp import Gather, interpolate, snr
from seisinterp.moveout import Picks, traveltime
from seisinterp.synthetic.events import draw_events, plane_waves
from seisinterp.synthetic.masks import random_traces, regular_traces
from seisinterp.transforms.upsampling import seislet_upsample

X, TIMES = 200 + 25.0 * np.arange(64), 0.004 * np.arange(400)
PICKS = Picks([0.4, 0.9], [1600, 1900])
ARRIVALS = traveltime(PICKS.times[:, None], X, PICKS.velocity[:, None])
SHOT = Gather(draw_events(ARRIVALS, 1, TIMES, 25), 0.004, X)
NOISE = np.random.default_rng(0).standard_normal(SHOT.data.shape)


def test_a_short_step_reaches_the_same_minimum_only_with_a_scaled_threshold():
    gather = plane_waves(10.0 * np.arange(32), [2e-4], [0.1], samples=64)
    removed = random_traces(32, 0.3, seed=0)

    def rebuilt(**options):
        return interpolate(gather.without(removed), "dct", threshold=0.04, **options).gather

    short = {"step": 0.01, "iterations": 1500}
    assert snr(rebuilt(iterations=300), rebuilt(scale_threshold=True, **short), removed) > 35
    assert snr(gather, rebuilt(**short), removed) < 1


def test_the_printed_dct_loop_is_equations_3_4_and_5_in_turn():
    gather = plane_waves(10.0 * np.arange(32), [2e-4], [0.1], samples=64)
    removed = random_traces(32, 0.3, seed=0)
    given = gather.without(removed)
    observed, mask = given.data / np.abs(given.data).max(), given.live[:, None]
    traces = observed
    for _ in range(30):
        model = dctn(traces, norm="ortho")
        model -= 0.001 * dctn(mask * (idctn(model, norm="ortho") - observed), norm="ortho")
        model = np.sign(model) * np.maximum(np.abs(model) - 0.04, 0)
        traces = 0.95 * observed + (1 - 0.95 * mask) * idctn(model, norm="ortho")
    found = interpolate(given.with_data(observed, given.live), "dct", algorithm="printed").data
    assert snr(traces, found, removed) > 90 and snr(gather, found, removed) > 10


def test_the_hard_threshold_keeps_amplitudes_that_the_soft_one_loses():
    gather, removed = plane_waves(10.0 * np.arange(32), [0], [0.1], samples=64), [5, 11, 12, 20]
    hard, soft = (
        interpolate(gather.without(removed), "dct", threshold=0.3, shrinkage=rule).gather.data[5]
        for rule in ("hard", "soft")
    )
    assert abs(hard.max() - 1) < 0.03 < 0.1 < 1 - soft.max()


def test_the_second_threshold_cleans_recorded_traces_and_the_mute_holds():
    noisy = SHOT.with_data(SHOT.data + 0.1 * NOISE).without(regular_traces(64))
    options = {"velocity": PICKS, "second_threshold": True, "mute_velocity": 2500, "denoise": True}
    result = interpolate(noisy, "seislet-pocs", **options).gather
    assert snr(SHOT, result, noisy.live) > snr(SHOT, noisy, noisy.live) + 6
    assert not result.data[X[:, None] / 2500 > TIMES].any()


def test_the_score_of_upsampling_fails_on_noise_and_on_wrong_velocities():
    def score(truth, picks):
        finer = seislet_upsample(truth.select(slice(None, None, 4)), picks)
        return snr(truth, finer, regular_traces(64, 4))

    assert score(SHOT, PICKS) > 15
    assert max(score(SHOT, PICKS.faster(1.3)), score(SHOT.with_data(NOISE), PICKS)) < 3

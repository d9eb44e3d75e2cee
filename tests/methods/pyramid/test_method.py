import numba
import numpy as np
import pytest

from seisinterp import Gather, interpolate, snr
from seisinterp.binning import refine
from seisinterp.spectra import fk_spectrum
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.masks import random_traces, regular_traces
from seisinterp.threads import single_thread

# Spacing (m), velocities (m/s) and peak frequency (Hz); all alias below that peak when halved.
WAVES = [
    (25, (1450, 2900), 20),
    (12.5, (-900, 1700), 28),
    (33, (1800, -2500, 7000), 18),
    (20, (1250, 2300, -3100), 24),
    (50, (-1900, -5200), 15),
]


def waves(x, velocities, frequency=20):
    intercepts, heights = [0.72, 0.8, 0.91][: len(velocities)], [1, -0.8, 0.6][: len(velocities)]
    slownesses = 1 / np.array(velocities)
    return plane_waves(x, slownesses, intercepts, heights, samples=420, frequency=frequency)


def score(truth, removed, **options):
    return snr(truth, interpolate(truth.without(removed), "pyramid", **options).gather, removed)


@pytest.mark.parametrize(("spacing", "velocities", "frequency"), WAVES)
def test_aliased_plane_waves(spacing, velocities, frequency):
    truth = waves(spacing * np.arange(-22, 22), velocities, frequency)
    assert score(truth, regular_traces(44)) > 20


@pytest.mark.parametrize(("spacing", "velocities", "frequency"), WAVES)
def test_plane_waves_with_random_gaps(spacing, velocities, frequency):
    truth = waves(spacing * np.arange(-22, 22), velocities, frequency)
    assert score(truth, random_traces(44, 0.5, seed=frequency)) > 25


def test_two_refinements_remove_the_aliases():
    truth = waves(12.5 * np.arange(-40, 41), (1300, 2200))
    gather = truth.select(slice(None, None, 4))
    for _ in range(2):
        gather = interpolate(refine(gather), "pyramid").gather
    assert snr(truth, gather, regular_traces(81, 4)) > 20
    amplitude, wavenumbers, _ = fk_spectrum(gather)
    assert amplitude[wavenumbers < -2].max() < 0.05 * amplitude.max()


def test_irregular_positions_are_binned():
    x = 20 * np.arange(-20, 20) + np.random.default_rng(0).uniform(-0.5, 0.5, 40)
    assert score(waves(x, (1800, -3000)), random_traces(40, 0.4, seed=1)) > 25


def test_denoising_cleans_recorded_traces():
    truth = waves(20.0 * np.arange(-16, 16), (1800, -3000))
    noise = np.random.default_rng(0).normal(scale=truth.data.std(), size=truth.data.shape)
    assert (
        snr(truth, interpolate(truth.with_data(truth.data + noise), "pyramid", denoise=True).gather)
        > 8
    )


def test_threads_do_not_change_the_result(monkeypatch):
    gather = waves(20.0 * np.arange(-16, 16), (1800, -3000)).without(random_traces(32, 0.3, 0))
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 3)
    parallel = interpolate(gather, "pyramid").gather.data
    with single_thread():
        np.testing.assert_array_equal(interpolate(gather, "pyramid").gather.data, parallel)


@pytest.mark.parametrize("live", ["10", "101", "0110", "11" + 70 * "0" + "1011"])
@pytest.mark.parametrize("samples", [1, 5, 150])
@pytest.mark.parametrize("constant", [False, True])
def test_any_pattern_gives_bounded_output(live, samples, constant):
    data = np.random.default_rng(0).normal(size=(len(live), samples))
    data = np.ones_like(data) if constant else data
    gather = Gather(data, 0.004, live=[flag == "1" for flag in live])
    for options in {}, {"algorithm": "printed"}, {"patch": (8, 16)}:
        filled = interpolate(gather, "pyramid", **options).gather.data
        assert np.abs(filled).max() < 10 * np.abs(data).max()


@pytest.mark.parametrize(
    "options",
    [
        {"du": 0},
        {"order": 0},
        {"iterations": 1.5},
        {"patch": (2, 64)},
        {"algorithm": "x"},
        {"room": -1},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        score(waves(25.0 * np.arange(8), (2000,)), [3], **options)


def test_the_printed_loop_de_aliases_if_it_has_room():
    truth = plane_waves(25.0 * np.arange(41), [1 / 1300, 1 / 2200], [0.15, 0.35], samples=275)
    options = {"patch": (41, 275), "algorithm": "printed"}
    assert score(truth, regular_traces(41), **options) > 25
    assert score(truth, regular_traces(41), room=0, **options) < 10

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.signal import hilbert

from seisinterp.synthetic.french import french_depth, french_model
from seisinterp.synthetic.masks import gap_traces, random_traces, regular_traces
from seisinterp.synthetic.vti import DEPTHS, trace_rays, vti_gather
from seisinterp.synthetic.wavelets import band_limited_noise, bandpass, ricker

OFFSETS = np.array([0.0, 300, 600])


def test_the_french_reflector():
    depths = french_depth(np.array([0, 500, 700, 1250, 1375, 2000.0]))
    np.testing.assert_allclose(depths, [375, 281.25, 375, 375, 281.25, 187.5], atol=0.1)


@pytest.mark.parametrize(("midpoint", "t0"), [(2500, 0.25), (500, 0.375), (-700, 0.5)])
def test_kirchhoff_times_match_the_hyperbola_with_a_zero_phase_wavelet(midpoint, t0):
    (gather,) = french_model(np.array([midpoint]), OFFSETS, samples=800, dt=0.001)
    expected = np.sqrt(t0**2 + (OFFSETS / 1500) ** 2)
    np.testing.assert_allclose(gather.times[gather.data.argmax(axis=1)], expected, atol=0.0015)


def test_the_corner_of_the_ramp_diffracts():
    (gather,) = french_model(np.array([1900.0]), OFFSETS[:1])
    late = gather.times > 0.45
    arrival = gather.times[late][np.abs(hilbert(gather.data[0]))[late].argmax()]
    assert arrival == pytest.approx(2 * np.hypot(400, 187.5) / 1500, abs=0.008)


@pytest.mark.parametrize("offset", [0, 1000, 3000])
def test_isotropic_rays_obey_fermat(offset):
    def time(point):
        up = (offset - point) ** 2 + 2200**2
        return np.hypot(point, 2200) / 3000 + np.arccosh(1 + up / (2 * 3000 * 5200))

    least = minimize_scalar(time, bounds=(-1, offset + 1)).fun
    assert trace_rays(np.array([offset]), 2200, eta=0)[0] == pytest.approx(least, abs=1e-6)


def test_vti_times_match_those_of_madagascar():
    times = [trace_rays(np.array([100, 3000, 6475]), depth)[0] for depth in DEPTHS[:3]]
    expected = [[0.620, 1.028, 1.768], [1.284, 1.520, 2.096], [1.944, 2.096, 2.524]]
    np.testing.assert_allclose(times, expected, atol=0.005)
    gather = vti_gather(np.array([100, 3000.0]))
    assert gather.times[gather.data[1].argmax()] == pytest.approx(1.028, abs=0.005)


def test_filters_and_noise():
    times = 0.002 * np.arange(-1000, 1000)
    assert np.abs(np.fft.rfft(ricker(times, 20))).argmax() / 4 == 20
    waves = np.cos(2 * np.pi * np.outer([2, 10, 25, 50, 120], times))
    gains = bandpass(waves, 0.002, 10, 50)[:, 1000]
    np.testing.assert_allclose(gains, [0, 0.5, 1, 0.5, 0], atol=0.01)
    noise = band_limited_noise(waves, 0.002, ratio=4, seed=0)
    assert np.sum(waves**2) / np.sum(noise**2) == pytest.approx(4, rel=1e-4)


def test_masks():
    assert len(set(random_traces(50, 0.3, seed=1))) == 15
    assert regular_traces(7, 3).tolist() == [1, 2, 4, 5]
    gaps = gap_traces(40, 5, seed=1)
    assert len(gaps) == 10 and np.sum(np.diff(gaps) > 1) == 1 and 0 < gaps[0] < gaps[-1] < 39

import numpy as np
import pytest
import pywt

from seisinterp import Gather, snr
from seisinterp.moveout import Curves, Picks, inverse_nmo, traveltime
from seisinterp.synthetic.events import draw_events
from seisinterp.transforms.seislet import SMOOTH_GAIN, Seislet
from seisinterp.transforms.upsampling import seislet_upsample


def reflection(x):
    return Gather(
        draw_events(traveltime(1, x, 2000)[None], 1, 0.004 * np.arange(400), 20), 0.004, x
    )


@pytest.mark.parametrize(("lifting", "wavelet"), [("5/3", "bior2.2"), ("9/7", "bior4.4")])
def test_with_zero_slope_it_is_the_cdf_wavelet_transform(lifting, wavelet):
    data = np.random.default_rng(0).standard_normal((256, 5))
    flat = Curves(np.tile(np.arange(5.0), (256, 1)), 5)
    transform = Seislet(flat, np.arange(256), lifting, np.sqrt(2) / SMOOTH_GAIN[lifting])
    coefficients = transform.forward(data)
    details = pywt.wavedec(data, wavelet, "periodization", level=3, axis=0)[:0:-1]
    for level, expected in enumerate(details):
        ours = coefficients[2**level :: 2 ** (level + 1)]
        # PyWavelets' high-pass filters have the opposite sign.
        np.testing.assert_allclose(ours[6:-6], -expected[6:-6], atol=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_round_trip_for_any_size_order_and_velocity(seed):
    random = np.random.default_rng(seed)
    traces, samples = 1 + seed if seed < 5 else random.integers(6, 140), random.integers(1, 200)
    x = random.uniform(-2000 * (seed % 2), 3000, traces)
    gather = Gather(random.standard_normal((traces, samples)), 0.004, x, t0=random.uniform(-0.1, 1))
    picks = Picks([0, 0.4, 0.8], random.uniform(1000, 5000, 3), random.uniform(1, 2, 3))
    transform = Seislet(Curves.from_picks(gather, picks), gather.x, ("9/7", "5/3")[seed % 3 == 0])
    np.testing.assert_allclose(
        transform.inverse(transform.forward(gather.data)), gather.data, atol=2e-4
    )


@pytest.mark.parametrize(
    "x", [np.arange(0, 1500, 30), np.arange(-1500, 0, 30), np.arange(-700, 800, 30)]
)
def test_a_reflection_collapses_onto_the_nearest_trace_of_each_side(x):
    flat = reflection(0 * x).data
    gather = inverse_nmo(Gather(flat, 0.004, x), Picks(0, 2000))
    transform = Seislet(Curves.from_picks(gather, Picks(0, 2000)), gather.x)
    energy = np.sum(transform.forward(gather.data) ** 2, axis=1)
    assert energy[np.abs(x) <= 30].sum() > 0.999 * energy.sum()


@pytest.mark.parametrize("first", [100, -600, -1300])
def test_added_scales_give_the_reflection_at_the_new_offsets(first):
    fine = seislet_upsample(reflection(first + 100.0 * np.arange(12) + 10), Picks(0, 2000))
    assert len(fine.x) == 48 and np.diff(fine.x).min() == pytest.approx(25)
    assert snr(reflection(fine.x), fine) > 25

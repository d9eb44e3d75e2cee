import numpy as np
import pytest

from seisinterp.methods.pyramid.sampling import choose_sampling
from seisinterp.synthetic.events import plane_waves
from seisinterp.synthetic.masks import regular_traces


def aliased(slowness, spacing=40.0):
    x = spacing * np.arange(-10, 11)
    return plane_waves(x, [slowness], [0.8], samples=400).without(regular_traces(21))


@pytest.mark.parametrize("velocity", [1200, -700])
def test_du_follows_the_steepest_dip_through_its_aliasing(velocity):
    sampling = choose_sampling(aliased(1 / velocity))
    assert sampling.du == pytest.approx(abs(velocity) / 12, rel=0.15)
    assert sampling.unaliased == pytest.approx(abs(velocity) / (2 * 80), rel=0.15)


def test_du_scales_with_the_unit_of_length():
    metres, kilometres = choose_sampling(aliased(1 / 900)), choose_sampling(aliased(1 / 0.9, 0.04))
    assert metres.du == pytest.approx(1000 * kilometres.du)


def test_white_noise_hardly_moves_the_sampling():
    clean = aliased(1 / 2000)
    noise = np.random.default_rng(0).normal(scale=clean.data[::2].std(), size=clean.data.shape)
    for gather in clean, clean.with_data(clean.data + noise, clean.live):
        assert choose_sampling(gather).dominant == pytest.approx(21, abs=4)
        assert choose_sampling(gather).du == pytest.approx(choose_sampling(clean).du, rel=0.25)

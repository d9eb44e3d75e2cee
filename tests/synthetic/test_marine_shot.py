import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from seisinterp.synthetic.marine_shot import _ray_time, marine_shot


def amplitude(gather, trace, time):
    return gather.data[trace, round(time / gather.dt)]


def test_water_waves_arrive_on_time_and_the_multiple_is_reversed():
    shot = marine_shot([150.0, 600.0], samples=1500, dt=0.001)
    for trace, x in enumerate(shot.x):
        assert amplitude(shot, trace, x / 1500) > 0.2
        assert amplitude(shot, trace, np.hypot(x, 900) / 1500) > 0.3
        assert amplitude(shot, trace, np.hypot(x, 1800) / 1500) < -0.05


@pytest.mark.parametrize("distance", [0.0, 700.0, 6000.0])
def test_rays_obey_fermat(distance):
    path = np.array([450.0, 260, 0, 0, 0, 0, 0, 0])
    fastest = minimize_scalar(
        lambda x: np.hypot(x, 450) / 1500 + np.hypot(distance - x, 260) / 1750
    )
    assert _ray_time(path, np.array(distance)) == pytest.approx(fastest.fun, abs=1e-6)


def test_a_diffraction_dips_against_the_reflections():
    shot = marine_shot([100.0, 150.0], samples=1500, dt=0.002)
    late = (shot.times > 2.62) & (shot.times < 2.72)
    near, far = np.abs(shot.data[:, late]).argmax(axis=1)
    assert far < near - 5


def test_a_trace_depends_on_its_offset_alone():
    shot = marine_shot()
    np.testing.assert_allclose(marine_shot(shot.x[::-3]).data, shot.data[::-3], atol=1e-6)


def test_bad_offsets_are_refused():
    with pytest.raises(ValueError, match="offsets"):
        marine_shot([0.0, np.nan])

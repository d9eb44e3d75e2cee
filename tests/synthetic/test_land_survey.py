"""The modelled land survey against geometry."""

import numpy as np

from seisinterp.synthetic.land_survey import DT, VELOCITY, Earth, orthogonal_layout


def test_a_dipping_plane_has_the_moveout_of_levin():
    dip = np.radians(30)
    normal = np.array([[np.sin(dip), 0, np.cos(dip)]])
    earth = Earth(normal, np.array([800.0]), np.zeros((0, 3)), np.ones(1))
    data = earth.record({"offset_x": np.array([0, 1500, 0]), "offset_y": np.array([0, 0, 1500])})
    paths = np.hypot(1600, [0, 1500 * np.cos(dip), 1500])  # along the dip, and along the strike
    assert np.array_equal(data.argmax(axis=1), np.rint(paths / VELOCITY / DT))


def test_sources_and_receivers_stand_on_crossing_lines():
    x, y, offset_x, offset_y = orthogonal_layout((300, 200), 700, seed=0).values()
    for across_lines in x - offset_x / 2, y + offset_y / 2:
        assert np.abs(across_lines % 200 - 100).max() < 35
    assert np.allclose(np.abs([x, y, offset_x]).max(axis=1), [150, 100, 700], rtol=0.1)

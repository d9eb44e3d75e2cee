import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from seisinterp.transforms.pyramid import Pyramid, coarsest_du

FREQUENCIES = np.array([0.0, 7.0, 20.0, 31.5])
LINE = np.array([-40.0, 10, 35, 100, 260])
PLANE = np.column_stack([LINE, [5.0, 90, 40, 0, 63]])
both = pytest.mark.parametrize("positions", [LINE, PLANE], ids=["2-D", "3-D"])


def noise(shape, seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


@both
def test_sampling_is_linear_interpolation(positions):
    pyramid = Pyramid(FREQUENCIES, positions, du=300)
    model = noise(pyramid.shape)
    grid = [300 * np.arange(count) for count in pyramid.shape[1:]]
    expected = [
        RegularGridInterpolator(grid, row)(f * (positions - positions.min(axis=0)))
        for f, row in zip(FREQUENCIES, model, strict=True)
    ]
    np.testing.assert_allclose(pyramid.sample(model), expected, atol=1e-8)


@both
def test_dot_product(positions):
    operator = Pyramid(FREQUENCIES, positions, du=170).as_operator()
    data, model = noise(operator.shape[:1], 1), noise(operator.shape[1:], 2)
    assert np.vdot(data, operator @ model) == pytest.approx(np.vdot(operator.H @ data, model))


@both
def test_traces_land_inside_and_the_pyramid_widens(positions):
    pyramid = Pyramid(FREQUENCIES, positions, du=300)
    assert not pyramid.spread(noise((4, 5)))[~pyramid.inside].any()
    assert np.all(np.diff(pyramid.inside.reshape(4, -1).sum(axis=1)) > 0)


@both
def test_the_inverse_is_the_pseudo_inverse(positions):
    pyramid, data = Pyramid(FREQUENCIES, positions, du=900), noise((4, 5))
    matrix = pyramid.as_operator() @ np.eye(pyramid.inside.size)
    expected = np.linalg.pinv(matrix) @ data.ravel()
    np.testing.assert_allclose(pyramid.invert(data).ravel(), expected, atol=1e-6)


def test_a_plane_wave_is_the_same_at_every_frequency():
    slowness = 1 / 1800
    pyramid = Pyramid(FREQUENCIES, LINE, du := coarsest_du(slowness) / 20)
    wave = np.exp(-2j * np.pi * slowness * du * np.arange(pyramid.shape[1]))
    expected = np.exp(-2j * np.pi * slowness * np.outer(FREQUENCIES, LINE - LINE[0]))
    np.testing.assert_allclose(pyramid.sample(np.tile(wave, (4, 1))), expected, atol=4e-3)


def test_selected_frequencies_keep_their_rows():
    pyramid, rows = Pyramid(FREQUENCIES, PLANE, du=300), np.array([1, 3])
    model = noise(pyramid.shape)
    np.testing.assert_array_equal(
        pyramid.select(rows).sample(model[rows]), pyramid.sample(model)[rows]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([-1.0], LINE, 100), "frequencies"),
        ((FREQUENCIES, np.ones((5, 3)), 100), "positions"),
        ((FREQUENCIES, LINE, 0), "above zero"),
        ((FREQUENCIES, LINE, 1e-9), "too many bins"),
    ],
)
def test_bad_geometry_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Pyramid(*arguments)


def test_a_wrong_shape_is_refused():
    with pytest.raises(ValueError, match="expects shape"):
        Pyramid(FREQUENCIES, LINE, 300).spread(np.ones((5, 4)))

"""Plane-wave construction and the scripts' destruction, against plain matrices and filters."""

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from scipy.ndimage import convolve1d

from seisinterp import snr
from seisinterp.moveout import Construction, SharedConstruction, stepwise_slopes
from seisinterp.moveout.destruction import shift_taps
from seisinterp.moveout.shaping import triangle_smoother
from seisinterp.synthetic.events import plane_waves
from seisinterp.transforms.seislet import Seislet

X = 10.0 * np.arange(8)
WAVE = plane_waves(X, [3e-4], [0.15], samples=90)


def one_step(trace, shifts, order, smoothing):
    count, taps = len(trace), polyval(shifts, shift_taps(order))
    taps[:, :order] = taps[:, -order:] = 0
    left, right = (
        sum(tap[:, None] * np.eye(count, k=way * (lag - order)) for lag, tap in enumerate(taps))
        for way in (1, -1)
    )
    rough = np.diff(np.eye(count + 4), 2, axis=0)[:, 2:-2]
    return np.linalg.solve(left.T @ left + smoothing**2 * rough.T @ rough, left.T @ right @ trace)


@pytest.mark.parametrize("order", [1, 3])
def test_each_step_solves_its_least_squares_problem(order):
    random = np.random.default_rng(0)
    data, shifts = random.standard_normal((8, 90)).astype("f4"), random.uniform(0, 1, (8, 90))
    found = np.zeros_like(data)
    construction = Construction(WAVE, shifts * WAVE.dt / 10, order, 0.1)
    construction.prediction(np.array([4, 1]), np.array([2, 2]), np.array([1, 0.5])).add(found, data)
    onward = one_step(one_step(data[2], shifts[2], order, 0.1), shifts[3], order, 0.1)
    assert snr(onward, found[4]) > 80
    assert snr(0.5 * one_step(data[2], -shifts[1], order, 0.1), found[1]) > 80


def test_shared_slopes_give_each_gather_its_own_transform():
    single = Construction(WAVE, np.full(WAVE.data.shape, 3e-4), order=3)
    line = np.random.default_rng(0).standard_normal((8, 3, 90)).astype("f4")
    together = Seislet(SharedConstruction(single, 3), X).forward(line)
    assert snr(Seislet(single, X).forward(line[:, 1]), together[:, 1]) > 80


def test_uneven_traces_are_refused():
    with pytest.raises(ValueError, match="evenly spaced"):
        Construction(WAVE.select([0, 1, 3]), np.zeros((3, 90)))


@pytest.mark.parametrize("radii", [(1, 1), (10, 3), (40, 12)])
def test_the_smoothing_is_a_triangle(radii):
    wanted = values = np.random.default_rng(0).standard_normal((90, 16)).astype("f4")
    for axis, radius in enumerate(radii):
        weights = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
        wanted = convolve1d(wanted, weights, axis, mode="reflect")
    assert snr(wanted, triangle_smoother(values.shape, radii)(values)) > 100


def test_destruction_finds_the_slope_of_a_plane_wave():
    weight = np.abs(WAVE.data)
    assert snr(weight * 3e-4, weight * stepwise_slopes(WAVE, (3, 10), order=2)) > 40
    assert stepwise_slopes(WAVE, (3, 10), lowest=2e-4).min() >= 1.999e-4

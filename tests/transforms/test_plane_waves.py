"""The nonuniform Fourier operator, against the sum written out."""

import numpy as np
import pytest

from seisinterp.transforms.plane_waves import PlaneWaves


def complex_noise(shape, seed):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *shape))
    return real + 1j * imaginary


def layout(axes, on_grid):
    positions = np.random.default_rng(0).uniform(-3, 4, (200, axes))
    wavenumbers = [np.linspace(-0.5, 0.5, 7 - axis) for axis in range(axes)]
    return positions.round() if on_grid else positions, wavenumbers


@pytest.mark.parametrize("on_grid", [False, True])
@pytest.mark.parametrize("axes", [1, 2, 3, 4])
def test_the_adjoint_passes_the_dot_test(axes, on_grid):
    waves = PlaneWaves(*layout(axes, on_grid))
    amplitudes = complex_noise((3, *waves.shape), 1)
    data = complex_noise((200, 3), 2)
    forward = np.vdot(data, waves.forward(amplitudes))
    assert np.vdot(waves.adjoint(data), amplitudes) == pytest.approx(forward, rel=1e-4)


@pytest.mark.parametrize(("on_grid", "tolerance"), [(False, 0.006), (True, 1e-6)])
@pytest.mark.parametrize("axes", [1, 2, 3, 4])
def test_it_is_the_sum_of_the_waves(axes, on_grid, tolerance):
    positions, wavenumbers = layout(axes, on_grid)
    waves = PlaneWaves(positions, wavenumbers)
    amplitudes = complex_noise((3, *waves.shape), 1)
    vectors = np.reshape(np.meshgrid(*wavenumbers, indexing="ij"), (axes, -1))
    exact = np.exp(2j * np.pi * positions @ vectors) @ amplitudes.reshape(3, -1).T
    assert np.linalg.norm(waves.forward(amplitudes) - exact) < tolerance * np.linalg.norm(exact)

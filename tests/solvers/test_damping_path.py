"""One run gives the weighted-norm fit for every damping."""

import numpy as np
import pytest

from seisinterp.solvers.damping_path import DampingPath
from seisinterp.synthetic.wavelets import complex_noise
from seisinterp.transforms.plane_waves import PlaneWaves


@pytest.mark.parametrize("damping", [0.01, 3.0])
def test_it_agrees_with_a_dense_solution_even_when_steps_are_left_over(damping):
    random = np.random.default_rng(0)
    x = np.arange(14.0)
    wavenumbers = np.fft.fftfreq(20)
    used = x % 4 != 1
    data = complex_noise(random, (14, 2)) * [1, 0]
    power = random.dirichlet(np.ones(20), 2).astype(np.float32)
    path = DampingPath(PlaneWaves(x[:, None], [wavenumbers]), data, used, power, steps=16)

    matrix = np.exp(2j * np.pi * np.outer(x, wavenumbers))
    weighted = power[0, :, None] * matrix[used].conj().T
    exact = weighted @ np.linalg.solve(
        matrix[used] @ weighted + damping * np.eye(10), data[used, 0]
    )
    amplitudes = path.amplitudes(np.full(2, damping))
    assert np.allclose(amplitudes, [exact, 0 * exact], atol=1e-3 * np.abs(exact).max())
    predicted = path.predictions(np.array([1.0, damping]), ~used)[0, 1]
    assert np.allclose(predicted, matrix[~used] @ exact, rtol=1e-2)

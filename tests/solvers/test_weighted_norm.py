"""The fit of least weighted norm, against its normal equations."""

import numpy as np

from seisinterp.solvers.weighted_norm import least_weighted_norm
from seisinterp.transforms.plane_waves import PlaneWaves


def test_each_column_solves_its_own_normal_equations_at_any_scale():
    random = np.random.default_rng(0)
    waves = PlaneWaves(random.uniform(0, 5, (30, 2)), [np.linspace(-0.5, 0.5, 6)] * 2)
    matrix = waves.forward(np.eye(36).reshape(36, 6, 6)).astype(complex)
    data = (random.standard_normal((30, 4)) * [1, 1e-25, 1e15, 0]).astype(np.complex64)
    power = random.uniform(0.1, 1, (4, 6, 6))
    damping = np.array([0.01, 0.1, 1, 0])

    found = least_weighted_norm(waves, data, power, damping, steps=100)

    for column in range(3):
        weights = power[column].sum() / power[column].ravel()
        normal = matrix.conj().T @ matrix + damping[column] * np.diag(weights)
        exact = np.linalg.solve(normal, matrix.conj().T @ data[:, column])
        assert np.linalg.norm(found[column].ravel() - exact) < 1e-3 * np.linalg.norm(exact)
    assert not found[3].any()

import numpy as np

from seisinterp.methods.wiener.hermitian import invert_covariances, multiply, sum_by_lag


def parts(values):
    return np.ascontiguousarray(np.stack([values.real, values.imag], axis=1), dtype="f4")


def test_the_kernels_equal_their_numpy_twins():
    random, size, batch = np.random.default_rng(0), 6, 11
    difference = np.subtract.outer(np.arange(size), np.arange(size))
    turns = random.uniform(-3, 3, (2, 1, batch, 4))
    covariance = np.exp(1j * turns * np.arange(size)[:, None, None]).sum(axis=-1)
    noise = random.uniform(0.2, 1, (2, size, batch)).astype("f4")
    data = random.standard_normal((2, size, batch, 2)) @ [1, 1j]
    dense = covariance[:, np.abs(difference)]
    dense = np.where(difference[..., None] < 0, dense.conj(), dense)
    dense += np.eye(size)[..., None] * noise[:, None]
    inverse = np.linalg.inv(dense.transpose(0, 3, 1, 2)).transpose(0, 2, 3, 1)
    weights = np.einsum("fijb,fjb->fib", inverse, data)

    ours = invert_covariances(parts(covariance), np.abs(difference), noise)
    np.testing.assert_allclose(ours, parts(inverse * (difference >= 0)[..., None]), atol=1e-4)
    np.testing.assert_allclose(multiply(ours, parts(data)), parts(weights), atol=1e-4)
    sums = sum_by_lag(ours, parts(weights), np.abs(difference), size)
    for which, matrix in enumerate((weights[:, :, None] * weights[:, None].conj(), inverse)):
        by_lag = [(2 if lag else 1) * np.trace(matrix, -lag, 1, 2) for lag in range(size)]
        np.testing.assert_allclose(sums[:, which], parts(np.stack(by_lag, axis=1)), atol=1e-3)

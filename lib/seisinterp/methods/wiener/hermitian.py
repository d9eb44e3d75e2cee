"""Thousands of small Hermitian systems at once, with the batch in the vector lanes.

Complex arrays are float32 with an axis for the real and the imaginary part. One LAPACK call for
each matrix would cost far more than its arithmetic.
"""

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel


@kernel(fast_math=True)
def invert_covariances(covariance: Array, lags: Array, noise: Array) -> Array:
    """The lower triangles of C⁻¹, (frequency, part, trace, trace, batch).

    C[i, j] for i ≥ j is `covariance` (frequency, part, lag, batch) at the lag `lags[i, j]`, plus
    `noise` (frequency, trace, batch) on the diagonal.
    """
    frequencies, size, batch = noise.shape
    inverses = np.zeros((frequencies, 2, size, size, batch), dtype=np.float32)
    for frequency in range(frequencies):
        matrix, values = inverses[frequency], covariance[frequency]
        for row in range(size):
            for column in range(row + 1):
                lag = lags[row, column]
                for part in range(2):
                    for lane in range(batch):
                        matrix[part, row, column, lane] = -values[part, lag, lane]
            for lane in range(batch):
                matrix[0, row, row, lane] -= noise[frequency, row, lane]
        _sweep(matrix)
    return inverses


@kernel(fast_math=True)
def multiply(matrices: Array, vectors: Array) -> Array:
    """Hermitian matrices, given as above, times `vectors` (frequency, part, trace, batch)."""
    frequencies, _, size, batch = vectors.shape
    products = np.zeros_like(vectors)
    for frequency in range(frequencies):
        matrix, vector, product = matrices[frequency], vectors[frequency], products[frequency]
        for row in range(size):
            for column in range(size):
                low, high = min(row, column), max(row, column)
                sign = np.float32(1 if row >= column else -1)
                for lane in range(batch):
                    a, b = matrix[0, high, low, lane], sign * matrix[1, high, low, lane]
                    c, d = vector[0, column, lane], vector[1, column, lane]
                    product[0, row, lane] += a * c - b * d
                    product[1, row, lane] += a * d + b * c
    return products


@kernel(fast_math=True)
def sum_by_lag(matrices: Array, vectors: Array, lags: Array, count: int) -> Array:
    """The entries of v·vᴴ and of the matrices, summed over pairs of traces with the same lag.

    Returns (frequency, which of the two, part, lag, batch); a pair counts in both its orders.
    """
    frequencies, _, size, batch = vectors.shape
    sums = np.zeros((frequencies, 2, 2, count, batch), dtype=np.float32)
    for frequency in range(frequencies):
        matrix, vector = matrices[frequency], vectors[frequency]
        outer, plain = sums[frequency, 0], sums[frequency, 1]
        for row in range(size):
            for column in range(row + 1):
                lag, times = lags[row, column], np.float32(1 if row == column else 2)
                for lane in range(batch):
                    a, b = vector[0, row, lane], vector[1, row, lane]
                    c, d = vector[0, column, lane], vector[1, column, lane]
                    outer[0, lag, lane] += times * (a * c + b * d)
                    outer[1, lag, lane] += times * (b * c - a * d)
                for part in range(2):
                    for lane in range(batch):
                        plain[part, lag, lane] += times * matrix[part, row, column, lane]
    return sums


@kernel(fast_math=True)
def _sweep(matrix: Array) -> None:
    """Turn the lower triangles (part, row, column, batch) of −C into those of C⁻¹, in place."""
    size, batch = matrix.shape[2:]
    column = np.empty((2, size, batch), dtype=np.float32)
    scaled = np.empty_like(column)
    pivot = np.empty(batch, dtype=np.float32)
    for step in range(size):
        for lane in range(batch):
            pivot[lane] = np.float32(1) / min(matrix[0, step, step, lane], np.float32(-1e-6))
        for row in range(size):
            low, high = min(row, step), max(row, step)
            for part in range(2):
                sign = np.float32(-1 if part == 1 and row < step else 1)
                for lane in range(batch):
                    value = sign * matrix[part, high, low, lane]
                    column[part, row, lane], scaled[part, row, lane] = value, value * pivot[lane]
        for row in range(size):
            for other in range(row + 1):
                for lane in range(batch):
                    a, b = scaled[0, row, lane], scaled[1, row, lane]
                    c, d = column[0, other, lane], column[1, other, lane]
                    matrix[0, row, other, lane] -= a * c + b * d
                    matrix[1, row, other, lane] -= b * c - a * d
        for row in range(size):
            low, high, sign = min(row, step), max(row, step), np.float32(1 if row > step else -1)
            for lane in range(batch):
                matrix[0, high, low, lane] = scaled[0, row, lane]
                matrix[1, high, low, lane] = sign * scaled[1, row, lane]
        for lane in range(batch):
            matrix[0, step, step, lane], matrix[1, step, step, lane] = -pivot[lane], 0

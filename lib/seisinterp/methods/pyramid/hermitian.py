"""Cholesky's method for the small system that each frequency has, in both of the pyramid's fits.

LAPACK is slow on so small a matrix. `wiener/hermitian.py` has the same algebra, but for sixteen
single-precision matrices at once, in vector lanes; these kernels take one in double precision.

Call them from kernels without `fast_math`. They would inherit it, and their last bits would then
depend on whether they were just compiled or loaded from the cache.
"""

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel


@inner_kernel
def factorise(matrix: Array, damping: float) -> None:
    """Turn the lower triangle of G into L, with G + `damping`·I = L·Lᴴ.

    The diagonal gets 1/L[i, i].
    """
    for row in range(len(matrix)):
        for column in range(row + 1):
            remainder = matrix[row, column]
            for k in range(column):
                remainder -= matrix[row, k] * matrix[column, k].conjugate()
            if column < row:
                matrix[row, column] = remainder * matrix[column, column].real
            else:  # rounding must not make a pivot negative
                matrix[row, row] = 1 / np.sqrt(max(remainder.real, 0) + damping)


@inner_kernel
def solve(factor: Array, vector: Array) -> None:
    """Turn the `vector` d into (L·Lᴴ)⁻¹·d, for the `factor` L that `factorise` left."""
    size = len(vector)
    for row in range(size):  # divide by L
        remainder = vector[row]
        for k in range(row):
            remainder -= factor[row, k] * vector[k]
        vector[row] = remainder * factor[row, row].real
    for row in range(size - 1, -1, -1):  # and by Lᴴ
        vector[row] *= factor[row, row].real
        for k in range(row):
            vector[k] -= factor[row, k].conjugate() * vector[row]


@inner_kernel
def inverse_diagonal(factor: Array, diagonal: Array) -> None:
    """Write the diagonal of (L·Lᴴ)⁻¹ into `diagonal`: the energy of each column of L⁻¹."""
    size = len(diagonal)
    inverse = np.zeros(size, dtype=np.complex128)  # one column of L⁻¹
    for column in range(size):
        inverse[column] = factor[column, column].real
        energy = factor[column, column].real ** 2
        for row in range(column + 1, size):
            total = 0j
            for k in range(column, row):
                total -= factor[row, k] * inverse[k]
            inverse[row] = total * factor[row, row].real
            energy += inverse[row].real ** 2 + inverse[row].imag ** 2
        diagonal[column] = energy

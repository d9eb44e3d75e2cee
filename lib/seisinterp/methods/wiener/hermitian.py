"""Cholesky's factor and the inverse of small Hermitian matrices, sixteen at a time in lanes.

One LAPACK call for each matrix would cost far more than its arithmetic. All sums run along rows.
"""

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel
from seisinterp.methods.wiener.lanes import as_complex, at_least, conj, real, sqrt

_LEAST_PIVOT = 1e-5  # a tenth of the least noise in C; rounding must not make a pivot negative


@inner_kernel
def factor(matrix: Array) -> None:
    """Turn the lower triangle of C into L, with C = L·Lᴴ. The diagonal gets 1/L[i, i]."""
    for row in range(len(matrix)):
        for column in range(row + 1):
            rest = matrix[row, column]
            for k in range(column):
                rest -= matrix[row, k] * conj(matrix[column, k])
            if column < row:
                matrix[row, column] = rest * real(matrix[column, column])
            else:
                pivot = at_least(real(rest), _LEAST_PIVOT)
                matrix[row, row] = as_complex(1 / sqrt(pivot), 0)


@inner_kernel
def invert(matrix: Array) -> None:
    """Turn what `factor` left into the lower triangle of C⁻¹ = L⁻ᴴ·L⁻¹."""
    size = len(matrix)
    for row in range(size):  # L⁻¹ goes, transposed, above the diagonal
        for column in range(row):
            total = matrix[row, column] * real(matrix[column, column])
            for k in range(column + 1, row):
                total += matrix[row, k] * matrix[column, k]
            matrix[column, row] = -total * real(matrix[row, row])
    for row in range(size):  # the product goes below it
        for column in range(row + 1):
            total = matrix[column, row] * real(matrix[row, row])
            for k in range(row + 1, size):
                total += matrix[column, k] * conj(matrix[row, k])
            matrix[row, column] = total


@inner_kernel
def divide_by_factor(matrix: Array, vector: Array) -> None:
    """Turn `vector` v into L⁻¹·v, for the L that `factor` left in `matrix`."""
    for row in range(len(matrix)):
        rest = vector[row]
        for k in range(row):
            rest -= matrix[row, k] * vector[k]
        vector[row] = rest * real(matrix[row, row])


@inner_kernel
def divide_by_adjoint(matrix: Array, vector: Array) -> None:
    """Turn `vector` v into L⁻ᴴ·v. After `divide_by_factor`, that makes C⁻¹·v."""
    for row in range(len(matrix) - 1, -1, -1):
        vector[row] *= real(matrix[row, row])
        for k in range(row):
            vector[k] -= conj(matrix[row, k]) * vector[row]

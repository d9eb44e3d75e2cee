"""Smooth division by shaping regularisation, which plane-wave destruction needs for its steps."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg.blas import saxpy

from seisinterp.gather import Array
from seisinterp.kernels import kernel

Smoother = Callable[[Array], Array]

_CONVERGED = 1e-10  # of the first residual's energy: the limit of single precision


def smooth_ratio(numerator: Array, denominator: Array, smooth: Smoother, steps: int) -> Array:
    """Return the ratio of two float32 arrays, carried on smoothly where both are zero.

    It takes at most so many `steps` of conjugate gradients. They work in place, since SciPy's
    spend half of their time on temporary arrays.
    """
    scale = np.mean(denominator**2) or 1
    weight = denominator**2 / scale - 1
    residual = smooth(numerator * denominator / scale)
    solution = np.zeros(residual.size, dtype=np.float32)
    direction = residual.copy()
    energy = np.vdot(residual, residual)
    converged = _CONVERGED * energy
    for _ in range(steps):
        if energy <= converged:
            break
        # The operator is I + S·W·S, for the smoothing S and the weight W.
        image = smooth(direction)
        image *= weight
        image = smooth(image)
        image += direction

        length = energy / np.vdot(direction, image)
        saxpy(direction.ravel(), solution, a=length)  # solution += length · direction
        saxpy(image.ravel(), residual.ravel(), a=-length)  # residual −= length · image
        previous_energy = energy
        energy = np.vdot(residual, residual)
        direction *= energy / previous_energy
        direction += residual
    return smooth(solution.reshape(residual.shape))


def triangle_smoother(shape: tuple[int, ...], radii: tuple[int, ...]) -> Smoother:
    """Return a function that smooths float32 arrays of a 2-D `shape` with triangles.

    `radii` has one radius for each axis, in samples. The ends are mirrors.
    """
    height, width = shape
    down, across = radii
    rows = np.pad(np.arange(height), down + 1, mode="symmetric")
    columns = np.pad(np.arange(width), across + 1, mode="symmetric")
    return partial(_triangle, rows=rows, columns=columns)


@kernel(fast_math=True)
def _triangle(values: Array, rows: Array, columns: Array) -> Array:
    """Smooth both axes with triangles; the indices mirror each axis out to its radius + 1.

    A triangle's second difference is three spikes, so down the rows it costs two running sums.
    """
    height, width = values.shape
    down = (len(rows) - height) // 2 - 1  # the two radii
    across = (len(columns) - width) // 2 - 1
    smooth = np.zeros_like(values)
    first_sum = np.zeros(width)
    second_sum = np.zeros(width)
    mirrored = np.zeros(len(columns), dtype=np.float32)  # one row of `second_sum`, with margins
    inner = mirrored[across + 1 : across + 1 + width]
    blank = np.zeros(width, dtype=np.float32)

    for lead in range(len(rows) - 2):
        # Rows before the mirrored ones count as zero, which starts the sums correctly.
        first = values[rows[lead]]
        middle = values[rows[lead - down]] if lead >= down else blank
        last = values[rows[lead - 2 * down]] if lead >= 2 * down else blank
        for column in range(width):
            first_sum[column] += np.float64(first[column]) - 2.0 * middle[column] + last[column]
            second_sum[column] += first_sum[column]
            inner[column] = second_sum[column]
        if lead < 2 * down:
            continue

        # Along the row it is a plain convolution.
        for edge in range(across + 1):
            mirrored[edge] = inner[columns[edge]]
            mirrored[-1 - edge] = inner[columns[-1 - edge]]
        target = smooth[lead - 2 * down]
        for lag in range(1, 2 * across):
            tap = np.float32((across - abs(lag - across)) / (across * down) ** 2)
            for column in range(width):
                target[column] += tap * mirrored[np.uint64(lag + 1 + column)]
    return smooth

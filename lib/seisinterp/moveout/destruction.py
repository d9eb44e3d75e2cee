"""Local slopes by plane-wave destruction (Fomel, 2002, Geophysics 67, 1946–1960)."""

from collections.abc import Callable
from functools import cache, partial
from math import comb, factorial

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg.blas import saxpy
from scipy.ndimage import uniform_filter

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.kernels import kernel

Smoother = Callable[[Array], Array]

_CONVERGED = 1e-10  # of the first residual's energy: the limit of single precision
_HALVINGS = 8  # of a Gauss-Newton step; by then it changes next to nothing


@cache
def shift_taps(order: int) -> Array:
    """The maximally flat all-pass shift: 2·`order` + 1 taps as polynomials, (power, tap).

    Their variable is the shift in samples. The larger that is, the lower the frequency up to
    which the filter gets it right.
    """
    last, taps = 2 * order, []
    for tap in range(last + 1):
        roots = [*range(tap + 1, last + 1), *range(-last, tap - last)]
        size = (-1) ** tap * comb(last, tap) * factorial(last) / factorial(2 * last)
        taps.append(size * Polynomial.fromroots(roots).coef)
    return np.transpose(taps)


def destruction_slopes(
    gather: Gather,
    radii: tuple[int, int] = (3, 10),
    iterations: int = 5,
    start: Array | None = None,
) -> Array:
    """The smooth slopes (trace, time), s/m, with which each trace best predicts the next.

    Traces must be ascending in `x`, and dead ones count as zeros. `radii` are those of the
    smoothing, in (traces, samples). Gauss-Newton `iterations` begin at `start`, or at zero, and
    find the nearest minimum: on aliased data that can be an alias. No slope is ruled out.
    """
    check_count("iterations", iterations)
    powers, unit = _residual_powers(gather, order=2), gather.dt / np.diff(gather.x)[:, None]
    shift = np.zeros_like(powers[0]) if start is None else (start[1:] + start[:-1]) / (2 * unit)
    box = partial(uniform_filter, size=[radius | 1 for radius in radii])
    for _ in range(iterations):
        shift = _descend(powers, shift.astype(np.float32), box, steps=20)
    between = np.pad(shift * unit, ((1, 1), (0, 0)), mode="edge")
    return (between[1:] + between[:-1]) / 2


def stepwise_slopes(
    gather: Gather,
    radii: tuple[int, int],
    *,
    order: int = 1,
    iterations: int = 5,
    steps: int = 20,
    start: Array | None = None,
    lowest: float = -np.inf,
) -> Array:
    """The same as the slope letter's scripts measure it: from each trace to the next, s/m.

    The smoothing is a triangle of these `radii`, applied twice, and the filter has 2·`order` + 1
    taps. Each iteration takes so many `steps` of conjugate gradients, and raises its slopes to at
    least `lowest`. The traces must be evenly spaced; the last one gets its slopes by smoothing.
    """
    check_count("iterations", iterations)
    powers = np.pad(_residual_powers(gather, order), ((0, 0), (0, 1), (0, 0)))
    powers = np.ascontiguousarray(powers.swapaxes(1, 2))  # time first, for `_triangle`
    unit = gather.dt / float(gather.x[1] - gather.x[0])
    shift = np.zeros_like(powers[0]) if start is None else start.T / unit
    rows, columns = (
        np.pad(np.arange(size), radius + 1, mode="symmetric")
        for size, radius in zip(shift.shape, radii[::-1], strict=True)
    )
    for _ in range(iterations):
        shift = np.ascontiguousarray(shift, dtype=np.float32)
        smooth = partial(_triangle, rows=rows, columns=columns)
        shift = _descend(powers, shift, smooth, steps, lowest / unit)
    return shift.T * unit


def _residual_powers(gather: Gather, order: int) -> Array:
    """What is left of each prediction, as a polynomial in the shift: (power, trace − 1, time)."""
    if len(gather.x) < 2 or np.any(np.diff(gather.x) <= 0):
        raise ValueError("plane-wave destruction needs two or more traces, ascending in x")
    data, last = gather.without([]).data, 2 * order
    padded, samples = (
        np.pad(data / (np.abs(data).max() or 1), ((0, 0), (order, order))),
        data.shape[1],
    )
    changes = [
        padded[1:, tap:][:, :samples] - padded[:-1, last - tap :][:, :samples]
        for tap in range(last + 1)
    ]
    return np.tensordot(shift_taps(order).astype(np.float32), changes, 1)


def _descend(
    powers: Array, shift: Array, smooth: Smoother, steps: int, lowest: float = -np.inf
) -> Array:
    """One Gauss-Newton step, halved until it lowers the residual."""
    residual, derivative = _residual(powers, shift)
    step, before = _smooth_ratio(residual, derivative, smooth, steps), np.linalg.norm(residual)
    for _ in range(_HALVINGS):
        trial = np.maximum(shift - step, lowest)
        if np.linalg.norm(_residual(powers, trial)[0]) < before:
            return trial
        step = step / 2
    return shift


def _residual(powers: Array, shift: Array) -> tuple[Array, Array]:
    """The polynomial with the coefficients `powers` at `shift`, and its derivative."""
    residual, derivative = powers[-1], np.zeros_like(shift)
    for power in powers[-2::-1]:  # Horner's rule
        residual, derivative = residual * shift + power, derivative * shift + residual
    return residual, derivative


def _smooth_ratio(numerator: Array, denominator: Array, smooth: Smoother, steps: int) -> Array:
    """Division with shaping regularisation, which carries on smoothly where both are zero."""
    scale = np.mean(denominator**2) or 1
    weight, right = denominator**2 / scale - 1, smooth(numerator * denominator / scale)
    # Conjugate gradients in place: SciPy's spend half of their time on temporary arrays.
    solution, direction, energy = np.zeros(right.size, "f4"), right.copy(), np.vdot(right, right)
    enough = _CONVERGED * energy
    for _ in range(steps):
        if energy <= enough:
            break
        image = smooth(direction)
        image = smooth(np.multiply(image, weight, out=image))
        image += direction
        length = energy / np.vdot(direction, image)
        saxpy(direction.ravel(), solution, a=length)
        saxpy(image.ravel(), right.ravel(), a=-length)
        before, energy = energy, np.vdot(right, right)
        direction *= energy / before
        direction += right
    return smooth(solution.reshape(right.shape))


@kernel(fast_math=True)
def _triangle(values: Array, rows: Array, columns: Array) -> Array:
    """Smooth both axes with triangles; the indices mirror each axis out to its radius + 1.

    A triangle's second difference is three spikes, so down the rows it costs two running sums.
    """
    (count, width), smooth = values.shape, np.zeros_like(values)
    down, across = (len(rows) - count) // 2 - 1, (len(columns) - width) // 2 - 1
    rate, level, line = np.zeros(width), np.zeros(width), np.zeros(len(columns), dtype=np.float32)
    inner, blank = line[across + 1 : across + 1 + width], np.zeros(width, dtype=np.float32)
    for lead in range(len(rows) - 2):
        # Rows before the mirrored ones count as zero, which starts the sums correctly.
        first, middle = values[rows[lead]], values[rows[lead - down]] if lead >= down else blank
        last = values[rows[lead - 2 * down]] if lead >= 2 * down else blank
        for column in range(width):
            rate[column] += np.float64(first[column]) - 2.0 * middle[column] + last[column]
            level[column] += rate[column]
            inner[column] = level[column]
        if lead >= 2 * down:
            for edge in range(across + 1):
                line[edge], line[-1 - edge] = inner[columns[edge]], inner[columns[-1 - edge]]
            target = smooth[lead - 2 * down]
            for lag in range(1, 2 * across):
                tap = np.float32((across - abs(lag - across)) / (across * down) ** 2)
                for column in range(width):
                    target[column] += tap * line[np.uint64(lag + 1 + column)]
    return smooth

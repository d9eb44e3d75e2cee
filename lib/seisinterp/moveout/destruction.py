"""Local slopes by plane-wave destruction (Fomel, 2002, Geophysics 67, 1946–1960)."""

from functools import cache, partial
from math import comb, factorial

import numpy as np
from numpy.polynomial import Polynomial
from scipy.ndimage import uniform_filter

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.moveout.shaping import Smoother, smooth_ratio, triangle_smoother

_ORDER = 2  # five taps, which shift steep events more truly than three do
_GRADIENT_STEPS = 20  # of conjugate gradients in an iteration; they trade time for accuracy
_HALVINGS = 8  # of a Gauss-Newton step; by then it changes next to nothing


@cache
def shift_taps(order: int) -> Array:
    """Return the maximally flat all-pass shift: 2·`order` + 1 taps as polynomials, (power, tap).

    Their variable is the shift in samples. The larger that is, the lower the frequency up to
    which the filter gets it right.
    """
    last = 2 * order
    taps = []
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
    """Return the smooth slopes (trace, time), s/m, with which each trace best predicts the next.

    This is the plane-wave destruction of Fomel (2002). Traces must be ascending in `x`, and dead
    ones count as zeros. `radii` are those of the smoothing, in (traces, samples). Gauss-Newton
    `iterations` begin at `start`, or at zero, and find the nearest minimum: on aliased data that
    can be an alias. No slope is ruled out.
    """
    check_count("iterations", iterations)
    powers = _residual_powers(gather, _ORDER)
    slope_a_sample = gather.dt / np.diff(gather.x)[:, None]
    # A shift is in samples, and lies midway between two traces.
    if start is None:
        shift = np.zeros_like(powers[0])
    else:
        shift = (start[1:] + start[:-1]) / (2 * slope_a_sample)

    odd_sizes = [2 * (radius // 2) + 1 for radius in radii]
    box = partial(uniform_filter, size=odd_sizes)
    for _ in range(iterations):
        shift = _descend(powers, shift.astype(np.float32), box, _GRADIENT_STEPS)
    midway = np.pad(shift * slope_a_sample, ((1, 1), (0, 0)), mode="edge")
    return (midway[1:] + midway[:-1]) / 2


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
    """Return the slopes (trace, time), s/m, from each trace to the next.

    It is `destruction_slopes` as the scripts of Liu, Cao, Gan, Chen, Zu and Jin (2016) run it.

    The smoothing is a triangle of these `radii`, applied twice, and the filter has 2·`order` + 1
    taps. Each iteration takes so many `steps` of conjugate gradients, and raises its slopes to at
    least `lowest`. The traces must be evenly spaced; the last one gets its slopes by smoothing.
    """
    check_count("iterations", iterations)
    powers = np.pad(_residual_powers(gather, order), ((0, 0), (0, 1), (0, 0)))
    powers = np.ascontiguousarray(powers.swapaxes(1, 2))  # time first, for the smoother
    slope_a_sample = gather.dt / float(gather.x[1] - gather.x[0])
    shift = np.zeros_like(powers[0]) if start is None else start.T / slope_a_sample
    smooth = triangle_smoother(shift.shape, radii[::-1])
    for _ in range(iterations):
        shift = np.ascontiguousarray(shift, dtype=np.float32)
        shift = _descend(powers, shift, smooth, steps, lowest / slope_a_sample)
    return shift.T * slope_a_sample


def _residual_powers(gather: Gather, order: int) -> Array:
    """What is left of each prediction, as a polynomial in the shift: (power, trace − 1, time)."""
    if len(gather.x) < 2 or np.any(np.diff(gather.x) <= 0):
        raise ValueError("plane-wave destruction needs two or more traces, ascending in x")
    data = gather.without([]).data
    samples = data.shape[1]
    padded = np.pad(data / (np.abs(data).max() or 1), ((0, 0), (order, order)))

    # The filter runs forwards on the right trace of each pair, and mirrored on the left one.
    differences = []
    for tap in range(2 * order + 1):
        mirrored = 2 * order - tap
        right = padded[1:, tap : tap + samples]
        left = padded[:-1, mirrored : mirrored + samples]
        differences.append(right - left)
    return np.tensordot(shift_taps(order).astype(np.float32), differences, 1)


def _descend(
    powers: Array, shift: Array, smooth: Smoother, steps: int, lowest: float = -np.inf
) -> Array:
    """The `shift` after one Gauss-Newton step, which is halved until it lowers the residual."""
    residual, derivative = _residual(powers, shift)
    change = smooth_ratio(residual, derivative, smooth, steps)
    misfit = np.linalg.norm(residual)
    for _ in range(_HALVINGS):
        trial = np.maximum(shift - change, lowest)
        trial_residual, _ = _residual(powers, trial)
        if np.linalg.norm(trial_residual) < misfit:
            return trial
        change = change / 2
    return shift


def _residual(powers: Array, shift: Array) -> tuple[Array, Array]:
    """The polynomial with the coefficients `powers` at `shift`, and its derivative."""
    residual = powers[-1]
    derivative = np.zeros_like(shift)
    for coefficient in powers[-2::-1]:  # Horner's rule
        derivative = derivative * shift + residual
        residual = residual * shift + coefficient
    return residual, derivative

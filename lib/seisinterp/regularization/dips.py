"""How steep the events are along each axis, which says how many wavenumbers a fit needs."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from seisinterp.gather import Array
from seisinterp.transforms.short_time import ShortTime

_WINDOW = 6.0  # dominant periods
_FREQUENCY = 0.7  # of the dominant one: strong already, and seldom aliased
_FIRST_SPREAD = 0.1  # cycles a step; the search starts here,
_SPREADS = 0.003, 1.0  # and stays between as good as flat and as good as unrelated
_FIRST_NOISE = 0.1  # over the signal's power
_NOISES = 1e-3, 30.0
_LARGEST_EXPONENT = 30  # smaller covariances would end in denormal numbers, which are slow
_TOLERANCE = 1e-4  # of the cost, at which the search stops


class Dips(NamedTuple):
    """What `measure_dips` finds."""

    slowness: Array  # (axis,): the rms dip, in samples for each step
    noise: float  # the power of what neighbours do not share, over that of what they do
    unexplained: float  # the share of the energy that such dips do not predict


def measure_dips(data: Array, places: Array, period: float) -> Dips:
    """The most likely spread of dips in a few hundred traces, if it is Gaussian about zero.

    `data` is (trace, time), `places` is (trace, axis) in steps, and `period` is in samples. At one
    frequency, such dips give the traces a covariance that is a Gaussian of their distance.
    """
    short_time = ShortTime(data.shape, _WINDOW * period)
    index = max(1, np.abs(short_time.frequencies - _FREQUENCY / period).argmin())
    spectra = short_time.forward(data)[index].astype(complex)
    columns = np.hstack([spectra.real, spectra.imag])
    varies = np.ptp(places, axis=0) > 0
    slowness = np.zeros(len(varies))
    if not (columns.any() and varies.any()):
        return Dips(slowness, _NOISES[1], 1.0)
    columns /= np.linalg.norm(columns)
    squares = np.array([2 * (np.pi * (x - x[:, None])) ** 2 for x in places.T[varies]])
    count = len(data)

    def inverted(logarithms: Array) -> tuple[Array, Array, float]:
        """The signal's covariance; and with the noise, its inverse and its log determinant."""
        exponents = np.tensordot(np.exp(2 * logarithms[:-1]), squares, 1)
        signal = np.exp(-np.minimum(exponents, _LARGEST_EXPONENT))
        factor = linalg.cho_factor(signal + np.exp(logarithms[-1]) * np.eye(count))
        determinant = 2 * np.log(factor[0].diagonal()).sum()
        return signal, linalg.cho_solve(factor, np.eye(count)), determinant

    def cost(logarithms: Array) -> tuple[float, Array]:
        """Minus the log likelihood, with the overall power at its best; and the gradient."""
        signal, inverse, determinant = inverted(logarithms)
        solved = inverse @ columns
        misfit = np.sum(columns * solved)
        change = inverse / count - solved @ solved.T / misfit
        by_spread = -2 * np.exp(2 * logarithms[:-1]) * np.tensordot(squares, change * signal)
        by_noise = np.exp(logarithms[-1]) * np.trace(change)
        return np.log(misfit) + determinant / count, np.append(by_spread, by_noise)

    start = np.log([_FIRST_SPREAD] * len(squares) + [_FIRST_NOISE])
    bounds = np.log([_SPREADS] * len(squares) + [_NOISES])
    best = optimize.minimize(cost, start, jac=True, bounds=bounds, tol=_TOLERANCE).x
    _, inverse, _ = inverted(best)
    left_out = inverse @ columns / inverse.diagonal()[:, None]  # each trace's, from all others
    slowness[varies] = np.exp(best[:-1]) / short_time.frequencies[index]
    slowness[~varies] = slowness.max()  # nothing says that it is gentler there
    return Dips(slowness, float(np.exp(best[-1])), float(np.sum(left_out**2)))

"""Minimum weighted norm at the traces' true positions, from the lowest frequency upwards.

Low frequencies are not aliased, and their dips say which wavenumbers the next frequency may use.
Each frequency of each time window is fitted twice. The first fit leaves some traces out. How well
it predicts them sets the damping of the second fit, which has all traces.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.regularization.wavenumbers import Wavenumbers
from seisinterp.solvers.weighted_norm import least_weighted_norm
from seisinterp.transforms.plane_waves import PlaneWaves
from seisinterp.transforms.short_time import ShortTime

_WINDOW = 6.0  # dominant periods; a longer window holds more events, a shorter one cuts them
_FAINT = 1e-4  # of a window's power: a frequency that has less is left out,
_SILENT = 1e-7  # and so is one that has less than this of the strongest anywhere

# The expected power of the wavenumbers.
_MEMORY = 0.5  # what the lower frequencies count for, beside the last one
_CARRY_BLUR = 0.6  # wavenumbers; a window's frequency is a band, so its dips are not sharp
_UNSEEN = 0.02  # the weight of the dips that no lower frequency has shown
_OWN_SHARE = 0.7  # the weight of the first fit, beside that of the lower frequencies
_OWN_BLUR = 0.4  # wavenumbers; an event seldom falls on just one
_EXPONENT = 0.9  # of a periodogram; at 1 a few wavenumbers take all the power

# The misfit is the error on the withheld traces, as a share of their energy.
_FIRST_MISFIT = 0.3  # assumed until one is measured
_LEAST_MISFIT = 1e-4  # single precision needs some damping
_HOPELESS = 0.97  # an estimate that is no better is left out
_NOISE_SHARE = 0.3  # of the misfit is taken for noise; the rest shrinks in the second fit
_MOST_FAILURES = 3  # hopeless frequencies in a row, above the dominant one, end a window's signal

_FIRST_STEPS = 12  # of the solver; more gain a few tenths of a dB on clean data,
_SECOND_STEPS = 20
_STEPS_UNDAMPED = 3.0  # and with a damping of one, so many do; they grow as its inverse root


class _Solution(NamedTuple):
    """The fit of one frequency, in several windows."""

    amplitudes: Array  # (window, wavenumber, …)
    predicted: Array  # (withheld trace, window), by the first fit
    misfit: Array  # (window,)


def fit(
    data: Array, places: Array, withheld: Array, wanted: Array, box: Wavenumbers, period: float
) -> tuple[Array, Array]:
    """Estimate the traces at `wanted` from the `data` (trace, time) at `places`.

    Both tables are (trace, axis), in steps. `withheld` is a mask of the traces to test on, and
    `period` the dominant one, in samples. Returns the estimates (target, time), and those
    (withheld trace, time) of the fits that did not see them.
    """
    short_time = ShortTime(data.shape, _WINDOW * period)
    spectra = short_time.forward(data)  # (frequency, trace, window)
    is_strong = _is_strong(spectra)
    count = 1 + np.flatnonzero(is_strong.any(axis=1)).max(initial=0)
    windows = spectra.shape[2]
    estimates = np.zeros((count, len(wanted), windows), dtype=np.complex64)
    predictions = np.zeros((count, withheld.sum(), windows), dtype=np.complex64)

    # Through the taper, frequency zero holds what the next one does.
    frequencies = np.maximum(short_time.frequencies[:count], short_time.frequencies[1])
    memory = np.zeros((windows, *box.likely(frequencies[0]).shape), dtype=np.float32)
    misfits = np.full(windows, _FIRST_MISFIT)
    failures = np.zeros(windows, dtype=int)
    for index, frequency in enumerate(frequencies):
        if failures.min() >= _MOST_FAILURES:
            break
        below = frequencies[max(index - 1, 0)]
        memory = _MEMORY * _unit(box.carried(memory, below, frequency, _CARRY_BLUR))
        active = np.flatnonzero(is_strong[index] & (failures < _MOST_FAILURES))
        if not len(active):
            continue
        prior = _unit(memory[active] + _UNSEEN * box.likely(frequency))
        values = spectra[index][:, active]
        solution = _solve(values, places, withheld, box, frequency, prior, misfits[active])

        waves = PlaneWaves(wanted, box.at(frequency))
        estimates[index][:, active] = waves.forward(solution.amplitudes)
        predictions[index][:, active] = solution.predicted
        misfits[active] = solution.misfit
        memory[active] += _scaled(_periodogram(np.abs(solution.amplitudes) ** 2), 1 - solution.misfit)
        has_failed = (solution.misfit >= _HOPELESS) & (frequency * period > 1)
        failures[active] = np.where(has_failed, failures[active] + 1, 0)
    faded = short_time.inverse(estimates) * box.fading[:, None].astype(np.float32)
    return faded, short_time.inverse(predictions)


def _solve(
    values: Array,
    places: Array,
    withheld: Array,
    box: Wavenumbers,
    frequency: float,
    prior: Array,
    misfit: Array,
) -> _Solution:
    """Both fits of the `values` (trace, window), given the `misfit` of the frequency below."""
    wavenumbers = box.at(frequency)
    values = values.astype(complex)  # the squares of faint windows would underflow
    hidden = values[withheld]
    shown = PlaneWaves(places[~withheld], wavenumbers)
    first = _damped_fit(shown, values[~withheld], prior, misfit, _FIRST_STEPS)
    predicted = PlaneWaves(places[withheld], wavenumbers).forward(first).astype(complex)

    # An estimate that the withheld traces do not bear out is turned down.
    gain = np.clip(_ratio(_dot(predicted, hidden), _dot(predicted, predicted)), 0, 1)
    predicted *= gain
    residual = hidden - predicted
    misfit = _ratio(_dot(residual, residual), _dot(hidden, hidden))
    misfit = np.clip(misfit, _LEAST_MISFIT, _HOPELESS)

    amplitudes = np.zeros_like(first)
    useful = misfit < _HOPELESS
    if useful.any():
        own = _periodogram(box.carried(np.abs(first[useful]) ** 2, frequency, frequency, _OWN_BLUR))
        power = _OWN_SHARE * own + (1 - _OWN_SHARE) * prior[useful]
        waves = PlaneWaves(places, wavenumbers)
        second = _damped_fit(waves, values[:, useful], power, misfit[useful], _SECOND_STEPS)
        amplitudes[useful] = _scaled(second, gain[useful])
    return _Solution(amplitudes, predicted * useful, misfit)


def _damped_fit(waves: PlaneWaves, values: Array, power: Array, misfit: Array, most: int) -> Array:
    """`least_weighted_norm` with the damping that this `misfit` calls for, in `most` steps."""
    damping = _NOISE_SHARE * misfit / (1 - misfit)
    steps = min(most, int(np.ceil(_STEPS_UNDAMPED * (1 + damping.min() ** -0.5))))
    return least_weighted_norm(waves, values, power, damping, steps)


def _is_strong(spectra: Array) -> Array:
    """Which (frequency, window) of the `spectra` (frequency, trace, window) are worth a fit."""
    power = np.mean(np.abs(spectra) ** 2, axis=1)
    return (power > _FAINT * power.sum(axis=0)) & (power > _SILENT * power.max())


def _periodogram(power: Array) -> Array:
    """The `power` (window, wavenumber, …) with its peaks lowered, and a sum of one."""
    return _unit(_unit(power) ** _EXPONENT)


def _unit(power: Array) -> Array:
    """The `power` (window, wavenumber, …) with a sum of one in each window that has any."""
    totals = power.reshape(len(power), -1).sum(axis=1)
    return _scaled(power, 1 / np.maximum(totals, np.finfo(np.float32).tiny))


def _scaled(values: Array, factors: Array) -> Array:
    """`values` (window, wavenumber, …) times the `factors` (window,)."""
    return values * factors.astype(np.float32).reshape(-1, *[1] * (values.ndim - 1))


def _dot(left: Array, right: Array) -> Array:
    """The real part of each window's inner product."""
    return np.sum((left.conj() * right).real, axis=0)


def _ratio(above: Array, below: Array) -> Array:
    """`above / below`, and one where there is nothing to divide by."""
    return np.divide(above, below, out=np.ones(len(above)), where=below > 0)

"""Minimum weighted norm at the traces' true positions, from the lowest frequency upwards.

Low frequencies are not aliased, and their dips say which wavenumbers the next frequency may use.
Each frequency of each time window is fitted twice. The first fit leaves some traces out, and tries
all dampings on them. The second has all traces, the best damping, and the first fit's spectrum.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.regularization.wavenumbers import Wavenumbers
from seisinterp.solvers.damping_path import DampingPath
from seisinterp.transforms.plane_waves import PlaneWaves
from seisinterp.transforms.short_time import ShortTime

_WINDOW = 5.0  # dominant periods; a longer window holds more events, a shorter one cuts them
_FAINT = 1e-4  # of a window's power: a frequency that has less is left out,
_SILENT = 1e-7  # and so is one that has less than this of the strongest anywhere

# The expected power of the wavenumbers.
_MEMORY = 0.5  # what the lower frequencies count for, beside the last one
_CARRY_BLUR = 0.8  # wavenumbers; a window's frequency is a band, so its dips are not sharp
_UNSEEN = 0.02  # the weight of the dips that no lower frequency has shown
_OWN_SHARE = 0.85  # the weight of the first fit, beside that of the lower frequencies
_OWN_BLUR = 0.4  # wavenumbers; an event seldom falls on just one
_EXPONENT = 0.8  # of a periodogram; at 1 a few wavenumbers take all the power

_DAMPINGS = np.logspace(-4, 1, 16)  # to choose from; single precision needs the least of them

# The misfit is the error on the withheld traces, as a share of their energy.
_HOPELESS = 0.97  # an estimate that is no better is left out
_MOST_FAILURES = 3  # hopeless frequencies in a row, above the dominant one, end a window's signal

# The solver's steps. On clean models twice as many gain some 3 dB, and on field data nothing.
_FIRST_STEPS = 14
_SECOND_STEPS = 30
# A frequency gets them all if it has this share of a window's power, and no more than this misfit.
_STRONG = 0.05
_CLEAN = 0.02
_EFFORT_EXPONENT = 0.25  # a sixteenth of that power, or sixteen times that misfit, halves the steps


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
    shares = _shares(spectra)
    is_strong = shares > _FAINT
    count = 1 + np.flatnonzero(is_strong.any(axis=1)).max(initial=0)
    windows = spectra.shape[2]
    estimates = np.zeros((count, len(wanted), windows), dtype=np.complex64)
    predictions = np.zeros((count, withheld.sum(), windows), dtype=np.complex64)

    # Through the taper, frequency zero holds what the next one does.
    frequencies = np.maximum(short_time.frequencies[:count], short_time.frequencies[1])
    memory = np.zeros((windows, *box.likely(frequencies[0]).shape), dtype=np.float32)
    misfits = np.zeros(windows)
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
        effort = _effort(shares[index, active], misfits[active])
        solution = _solve(values, places, withheld, box, frequency, prior, effort)

        waves = PlaneWaves(wanted, box.at(frequency))
        estimates[index][:, active] = waves.forward(solution.amplitudes)
        predictions[index][:, active] = solution.predicted
        misfits[active] = solution.misfit
        found = _periodogram(np.abs(solution.amplitudes) ** 2)
        memory[active] += _scaled(found, 1 - solution.misfit)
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
    effort: float,
) -> _Solution:
    """Both fits of the `values` (trace, window), with that share of the steps."""
    waves = PlaneWaves(places, box.at(frequency))
    path = DampingPath(waves, values, ~withheld, prior, round(effort * _FIRST_STEPS))
    hidden = values[withheld].T.astype(complex)[:, None]  # faint windows' squares would underflow
    trials = path.predictions(_DAMPINGS, withheld).astype(complex)  # (window, damping, trace)
    # An estimate that the withheld traces do not bear out is turned down.
    gains = np.clip(_ratio(_dot(trials, hidden), _dot(trials, trials)), 0, 1)
    trials *= gains[:, :, None]
    misfits = _ratio(_dot(trials - hidden, trials - hidden), _dot(hidden, hidden))
    choice = misfits.argmin(axis=1)
    best = np.arange(len(choice)), choice
    damping = _DAMPINGS[choice]
    misfit = np.minimum(misfits[best], _HOPELESS)

    first = path.amplitudes(damping)
    amplitudes = np.zeros_like(first)
    useful = misfit < _HOPELESS
    if useful.any():
        own = _periodogram(box.carried(np.abs(first[useful]) ** 2, frequency, frequency, _OWN_BLUR))
        power = _OWN_SHARE * own + (1 - _OWN_SHARE) * prior[useful]
        steps = round(effort * _SECOND_STEPS)
        path = DampingPath(waves, values[:, useful], np.ones_like(withheld), power, steps)
        amplitudes[useful] = _scaled(path.amplitudes(damping[useful]), gains[best][useful])
    return _Solution(amplitudes, trials[best].T * useful, misfit)


def _effort(shares: Array, misfits: Array) -> float:
    """The share of the solver's steps that a frequency repays, in the window that repays most.

    `shares` (window,) are its part of their power, and `misfits` those of the frequency below.
    """
    by_strength = (shares / _STRONG) ** _EFFORT_EXPONENT
    by_noise = (_CLEAN / np.maximum(misfits, _CLEAN)) ** _EFFORT_EXPONENT
    return float(np.minimum(by_strength, by_noise).max())


def _shares(spectra: Array) -> Array:
    """Each frequency's share of each window's power, (frequency, window); zero in silence."""
    power = np.mean(np.abs(spectra) ** 2, axis=1, dtype=float)
    return _ratio(power, power.sum(axis=0)) * (power > _SILENT * power.max())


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
    return np.sum((left.conj() * right).real, axis=-1)


def _ratio(above: Array, below: Array) -> Array:
    """`above / below`, and one where there is nothing to divide by."""
    return np.divide(above, below, out=np.ones(above.shape), where=below > 0)

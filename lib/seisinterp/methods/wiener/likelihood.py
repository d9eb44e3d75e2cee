"""The equations of method `wiener`, in plain NumPy.

Each time window of a patch is a problem by itself. At the frequency f its live traces have the
values y, which are taken to be plane waves of random phase, plus noise. The wave with the
slownesses q across and p along has the power P(q, p), and on the live traces it has the values
a = exp(−2πi·f·(q·across + p·along)). So y has the covariance

    C = Σ P·a·aᴴ + σ²,

summed over the waves, with the noise σ² on the diagonal. The same sum gives the covariances k of
the live traces with a wanted one. The best linear estimate of that trace, and its variance, are

    kᴴ·C⁻¹·y    and    Σ P + σ² − kᴴ·C⁻¹·k.

This is Gaussian process regression (Rasmussen and Williams, 2006). P and σ² are fitted by maximum
likelihood. The logarithm of the likelihood is −Σ (yᴴ·C⁻¹·y + log det C), summed over the
frequencies, and its derivative by one P is

    Σ |aᴴ·C⁻¹·y|² − Σ aᴴ·C⁻¹·a,

or what is observed of that wave less what is expected. An update multiplies P by the ratio of the
two. That moves it uphill, keeps it positive, and stops where they agree. The noise is updated in
the same way, with an a that is 1 on one trace and 0 on the others.

`vectorised.py` has a `fit` and a `predict` that give the same results many times faster. A change
to the equations must be made in both; the tests compare them.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.wiener.steering import Steering

# Powers are in units of the whitened data's, which is about one.
LEAST_NOISE = 1e-4  # keeps C invertible in float32
LEAST_POWER = 1e-12  # denormals are slow

# Bounds on an update, so that silent windows neither underflow nor divide by zero.
LEAST_EXPECTED = 1e-12
LEAST_RATIO = 0.05
MOST_RATIO = 20
_FEWEST_FREQUENCIES_FOR_TURNS = 8  # half of fewer would be too little to update from

OBSERVED = 0
EXPECTED = 1


class Patch(NamedTuple):
    """The whitened spectra of the live traces, and what each frequency counts for."""

    data: Array  # (frequency, trace, real or imaginary, window)
    say: Array  # (frequency, window): its weight in the fit of P
    bands: Array  # (frequency, band): P at a frequency is this mixture of the bands' spectra


class Parameters(NamedTuple):
    """What is fitted. σ² is the product of the two noises."""

    power: Array  # (band, slowness across, slowness along, window)
    frequency_noise: Array  # (frequency, window)
    trace_noise: Array  # (trace, window); so that a bad trace misleads its neighbours less


class Evidence(NamedTuple):
    """For each array of the `Parameters`: what is `OBSERVED` and `EXPECTED`, on a first axis."""

    power: Array
    frequency_noise: Array
    trace_noise: Array


class Smoothing(NamedTuple):
    """Square matrices that smooth the parameters along each of their axes."""

    across: Array
    along: Array
    frequency: Array
    window: Array


def fit(
    patch: Patch, steering: Steering, model: Parameters, smoothing: Smoothing, iterations: int
) -> None:
    """Update the `model` so many times, in place. `steering` is that among the live traces."""
    for frequencies in schedule(len(patch.data), iterations):
        evidence = Evidence(*(np.zeros((2, *array.shape), dtype=np.float32) for array in model))
        for frequency in frequencies:
            _add_evidence(patch, steering, model, frequency, evidence)
        _update_power(model.power, evidence.power, smoothing)
        update_noise(model, evidence, smoothing)


def predict(
    patch: Patch, steering: Steering, to_targets: Steering, model: Parameters, with_variance: bool
) -> tuple[Array, Array]:
    """Estimate the traces that the steering `to_targets` leads to.

    Returns the estimates (frequency, target, real or imaginary, window), and their variances
    (frequency, target, window), which are zero unless they are asked for.
    """
    frequencies, _, _, windows = patch.data.shape
    targets = len(to_targets.along_lags)
    estimates = np.zeros((frequencies, targets, 2, windows), dtype=np.float32)
    variances = np.zeros((frequencies, targets, windows), dtype=np.float32)
    for frequency in range(frequencies):
        power = _power_at(patch, model, frequency)
        inverse, weights = _solve(patch, steering, model, frequency)
        k = _signal_covariance(power, to_targets, frequency)  # (window, target, trace)
        estimate = np.einsum("wti,wi->tw", k.conj(), weights)
        estimates[frequency, :, 0] = estimate.real
        estimates[frequency, :, 1] = estimate.imag
        if with_variance:
            unknown = power.sum(axis=(1, 2)) + model.frequency_noise[frequency] + LEAST_NOISE
            explained = np.einsum("wti,wti->tw", k.conj() @ inverse, k).real
            variances[frequency] = np.maximum(unknown - explained, 0)
    return estimates, variances


def schedule(frequencies: int, iterations: int) -> list[range]:
    """The frequencies that each update looks at.

    Neighbouring ones say much the same, so until the last update the odd and the even take turns.
    """
    turns = []
    for updates_left in reversed(range(iterations)):
        if updates_left == 0 or frequencies < _FEWEST_FREQUENCIES_FOR_TURNS:
            turns.append(range(frequencies))
        else:
            turns.append(range(updates_left % 2, frequencies, 2))
    return turns


def _update_power(power: Array, evidence: Array, smoothing: Smoothing) -> None:
    """Multiply P, in place, by the ratio of what is observed to what is expected, and smooth it."""
    updated = power * _ratio(evidence) ** 1.75  # at this power, half as many updates do
    updated = np.einsum("ij,bqjw->bqiw", smoothing.along, updated)
    updated = np.einsum("ij,bjpw->bipw", smoothing.across, updated)
    power[:] = np.maximum(updated, LEAST_POWER)


def update_noise(model: Parameters, evidence: Evidence, smoothing: Smoothing) -> None:
    """The same for the two factors of σ², whose evidence is smoothed instead."""
    _, frequency_noise, trace_noise = model
    frequency_noise *= _ratio(smoothing.frequency @ evidence.frequency_noise)
    # A trace's share rests on little evidence, and so takes only half a step.
    trace_noise *= np.sqrt(_ratio(evidence.trace_noise @ smoothing.window))
    trace_noise *= len(trace_noise) / trace_noise.sum(axis=0)  # the level is the frequencies' part


def _ratio(evidence: Array) -> Array:
    """The observed over the expected, within bounds."""
    ratio = evidence[OBSERVED] / np.maximum(evidence[EXPECTED], LEAST_EXPECTED)
    return np.minimum(np.maximum(ratio, LEAST_RATIO), MOST_RATIO)


def _add_evidence(
    patch: Patch, steering: Steering, model: Parameters, frequency: int, evidence: Evidence
) -> None:
    """Add what one `frequency` says of each parameter to the `evidence`."""
    inverse, weights = _solve(patch, steering, model, frequency)
    # Both terms have the form aᴴ·M·a: the observed with M = w·wᴴ, and the expected with M = C⁻¹.
    outer = weights[:, :, None] * weights[:, None, :].conj()
    for term, matrix in (OBSERVED, outer), (EXPECTED, inverse):
        beams = _beams(matrix, steering, frequency) * patch.say[frequency]
        evidence.power[term] += np.multiply.outer(patch.bands[frequency], beams)
        diagonal = np.einsum("wii->iw", matrix).real
        evidence.frequency_noise[term, frequency] = np.sum(diagonal * model.trace_noise, axis=0)
        evidence.trace_noise[term] += diagonal * model.frequency_noise[frequency]


def _solve(
    patch: Patch, steering: Steering, model: Parameters, frequency: int
) -> tuple[Array, Array]:
    """C⁻¹ (window, trace, trace), and the weights w = C⁻¹·y (window, trace)."""
    power = _power_at(patch, model, frequency)
    # The steering among the live traces holds only the lower triangle.
    lower = np.tril(_signal_covariance(power, steering, frequency))
    signal = lower + np.tril(lower, -1).conj().swapaxes(1, 2)
    noise = model.frequency_noise[frequency] * model.trace_noise + LEAST_NOISE
    inverse = np.linalg.inv(signal + noise.T[:, :, None] * np.eye(len(noise)))
    y = patch.data[frequency, :, 0] + 1j * patch.data[frequency, :, 1]
    return inverse, np.einsum("wij,jw->wi", inverse, y)


def _power_at(patch: Patch, model: Parameters, frequency: int) -> Array:
    """P (window, slowness across, slowness along) at one `frequency`."""
    return np.einsum("b,bqpw->wqp", patch.bands[frequency], model.power)


def _signal_covariance(power: Array, steering: Steering, frequency: int) -> Array:
    """Σ P·a·aᴴ for the pairs of traces of the `steering`, as (window, trace, trace)."""
    by_lag = steering.across[frequency] @ power @ steering.along[frequency].T
    return by_lag[:, steering.across_lags, steering.along_lags]


def _beams(matrix: Array, steering: Steering, frequency: int) -> Array:
    """aᴴ·M·a (slowness across, slowness along, window), for a Hermitian M (window, trace, trace).

    It is the sum, over all pairs of traces, of the conjugate of M times the wave's covariance.
    """
    rows, columns = np.tril_indices(matrix.shape[1])
    multiplicity = np.where(rows == columns, 1, 2)  # the upper triangle adds the same real part
    entries = multiplicity * matrix[:, rows, columns].conj()  # (window, pair)
    across = steering.across[frequency, steering.across_lags[rows, columns]]  # (pair, slowness)
    along = steering.along[frequency, steering.along_lags[rows, columns]]
    beams = (entries[:, None, :] * across.T) @ along
    return beams.real.transpose(1, 2, 0)

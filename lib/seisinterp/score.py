"""The score of an estimate against the truth, and the amplitude of traces."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.arrays import Array
from seisinterp.inputs import as_selection
from seisinterp.result import Result, Traces


def snr(
    truth: Traces | Result[Any] | ArrayLike,
    estimate: Traces | Result[Any] | ArrayLike,
    traces: ArrayLike | None = None,
) -> float:
    """Return the score 10·log₁₀(Σd² / Σ(d − d̂)²) in dB, for the truth d and its estimate d̂.

    Parameters
    ----------
    truth, estimate
        Of the same shape. Each is a `Gather`, a `Volume`, a `Result` or an array.
    traces
        The traces to score, as indices or a mask; by default all. In a volume it is a mask
        (gather, trace). Score the removed traces alone: there, leaving the gaps empty gives 0 dB.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import snr
    >>> truth = np.ones((4, 100))
    >>> estimate = truth.copy()
    >>> estimate[2] = 0.9
    >>> round(snr(truth, estimate, traces=[2]), 1)
    20.0
    """
    true_samples = _samples_of(truth)
    estimated_samples = _samples_of(estimate)
    if true_samples.shape != estimated_samples.shape:
        raise ValueError(
            f"the truth has shape {true_samples.shape} but the estimate {estimated_samples.shape}"
        )
    if traces is not None:
        chosen_axes = max(1, np.ndim(traces))
        chosen = as_selection(traces, true_samples.shape[:chosen_axes])
        true_samples = true_samples[chosen]
        estimated_samples = estimated_samples[chosen]
    with np.errstate(divide="ignore", invalid="ignore"):  # an exact estimate scores infinity
        signal_energy = np.sum(true_samples**2)
        error_energy = np.sum((true_samples - estimated_samples) ** 2)
        return float(10 * np.log10(signal_energy / error_energy))


def _samples_of(traces: Traces | Result[Any] | ArrayLike) -> Array:
    """Return the samples in double precision."""
    if isinstance(traces, Traces | Result):
        return np.asarray(traces.data, dtype=float)
    return np.asarray(traces, dtype=float)


def rms(data: Array) -> Array:
    """Return the root mean square (trace,) of each trace of `data` (trace, time)."""
    return np.sqrt(np.einsum("ij,ij->i", data, data, dtype=float) / data.shape[1])

"""Rules that shrink small coefficients, real or complex, and thresholds for them."""

from collections.abc import Callable

import numpy as np

from seisinterp.checks import check_choice, check_range
from seisinterp.gather import Array

# The type of a function that takes coefficients and a threshold, and returns them shrunken.
Rule = Callable[[Array, float], Array]


def soft(coefficients: Array, threshold: float) -> Array:
    """Move every magnitude towards zero by `threshold` (equation 4 of the DCT paper).

    Returns the shrunken coefficients, in the same shape.
    """
    if np.isrealobj(coefficients):
        return coefficients - np.clip(coefficients, -threshold, threshold)
    return coefficients * (1 - threshold / np.maximum(np.abs(coefficients), threshold or 1))


def hard(coefficients: Array, threshold: float) -> Array:
    """Return the coefficients with those up to `threshold` zero, and the others as they are."""
    return coefficients * (np.abs(coefficients) > threshold)


def exponential(coefficients: Array, threshold: float) -> Array:
    """Return c·exp(−τ²/2c²): smooth like the soft rule, yet large coefficients keep their size."""
    if threshold == 0:
        return coefficients
    # Below τ/8 the factor is 1e-14; computing it further would only make denormals.
    ratio = threshold / np.maximum(np.abs(coefficients), threshold / 8)
    return coefficients * (np.exp(-0.5 * ratio * ratio) * (ratio < 7.9))


def sharpening(coefficients: Array, threshold: float) -> Array:
    """Return c·exp(−τ²/c²), as the seislet paper's scripts do: the exponential weight, twice."""
    return exponential(coefficients, 2**0.5 * threshold)


RULES = {"soft": soft, "hard": hard, "exponential": exponential, "sharpening": sharpening}


def shrinkage_rule(name: str) -> Rule:
    """The rule called "soft", "hard", "exponential" or "sharpening"."""
    check_choice("shrinkage", name, RULES)
    return RULES[name]


def percentile_threshold(coefficients: Array, percentile: float) -> float:
    """The magnitude that `percentile` per cent of the coefficients do not exceed."""
    check_range("percentile", percentile, 0, 100)
    # Of millions, an even sample gives the same threshold in a fraction of the time.
    stride = 1 if np.size(coefficients) < 2_000_000 else 7
    magnitudes = np.abs(np.ravel(coefficients)[::stride])
    rank = round(percentile / 100 * (magnitudes.size - 1))
    if np.count_nonzero(magnitudes) > 0.8 * magnitudes.size:
        magnitudes.partition(rank)
    else:  # among so many equal values, NumPy's selection takes twenty times as long
        magnitudes.sort()
    return float(magnitudes[rank])

"""Live traces that look bad beside their neighbours."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisinterp.gather import Array

_NEIGHBOURS = 3  # on each side
_FAR_MORE = 5.0  # times the neighbours on the stronger side


def measure(data: Array) -> Array:
    """Of each of `data` (trace, time): range, peak, rms, rms of all but its peaks, roughness."""
    data = data.astype(float)
    sizes = np.sort(np.abs(data), axis=1)
    body = sizes[:, : max(1, int(0.98 * data.shape[1]) - 1)]
    rms, rest = (np.sqrt(np.mean(values**2, axis=1)) for values in (sizes, body))
    roughness = np.abs(np.diff(data, 2)).max(axis=1, initial=0)
    return np.column_stack([np.ptp(data, axis=1), sizes[:, -1], rms, rest, roughness])


def suspects(measures: Array) -> dict[str, Array]:
    """Which of one gather's live traces, in order of position, are of each bad kind."""
    is_constant = measures[:, 0] <= 1e-6 * measures[:, 1]
    excess = np.zeros_like(measures)
    if np.sum(~is_constant) > _NEIGHBOURS:
        excess[~is_constant] = _excess(measures[~is_constant])
    _, peak, rms, rest, roughness = excess.T
    is_loud = (rms > _FAR_MORE) & (rest > 0.5 * rms)
    is_spiky = (peak > _FAR_MORE) | (
        (peak > 2) & (roughness > _FAR_MORE) & (rest < 0.5 * roughness)
    )
    return {"constant": is_constant, "spiky": is_spiky & ~is_loud, "loud": is_loud}


def _excess(measures: Array) -> Array:
    """Each measure over its median on the stronger side: amplitudes rise towards the source."""
    padded = np.pad(measures, ((_NEIGHBOURS, _NEIGHBOURS), (0, 0)), mode="reflect")
    medians = np.median(sliding_window_view(padded, _NEIGHBOURS, axis=0), axis=2)
    level = np.maximum(medians[: len(measures)], medians[_NEIGHBOURS + 1 :])
    # At an end the trend may simply go on.
    for end, near, far in (0, 1, 3), (-1, -2, -4):
        level[end] *= np.clip(measures[near] / np.maximum(measures[far], 1e-300), 1, 3)
    return measures / np.maximum(level, 1e-300 + 1e-12 * measures)

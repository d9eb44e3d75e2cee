"""Find the grid on which traces were recorded, and the places on it that are empty."""

import numpy as np

from seisinterp.gather import Array

_MOST_STEPS_STUDIED = 2000


def infer_spacing(gathers: list[Array]) -> float | None:
    """The spacing of the positions in `gathers`; None if no two of them differ.

    It is the largest distance of which the steps between neighbours are nearly whole multiples,
    so it survives rounding, jitter, strays and the loss of most traces. Where there is no such
    distance the positions are irregular, and it is the median step.
    """
    steps = np.sort(np.concatenate([np.zeros(0), *(np.diff(np.unique(x)) for x in gathers)]))
    if not steps.size:
        return None
    steps = steps[:: -(-len(steps) // _MOST_STEPS_STUDIED)]
    median = float(steps[(len(steps) - 1) // 2])  # of two, the one that is no wild header
    # Irregular positions fit some very fine grid too; believe in one only if it is often seen.
    finest = np.clip(0.9 * np.quantile(steps, 0.15), median / 10, median / 4.2)
    trials = np.geomspace(finest, 1.3 * median, 1000)
    multiples = steps / trials[:, None]
    fit = np.mean(np.cos(2 * np.pi * multiples), axis=1)
    is_seen = (np.abs(multiples - 1) < 0.25).any(axis=1) | ((fit > 0.98) & (len(steps) > 3))
    is_peak = np.pad((fit[1:-1] >= fit[:-2]) & (fit[1:-1] >= fit[2:]), 1)
    # The fit must be beyond chance, and plain to see if it says that most traces are lost.
    least = np.clip(2 / np.sqrt(len(steps)), np.where(trials < 0.6 * median, 0.5, 0.15), 0.6)
    peaks = np.flatnonzero(is_peak & is_seen & (fit > least))
    if not peaks.size:
        return median
    spacing = trials[peaks[fit[peaks] >= 0.8 * fit[peaks].max()][-1]]
    counts = np.rint(steps / spacing)
    usable = (counts > 0) & (counts <= 10)
    if np.mean(np.abs(steps / spacing - counts)[usable] < 0.15) > 0.8:
        usable &= np.abs(steps / spacing - counts) < 0.15  # a few strays must not bias it
    return float(steps[usable].sum() / counts[usable].sum())


def empty_places(x: Array, spacing: float) -> Array:
    """The nodes between the ascending positions `x` that no trace is near."""
    x = np.unique(x)
    multiples = np.diff(x) / spacing
    counts = np.rint(multiples)
    if len(x) > 2 and np.mean(np.abs(multiples - counts) < 0.06) < 0.8:
        places = _empty_nodes_under_jitter(x, spacing)
        if places is not None:
            return places
    # Gap by gap, so that a grid that drifts, or jumps at the source, is followed.
    return _subdivide(x, counts.astype(int))


def places_beyond(x: Array, spacing: float, low: float, high: float) -> Array:
    """The nodes that continue the ascending positions `x` down to `low` and up to `high`."""
    below, above = nodes_within(np.array([x[0] - low, high - x[-1]]), spacing)
    return np.concatenate(
        [x[0] - spacing * np.arange(below, 0, -1), x[-1] + spacing * np.arange(1, above + 1)]
    )


def nodes_within(distance: Array, spacing: float) -> Array:
    """How many more nodes fit into `distance`, allowing for jitter but not for half a bin."""
    return np.floor(distance / spacing + 0.4).astype(int)


def places_between(x: Array, spacing: float, factor: int) -> Array:
    """`factor` − 1 places between all neighbours in `x`, except those that share a bin."""
    x = np.unique(x)
    return _subdivide(x, np.where(np.diff(x) > 0.45 * spacing, factor, 1))


def _subdivide(x: Array, parts: Array) -> Array:
    """The points that cut each step of `x` into so many equal `parts`."""
    cuts = np.maximum(parts - 1, 0)
    step = np.repeat(np.arange(len(cuts)), cuts)
    rank = 1 + np.arange(len(step)) - (np.cumsum(cuts) - cuts)[step]
    return x[step] + np.diff(x)[step] * rank / parts[step]


def _empty_nodes_under_jitter(x: Array, spacing: float) -> Array | None:
    """The empty nodes of the one regular grid that `x` scatters about; None if there is none."""
    distance = x - x[0]
    nodes = distance[-1] / spacing
    if nodes > _MOST_STEPS_STUDIED:
        return None
    # Each trial shifts the far end by a tenth of a bin.
    trials = spacing / (1 + np.linspace(-0.06, 0.06, 2 * int(0.6 * nodes + 1) + 1))
    alignment = np.mean(np.exp(2j * np.pi * distance / trials[:, None]), axis=1)
    best = np.argmax(np.abs(alignment))
    taken = np.rint(distance / trials[best] - np.angle(alignment[best]) / (2 * np.pi))
    if abs(alignment[best]) < 0.5 or taken[0] == taken[-1]:
        return None
    line = np.polyfit(taken, distance, 1)
    return x[0] + np.polyval(line, np.setdiff1d(np.arange(taken[0], taken[-1]), taken))

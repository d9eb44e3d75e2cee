"""How much of the difference between neighbouring traces the decay from a source explains."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array

_TRACES_A_FIT = 12  # nearest to the source; enough to see a trend through uneven coupling
_FEWEST_TRACES = 5  # the one at the source, and four that show the trend
_PLAIN_DECAY = 0.25  # exponent of distance; surface waves, which decay slowest, have 0.5
_STEEPEST_DECAY = 1.5  # the same; body waves have 1 to 2, and a trace has some slack besides
_NEAREST = 0.02  # trace spacings; no geophone stands nearer to the source than this
_AT_THE_SOURCE = 3  # ranks of distance; the loudest trace of a shot is among so many nearest


class Decay(NamedTuple):
    """By what factor each trace may exceed those further out, and lie below those further in.

    `source` is where the source is, or None if the amplitudes show none; the factors are then one.
    """

    rise: Array
    fall: Array
    source: float | None


def decay_in(data: Array, x: Array, x_is_offset: bool) -> Decay:
    """The decay in the traces `data` (trace, time), about zero and at ascending `x`."""
    none = Decay(np.ones(len(x)), np.ones(len(x)), None)
    if len(x) < _FEWEST_TRACES:
        return none
    sizes = np.sqrt(np.einsum("ij,ij->i", data, data, dtype=float)) + np.finfo(float).tiny
    source = _source_position(sizes, x, x_is_offset)
    distances = np.maximum(np.abs(x - source), _NEAREST * typical_spacing(x))
    nearest = np.argsort(distances, kind="stable")[1 : 1 + _TRACES_A_FIT]
    if _median_slope(np.log(distances[nearest]), np.log(sizes[nearest])) > -_PLAIN_DECAY:
        return none
    if source != 0 and not _falls_on_both_sides(x[nearest] - source, sizes[nearest]):
        return none  # then the loudest trace is merely loud
    # The median of three neighbours is the middle one, two traces away.
    padded = np.pad(distances, 2, mode="reflect")
    two_away = np.array([padded[:-4], padded[4:]])
    rise = np.maximum(two_away.max(axis=0) / distances, 1)
    fall = np.maximum(distances / two_away.max(axis=0), 1)
    return Decay(rise**_STEEPEST_DECAY, fall**_STEEPEST_DECAY, source)


def _source_position(sizes: Array, x: Array, x_is_offset: bool) -> float:
    """Zero offset, if the loudest traces are there; or else the place of the loudest."""
    # The median passes over one bad trace, and over the one at the source too.
    middle = int(np.argmax(median_filter(sizes, 3, mode="mirror")))
    near = np.arange(max(middle - 2, 0), min(middle + 3, len(x)))
    loudest = near[np.argmax(sizes[near])]
    if x_is_offset and np.sum(np.abs(x) < np.abs(x[loudest])) < _AT_THE_SOURCE:
        return 0.0
    return float(x[loudest])


def _falls_on_both_sides(offsets: Array, sizes: Array) -> bool:
    """Whether the `sizes` fall with distance on each side of zero that has traces to show it."""
    sides = offsets < 0, offsets > 0
    return all(_median_slope(np.abs(offsets[side]), sizes[side]) <= 0 for side in sides)


def _median_slope(x: Array, y: Array) -> float:
    """The median slope between all pairs of points, which one bad trace does not sway."""
    runs = x[:, None] - x
    rises = y[:, None] - y
    apart = runs > 0
    return float(np.median(rises[apart] / runs[apart])) if apart.any() else 0.0

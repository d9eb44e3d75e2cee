"""How much of the difference between neighbouring traces the decay from a source explains."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.screening.levels import trace_energies

_TRACES_A_FIT = 12  # nearest to the source; enough to see a trend through uneven coupling
_FEWEST_TRACES = 5  # the one at the source, and four that show the trend
_PLAIN_DECAY = 0.25  # exponent of distance; surface waves, which decay slowest, have 0.5
_STEEPEST_DECAY = 1.5  # the same; body waves have 1 to 2, and a trace has some slack besides
_NEAREST = 0.02  # trace spacings; no geophone stands nearer to the source than this
_AT_THE_SOURCE = 3  # ranks of distance; the loudest trace of a shot is among so many nearest
_TO_MEDIAN = 2  # traces; the median of three neighbours on a slope is the middle one
_SMOOTHING = 3  # traces, whose median passes over one bad trace, and the one at the source too
_SOURCE_SEARCH = 2  # traces to either side of the smoothed maximum, which may miss the source


class Decay(NamedTuple):
    """By what factor each trace may exceed those further out, and lie below those further in.

    `source` is where the source is, or None if the amplitudes show none; the factors are then one.
    """

    rise: Array
    fall: Array
    source: float | None


def decay_in(data: Array, x: Array, x_is_offset: bool) -> Decay:
    """Return the decay in the traces `data` (trace, time), about zero and at ascending `x`."""
    no_decay = Decay(np.ones(len(x)), np.ones(len(x)), None)
    if len(x) < _FEWEST_TRACES:
        return no_decay
    sizes = np.sqrt(trace_energies(data)) + np.finfo(float).tiny
    source = _source_position(sizes, x, x_is_offset)
    distances = np.maximum(np.abs(x - source), _NEAREST * typical_spacing(x))

    # The trace at the source is left out, since it is the one that may be merely loud.
    fitted = np.argsort(distances, kind="stable")[1 : 1 + _TRACES_A_FIT]
    exponent = -_median_slope(np.log(distances[fitted]), np.log(sizes[fitted]))
    if exponent < _PLAIN_DECAY:
        return no_decay
    if source != 0 and not _falls_on_both_sides(x[fitted] - source, sizes[fitted]):
        return no_decay

    padded = np.pad(distances, _TO_MEDIAN, mode="reflect")
    outer_neighbour = np.maximum(padded[: len(x)], padded[-len(x) :])
    rise = np.maximum(outer_neighbour / distances, 1)
    fall = np.maximum(distances / outer_neighbour, 1)
    return Decay(rise**_STEEPEST_DECAY, fall**_STEEPEST_DECAY, source)


def _source_position(sizes: Array, x: Array, x_is_offset: bool) -> float:
    """Zero offset, if the loudest traces are there; or else the place of the loudest."""
    middle = int(np.argmax(median_filter(sizes, _SMOOTHING, mode="mirror")))
    near = np.arange(max(middle - _SOURCE_SEARCH, 0), min(middle + _SOURCE_SEARCH + 1, len(x)))
    loudest = near[np.argmax(sizes[near])]
    nearer_to_zero = np.sum(np.abs(x) < np.abs(x[loudest]))
    if x_is_offset and nearer_to_zero < _AT_THE_SOURCE:
        return 0.0
    return float(x[loudest])


def _falls_on_both_sides(offsets: Array, sizes: Array) -> bool:
    """Whether the `sizes` fall with distance on each side of zero that has traces to show it."""
    sides = [offsets < 0, offsets > 0]
    return all(_median_slope(np.abs(offsets[side]), sizes[side]) <= 0 for side in sides)


def _median_slope(x: Array, y: Array) -> float:
    """The median slope between all pairs of points, which one bad trace does not sway."""
    runs = x[:, None] - x
    rises = y[:, None] - y
    apart = runs > 0
    if not apart.any():
        return 0.0
    return float(np.median(rises[apart] / runs[apart]))

"""Carry the mutes of the recorded traces over to the new ones."""

from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.scatter import Scatter

_ABRUPT = 1e-4  # of a trace's peak; a wavelet that merely dies away ends far below it
_SHORTEST_BAND = 8  # samples; integer data have shorter runs of zeros by chance
_SLOPE_TRACES = 4  # live traces that give an edge's slope; between two, rounding would sway it
_MUTED_SHARE = 0.2  # of the live traces must begin abruptly; a mute may spare the near ones
_MOST_IN_BANDS = 0.5  # zeros for each other sample; with more, the data are a clean synthetic
_BAND_OVERLAP = 0.3  # of the longer of two bands; with less in common, they are not one mute
_ROUNDING = 1e-6  # samples; an edge that falls on a sample must not drop to the one before
_LEAST_DISTANCE = 1e-9  # in units of x; it keeps the slope finite where there is a single trace


def apply_mutes(data: Array, traces: Scatter) -> None:
    """Mute the estimates `data` (trace, time) of the dead `traces`, in place.

    The live traces of a gather say where. A gather that has fewer than two follows its neighbours.
    """
    settled = traces.live.copy()
    for members in traces.gathers:
        live = traces.live[members]
        if len(traces.gathers) == 1 or live.sum() > 1:
            estimates = data[members[0] : members[-1] + 1]  # a view
            estimates[muted(traces.data[members], traces.x[members], live)] = 0
            settled[members] = True
    if settled.all():
        return

    known = np.where(traces.live[:, None], traces.data, data)
    across, order = replace(traces, data=known, live=settled).turned()
    for members in across.gathers:
        mute = muted(across.data[members], across.x[members], across.live[members])
        rows = order[members]
        data[rows] = np.where(mute, 0, data[rows])


def muted(data: Array, x: Array, live: Array) -> Array:
    """Return a mask, like `data` (trace, time), of where the traces not `live` should be zero.

    A mute is a run of exact zeros with an abrupt edge. Its edge on a new trace lies on the line
    between those on its two live neighbours.
    """
    mute = np.zeros(data.shape, dtype=bool)
    dead = np.flatnonzero(~live)
    known = np.flatnonzero(live & data.any(axis=1))
    if not len(known) or not len(dead) or data[known].all():
        return mute
    known = known[np.argsort(x[known], kind="stable")]
    traces = data[known]

    top = _top_mute(traces, x[known], x[dead])
    bottom = _top_mute(traces[:, ::-1], x[known], x[dead])[:, ::-1]
    mute[dead] = top | bottom | _surgical_mutes(traces, x[known], x[dead])
    return mute


def _top_mute(traces: Array, x: Array, new_x: Array) -> Array:
    """The top mute (new trace, time) at `new_x`, from that of the `traces` at ascending `x`."""
    samples = traces.shape[1]
    onsets = np.argmax(traces != 0, axis=1)
    first_sizes = np.abs(traces[np.arange(len(traces)), onsets])
    begins_abruptly = (onsets > 1) & (first_sizes > _ABRUPT * np.abs(traces).max(axis=1))
    if np.mean(begins_abruptly) < _MUTED_SHARE:
        return np.zeros((len(new_x), samples), dtype=bool)
    new_onsets = np.floor(_onsets_at(new_x, x, onsets) + _ROUNDING)
    return np.arange(samples) < new_onsets[:, None]


def _onsets_at(new_x: Array, x: Array, onsets: Array) -> Array:
    """The `onsets` interpolated. Beyond the ends, and across an apex, they carry on rising."""
    between = np.interp(new_x, x, onsets)
    right = np.searchsorted(x, new_x)
    from_left, left_rises = _carried_on(new_x, x, onsets, right - 1, outwards=-1)
    from_right, right_rises = _carried_on(new_x, x, onsets, right, outwards=1)
    risen = np.minimum(between, np.maximum(from_left, from_right))
    return np.where(left_rises & right_rises, risen, between)


def _carried_on(
    new_x: Array, x: Array, onsets: Array, neighbours: Array, outwards: int
) -> tuple[Array, Array]:
    """The onsets on one side, carried on straight to `new_x`; and whether they rise towards it.

    `neighbours` are the nearest traces on that side, and `outwards` is the step that leads away.
    Where a side has no trace, it gives −∞ and counts as rising, so that the other side decides.
    """
    last = len(x) - 1
    exists = (neighbours >= 0) & (neighbours <= last)
    near = np.clip(neighbours, 0, last)
    far = np.clip(near + outwards * _SLOPE_TRACES, 0, last)
    rise = onsets[far] - onsets[near]  # samples; a single one may be rounding
    reach = np.abs(new_x - x[near]) / np.maximum(np.abs(x[far] - x[near]), _LEAST_DISTANCE)
    return np.where(exists, onsets[near] - rise * reach, -np.inf), ~exists | (rise > 1)


def _surgical_mutes(traces: Array, x: Array, new_x: Array) -> Array:
    """The bands of zeros (new trace, time) that both neighbours have at much the same time."""
    mute = np.zeros((len(new_x), traces.shape[1]), dtype=bool)
    bands = [_zero_bands(trace) for trace in traces]
    zeros_in_bands = sum(np.diff(trace_bands).sum() for trace_bands in bands)
    # Clean synthetics are mostly zero, and there events pass between the neighbours' zeros.
    if not 0 < zeros_in_bands < _MOST_IN_BANDS * np.count_nonzero(traces):
        return mute

    for row, place in enumerate(np.interp(new_x, x, np.arange(len(x)))):
        for left in bands[int(np.floor(place))]:
            for right in bands[int(np.ceil(place))]:
                overlap = min(left[1], right[1]) - max(left[0], right[0])
                if overlap > _BAND_OVERLAP * max(np.ptp(left), np.ptp(right)):
                    start, stop = np.rint(left + (right - left) * (place % 1)).astype(int)
                    mute[row, start:stop] = True
    return mute


def _zero_bands(trace: Array) -> Array:
    """Start and stop (band, 2) of the long runs of zeros between abrupt edges."""
    nonzero = np.flatnonzero(trace)
    gaps = np.flatnonzero(np.diff(nonzero) > _SHORTEST_BAND)
    before = nonzero[gaps]
    after = nonzero[gaps + 1]
    edge_sizes = np.maximum(np.abs(trace[before]), np.abs(trace[after]))
    is_abrupt = edge_sizes > _ABRUPT * np.abs(trace).max()
    return np.column_stack([before + 1, after])[is_abrupt]

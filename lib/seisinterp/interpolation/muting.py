"""Carry the mutes of the recorded traces over to the new ones."""

from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.scatter import Scatter

_ABRUPT = 1e-4  # of a trace's peak; a wavelet that merely dies away ends far below it
_SHORTEST_BAND = 8  # samples; integer data have shorter runs of zeros by chance
_SLOPE_TRACES = 4


def apply_mutes(data: Array, traces: Scatter) -> None:
    """Mute the estimates `data` of the dead `traces`, in place.

    A gather's own live traces say where. One that has fewer than two follows its neighbours.
    """
    settled = traces.live.copy()
    for own in traces.gathers:
        live = traces.live[own]
        if len(traces.gathers) == 1 or live.sum() > 1:
            data[own[0] : own[-1] + 1][muted(traces.data[own], traces.x[own], live)] = 0
            settled[own] = True
    if not settled.all():
        known = np.where(traces.live[:, None], traces.data, data)
        turned, order = replace(traces, data=known, live=settled).turned()
        for own in turned.gathers:
            zero = muted(turned.data[own], turned.x[own], turned.live[own])
            data[order[own]] = np.where(zero, 0, data[order[own]])


def muted(data: Array, x: Array, live: Array) -> Array:
    """Where the traces that are not `live` should be zero; (trace, time) like `data`.

    A mute is a run of exact zeros with an abrupt edge. Its edge on a new trace lies on the line
    between those on its two live neighbours.
    """
    zero, dead = np.zeros(data.shape, dtype=bool), np.flatnonzero(~live)
    known = np.flatnonzero(live & data.any(axis=1))
    if not len(known) or not len(dead) or data[known].all():
        return zero
    known = known[np.argsort(x[known], kind="stable")]
    samples = np.arange(data.shape[1])
    for direction in 1, -1:  # the top mute, then the bottom one
        traces = data[known, ::direction]
        onsets = np.argmax(traces != 0, axis=1)
        first = np.abs(traces[np.arange(len(known)), onsets])
        if np.mean((onsets > 1) & (first > _ABRUPT * np.abs(traces).max(axis=1))) >= 0.2:
            edges = _edges(x[dead], x[known], onsets)
            zero[dead, ::direction] |= samples < np.floor(edges + 1e-6)[:, None]
    zero[dead] |= _inner_bands(data[known], x[known], x[dead])
    return zero


def _edges(at: Array, x: Array, onsets: Array) -> Array:
    """The `onsets` interpolated. Beyond the ends, and across an apex, they carry on rising."""
    edges, index = np.interp(at, x, onsets), np.arange(len(x))
    right = np.searchsorted(x, at)
    lines, rises = [], []
    for step, near in (-1, right - 1), (1, right):
        exists, near = np.isin(near, index), np.clip(near, 0, len(x) - 1)
        far = np.clip(near + step * _SLOPE_TRACES, 0, len(x) - 1)
        change = onsets[far] - onsets[near]
        share = np.abs(at - x[near]) / np.maximum(np.abs(x[far] - x[near]), 1e-9)
        lines.append(np.where(exists, onsets[near] - change * share, -np.inf))
        rises.append(~exists | (change > 1))
    return np.where(np.all(rises, axis=0), np.minimum(edges, np.max(lines, axis=0)), edges)


def _inner_bands(traces: Array, x: Array, at: Array) -> Array:
    """Surgical mutes: bands of zeros that both neighbours have at much the same time."""
    zero, bands = np.zeros((len(at), traces.shape[1]), dtype=bool), list(map(_bands, traces))
    inside = sum(np.diff(own).sum() for own in bands)
    # Clean synthetics are mostly zero, and there events pass between the neighbours' zeros.
    if not 0 < inside < 0.5 * np.count_nonzero(traces):
        return zero
    for row, place in zip(zero, np.interp(at, x, np.arange(len(x))), strict=True):
        for left in bands[int(np.floor(place))]:
            for right in bands[int(np.ceil(place))]:
                shared = min(left[1], right[1]) - max(left[0], right[0])
                if shared > 0.3 * max(np.ptp(left), np.ptp(right)):
                    start, stop = np.rint(left + (right - left) * (place % 1)).astype(int)
                    row[start:stop] = True
    return zero


def _bands(trace: Array) -> Array:
    """Start and stop (band, 2) of the long runs of zeros between abrupt edges."""
    filled = np.flatnonzero(trace)
    gaps = np.flatnonzero(np.diff(filled) > _SHORTEST_BAND)
    edges = np.column_stack([filled[gaps], filled[gaps + 1]])
    is_abrupt = np.abs(trace[edges]).max(axis=1, initial=0) > _ABRUPT * np.abs(trace).max()
    return edges[is_abrupt] + [1, 0]

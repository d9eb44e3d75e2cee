"""The panels that show samples: sections, wiggles and spectra."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.plot.panels import amplitude_clip, draw_image, draw_spectrum
from seisinterp.spectra import fk_spectrum
from seisinterp.survey.qc.section import Gap, Section
from seisinterp.survey.qc.view import (
    NEW,
    RECORDED,
    REJECTED,
    View,
    add_colour_bar,
    display_gain,
    name_gathers,
    nearest_traces,
)

_COLUMNS = 1000  # of a section's image: about two for each pixel, so traces stand where they are
_REACH = 0.6  # of the spacing, to each side of a trace; over a half, so jitter leaves no slits
_NO_TRACE = "lightsteelblue"  # in a time slice, where white would pass for a peak
_MARK_HEIGHT = 0.03  # of a panel
_BESIDE_A_GAP = 5  # traces on each side; enough to see which events enter it
_MOST_WIGGLES = 40  # more would merge, in a panel of this width
_WIGGLE_CLIP = 1.5  # spacings that a wiggle may swing, so that strong ones hide no others
_SHOWN_ENERGY = 0.998  # a spectrum ends a little above the band that holds this share
_BAND_MARGIN = 1.25  # times the top of that band
_MOST_NODES_A_TRACE = 4  # of a spectrum's grid, so that one stray position cannot exhaust memory


def draw_sections(
    panels: Sequence[Axes], gathers: Sequence[Gather], like: Gather, view: View
) -> None:
    """Draw each of `gathers` on one of `panels`, with the range, gain and clip that suit `like`."""
    like = view.cut(like)
    typical = like.data[like.live] if like.live.any() else like.data
    gain = display_gain(typical)
    clip = amplitude_clip(typical * gain)
    spacing = typical_spacing(like.x)
    edges = np.linspace(like.x.min() - spacing / 2, like.x.max() + spacing / 2, _COLUMNS + 1)
    places = (edges[1:] + edges[:-1]) / 2
    for axes, gather in zip(panels, gathers, strict=True):
        columns = _columns(view.cut(gather), places, _REACH * spacing)
        labels = (view.position_label, "")
        draw_image(
            axes, columns * gain, places, like.times, labels, cmap="gray", vmin=-clip, vmax=clip
        )
        view.label_time(axes)


def mark_new_traces(axes: Axes, x: Array, is_kept: Array, is_rejected: Array) -> None:
    """Put a mark above each new trace of a section whose positions are `x`."""
    for chosen, colour in (is_kept, NEW), (is_rejected, REJECTED):
        axes.vlines(x[chosen], 1 - _MARK_HEIGHT, 1, colour, transform=axes.get_xaxis_transform())


def draw_gap(axes: Axes, section: Section, gap: Gap, view: View) -> None:
    """Draw the traces of a `gap` as wiggles, among the recorded and the new ones beside it."""
    before = view.cut(section.before)
    output = view.cut(section.output)
    spacing = typical_spacing(output.x)
    first, last = output.x[gap.traces[[0, -1]]]
    left = first - (_BESIDE_A_GAP + 0.5) * spacing
    right = last + (_BESIDE_A_GAP + 0.5) * spacing
    recorded = np.flatnonzero(before.live & (before.x > left) & (before.x < right))
    new = np.flatnonzero(section.is_kept & (output.x > left) & (output.x < right))
    typical = np.concatenate([before.data[recorded], output.data[new]])
    gain = display_gain(typical)
    step = -(-len(typical) // _MOST_WIGGLES)
    gain *= step * spacing / amplitude_clip(typical * gain)

    for gather, traces, colour in (before, recorded, RECORDED), (output, new, NEW):
        for trace in traces[np.argsort(gather.x[traces])][::step]:
            swing = gather.data[trace] * gain
            _wiggle(axes, gather.x[trace], swing, gather.times, step * spacing, colour)
    axes.set(xlabel=view.position_label, ylim=output.times[[-1, 0]])
    view.label_time(axes)


def draw_stacked_traces(
    axes: Axes, before: Gather, after: Gather, names: Sequence[str], view: View
) -> None:
    """Draw three wiggles for each of a few gathers: its stack `before`, `after`, and the change."""
    before = view.cut(before)
    after = view.cut(after)
    gain = display_gain(after.data)
    spacing = 1 / 4  # of that of the gathers, which leaves an empty place between them
    gain *= spacing / 2 / (np.abs(after.data * gain).max() or 1)  # so that no two wiggles cross
    kinds = (before.data, RECORDED), (after.data, NEW), (after.data - before.data, "0.5")
    for shift, (traces, colour) in enumerate(kinds, start=-1):
        for place, trace in enumerate(traces):
            _wiggle(axes, place + shift * spacing, trace * gain, after.times, spacing, colour)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=after.times[[-1, 0]])
    name_gathers(axes, names)
    view.label_time(axes)


def draw_spectra(
    panels: Sequence[Axes], gathers: Sequence[Gather], like: Gather, view: View
) -> None:
    """Draw the f-k spectrum of each of `gathers`, on the grid and the colour scale of `like`."""
    spacing = typical_spacing(like.x)
    count = min(round(np.ptp(like.x) / spacing) + 1, _MOST_NODES_A_TRACE * len(like.x))
    nodes = np.linspace(like.x.min(), like.x.max(), count)

    def on_grid(gather: Gather) -> Gather:
        gather = view.cut(gather)
        columns = _columns(gather, nodes, spacing / 2)
        return Gather(columns, gather.dt, nodes, gather.t0, x_is_offset=gather.x_is_offset)

    amplitude, _, frequencies = fk_spectrum(on_grid(like))
    energy = np.cumsum(np.sum(np.square(amplitude, dtype=float), axis=0))
    top = max(np.searchsorted(energy, _SHOWN_ENERGY * energy[-1]), 1)
    for axes, gather in zip(panels, gathers, strict=True):
        image = draw_spectrum(
            axes, on_grid(gather), amplitude.max(), _BAND_MARGIN * frequencies[top]
        )
        view.label_frequency(axes)
    add_colour_bar(panels[-1], image)


def draw_time_slice(axes: Axes, sections: Sequence[Section], like: Gather, view: View) -> float:
    """Draw the output of `sections` at the time at which `like` is strongest, and return it, s."""
    like = view.cut(like)
    time = float(like.times[np.argmax(np.mean(np.abs(like.data), axis=0))])
    spacing = typical_spacing(like.x)
    places = np.linspace(like.x.min(), like.x.max(), _COLUMNS)
    values = np.full((len(places), len(sections)), np.nan)
    for row, section in enumerate(sections):
        output = section.output
        sample = round((time - output.t0) / output.dt)
        if 0 <= sample < len(output.times):
            nearest, is_near = nearest_traces(output.x, places, _REACH * spacing)
            is_near &= output.live[nearest]
            values[is_near, row] = output.data[nearest[is_near], sample]
    axes.set_facecolor(_NO_TRACE)
    clip = amplitude_clip(values.reshape(-1, 1))
    draw_image(
        axes,
        values,
        places,
        np.arange(len(sections)),
        (view.position_label, ""),
        cmap="gray",
        vmin=-clip,
        vmax=clip,
        interpolation="nearest",
    )
    name_gathers(axes, [section.name for section in sections], along="y")
    return time


def _columns(gather: Gather, places: Array, reach: float) -> Array:
    """The nearest live trace to each of `places`, (place, time); zero if none is within `reach`."""
    columns = np.zeros((len(places), len(gather.times)), dtype=np.float32)
    live = np.flatnonzero(gather.live)
    if len(live):
        nearest, is_near = nearest_traces(gather.x[live], places, reach)
        columns[is_near] = gather.data[live[nearest[is_near]]]
    return columns


def _wiggle(axes: Axes, x: float, swing: Array, times: Array, spacing: float, colour: str) -> None:
    """Draw one trace at `x`, with its positive `swing` (time,) filled."""
    curve = x + np.clip(swing, -_WIGGLE_CLIP * spacing, _WIGGLE_CLIP * spacing)
    axes.plot(curve, times, color=colour, linewidth=0.4)
    axes.fill_betweenx(times, x, np.maximum(curve, x), color=colour, linewidth=0)

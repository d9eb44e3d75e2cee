"""Sections, f-k spectra and cubes, drawn on given axes with time downwards."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.image import AxesImage
from scipy import fft

from seisinterp.binning import bin_to_grid, typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.spectra import fk_spectrum

_PANEL_ROWS = 800  # about the pixels of a panel's height
# Traces. From about half the pixels of a panel's width, they can no longer each be a sharp column.
_MOST_SHARP_TRACES = 200
_PADDING = 32  # samples after a trace, so that in resampling its end does not wrap onto its start
_FAINTEST = 1e-9  # of the reference; it keeps the logarithm finite, far below any colour scale

# Matplotlib's "gray" rounds its 256 steps down to 232 distinct bytes. These lie a quarter of a
# step higher, so that each keeps its byte.
_GREY_LEVELS = np.minimum((np.arange(256) + 0.25) / 255, 1)[:, None] * np.ones(3)
GREYS = {
    "gray": ListedColormap(_GREY_LEVELS, "gray"),
    "gray_r": ListedColormap(_GREY_LEVELS[::-1], "gray_r"),
}


def amplitude_clip(data: Array, percentile: float = 99.0) -> float:
    """Return a display limit for `data` (…, time): that `percentile` of their magnitudes.

    Traces that are empty or not finite do not count. The limit is always above zero.
    """
    is_shown = np.isfinite(data).all(axis=-1) & np.any(data != 0, axis=-1)
    magnitudes = np.abs(data[is_shown])
    if magnitudes.size == 0:
        return 1.0
    clip = np.percentile(magnitudes, percentile)
    if clip == 0:  # a few spikes in silence
        clip = magnitudes.max()
    return float(clip)


def draw_image(
    axes: Axes, values: Array, across: Array, down: Array, labels: Sequence[str], **style: Any
) -> AxesImage:
    """Draw `values` (across, down) on evenly spaced coordinates, the second running downwards.

    NaN is left blank. Values are interpolated before they are coloured, so maps stay smooth.
    `labels` name the two axes, and `style` goes to `imshow`. Returns the image.
    """
    style = {"interpolation": "bilinear", "interpolation_stage": "data", **style}
    colour_map = style.get("cmap")
    if isinstance(colour_map, str) and colour_map in GREYS:
        style["cmap"] = GREYS[colour_map]
    left, right = _edges(across)
    top, bottom = _edges(down)
    image = axes.imshow(values.T, extent=(left, right, bottom, top), aspect="auto", **style)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    return image


def draw_traces(axes: Axes, gather: Gather, **style: Any) -> AxesImage:
    """Draw a gather at its true positions, and return the image. Missing traces show as zero."""
    gridded, _ = bin_to_grid(gather)
    x, label = _positions(gridded)
    # Smooth in time alone: each trace stays a column, and each gap a sharp one.
    data, times = _finer_in_time(gridded)
    style.setdefault("interpolation", "nearest" if len(x) < _MOST_SHARP_TRACES else "hanning")
    return draw_image(axes, data, x, times, (label, "Time (s)"), **style)


def draw_wiggles(axes: Axes, gather: Gather, clip: float) -> None:
    """Draw each live trace as a curve whose positive swings are black.

    At the amplitude `clip`, a curve swings as far as its neighbour.
    """
    x, label = _positions(gather)
    data, times = _finer_in_time(gather)
    spacing = typical_spacing(x)
    centres = x[gather.live, None]
    curves = centres + spacing * np.clip(data[gather.live] / clip, -1, 1)
    # One line with breaks, so that a figure's record stays short.
    broken = np.pad(curves, ((0, 0), (0, 1)), constant_values=np.nan)
    axes.plot(broken.ravel(), np.tile([*times, np.nan], len(curves)), "k", linewidth=0.5)
    for centre, curve in zip(centres, curves, strict=True):
        axes.fill_betweenx(times, centre, np.maximum(curve, centre), color="k", linewidth=0)
    axes.set(
        xlabel=label,
        ylabel="Time (s)",
        xlim=(x.min() - spacing, x.max() + spacing),
        ylim=(times[-1], times[0]),
    )


def draw_section(axes: Axes, gather: Gather, clip: float | None = None) -> AxesImage:
    """Draw amplitudes in grey, from black at minus `clip` to white at `clip`; return the image.

    By default `clip` is the `amplitude_clip` of the live traces.
    """
    if not clip:
        clip = amplitude_clip(gather.data[gather.live])
    return draw_traces(axes, gather, cmap="gray", vmin=-clip, vmax=clip)


def draw_spectrum(
    axes: Axes,
    gather: Gather,
    reference: float | None = None,
    highest: float | None = None,
    depth: float | None = 50.0,
) -> AxesImage:
    """Draw the f-k amplitude up to `highest` Hz, over `depth` dB below `reference`.

    By default `reference` is the spectrum's peak. With no `depth` the scale is linear, up to
    `reference`. Returns the image.
    """
    amplitude, wavenumbers, frequencies = fk_spectrum(gather)
    is_shown = frequencies <= (highest or np.inf)
    if not reference:
        reference = amplitude.max() or 1
    relative = amplitude[:, is_shown] / reference

    label = "Wavenumber (1/km)"
    if _has_only_trace_numbers(gather):
        wavenumbers = wavenumbers / 1000
        label = "Wavenumber (1/trace)"
    if depth:
        relative = 20 * np.log10(np.maximum(relative, _FAINTEST))
        limits = {"vmin": -depth, "vmax": 0}
    else:
        limits = {"vmin": 0, "vmax": 1}
    labels = (label, "Frequency (Hz)")
    return draw_image(
        axes, relative, wavenumbers, frequencies[is_shown], labels, cmap="magma_r", **limits
    )


def draw_cube(
    faces: Sequence[Axes],
    values: Array,
    coordinates: Sequence[Array],
    labels: Sequence[str],
    cuts: Sequence[int],
    **style: Any,
) -> AxesImage:
    """Draw three slices of `values` (line, trace, time) through the indices `cuts`, unfolded.

    `faces` are the axes of the top (one time), the front (one trace) and the side (one line).
    `coordinates` and `labels` go with the three axes of `values`. Returns the side's image.
    """
    top, front, side = faces
    lines, traces, times = coordinates
    line_label, trace_label, time_label = labels[:3]
    line, trace, sample = cuts

    draw_image(top, values[:, :, sample], lines, traces, ("", trace_label), **style)
    top.invert_yaxis()
    top.tick_params(labelbottom=False)
    draw_image(front, values[:, trace], lines, times, (line_label, time_label), **style)
    image = draw_image(side, values[line], traces, times, (trace_label, ""), **style)
    side.tick_params(labelleft=False)

    _mark_cuts(top, lines[line], traces[trace])
    _mark_cuts(front, lines[line], times[sample])
    _mark_cuts(side, traces[trace], times[sample])
    return image


def _mark_cuts(face: Axes, across: float, down: float) -> None:
    """Draw dashed lines where the other two slices of a cube cross this `face`."""
    face.axvline(across, color="black", linewidth=0.4, dashes=(6, 6))
    face.axhline(down, color="black", linewidth=0.4, dashes=(6, 6))


def _edges(centres: Array) -> tuple[float, float]:
    """Return the outer edges of the first and the last of evenly spaced cells."""
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 1
    return centres[0] - step / 2, centres[-1] + step / 2


def _has_only_trace_numbers(gather: Gather) -> bool:
    return not gather.x_is_offset and typical_spacing(gather.x) == 1


def _positions(gather: Gather) -> tuple[Array, str]:
    """Return the traces' places on a horizontal axis, and its label."""
    if _has_only_trace_numbers(gather):
        return gather.x, "Trace"
    return gather.x / 1000, "Offset (km)" if gather.x_is_offset else "Position (km)"


def _finer_in_time(gather: Gather) -> tuple[Array, Array]:
    """Return the data, and their times, with about as many samples as a panel has pixels."""
    samples = len(gather.times)
    factor = max(1, round(_PANEL_ROWS / samples))
    times = gather.t0 + gather.dt / factor * np.arange(factor * (samples - 1) + 1)
    padded = samples + _PADDING
    finer = fft.irfft(fft.rfft(gather.data, padded), factor * padded)
    return finer[:, : len(times)] * factor, times

"""The picture by which a user judges a filled file."""

from collections.abc import Mapping
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.ndimage import gaussian_filter1d

from seisinterp.binning import bin_to_grid
from seisinterp.gather import Array, Gather, snr
from seisinterp.plot.panels import amplitude_clip, draw_image, draw_section, draw_spectrum
from seisinterp.scatter import Scatter
from seisinterp.spectra import fk_spectrum

_NEW = "tab:red"
_MOST_WIGGLES = 5


def draw_qc(
    before: Gather,
    after: Gather,
    title: str,
    method: str,
    expected_snr: float | None = None,
    trial: tuple[Gather, Array] | None = None,
    depth: tuple[float, str] | None = None,
    slab: tuple[Scatter, Array] | None = None,
    forecasts: Mapping[Any, float] | None = None,
) -> Figure:
    """A gather `before` and `after` filling, at one gain and clip, over their f-k spectra.

    `trial` is withheld traces and their prediction (trace, time). `depth` is what a second is
    worth, and its unit, if the vertical axis is depth. `slab` is the gather among its neighbours,
    and all their samples once filled; it adds sections across the gathers, and a time slice.
    `forecasts` are in dB, by the name of a gather or the position of a trace. If recorded traces
    have changed, a further row shows what was taken from them.
    """
    removed = before.with_data(before.data - after.data, before.live).without([])
    rows = {"abe": 3.0, "cde": 2.0}
    rows |= {"fgh": 2.3} if slab else {}
    rows |= {"rs.": 3.0} if removed.data.any() else {}
    rows |= {"zzz": 0.9} if forecasts else {}
    figure = Figure(figsize=(14, 1 + 1.6 * sum(rows.values())), layout="constrained")
    figure.suptitle(title, parse_math=False)
    panels = figure.subplot_mosaic(
        ";".join(rows), height_ratios=[*rows.values()], width_ratios=(3, 3, 2.2)
    )
    typical = before.data[before.live] if before.live.any() else after.data
    is_new, gain = after.live & ~before.live, display_gain(typical)
    forecast = "" if expected_snr is None else f"\nExpected SNR {expected_snr:.1f} dB"
    titles = {
        "a": f"Input: {before.live.sum()} of {len(before.live)} traces, with a display gain",
        "b": f"Output of {method}: {is_new.sum()} new traces (red marks){forecast}",
        "c": "f-k spectrum of the input",
        "d": "f-k spectrum of the output",
        "e": _draw_trial(panels["e"], trial),
    }
    if slab:
        titles |= zip(
            "fgh", _draw_slab([panels[letter] for letter in "fgh"], *slab, depth), strict=True
        )

    clip = amplitude_clip(typical * gain)
    for gather, axes in (before, panels["a"]), (after, panels["b"]):
        draw_section(axes, gather.with_data(gather.data * gain, gather.live), clip)
    _mark_traces(panels["b"], after, is_new)
    amplitude, _, frequencies = fk_spectrum(after)
    # Leave out the empty band below Nyquist.
    energy = np.cumsum(np.sum(amplitude.astype(float) ** 2, axis=0))
    highest = 1.25 * frequencies[np.searchsorted(energy, 0.998 * energy[-1])]
    for gather, axes in (before, panels["c"]), (after, panels["d"]):
        image = draw_spectrum(axes, gather, amplitude.max(), highest)
    figure.colorbar(image, ax=[panels["c"], panels["d"]], label="dB", pad=0.02)
    if "r" in panels:
        draw_section(panels["r"], removed.with_data(removed.data * gain, removed.live), clip)
        draw_spectrum(panels["s"], removed, amplitude.max(), highest)
        titles["r"] = "Removed as noise, at the same gain: it should show no events"
        titles["s"] = "f-k spectrum of what was removed"
    if forecasts:
        titles["z"] = _draw_forecasts(panels["z"], forecasts)
    for letter, (key, text) in zip(ascii_lowercase, titles.items(), strict=False):
        panels[key].set_title(f"({letter}) {text}", loc="left", fontsize=10)
        if depth and key not in "hz":
            label_depth(panels[key], *depth, is_spectrum=key in "cds")
    return figure


def display_gain(traces: Array) -> Array:
    """A smooth factor (time,) that evens out the rms of `traces`, by up to 40 dB."""
    power = np.mean(traces.astype(float) ** 2, axis=0)
    level = np.sqrt(gaussian_filter1d(power, max(len(power) / 20, 1)))
    return 1 / np.maximum(level, 0.01 * level.max() or 1)


def label_depth(axes: Axes, scale: float, unit: str, is_spectrum: bool = False) -> None:
    """Relabel an axis of seconds or hertz, where a second is `scale` of that `unit` of depth."""
    factor = 1 / scale if is_spectrum else scale
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{factor * value:g}"))
    name, unit = ("Vertical wavenumber", unit and f"1/{unit}") if is_spectrum else ("Depth", unit)
    axes.set_ylabel(f"{name} ({unit})" if unit else name)


def _mark_traces(axes: Axes, gather: Gather, chosen: Array) -> None:
    gridded, bins = bin_to_grid(gather)
    left, right = axes.get_xlim()
    x = left + (right - left) * (bins[chosen] + 0.5) / len(gridded.x)
    _mark(axes, x)


def _mark(axes: Axes, x: Array) -> None:
    axes.vlines(x, 0.975, 1, _NEW, transform=axes.get_xaxis_transform(), linewidth=1.2)


def _draw_trial(axes: Axes, trial: tuple[Gather, Array] | None) -> str:
    """Draw withheld traces beside their prediction, and return the panel's title."""
    if trial is None:
        axes.set_axis_off()
        return "Too few traces to withhold any"
    hidden, predicted = trial
    gain = display_gain(hidden.data)
    shown = np.unique(np.linspace(0, len(predicted) - 1, _MOST_WIGGLES).round().astype(int))
    for place, row in enumerate(shown):
        pair = np.array([hidden.data[row], predicted[row]]) * gain
        recorded, estimate = 0.3 * pair / (np.abs(pair[0]).max() or 1)
        axes.plot(place - 0.2 + recorded, hidden.times, "black", linewidth=0.6)
        axes.plot(place + 0.2 + estimate, hidden.times, _NEW, linewidth=0.6)
    axes.set_xticks(range(len(shown)), [f"{x:.0f}" for x in hidden.x[shown]])
    axes.set(xlabel="Offset (m)" if hidden.x_is_offset else "Position", ylabel="Time (s)")
    axes.set_ylim(hidden.times[-1] + hidden.dt / 2, hidden.t0 - hidden.dt / 2)
    score = snr(hidden, predicted)
    return (
        f"Withheld (black) and predicted (red)\n{score:.1f} dB on {len(predicted)} withheld traces"
    )


def _draw_forecasts(axes: Axes, forecasts: Mapping[Any, float]) -> str:
    """Draw the forecast along the line, and return the panel's title."""
    worst = min(forecasts, key=forecasts.__getitem__)
    axes.plot([*forecasts], [*forecasts.values()], ".", color="black")
    axes.plot([worst], [forecasts[worst]], "o", color=_NEW)
    axes.set(ylabel="dB", ylim=(-1, 1.15 * max(forecasts.values()) + 1))
    axes.grid(axis="y", color="0.9")
    if isinstance(worst, str):
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        return f"Expected SNR of each gather's new traces; the worst is {worst} (red)"
    return "Expected SNR of each new trace, by its position; the worst is red"


def _draw_slab(
    panels: list[Axes], traces: Scatter, filled: Array, depth: tuple[float, str] | None
) -> list[str]:
    """Draw sections across the gathers, before and after, and a slice; return the titles."""
    x = np.linspace(traces.x.min(), traces.x.max(), max(map(len, traces.gathers)))
    step = x[1] - x[0] if len(x) > 1 else 1
    # The nearest trace of each gather to each of `x`, (gather, x), and whether it is near.
    rows = np.array(
        [own[np.abs(traces.x[own] - x[:, None]).argmin(axis=1)] for own in traces.gathers]
    )
    is_near = np.abs(traces.x[rows] - x) < 0.75 * step
    columns = np.unique((np.array([0.15, 0.5, 0.85]) * len(x)).astype(int))
    times = traces.t0 + traces.dt * np.arange(filled.shape[1])
    gain, count = display_gain(filled), len(rows)
    clip = amplitude_clip(filled[rows[:, columns]] * gain)
    style = {"cmap": "gray", "vmin": -clip, "vmax": clip, "interpolation": "nearest"}
    for axes, data in zip(panels, (traces.data, filled), strict=False):
        sections = np.full((len(columns), count + 1, len(times)), np.nan)
        shown = np.where(is_near[:, columns, None], data[rows[:, columns]] * gain, 0)
        sections[:, :count] = shown.swapaxes(0, 1)
        sections = sections.reshape(-1, len(times))[:-1]
        labels = "Offset (m)" if traces.x_is_offset else "Position", "Time (s)"
        draw_image(axes, sections, np.arange(len(sections)), times, labels, **style)
        middles = (count + 1) * np.arange(len(columns)) + (count - 1) / 2
        axes.set_xticks(middles, [f"{place:.0f}" for place in x[columns]])
    line, column = np.nonzero(~traces.live[rows[:, columns]] & is_near[:, columns])
    _mark(panels[1], (count + 1) * column + line)
    sample = int(np.argmax(np.mean(np.abs(filled), axis=0)))
    level = np.where(is_near, filled[rows, sample], np.nan)
    limit = amplitude_clip(filled[:, sample, None])
    style |= {"vmin": -limit, "vmax": limit}
    draw_image(panels[2], level.T, x, np.arange(1, count + 1), (labels[0], "Gather"), **style)
    panels[2].locator_params("x", nbins=4)
    scale, unit = depth or (1, "s")
    return [
        f"Input across {count} neighbouring gathers",
        "Output across the same gathers",
        f"Output slice at {scale * times[sample]:g} {unit}",
    ]

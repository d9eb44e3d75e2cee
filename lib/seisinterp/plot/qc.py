"""The picture by which a user judges a filled file."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from scipy.ndimage import gaussian_filter1d

from seisinterp.binning import bin_to_grid
from seisinterp.gather import Array, Gather, snr
from seisinterp.plot.panels import amplitude_clip, draw_section, draw_spectrum
from seisinterp.spectra import fk_spectrum

_NEW = "tab:red"
_MOST_WIGGLES = 6


def draw_qc(
    before: Gather,
    after: Gather,
    title: str,
    method: str,
    expected_snr: float | None = None,
    trial: tuple[Array, Array] | None = None,
    depth: tuple[float, str] | None = None,
) -> Figure:
    """A gather `before` and `after` filling, at one gain and clip, over their f-k spectra.

    `trial` is the indices of withheld traces and their prediction (trace, time). `depth` is what
    a second is worth, and its unit, if the vertical axis is depth.
    """
    figure = Figure(figsize=(14, 9), layout="constrained")
    figure.suptitle(title, parse_math=False)
    panels = figure.subplot_mosaic("abe;cde", height_ratios=(3, 2), width_ratios=(3, 3, 2.2))
    is_new, gain = after.live & ~before.live, display_gain(before.data[before.live])
    forecast = "" if expected_snr is None else f", expected SNR {expected_snr:.1f} dB"
    titles = {
        "a": f"Input: {before.live.sum()} of {len(before.live)} traces, with a display gain",
        "b": f"Output of {method}: {is_new.sum()} new traces (red marks){forecast}",
        "c": "f-k spectrum of the input",
        "d": "f-k spectrum of the output",
        "e": _draw_trial(panels["e"], before, trial, gain),
    }

    clip = amplitude_clip(before.data[before.live] * gain)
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
    for letter, text in titles.items():
        panels[letter].set_title(f"({letter}) {text}", loc="left", fontsize=10)
        if depth:
            label_depth(panels[letter], *depth, is_spectrum=letter in "cd")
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
    axes.vlines(x, 0.975, 1, _NEW, transform=axes.get_xaxis_transform(), linewidth=1.2)


def _draw_trial(axes: Axes, gather: Gather, trial: tuple[Array, Array] | None, gain: Array) -> str:
    """Draw withheld traces beside their prediction, and return the panel's title."""
    if trial is None:
        axes.set_axis_off()
        return "Too few traces to withhold any"
    hidden, predicted = trial
    shown = np.unique(np.linspace(0, len(hidden) - 1, _MOST_WIGGLES).round().astype(int))
    for place, row in enumerate(shown):
        pair = np.array([gather.data[hidden[row]], predicted[row]]) * gain
        recorded, estimate = 0.3 * pair / (np.abs(pair[0]).max() or 1)
        axes.plot(place - 0.2 + recorded, gather.times, "black", linewidth=0.6)
        axes.plot(place + 0.2 + estimate, gather.times, _NEW, linewidth=0.6)
    axes.set_xticks(range(len(shown)), [f"{x:.0f}" for x in gather.x[hidden[shown]]])
    axes.set(xlabel="Offset (m)" if gather.x_is_offset else "Position", ylabel="Time (s)")
    axes.set_ylim(gather.times[-1] + gather.dt / 2, gather.t0 - gather.dt / 2)
    score = snr(gather.data[hidden], predicted)
    return f"Withheld (black) and predicted (red)\n{score:.1f} dB on {len(hidden)} withheld traces"

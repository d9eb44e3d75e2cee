"""The panels that show amplitude and expected error against position. Each returns its title."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.plot.panels import draw_image
from seisinterp.score import rms
from seisinterp.survey.qc.section import Estimates, Section
from seisinterp.survey.qc.view import NEW, RECORDED, REJECTED, View, add_colour_bar, name_gathers

# Of recorded amplitudes. A linear axis shows fading best, but beyond this it hides the weak traces.
_WIDEST_LINEAR_RANGE = 25
_WIDEST_RANGE = 1e4  # of a logarithmic axis, so that one empty trace does not flatten the rest
_HEADROOM = 0.25  # of an axis, which keeps the legend clear of the points
_LEAST_TOP = 10  # dB; a scale that ended lower would make poor forecasts look tall
# dB. At 3 half of the energy is missed, at 6 a quarter, at 10 a tenth and at 20 a hundredth.
_MAP_STEPS = (0, 3, 6, 10, 15, 20)
_MAP_CELLS = 200  # along each axis, so that every cell gets a pixel and none is lost in drawing


def draw_amplitudes(axes: Axes, section: Section, view: View) -> str:
    """Draw the rms of each recorded and each new trace, and the expected error of the new."""
    recorded = section.before.live
    recorded_rms = rms(section.before.data[recorded])
    estimates = section.estimates
    _dots(axes, section.before.x[recorded], recorded_rms, RECORDED, "recorded")
    _new_dots(axes, estimates, estimates.rms)
    if section.error is not None:
        _dots(axes, estimates.x, estimates.error, "tab:orange", "expected error", marker="_")

    positive = recorded_rms[recorded_rms > 0]
    axes.set_ymargin(_HEADROOM)
    if len(positive) and positive.max() > _WIDEST_LINEAR_RANGE * positive.min():
        axes.set_yscale("log")
        axes.set_ylim(bottom=max(axes.get_ylim()[0], positive.max() / _WIDEST_RANGE))
    else:
        axes.set_ylim(bottom=0)
    _finish(axes, section, view, "rms amplitude")
    title = "Amplitude of whole traces, with no gain"
    share = section.faintest_share
    if share is not None:
        title += f". The faintest new one has {share:.0%} of the recorded level there"
    return title


def draw_forecasts(axes: Axes, section: Section, view: View) -> str:
    """Draw the forecast of each new trace, and the least that is kept."""
    estimates = section.estimates
    _new_dots(axes, estimates, estimates.snr)
    top = max(_LEAST_TOP, estimates.snr.max(), section.min_snr or 0)
    if section.min_snr is not None:
        label = f"limit, {section.min_snr:g} dB"
        axes.axhline(section.min_snr, color=REJECTED, linestyle="--", linewidth=1, label=label)
    axes.set_ylim(0, (1 + _HEADROOM) * top)
    _finish(axes, section, view, "Expected SNR (dB)")
    return "Expected SNR of each new trace: 0 dB is no better than a dead one"


def draw_forecast_map(axes: Axes, gathers: Sequence[tuple[str, Estimates]], view: View) -> str:
    """Draw the forecast of the new traces of all `gathers`; a cell shows the lowest in it."""
    filled = [estimates.x for _, estimates in gathers if len(estimates.x)]
    first = min(x.min() for x in filled)
    last = max(x.max() for x in filled)
    steps = [np.diff(np.unique(x)).min() for x in filled if np.ptp(x)]
    step = max(min(steps, default=0), (last - first) / _MAP_CELLS) or 1
    places = first + step * np.arange(round((last - first) / step) + 1)
    gathers_a_row = -(-len(gathers) // _MAP_CELLS)
    names = [name for name, _ in gathers[::gathers_a_row]]

    lowest = np.full((len(places), len(names)), np.nan)
    for number, (_, estimates) in enumerate(gathers):
        cells = np.rint((estimates.x - first) / step).astype(int)
        np.fmin.at(lowest[:, number // gathers_a_row], cells, estimates.snr)

    colours = colormaps["plasma"]
    image = draw_image(
        axes,
        lowest,
        places,
        np.arange(len(names)),
        (view.position_label, ""),
        cmap=colours,
        norm=BoundaryNorm(_MAP_STEPS, colours.N, extend="max"),
        interpolation="nearest",
    )
    add_colour_bar(axes, image)
    name_gathers(axes, names, along="y")
    return f"Expected SNR of the new traces in all {len(gathers)} gathers"


def _dots(axes: Axes, x: Array, values: Array, colour: str, label: str, marker: str = ".") -> None:
    if len(x):
        axes.plot(x, values, marker, color=colour, label=label)


def _new_dots(axes: Axes, estimates: Estimates, values: Array) -> None:
    """Draw one of `values` for each of the `estimates`, and tell the rejected from the kept."""
    dead = estimates.is_rejected
    _dots(axes, estimates.x[~dead], values[~dead], NEW, "new")
    _dots(axes, estimates.x[dead], values[dead], REJECTED, "left dead", marker="x")


def _finish(axes: Axes, section: Section, view: View, quantity: str) -> None:
    """Shade the worst gap, and give the axes the gather's range, labels and a legend."""
    x = section.after.x
    half_step = typical_spacing(x) / 2
    if section.worst_gap is not None:
        first, last = x[section.worst_gap.traces[[0, -1]]]
        axes.axvspan(first - half_step, last + half_step, color="0.9", label="gap in (c)")
    axes.set_xlim(x.min() - half_step, x.max() + half_step)
    axes.set(xlabel=view.position_label, ylabel=quantity)
    axes.grid(axis="y", color="0.9")
    axes.legend(loc="upper center", ncols=5, fontsize="small", columnspacing=0.6, handletextpad=0.2)

"""What the panels of a picture share: the window, the gain, the labels and the colours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.ndimage import gaussian_filter1d

from seisinterp.gather import Array, Gather

# These three differ for the colour-blind too.
RECORDED = "black"
NEW = "tab:red"
REJECTED = "tab:blue"

_GAIN_WIDTH = 0.05  # of the window, as a Gaussian's width: far longer than a wavelet
_MOST_GAIN = 100  # so that the silence above the first arrival is not raised without end
_COLOUR_BAR = (1.02, 0.0, 0.03, 1.0)  # left, bottom, width and height, in shares of its panel
_MOST_NAMES = 4  # of gathers along an axis; more would run into each other


@dataclass(frozen=True)
class View:
    """The `window` to draw, s, and the label of the horizontal axis. `depth` is as for `Review`."""

    window: tuple[float, float] | None
    position_label: str
    depth: tuple[float, str] | None

    def cut(self, gather: Gather) -> Gather:
        """Return the `gather` within the window; all of it, if its delay puts it outside."""
        if self.window is None:
            return gather
        start, end = self.window
        inside = np.flatnonzero((gather.times >= start) & (gather.times <= end))
        if len(inside) < 2:
            return gather
        t0 = gather.times[inside[0]]
        data = gather.data[:, inside]
        return Gather(data, gather.dt, gather.x, t0, gather.live, gather.x_is_offset)

    def label_time(self, axes: Axes) -> None:
        """Label a vertical axis that is drawn in seconds."""
        if self.depth is None:
            axes.set_ylabel("Time (s)")
            return
        scale, unit = self.depth
        _relabel(axes, scale, "Depth", unit)

    def label_frequency(self, axes: Axes) -> None:
        """Label a vertical axis that is drawn in hertz."""
        if self.depth is None:
            axes.set_ylabel("Frequency (Hz)")
            return
        scale, unit = self.depth
        _relabel(axes, 1 / scale, "Vertical wavenumber", f"1/{unit}" if unit else "")

    def time_in_words(self, time: float) -> str:
        """Return a `time`, s, as the vertical axis would show it, with its unit."""
        scale, unit = self.depth or (1, "s")
        return f"{scale * time:.4g} {unit}".strip()


def display_gain(traces: Array) -> Array:
    """Return a smooth factor (time,) that evens out the rms of `traces` (trace, time).

    It is the same for all traces, so a faded one still looks faded.
    """
    power = np.mean(np.square(traces, dtype=float), axis=0)
    level = np.sqrt(gaussian_filter1d(power, max(_GAIN_WIDTH * len(power), 1)))
    floor = level.max() / _MOST_GAIN
    return 1 / np.maximum(level, floor or 1)


def add_colour_bar(axes: Axes, image: AxesImage) -> None:
    """Put the scale of an `image`, in dB, to the right of its `axes`."""
    axes.figure.colorbar(image, cax=axes.inset_axes(_COLOUR_BAR), label="dB")


def name_gathers(axes: Axes, names: Sequence[str], along: str = "x") -> None:
    """Put `names` on the axis `along` which gathers stand at 0, 1, 2 and so on."""

    def name_at(place: float, _: object) -> str:
        if not 0 <= round(place) < len(names):
            return ""
        return names[round(place)].replace("the new gather after", "after").replace(", ", "\n")

    axis = axes.xaxis if along == "x" else axes.yaxis
    axis.set_major_locator(MaxNLocator(_MOST_NAMES, integer=True, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(name_at))
    axis.set_label_text("")


def nearest_traces(x: Array, places: Array, reach: float) -> tuple[Array, Array]:
    """Return which of the positions `x` is nearest to each of `places`, and if it is in `reach`."""
    order = np.argsort(x, kind="stable")
    midpoints = (x[order][1:] + x[order][:-1]) / 2
    nearest = order[np.searchsorted(midpoints, places)]
    return nearest, np.abs(x[nearest] - places) <= reach


def _relabel(axes: Axes, factor: float, name: str, unit: str) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{factor * value:g}"))
    axes.set_ylabel(f"{name} ({unit})" if unit else name)

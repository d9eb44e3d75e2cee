"""The sections of a comparison: an overview with errors and spectra, and a close-up for print."""

from collections.abc import Sequence
from itertools import product
from textwrap import shorten
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from scipy.ndimage import uniform_filter

from seisinterp.benchmark import journal
from seisinterp.benchmark.cases import Experiment
from seisinterp.gain import evening_gain
from seisinterp.gather import Array, Gather, snr
from seisinterp.plot.plate import Plate
from seisinterp.sampling import period_in_samples
from seisinterp.spectra import fk_spectrum

_BAND = 0.01  # of the strongest frequency's amplitude; the spectra end where the data do
_ZOOM_TRACES = 24  # so few that each can be seen, in a third of a column
_ZOOM_PERIODS = 10  # and each wavelet
_OVERLAID = 4  # traces; more would be too narrow to compare
_ESTIMATE_COLOUR = "tab:red"
_PANEL_HEIGHT = 1.45  # inches; a page then has room for six rows
_CHARACTERS_AN_INCH = 17  # of a title in the journal's type


class _Sections(NamedTuple):
    """One gather of an experiment, with one gain on all its versions."""

    truth: Gather
    given: Gather
    estimates: dict[str, Gather]
    scores: dict[str, float]  # dB, over all gathers
    scored: Array  # (trace,)
    lost_energy: Array  # (trace, time): the truth's on the scored traces, before the gain


def draw_overview(experiment: Experiment, estimates: dict[str, Array], with_gain: bool) -> Plate:
    """A column for the truth, one for the input, and one for each of the `estimates`."""
    sections = _sections(experiment, estimates, with_gain)
    truth = sections.truth
    others = [("the input", sections.given), *sections.estimates.items()]

    plate = Plate(3, 1 + len(others), panel_size=(3.0, 3.2))
    plate.section(truth, "Truth")
    plate.section(sections.given, "Input")
    for label, gather in sections.estimates.items():
        plate.section(gather, f"{_plain(label)}, {sections.scores[label]:z.1f} dB")
    plate.skip()
    for name, gather in others:
        plate.section(truth.with_data(gather.data - truth.data), f"Error of {_plain(name)}")

    amplitude, _, frequencies = fk_spectrum(truth)
    level = amplitude.mean(axis=0)
    highest = frequencies[np.flatnonzero(level >= _BAND * level.max())[-1]]
    for name, gather in ("the truth", truth), *others:
        plate.spectrum(gather, f"f-k of {_plain(name)}", highest, grey=True)
    if experiment.simulated:
        plate.stamp("SIMULATED STAND-IN")
    return plate


def draw_closeup(
    experiment: Experiment,
    estimates: dict[str, Array],
    with_gain: bool,
    zoom: Sequence[float] | None,
    width: str | float,
) -> Plate:
    """For the truth, the input and each estimate: the section, the zoom, and an overlay of traces.

    In a column each of them has a row. On a page each has a column.
    """
    sections = _sections(experiment, estimates, with_gain)
    traces, samples = _zoom_of_most_loss(sections) if zoom is None else _zoom(sections.truth, zoom)
    size = journal.inches(width)
    items = [("Truth", sections.truth), ("Input", sections.given), *sections.estimates.items()]
    kinds = "section", "zoom", "traces"
    if journal.is_narrow(size):
        cells = list(product(range(len(items)), kinds))
        columns = len(kinds)
    else:
        cells = [(item, kind) for kind in kinds for item in range(len(items))]
        columns = len(items)
    plate = journal.new_plate(len(cells) // columns, columns, size, _PANEL_HEIGHT)
    longest_title = max(int(_CHARACTERS_AN_INCH * size / columns) - 4, 8)

    for place, (item, kind) in enumerate(cells):
        label, gather = items[item]
        if kind == "section":
            axes = plate.section(gather, shorten(label, longest_title, placeholder="…"))
            _mark_zoom(axes, gather, traces, samples)
        elif kind == "zoom":
            title = f"{sections.scores[label]:z.1f} dB" if item > 1 else "Zoom"
            axes = plate.section(_cut(gather, traces, samples), title)
        else:
            axes = plate.axes("Traces")
            _overlay(axes, sections, gather if item else None, traces, samples)
        axes.locator_params(nbins=3)
        if place % columns:
            axes.set_ylabel("")
        if place < len(cells) - columns and journal.is_narrow(size):
            axes.set_xlabel("")
        journal.set_in_small_type(axes)
    if experiment.simulated:
        plate.stamp("SIMULATED STAND-IN")
    return plate


def _sections(experiment: Experiment, estimates: dict[str, Array], with_gain: bool) -> _Sections:
    """Of a volume, the gather that lost the most energy."""
    truth = experiment.truth
    given = experiment.given(0)
    scored = experiment.scored(given)
    scores = {label: snr(truth, data, scored) for label, data in estimates.items()}
    index: int | slice = slice(None)
    if not isinstance(truth, Gather):
        index = int(np.argmax(np.sum((truth.data - given.data) ** 2, axis=(1, 2))))
        truth = truth.gather(index)
    gain = evening_gain(truth.data, truth.dt) if with_gain else 1
    is_removed = ~given.live[index]
    is_shown = is_removed if is_removed.any() else scored[index]
    return _Sections(
        truth=truth.with_data(gain * truth.data),
        given=truth.with_data(gain * given.data[index]),
        estimates={label: truth.with_data(gain * data[index]) for label, data in estimates.items()},
        scores=scores,
        scored=is_shown,
        lost_energy=is_shown[:, None] * truth.data.astype(float) ** 2,
    )


def _zoom_of_most_loss(sections: _Sections) -> tuple[Array, slice]:
    """The traces, in order of position, and the samples of the window that lost most energy."""
    order = np.argsort(sections.truth.x, kind="stable")
    loss = sections.lost_energy[order]
    length = round(_ZOOM_PERIODS * period_in_samples(sections.truth.data))
    shape = np.minimum([_ZOOM_TRACES, length], loss.shape)
    centre = np.unravel_index(np.argmax(uniform_filter(loss, shape, mode="constant")), loss.shape)
    first_trace, first_sample = np.clip(centre - shape // 2, 0, loss.shape - shape)
    return order[first_trace : first_trace + shape[0]], slice(first_sample, first_sample + shape[1])


def _zoom(truth: Gather, zoom: Sequence[float]) -> tuple[Array, slice]:
    """The same for the user's window."""
    if np.shape(zoom) != (4,):
        raise ValueError(f"zoom is (first x, last x, first time, last time), not {zoom!r}")
    order = np.argsort(truth.x, kind="stable")
    traces = order[(truth.x[order] >= min(zoom[:2])) & (truth.x[order] <= max(zoom[:2]))]
    samples = np.flatnonzero((truth.times >= min(zoom[2:])) & (truth.times <= max(zoom[2:])))
    if len(traces) < 2 or len(samples) < 2:
        raise ValueError(
            f"the zoom {tuple(zoom)} misses the data, whose x runs from {truth.x.min():g} to "
            f"{truth.x.max():g}, and whose times from {truth.t0:g} to {truth.times[-1]:g} s"
        )
    return traces, slice(samples[0], samples[-1] + 1)


def _cut(gather: Gather, traces: Array, samples: slice) -> Gather:
    t0 = gather.times[samples.start]
    live = np.ones(len(traces), dtype=bool)
    data = gather.data[traces, samples]
    return Gather(data, gather.dt, gather.x[traces], t0, live, gather.x_is_offset)


def _mark_zoom(axes: Axes, gather: Gather, traces: Array, samples: slice) -> None:
    """Frame the zoom in a section, whatever the unit of its axis."""
    ends = gather.x.min(), gather.x.max()
    left, right = np.interp(gather.x[traces[[0, -1]]], ends, axes.get_xlim())
    top, bottom = gather.times[samples][[0, -1]]
    style = {"fill": False, "edgecolor": _ESTIMATE_COLOUR, "linewidth": 0.7}
    axes.add_patch(Rectangle((left, top), right - left, bottom - top, **style))  # type: ignore[arg-type]


def _overlay(
    axes: Axes, sections: _Sections, gather: Gather | None, traces: Array, samples: slice
) -> None:
    """A few scored traces of the zoom: the truth in black, and the `gather` in colour."""
    scored = traces[sections.scored[traces]]
    candidates = scored if len(scored) else traces
    shown = candidates[
        np.unique(np.linspace(0, len(candidates) - 1, _OVERLAID).round().astype(int))
    ]
    times = sections.truth.times[samples]
    scale = 2 * np.abs(sections.truth.data[shown, samples]).max() or 1
    for place, trace in enumerate(shown, 1):
        axes.plot(place + sections.truth.data[trace, samples] / scale, times, "k", linewidth=0.6)
        if gather is not None:
            wiggle = place + gather.data[trace, samples] / scale
            axes.plot(wiggle, times, color=_ESTIMATE_COLOUR, linewidth=0.5)
    axes.set(xlim=(0.3, len(shown) + 0.7), ylim=(times[-1], times[0]), ylabel="Time (s)", xticks=[])


def _plain(label: str) -> str:
    """A label that matplotlib does not take for a formula."""
    return label.replace("$", r"\$")

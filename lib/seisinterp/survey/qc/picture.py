"""The picture by which a user signs off new traces: which panels it has, and what they are called.

Each `_add_…` function adds a row, or nothing if that row would show no change.
"""

import textwrap
from string import ascii_lowercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.survey.qc import error_panels, trace_panels
from seisinterp.survey.qc.review import Review
from seisinterp.survey.qc.section import Section
from seisinterp.survey.qc.view import View, name_gathers, nearest_traces

# Inches: the picture's width, and the heights of its heading and of its rows.
_WIDTH = 16.0
_HEADING = 0.9
_TALL = 6.0
_MEDIUM = 4.2
_LOW = 3.2
# Of a title across the whole picture. It allows for the axes' labels, and for wide letters.
_LETTERS_A_LINE = 156
_HEADING_LETTERS = 130  # its type is larger
_FEWEST_FOR_AN_IMAGE = 9  # gathers; fewer stacked traces read better as wiggles
_FEWEST_ACROSS = 3  # gathers; with fewer, no event can be followed across them


class _Page:
    """A figure that grows by rows of panels, which it letters and titles."""

    def __init__(self, heading: list[str]) -> None:
        self.figure = Figure(layout="constrained")
        lines = [textwrap.fill(line, _HEADING_LETTERS) for line in heading]
        self.figure.suptitle("\n".join(lines), parse_math=False)
        self._rows: list[list[Axes]] = []
        self._heights: list[float] = []

    def add_row(self, count: int, height: float) -> list[Axes]:
        """Return `count` new panels side by side, of that `height` in inches."""
        self._rows.append([self.figure.add_subplot() for _ in range(count)])
        self._heights.append(height)
        return self._rows[-1]

    def title_row(self, titles: list[str]) -> None:
        """Give the panels of the last row their `titles`, in lines that fit above them."""
        row = self._rows[-1]
        letters = ascii_lowercase[sum(map(len, self._rows[:-1])) :]
        for axes, letter, title in zip(row, letters, titles, strict=False):
            text = textwrap.fill(f"({letter}) {title}", _LETTERS_A_LINE // len(row))
            axes.set_title(text, loc="left", fontsize=10, parse_math=False)

    def finish(self) -> Figure:
        """Put the rows below one another, and return the figure."""
        self.figure.set_size_inches(_WIDTH, _HEADING + sum(self._heights))
        grid = self.figure.add_gridspec(len(self._rows), 1, height_ratios=self._heights)
        for number, row in enumerate(self._rows):
            cells = grid[number].subgridspec(1, len(row))
            for place, axes in enumerate(row):
                axes.set_subplotspec(cells[place])
        return self.figure


def draw_qc(review: Review, title: str) -> Figure:
    """Return the picture of a `review` that has been given at least one section."""
    section = review.shown
    if section is None:
        raise ValueError("there is no gather to draw")
    view = _view_of(review, section)
    page = _Page([f"{title}: {section.name}", *_summary(review)])
    _add_gather(page, section, view)
    _add_errors(page, review, section, view)
    _add_stacks(page, review, section, view)
    _add_spectra(page, review, section, view)
    _add_neighbours(page, review.around, section, view)
    _add_removed(page, section, view)
    return page.finish()


def _view_of(review: Review, section: Section) -> View:
    window = review.request.window
    if window and review.depth:
        scale, _ = review.depth
        window = window[0] / scale, window[1] / scale
    usual_label = "Offset (m)" if section.after.x_is_offset else "Position"
    return View(window, review.position_label or usual_label, review.depth)


def _summary(review: Review) -> list[str]:
    """Lines on the new traces of all gathers. A mean would hide the bad ones, so they give none."""
    snr = np.concatenate([estimates.snr for _, estimates in review.estimates])
    is_rejected = np.concatenate([estimates.is_rejected for _, estimates in review.estimates])
    kept = snr[~is_rejected]
    known = kept[~np.isnan(kept)]
    if not len(snr):
        return ["No trace is new"]
    line = f"New traces in the whole output: {len(kept)}"
    if len(known):
        line += f", each with an expected SNR of {known.min():.1f} to {known.max():.1f} dB"
        if len(known) < len(kept):
            line += f", but for {len(kept) - len(known)} that have no forecast"
    elif len(kept):
        line += ", with no forecast of their errors"
    if is_rejected.any():
        line += f". Left dead for too low a forecast: {is_rejected.sum()}"
    return [line, f"Worst gap: {review.worst_gap}"] if len(known) else [line]


def _add_gather(page: _Page, section: Section, view: View) -> None:
    """The input, the output, and the gather's worst gap."""
    gap = section.worst_gap
    panels = page.add_row(3 if gap else 2, _TALL)
    trace_panels.draw_sections(panels[:2], [section.before, section.output], section.after, view)
    trace_panels.mark_new_traces(panels[1], section.after.x, section.is_kept, section.is_rejected)
    titles = [
        f"Input: {section.before.live.sum()} recorded traces, with a gain in time",
        f"Output at the same gain: {section.is_kept.sum()} new (red marks)",
    ]
    if section.is_rejected.any():
        titles[1] += f", {section.is_rejected.sum()} left dead (blue marks)"
    if gap:
        trace_panels.draw_gap(panels[2], section, gap, view)
        kind = "Widest" if gap.snr is None else "Worst"
        titles.append(f"{kind} gap of this gather, new traces red: {section.describe(gap)}")
    page.title_row(titles)


def _add_errors(page: _Page, review: Review, section: Section, view: View) -> None:
    """Amplitude and forecast against position; and for a survey, the forecast of all gathers."""
    has_forecast = section.error is not None and section.is_new.any()
    has_any_forecast = any(np.isfinite(estimates.snr).any() for _, estimates in review.estimates)
    has_map = has_any_forecast and len(review.estimates) > 1
    panels = page.add_row(1 + int(has_forecast) + int(has_map), _LOW)
    titles = [error_panels.draw_amplitudes(panels[0], section, view)]
    if has_forecast:
        titles.append(error_panels.draw_forecasts(panels[1], section, view))
    if has_map:
        titles.append(error_panels.draw_forecast_map(panels[-1], review.estimates, view))
        # The map spans only the new traces, and is easier to read on the range of its neighbours.
        ends = [*panels[0].get_xlim(), *panels[-1].get_xlim()]
        panels[-1].set_xlim(min(ends), max(ends))
    page.title_row(titles)


def _add_stacks(page: _Page, review: Review, section: Section, view: View) -> None:
    """The stacks of many gathers, as sections."""
    stacks = review.stacks
    if len(stacks.names) < _FEWEST_FOR_AN_IMAGE:
        return
    before, after = stacks.on_axis_of(section.after)
    change = after.with_data(after.data - before.data)
    if not change.data.any():
        return
    panels = page.add_row(3, _MEDIUM)
    trace_panels.draw_sections(panels, [before, after, change], after, view)
    for axes in panels:
        name_gathers(axes, stacks.names)
    which = "each gather" if stacks.step == 1 else f"one gather in {stacks.step}"
    page.title_row(
        [
            f"Stack of {which} before, {_velocity_in_words(review)}",
            "Stack after, at the same velocities and gain",
            "Stack after less stack before, at the same gain",
        ]
    )


def _add_spectra(page: _Page, review: Review, section: Section, view: View) -> None:
    """The f-k spectra; and beside them the stacks, if they are too few for a row of their own."""
    if not section.is_kept.any():
        return
    stacks = review.stacks
    has_stacks = 0 < len(stacks.names) < _FEWEST_FOR_AN_IMAGE
    panels = page.add_row(3 if has_stacks else 2, _MEDIUM)
    trace_panels.draw_spectra(panels[:2], [section.before, section.output], section.output, view)
    titles = ["f-k spectrum of the input, on the output's grid", "f-k spectrum of the output"]
    if has_stacks:
        before, after = stacks.on_axis_of(section.after)
        trace_panels.draw_stacked_traces(panels[2], before, after, stacks.names, view)
        titles.append(
            "Stack before (black) and after (red), and the change (grey), "
            + _velocity_in_words(review)
        )
    page.title_row(titles)


def _velocity_in_words(review: Review) -> str:
    source = "automatic" if review.stacks.velocity is None else "the given"
    return f"with NMO at {source} velocities"


def _add_neighbours(page: _Page, around: list[Section], section: Section, view: View) -> None:
    """A section across the gathers, through the shown one's worst gap, and a time slice."""
    gap = section.worst_gap
    if gap is None or len(around) < _FEWEST_ACROSS:
        return
    place = section.after.x[gap.traces[len(gap.traces) // 2]]
    before, _ = _across([each.before for each in around], place, section.after)
    after, traces = _across([each.output for each in around], place, section.after)
    if not before.live.any():  # there is no recorded trace to hold the new ones against
        return
    if after.live.sum() < _FEWEST_ACROSS:  # the gathers do not share their positions
        return
    crossed = list(zip(around, traces, strict=True))
    is_kept = np.array([each.is_kept[trace] for each, trace in crossed]) & after.live
    is_rejected = np.array([each.is_rejected[trace] for each, trace in crossed])

    panels = page.add_row(3, _MEDIUM)
    trace_panels.draw_sections(panels[:2], [before, after], after, view)
    trace_panels.mark_new_traces(panels[1], after.x, is_kept, is_rejected)
    for axes in panels[:2]:
        name_gathers(axes, [each.name for each in around])
    time = trace_panels.draw_time_slice(panels[2], around, section.after, view)
    unit = " m" if section.after.x_is_offset else ""
    page.title_row(
        [
            f"Input across {len(around)} gathers, at {place:.7g}{unit} in each",
            "Output across the same gathers, marked as in (b)",
            f"Output of the same gathers, sliced at {view.time_in_words(time)}",
        ]
    )


def _across(gathers: list[Gather], place: float, like: Gather) -> tuple[Gather, Array]:
    """The trace at `place` of each of `gathers`, at the times of `like`; and its index there."""
    reach = typical_spacing(like.x) / 2
    data = np.zeros((len(gathers), len(like.times)))
    traces = np.zeros(len(gathers), dtype=int)
    for row, gather in enumerate(gathers):
        (trace,), (is_near,) = nearest_traces(gather.x, np.array([place]), reach)
        traces[row] = trace
        if is_near and gather.live[trace]:
            data[row] = np.interp(like.times, gather.times, gather.data[trace], left=0, right=0)
    return Gather(data, like.dt, t0=like.t0, x_is_offset=False), traces


def _add_removed(page: _Page, section: Section, view: View) -> None:
    """What was taken from the recorded traces, where they stayed in their places."""
    before = section.before
    if not np.array_equal(before.x, section.after.x):
        return
    removed = before.with_data(before.data - section.after.data, before.live & ~section.is_new)
    if not removed.data[removed.live].any():
        return
    panels = page.add_row(2, _TALL)
    trace_panels.draw_sections(panels[:1], [removed], section.after, view)
    trace_panels.draw_spectra(panels[1:], [removed], section.output, view)
    page.title_row(
        [
            "Removed as noise, at the gain of the input: it should show no events",
            "f-k spectrum of what was removed",
        ]
    )

"""Draw the scores of a comparison against the share removed, the noise or the time."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from seisinterp.benchmark import journal
from seisinterp.benchmark.tables import SCORES
from seisinterp.checks import check_choice
from seisinterp.plot.plate import Plate

_X_LABELS = {"share": "Traces removed (%)", "noise": "Input SNR (dB)", "seconds": "CPU time (s)"}
_MARKERS = "osv^DPX<>"  # with the colours, they tell the methods apart in grey too
_PANEL_HEIGHT = 1.7  # inches
_MOST_IN_A_COLUMN = 4  # panels; more would not fit the height of a page
_LEGEND_ROW = 0.15  # inches
_PANEL_WIDTH = 2.2  # inches, at the least
_LABEL_WIDTH = 1.1  # inches that an entry of the legend needs
_SHORTEST_TIME = 1e-3  # s; a clock may report zero, which has no logarithm


def draw_curves(
    table: pd.DataFrame, methods: list[str], against: str, score: str, width: str | float | None
) -> Plate:
    """A panel for each combination of what varies in the `table`, apart from `against`."""
    check_choice("quantity", against, ["share", "noise", "time", "seconds"])
    against = "seconds" if against == "time" else against
    table = table[table.method.isin(methods) & table[against].notna()]
    if table.empty:
        raise ValueError(f"no run has a value of {against}, so there is nothing to draw against")
    methods = [name for name in methods if name in set(table.method)]
    table = table.assign(panel=_panel_titles(table, against))
    panels = table.groupby("panel", sort=False)

    if width is None:
        width = "column" if panels.ngroups <= _MOST_IN_A_COLUMN else "page"
    size = journal.inches(width)
    columns = min(max(int(size // _PANEL_WIDTH), 1), panels.ngroups)
    rows = -(-panels.ngroups // columns)
    legend_columns = max(int(size // _LABEL_WIDTH), 1)
    legend_height = _LEGEND_ROW * (1 + len(methods) // legend_columns)
    plate = journal.new_plate(rows, columns, size, _PANEL_HEIGHT + legend_height / rows)
    for title, runs in panels:
        axes = plate.axes(str(title), timed=against == "seconds")
        for number, method in enumerate(methods):
            _draw_method(axes, runs[runs.method == method], against, score, _style(number))
        if against == "seconds":
            axes.set_xscale("log")
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set(xlabel=_X_LABELS[against], ylabel=SCORES[score])
        axes.grid(color="0.9", linewidth=0.5)
        journal.set_in_small_type(axes)

    handles = [Line2D([], [], **_style(number)) for number in range(len(methods))]
    has_stored_times = against == "seconds" and table.stored.any()
    legend = plate.figure.legend(
        handles,
        methods,
        loc="outside lower center",
        ncols=legend_columns,
        fontsize=journal.FONT_SIZE,
        frameon=False,
        title="Hollow: timed on another machine" if has_stored_times else None,
        title_fontsize=journal.FONT_SIZE,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return plate


def _panel_titles(table: pd.DataFrame, against: str) -> list[str]:
    """For each row, what sets its panel apart from the others; or else the case."""
    words = {
        "case": table.case,
        "pattern": table.pattern,
        "share": table.share.map("{:.0%} removed".format),
        "noise": table.noise.map("noise at {:g} dB".format, na_action="ignore").fillna("no noise"),
    }
    varying = [texts for name, texts in words.items() if name != against and texts.nunique() > 1]
    return [", ".join(texts) for texts in zip(*(varying or [table.case]), strict=True)]


def _style(number: int) -> dict[str, Any]:
    marker = _MARKERS[number % len(_MARKERS)]
    return {"color": f"C{number}", "marker": marker, "markersize": 3, "linewidth": 1}


def _draw_method(
    axes: Axes, runs: pd.DataFrame, against: str, score: str, style: dict[str, Any]
) -> None:
    """The mean and the range over the masks. Where a run failed, the curve has a gap."""
    if runs.empty:
        return
    if against == "seconds":
        mean = runs[score].mean(skipna=False)
        spread = [[max(mean - runs[score].min(), 0)], [max(runs[score].max() - mean, 0)]]
        face = "white" if runs.stored.any() else style["color"]
        seconds = max(runs.seconds.mean(), _SHORTEST_TIME)
        axes.errorbar(seconds, mean, spread, markerfacecolor=face, **style)
        return
    scores = runs.groupby(against)[score]
    means = scores.agg(lambda values: values.mean(skipna=False))
    x = means.index * (100 if against == "share" else 1)
    axes.plot(x, means, **style)
    axes.fill_between(x, scores.min(), scores.max(), color=style["color"], alpha=0.2, linewidth=0)

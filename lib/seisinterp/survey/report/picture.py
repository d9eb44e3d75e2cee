"""Write the QC picture of a run."""

import os
from pathlib import Path

import numpy as np

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.tracefile import TraceFile
from seisinterp.scatter import Scatter
from seisinterp.survey.report.summary import Report
from seisinterp.survey.run.filling import Shown
from seisinterp.survey.run.task import fill_slab


def draw_picture(path: Path, report: Report, shown: Shown, file: TraceFile, force: bool) -> None:
    """Draw the example of `report`, which came from `file`, and the slab around it."""
    from seisinterp.survey.report.qc import draw_qc  # matplotlib is slow to load

    assert report.example is not None
    index, name, before, after, expected_snr = report.example
    title = f"{os.fsencode(file.path.name).decode(errors='replace')}, {name}"
    traces, result, slab = shown.loaded.traces, shown.result, None
    if len(traces.gathers) > 1:
        slab = traces, (result or traces).data
    trial = _trial(traces, traces.y[shown.loaded.rows[index].start], report)
    forecasts = _forecasts(report, shown)
    figure = draw_qc(
        before, after, title, report.method, expected_snr, trial, file.depth, slab, forecasts
    )
    with atomic_write(path, force) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=120)


def _trial(traces: Scatter, y: float, report: Report) -> tuple[Gather, Array] | None:
    """Recorded traces at or near `y`, and what the run's method makes of them when withheld."""
    from seisinterp.methods.auto.withholding import FEWEST_LIVE, withhold  # it loads numba

    live = np.flatnonzero(traces.live & (traces.y == y))
    if len(live) >= FEWEST_LIVE:
        own = np.flatnonzero(traces.y == y)
        hidden = own[withhold(traces.x[own], traces.live[own]).folds[0]]
    elif len(inner := np.unique(traces.y[traces.live])[1:-1]) and not len(live):
        hidden = np.flatnonzero(traces.live & (traces.y == inner[np.argmin(np.abs(inner - y))]))
    else:
        return None
    result = fill_slab(traces.without(hidden), report.method, report.options).result
    return None if result is None else (traces.gather(hidden), result.data[hidden])


def _forecasts(report: Report, shown: Shown) -> dict[str, float] | dict[float, float]:
    """The forecast of each gather by its name; or in a lone gather, of each trace by its place."""
    assert report.example is not None
    if len(report.forecasts) != 1 or shown.result is None or shown.result.error is None:
        return report.forecasts
    traces, rows = shown.loaded.traces, shown.loaded.rows[report.example.number]
    new = rows.start + np.flatnonzero(~traces.live[rows])
    data, error = shown.result.data, shown.result.error
    return {float(traces.x[row]): forecast(data[[row]], error[[row]]) for row in new}

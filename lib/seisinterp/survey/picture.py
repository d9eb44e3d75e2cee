"""Write the QC picture of a run."""

import os
from pathlib import Path

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.tracefile import TraceFile
from seisinterp.methods.auto.withholding import FEWEST_LIVE, withhold
from seisinterp.scatter import Scatter
from seisinterp.survey.report import Report
from seisinterp.survey.run import Shown
from seisinterp.survey.workers import fill_gather


def draw_picture(path: Path, report: Report, shown: Shown, file: TraceFile, force: bool) -> None:
    """Draw the example of `report`, which came from `file`, and the slab around it."""
    from seisinterp.plot.qc import draw_qc  # matplotlib is slow to load

    assert report.example is not None
    index, name, before, after, expected_snr = report.example
    title = f"{os.fsencode(file.path.name).decode(errors='replace')}, {name}"
    traces, slab = shown.loaded.traces, None
    if len(traces.gathers) > 1:
        data = traces.data.copy()
        data[~traces.live] = 0 if shown.new is None else shown.new
        slab = traces, data
    trial = _trial(traces, traces.y[shown.loaded.rows[index].start], report)
    figure = draw_qc(before, after, title, report.method, expected_snr, trial, file.depth, slab)
    with atomic_write(path, force) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=120)


def _trial(traces: Scatter, y: float, report: Report) -> tuple[Gather, Array] | None:
    """Recorded traces at or near `y`, and what the run's method makes of them when withheld."""
    live = np.flatnonzero(traces.live & (traces.y == y))
    if len(live) >= FEWEST_LIVE:
        own = np.flatnonzero(traces.y == y)
        hidden = own[withhold(traces.x[own], traces.live[own]).folds[0]]
    elif len(inner := np.unique(traces.y[traces.live])[1:-1]) and not len(live):
        hidden = np.flatnonzero(traces.live & (traces.y == inner[np.argmin(np.abs(inner - y))]))
    else:
        return None
    thinned = traces.without(hidden)
    new = fill_gather(thinned, report.method, report.options).new
    return None if new is None else (traces.gather(hidden), new[traces.live[~thinned.live]])

"""Write the QC picture of a run."""

import os
from pathlib import Path

from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.tracefile import TraceFile
from seisinterp.methods.auto.withholding import FEWEST_LIVE, withhold
from seisinterp.survey.report import Report
from seisinterp.survey.workers import fill_gather


def draw_picture(path: Path, report: Report, file: TraceFile, force: bool) -> None:
    """Draw the example of `report`, which came from `file`."""
    from seisinterp.plot.qc import draw_qc  # matplotlib is slow to load

    assert report.example is not None
    _, name, before, after, expected_snr = report.example
    title = f"{os.fsencode(file.path.name).decode(errors='replace')}, {name}"
    trial = _trial(before, report)
    figure = draw_qc(before, after, title, report.method, expected_snr, trial, file.depth)
    with atomic_write(path, force) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=120)


def _trial(gather: Gather, report: Report) -> tuple[Array, Array] | None:
    """Some recorded traces, and what the run's method makes of them when they are withheld."""
    if gather.live.sum() < FEWEST_LIVE:
        return None
    hidden = withhold(gather.x, gather.live).folds[0]
    thinned = gather.without(hidden)
    new = fill_gather(thinned, report.method, report.options).new
    if new is None:
        return None
    return hidden, new[gather.live[~thinned.live]]

"""`fill`: the job behind the command line, step by step."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from seisinterp.checks import check_count
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import SUFFIXES, PathLike
from seisinterp.methods import DEFAULT_METHOD
from seisinterp.survey.arguments import check_outputs, check_positions, checked_options
from seisinterp.survey.history import history, wording
from seisinterp.survey.info import inferences
from seisinterp.survey.picture import draw_picture
from seisinterp.survey.report import Report, warn
from seisinterp.survey.rewriter import Rewriter
from seisinterp.survey.run import run, settle_options
from seisinterp.survey.source import open_source
from seisinterp.survey.workers import limit_threads, open_workers


def fill(
    source: PathLike,
    target: PathLike,
    method: str = DEFAULT_METHOD,
    *,
    options: Mapping[str, Any] | None = None,
    velocity: ArrayLike | PathLike | None = None,
    factor: int = 1,
    key: str | int | None = "auto",
    position: str | int = "auto",
    extend: bool | None = None,
    qc: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    force: bool = False,
    quiet: bool = False,
    **overrides: Any,
) -> Report:
    """Copy `source` to `target` with its dead and absent traces filled, a gather at a time.

    Recorded traces are kept bit for bit, and `target` appears whole or not at all. A gather
    that cannot be filled is copied and named in the report.

    Parameters
    ----------
    source, target
        SEG-Y, SU, RSF/SEP or .npy files. `target` has the format of its suffix, else of `source`.
    method, options
        As for `interpolate`.
    velocity
        For the moveout methods: m/s, rows of (time, velocity[, S]), or a text file of such rows.
    factor
        Make the grid this many times finer.
    key, position, **overrides
        As for `read`: `dt`, `t0`, `units` and so on. `dx` sets the spacing of the grid.
    extend
        Whether to fill every gather out to the range of the whole survey. By default that is
        done only if the gathers seem to have lost a few traces from one common spread.
    qc
        A picture to draw: input, output and spectra of the gather that got most new traces.
    jobs, scheduler
        The number of local processes, or the address of a dask scheduler. Neither changes a bit
        of the output.
    force
        Replace `target` and `qc` if they exist. `source` is never replaced.
    quiet
        Print nothing, and show no progress bar.
    """
    target, picture = Path(target), None if qc is None else Path(qc)
    options = checked_options(method, options, velocity)
    check_count("factor", factor)
    check_count("jobs", jobs)
    if scheduler is not None and jobs > 1:
        raise ValueError("with a scheduler its workers set the number of jobs; leave --jobs out")
    check_outputs([Path(source)], target, picture, force)
    opened = open_source(source, key, position, extend, factor, overrides)
    file, plan = opened.file, opened.plan
    check_outputs([file.data_path], target, picture, force)
    form = SUFFIXES.get(target.suffix.lower(), file.format)
    if SUFFIXES.get(file.path.suffix.lower()) == form:
        form = file.format  # misnamed alike
    rewriter = Rewriter(file, plan.layout, form, factor, grows=plan.absent + plan.denser > 0)
    if not quiet:
        print(
            *inferences(opened), f"Method:    {wording(method, options, 60)}", sep="\n", flush=True
        )
    check_positions(opened, method)

    with (
        limit_threads(),
        open_workers(jobs, scheduler) as workers,
        atomic_write(target, force) as stream,
    ):
        report = Report(target, method, settle_options(opened, method, options))
        rewriter.begin(stream, history(report, options, plan))
        run(opened, workers, rewriter, report, quiet)
        rewriter.finish()
    warn(rewriter.warnings)
    if not quiet:
        print(report)
        if not report.filled and not report.passed:
            print("No trace was missing. To make the grid finer, pass --factor 2.")
    if picture:
        draw_picture(picture, report, file.path.name, force)
    return report

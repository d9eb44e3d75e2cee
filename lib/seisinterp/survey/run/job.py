"""`fill`: the job behind the command line, step by step."""

from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from seisinterp.interpolation.dispatch import Method
from seisinterp.interpolation.foreign import name_of
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import PathLike
from seisinterp.methods import DEFAULT_METHOD, uses_neighbours
from seisinterp.notices import compiling_quietly
from seisinterp.survey.qc.request import Window, checked_request
from seisinterp.survey.report.changes import measure_changes, write_removed
from seisinterp.survey.report.history import history, wording
from seisinterp.survey.report.info import inferences
from seisinterp.survey.report.summary import Report, warn
from seisinterp.survey.run.arguments import (
    Range,
    check_method,
    check_outputs,
    check_positions,
    check_workers,
    checked_options,
    checked_removed,
    checked_wishes,
    named_files,
    output_format,
)
from seisinterp.survey.run.conversion import Conversion
from seisinterp.survey.run.filling import fill_gathers, settle_options
from seisinterp.survey.run.loading import slabs_of
from seisinterp.survey.run.own_method import Portable
from seisinterp.survey.run.progress import progress_bar
from seisinterp.survey.run.reviewing import Reviewer
from seisinterp.survey.run.rewriter import Rewriter
from seisinterp.survey.run.source import Source, open_source
from seisinterp.survey.run.workers import open_workers
from seisinterp.survey.typed.kill_list import KillList

_LONGEST_OPTION = 60  # characters of a value, such as a velocity table, on the terminal


def fill(
    source: PathLike,
    target: PathLike,
    method: Method = DEFAULT_METHOD,
    *,
    options: Mapping[str, Any] | None = None,
    velocity: ArrayLike | PathLike | None = None,
    denoise: bool = False,
    strength: float | None = None,
    removed: PathLike | None = None,
    factor: int = 1,
    key: str | int | None = "auto",
    position: str | int = "auto",
    extend: bool | None = None,
    range: Range | None = None,
    dead_only: bool = False,
    kill: KillList | None = None,
    alone: bool = False,
    absent_gathers: bool = False,
    factor_across: int = 1,
    output_endian: str | None = None,
    qc: PathLike | None = None,
    qc_gather: str | int | None = None,
    qc_window: Window | None = None,
    errors: PathLike | None = None,
    min_snr: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    force: bool = False,
    quiet: bool = False,
    **overrides: Any,
) -> Report:
    """Copy `source` to `target` with its dead and absent traces filled, a few gathers at a time.

    Recorded traces are kept bit for bit, unless they are to be denoised, and `target` appears
    whole or not at all. A gather that cannot be filled is copied and named in the report; if none
    can be used, that is an error.

    Parameters
    ----------
    source, target
        SEG-Y, SU, RSF/SEP or .npy files. `target` has the format of its suffix, else of `source`.
    method, options
        As for `interpolate`. Your own function gets one `Gather` at a time. With `jobs` or a
        `scheduler`, it must stand at the top level of a module that the workers can import.
    velocity
        For the moveout methods: m/s, rows of (time, velocity[, S]), or a text file of such rows.
    denoise, strength
        As for `interpolate`: also remove random noise from the recorded traces, so strongly.
    removed
        With `denoise`: a file like `target` in which to write the input less the output.
    factor
        Make the grid this many times finer.
    key, position, **overrides
        As for `read`: `dt`, `t0`, `units` and so on. `dx` sets the spacing of the grid.
    extend
        Whether to fill every gather out to the range of the whole survey. By default that is
        done only if the gathers seem to have lost a few traces from one common spread.
        True also fills the padding outside a cube's outline.
    range
        Fill every gather out to these positions: (first, last), or "FIRST:LAST".
    dead_only
        Fill dead traces in place; add none, and move none.
    kill
        Traces to treat as dead: numbers counted from 1, "17,40-44", "tracf=12,13", or a text
        file of such lines.
    alone
        Fill each gather without its neighbours.
    absent_gathers
        Also fill the shots or lines that are absent, or wholly dead, between others.
    factor_across
        Put this many gathers, less one, between each pair; absent ones are filled too.
    output_endian
        "big" or "little". By default SU keeps the input's byte order, as does any file that
        keeps its format.
    qc
        A picture to draw: a gather before and after, its errors, the worst gap and a stack.
    qc_gather
        The gather to draw, as 700 or "cdp 700". By default it is the one with the worst gap.
    qc_window
        The times to draw, s: (first, last), or "FIRST:LAST". For depth, in the unit of that.
    errors
        A CSV table to write, with the expected error of each new trace.
    min_snr
        Leave a trace dead unless its forecast reaches this many dB. Like `errors` it needs
        "auto", or a function that returns a `Result` with an `error`; others are refused.
    jobs, scheduler
        The number of cores to use, or the address of a dask scheduler. Neither changes a bit
        of the output.
    force
        Replace `target`, `removed`, `qc` and `errors` if they exist. `source` is never replaced.
    quiet
        Print nothing, and show no progress bar.

    Returns
    -------
    Report
        What was filled, how well it is expected to be, and what became of the recorded traces.
    """
    target = Path(target)
    request = checked_request(qc, qc_gather, qc_window, errors, min_snr)
    inputs = named_files(source, kill, velocity, (options or {}).get("velocity"))
    options = checked_options(method, options, velocity, denoise, strength)
    residual = checked_removed(removed, target, options)
    wishes = checked_wishes(
        overrides.get("dx"), extend, range, dead_only, absent_gathers, factor, factor_across, alone
    )
    check_workers(jobs, scheduler)
    check_method(method, request, wishes)
    if callable(method) and (jobs > 1 or scheduler is not None):
        method = Portable(method, options)
    outputs = [target, residual, request.table]
    check_outputs(inputs, outputs, request.picture, force)

    opened = open_source(source, key, position, kill, wishes, overrides)
    plan = opened.plan
    check_outputs([opened.file.data_path], outputs, request.picture, force)
    conversion = Conversion(opened, output_format(opened.file, target), output_endian)
    reviewer = Reviewer(opened, request, method, options)
    _announce(opened, name_of(method), options, quiet)
    check_positions(opened, method)

    borrows = not callable(method) and uses_neighbours(method, options) and not alone
    slabs = slabs_of(opened, borrows or wishes.absent_gathers)
    is_threaded = len(slabs) == 1 or (borrows and len(slabs) < len(plan.gathers))
    rewriter = Rewriter(conversion)
    with (
        compiling_quietly(quiet),
        open_workers(jobs, scheduler, len(slabs) if is_threaded else None) as workers,
        # Opened first, so that they get their names only once the output has passed its check.
        atomic_write(residual, force) if residual else nullcontext() as removed_stream,
        atomic_write(request.table, force) if request.table else nullcontext() as table_stream,
        atomic_write(target, force, rewriter.check) as stream,
        progress_bar(len(plan.gathers), quiet) as advance,
    ):
        report = Report(
            target,
            name_of(method),
            settle_options(opened, slabs, method, options, jobs),
            spacing=plan.final_spacing,
            absent_gathers=plan.absent_gathers,
            doubts=plan.doubts,
            min_snr=min_snr,
        )
        rewriter.begin(stream, history(report, options, opened, is_final=False))
        fill_gathers(opened, slabs, method, workers, rewriter, reviewer, report, advance)
        rewriter.finish()
        report.traces = rewriter.count
        report.worst_gap = reviewer.worst_gap
        measure_changes(rewriter, report)
        wordings = history(report, options, opened)
        rewriter.sign(wordings)
        if removed_stream:
            wordings = [f"The input less the output of {text}" for text in wordings]
            write_removed(rewriter, removed_stream, rewriter.preamble(wordings)[0])
        if table_stream:
            reviewer.write_table(table_stream, rewriter)

    warn(conversion.warnings)
    _conclude(report, dead_only, quiet)
    reviewer.conclude(force)
    return report


def _announce(source: Source, method: str, options: dict[str, Any], quiet: bool) -> None:
    """Say what was inferred, while the user can still stop the run."""
    if quiet:
        warn(source.plan.doubts)
        warn([source.left_dead] if source.left_dead else [])
    else:
        lines = [*inferences(source), f"Method:    {wording(method, options, _LONGEST_OPTION)}"]
        print(*lines, sep="\n", flush=True)


def _conclude(report: Report, dead_only: bool, quiet: bool) -> None:
    if quiet:
        findings = report.findings()
        # Whoever kills a trace, or flags it dead, has asked for an estimate in its place.
        if {*report.replaced.values()} <= {"killed", "flagged dead"}:
            findings.pop("Replaced", None)
        warn(findings.values())
        return
    print(report)
    if report.found_nothing_missing and not (dead_only or report.options.get("denoise")):
        print("No trace was missing. To make the grid finer, pass --factor 2.")

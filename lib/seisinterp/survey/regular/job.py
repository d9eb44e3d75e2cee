"""`regularize_file`: the job behind `seisinterp regularize`, step by step."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from seisinterp.checks import check_positive
from seisinterp.gather import Array
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import FORMAT_NAMES, SUFFIXES, PathLike
from seisinterp.io.tracefile import TraceFile
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import compiling_quietly
from seisinterp.regularization.blending import checked_picks
from seisinterp.survey.qc import ErrorTable, Request, Review, checked_request
from seisinterp.survey.qc.request import Window
from seisinterp.survey.reading import columns_of
from seisinterp.survey.regular.estimating import estimate_groups, load
from seisinterp.survey.regular.finishing import Finisher, section_names
from seisinterp.survey.regular.gathers import Group, key_of, planned_groups
from seisinterp.survey.regular.grid import EAST, Grid, checked_grid
from seisinterp.survey.regular.headers import Headers
from seisinterp.survey.regular.layout import read_layout
from seisinterp.survey.regular.output import Output
from seisinterp.survey.regular.summary import Summary, announcement, doubts, history
from seisinterp.survey.report.summary import warn
from seisinterp.survey.run.arguments import (
    check_outputs,
    check_window,
    check_workers,
    named_files,
    output_format,
)
from seisinterp.survey.run.progress import progress_bar
from seisinterp.survey.run.source import open_with_kills
from seisinterp.survey.run.workers import open_workers
from seisinterp.survey.typed.kill_list import KillList
from seisinterp.survey.typed.velocity_table import read_velocity_table

_REACH = 3.0  # steps; that bridges five missing traces in a row, and stays near the survey


def regularize_file(
    source: PathLike,
    target: PathLike,
    axes: Sequence[str],
    *,
    origin: Sequence[float] = (0.0, 0.0),
    azimuth: float = EAST,
    key: str | int | None = None,
    reach: float = _REACH,
    velocity: float | PathLike | None = None,
    kill: KillList | None = None,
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
) -> Summary:
    """Write `target` with a trace for each node of the `axes`, and return what was done.

    The arguments are the command's flags. Each of `axes` is "NAME=FIRST:LAST:STEP", in metres.
    `target` appears whole or not at all.
    """
    target = Path(target)
    grid = checked_grid(axes, origin, azimuth)
    request = checked_request(qc, qc_gather, qc_window, errors, min_snr)
    check_positive("reach", reach)
    check_workers(jobs, scheduler)
    inputs = named_files(source, kill, velocity)
    check_outputs(inputs, [target, request.table], request.picture, force)
    velocities = _velocities(velocity)

    # By its name first, since opening such a file would ask for flags that do not exist here.
    _check_has_headers(source, overrides.get("format") or SUFFIXES.get(Path(source).suffix.lower()))
    file = open_with_kills(source, kill, overrides)
    _check_has_headers(source, file.format)
    columns = columns_of(file)
    live = _live_traces(file)
    fields = key_of(columns, live, grid, key)
    layout = read_layout(columns, live, grid)
    groups = planned_groups(file, columns, live, layout, fields, grid, reach)
    output = Output(file, output_format(file, target), output_endian, len(groups) * grid.size)
    fullest = max(groups, key=lambda group: len(group.traces))
    picks = checked_picks(velocities, load(file, fullest, grid, np.arange(1)))
    review = _review(request, file, groups, grid, picks)
    # A header that cannot be written is refused now, and not after the work.
    Headers(file, columns, fullest, grid, output).check()
    warn([*(f"{source}: {message}" for message in file.warnings), *doubts(file, fullest, grid)])
    if not quiet:
        print(announcement(file, groups, fields, grid), flush=True)

    summary = Summary(target)
    patches = sum(len(group.patches) for group in groups)
    with (
        compiling_quietly(quiet),
        open_workers(jobs, scheduler, 1 if patches == 1 else None) as workers,
        # Opened first, so that it gets its name only once the output has passed its check.
        atomic_write(request.table, force) if request.table else nullcontext() as table_stream,
        atomic_write(target, force, partial(output.check, groups[0].t0)) as stream,
        progress_bar(patches, quiet, "patch") as advance,
    ):
        lost_history = output.begin(stream, grid, history(grid, fields, velocity))
        error = estimate_groups(file, groups, grid, picks, workers, output, summary, advance)
        table = ErrorTable(table_stream, grid.names) if table_stream else None
        finisher = Finisher(file, grid, output, error, review, table, summary)
        for group in groups:
            finisher.finish(group, Headers(file, columns, group, grid, output))

    summary.worst_gap = review.worst_gap
    unseen = summary.dead if quiet else None
    warn(filter(None, [*summary.warnings.values(), lost_history, unseen]))
    if not quiet:
        print(summary)
    review.save(f"{bytes(Path(file.path.name)).decode(errors='replace')}, regularized", force)
    return summary


def _velocities(given: float | PathLike | None) -> Velocity:
    """A number in m/s as it is, even as text; or the table in the file of that name."""
    if given is None:
        return None
    with suppress(TypeError, ValueError):
        return float(given)  # type: ignore[arg-type]
    return read_velocity_table(str(given))


def _check_has_headers(source: PathLike, form: str | None) -> None:
    if form in ("rsf", "npy"):
        raise ValueError(
            f"{source}: {FORMAT_NAMES[form]} has no trace headers to take positions "
            "from; give a SEG-Y or SU file, or call seisinterp.regularize in Python"
        )


def _live_traces(file: TraceFile) -> Array:
    live = np.flatnonzero(~file.is_dead & ~file.is_auxiliary)
    if not len(live):
        raise ValueError(f"{file.path} has no live traces")
    return live


def _review(
    request: Request, file: TraceFile, groups: list[Group], grid: Grid, velocity: Velocity
) -> Review:
    """Quality control as requested; or a ValueError, if it names a gather or times not there."""
    check_window(request, file, np.array([group.t0 for group in groups]))
    chosen = None
    if request.gather is not None:
        names = [name for group in groups for name in section_names(group, grid)]
        chosen = request.find_gather(names)
    label = None if grid.has_offsets else f"{grid.names[0]} (m)"
    return Review(request, chosen, velocity, label, file.depth)

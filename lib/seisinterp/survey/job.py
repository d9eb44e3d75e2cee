"""`fill` and `describe`: the jobs behind the command line."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from seisinterp import __version__
from seisinterp.checks import check_choice, check_count
from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write, check_target
from seisinterp.io.layout import find_layout
from seisinterp.io.reader import SUFFIXES, PathLike, open_file
from seisinterp.io.rewriter import Rewriter, Slots
from seisinterp.io.tracefile import Overrides
from seisinterp.io.velocity_table import read_velocity_table
from seisinterp.methods import DEFAULT_METHOD, METHODS, dispatch
from seisinterp.survey.plan import Plan, make_plan
from seisinterp.survey.report import Example, Report, without_numbers
from seisinterp.survey.workers import Workers, limit_threads, open_workers
from seisinterp.threads import single_thread

_GATHERS_TO_CHOOSE_ON = 3
_PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


@dataclass(frozen=True)
class _Task:
    """One gather of the file; `gather` is None if it could not be loaded."""

    index: int
    slots: Slots
    gather: Gather | None = None
    obstacle: str | None = None

    @property
    def work(self) -> Gather | None:
        """The gather, if there is something to fill and nothing in the way."""
        return (
            self.gather if self.gather and not (self.obstacle or self.gather.live.all()) else None
        )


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
    options = _checked_options(method, options, velocity)
    check_count("factor", factor)
    check_count("jobs", jobs)
    if scheduler is not None and jobs > 1:
        raise ValueError("with a scheduler its workers set the number of jobs; leave --jobs out")
    _check_outputs([Path(source)], target, picture, force)
    plan = _plan(source, key, position, extend, factor, overrides)
    file = plan.layout.file
    _check_outputs([file.data_path], target, picture, force)
    form = SUFFIXES.get(target.suffix.lower(), file.format)
    if SUFFIXES.get(file.path.suffix.lower()) == form:
        form = file.format  # misnamed alike
    rewriter = Rewriter(plan.layout, form, factor, grows=plan.absent + plan.denser > 0)
    if not quiet:
        print(*plan.lines(), f"Method:    {_wording(method, options, 60)}", sep="\n", flush=True)
    _check_positions(plan, method)

    with (
        limit_threads(),
        open_workers(jobs, scheduler) as workers,
        atomic_write(target, force) as stream,
    ):
        report = Report(target, method, _survey_options(plan, method, options))
        rewriter.begin(stream, _history(report, options, plan))
        _run(plan, workers, rewriter, report, quiet)
        rewriter.finish()
    _warn(rewriter.warnings)
    if not quiet:
        print(report)
        if not report.filled and not report.passed:
            print("No trace was missing. To make the grid finer, pass --factor 2.")
    if picture:
        _draw(picture, report, file.path.name, force)
    return report


def describe(
    source: PathLike,
    *,
    key: str | int | None = "auto",
    position: str | int = "auto",
    extend: bool | None = None,
    **overrides: Any,
) -> str:
    """What `fill` would infer of a file, and how many of its traces are missing."""
    plan = _plan(source, key, position, extend, 1, overrides)
    layout, dead = plan.layout, 0
    for index in range(len(layout.groups)):
        try:
            blocks = layout.file.blocks(layout.seismic(index))
            dead += sum(int(np.sum(~layout.load(traces)[1])) for traces in blocks)
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None
    missing = f"Missing:   {dead + plan.absent} traces ({dead} dead, {plan.absent} absent)"
    return "\n".join([*plan.lines(), missing])


def _plan(
    source: PathLike,
    key: str | int | None,
    position: str | int,
    extend: bool | None,
    factor: int,
    overrides: dict[str, Any],
) -> Plan:
    for name in overrides:
        if name not in (known := [field.name for field in fields(Overrides)]):
            raise TypeError(
                f"unknown argument {name!r}; a method's own go in options={{...}}, "
                f"and those of the file are {', '.join(known)}"
            )
    file = open_file(source, Overrides(**overrides))
    _warn(f"{source}: {message}" for message in file.warnings)
    # Without trace headers a file is a cube, whose panels are its gathers whatever the key.
    layout = find_layout(file, "auto" if file.axes else key, position)
    return make_plan(layout, overrides.get("dx"), factor, extend)


def _checked_options(
    method: str, options: Mapping[str, Any] | None, velocity: Any
) -> dict[str, Any]:
    options = dict(options or {})
    if velocity is not None:
        options["velocity"] = velocity
    dispatch.check_options(method, options)
    if options.pop("denoise", False):
        raise ValueError("fill keeps recorded traces as they are; to denoise, call interpolate")
    if isinstance(options.get("velocity"), str | os.PathLike):
        options["velocity"] = read_velocity_table(options["velocity"])
    return options


def _check_outputs(inputs: list[Path], target: Path, picture: Path | None, force: bool) -> None:
    for output in filter(None, [target, picture]):
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise ValueError(f"{output} is the input, which is never overwritten")
        check_target(output, force)
    if picture:
        check_choice("kind of picture", picture.suffix.lower(), _PICTURE_SUFFIXES)
        if picture.resolve() == target.resolve():
            raise ValueError(f"{target} cannot be both the output and the picture")


def _check_positions(plan: Plan, method: str) -> None:
    file, positions = plan.layout.file, plan.layout.positions
    if METHODS[method].needs_offsets and not positions.is_offset:
        remedy = ", or give the first offset as --x0" if file.axes else ""
        raise ValueError(
            f"method {method!r} needs offsets, and {file.path} has only positions "
            f"({positions}); use 'auto' or 'wiener'{remedy}"
        )
    unit = file.metres if positions.unit else 1
    if (
        plan.denser
        and plan.spacing
        and positions.is_header_field
        and plan.spacing < plan.factor * unit
    ):
        _warn(
            [f"headers hold whole numbers, so new traces repeat a neighbour's {positions.source}"]
        )


def _load(plan: Plan, index: int) -> _Task:
    slots = plan.slots(index)
    if not len(slots.x):
        return _Task(index, slots)
    try:
        gather = plan.gather(slots)
    except ValueError as error:
        return _Task(index, slots, obstacle=str(error))
    # A lone trace is worth a word even where no dead neighbour shows that others are missing.
    is_complete = gather.live.all() and np.ptp(slots.x) > 0
    return _Task(index, slots, gather, None if is_complete else plan.obstacle(slots, gather.live))


def _survey_options(plan: Plan, method: str, options: dict[str, Any]) -> dict[str, Any]:
    """Let the method settle its options once, on a gather from the middle of each third."""
    count, sample = len(plan.layout.groups), []
    if count > 1:
        for part in np.array_split(np.arange(count), _GATHERS_TO_CHOOSE_ON):
            gathers = (_load(plan, index).work for index in np.roll(part, -(len(part) // 2)))
            sample += [gather] if (gather := next(filter(None, gathers), None)) else []
    if not sample:
        return options
    with single_thread(), warnings.catch_warnings(action="ignore"):  # the run will repeat them
        return dispatch.survey_options(method, sample, options)


def _run(plan: Plan, workers: Workers, rewriter: Rewriter, report: Report, quiet: bool) -> None:
    """Fill and write every gather, and keep count in `report`."""
    count = len(plan.layout.groups)
    tasks = (_load(plan, index) for index in range(count))
    outcomes = workers.fill(((task, task.work) for task in tasks), report.method, report.options)
    most, failure = -1, None
    messages: dict[str, str] = {}
    for task, outcome in _with_progress(outcomes, count, quiet):
        live: Array | None = task.gather.live if task.gather else None
        rewriter.write(task.index, task.slots, live, outcome.new)
        name = plan.layout.name(task.index)
        filled = 0 if outcome.new is None else len(outcome.new)
        report.filled += filled
        report.notes.update(outcome.notes)
        if outcome.expected_snr is not None:
            report.expected_snrs.append(float(outcome.expected_snr))
        if reason := task.obstacle or outcome.failure:
            report.passed[name] = reason
        failure = failure or outcome.failure
        for message in outcome.warnings:
            messages.setdefault(without_numbers(message), message)
        if task.gather and filled > most:
            most, after = filled, _completed(task.gather, outcome.new)
            report.example = Example(task.index, name, task.gather, after, outcome.expected_snr)
    if failure and not report.filled:  # then the options are at fault, not a gather
        raise ValueError(f"method {report.method!r} filled no gather: {failure}")
    report.traces = rewriter.written
    _warn(messages.values())


def _completed(gather: Gather, new: Array | None) -> Gather:
    if new is None:
        return gather
    data = gather.data.copy()
    data[~gather.live] = new
    return gather.with_data(data)


def _with_progress(items: Iterator[Any], count: int, quiet: bool) -> Iterable[Any]:
    # disable=None shows the bar on a terminal only.
    return tqdm(items, total=count, unit="gather", leave=False, disable=quiet or None)


def _history(report: Report, own: dict[str, Any], plan: Plan) -> list[str]:
    """The record of this run for the output's header, from the fullest wording to the shortest."""
    head = f"seisinterp {__version__} fill: method="
    tail = f" factor={plan.factor} key={','.join(plan.layout.key) or 'none'}"
    bodies = [_wording(report.method, report.options, most) for most in (1000, 40)]
    bodies.append(_wording(report.method, own, 40))
    marks = "" if plan.layout.file.axes else "; new traces have FILL in bytes 237-240"
    return [head + body + tail + marks for body in bodies] + [head + bodies[-1] + tail]


def _wording(method: str, options: Mapping[str, Any], longest: int) -> str:
    """The method and its options on one line, each value cut to its `longest` length."""
    words = [method]
    for name, value in options.items():
        text = "".join(str(value.tolist() if isinstance(value, np.ndarray) else value).split())
        words.append(f"{name}={text if len(text) <= longest else text[: longest - 3] + '...'}")
    return " ".join(words)


def _draw(path: Path, report: Report, source: str, force: bool) -> None:
    from seisinterp.plot.qc import draw_qc  # matplotlib is slow to load

    if report.example is None:
        _warn([f"no gather could be loaded, so {path} is not drawn"])
        return
    _, name, before, after, expected_snr = report.example
    figure = draw_qc(before, after, f"{source}, {name}", report.method, expected_snr)
    with atomic_write(path, force) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=120)


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)

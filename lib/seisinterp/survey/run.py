"""Load, fill and write a file's gathers in turn."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.methods import dispatch
from seisinterp.notices import collecting
from seisinterp.survey.report import Example, Report, warn, without_numbers
from seisinterp.survey.rewriter import Rewriter
from seisinterp.survey.source import Source
from seisinterp.survey.workers import Workers
from seisinterp.threads import single_thread

_GATHERS_TO_CHOOSE_ON = 3


@dataclass(frozen=True)
class _Task:
    """One gather of the file; `gather` is None if it is not needed, or could not be loaded."""

    index: int
    gather: Gather | None = None
    obstacle: str | None = None

    @property
    def work(self) -> Gather | None:
        """The gather, if there is something to fill."""
        return self.gather if self.gather and not self.gather.live.all() else None


def settle_options(source: Source, method: str, options: dict[str, Any]) -> dict[str, Any]:
    """Let the method settle its options once, on a gather from the middle of each third."""
    count, sample = len(source.plan.gathers), []
    if count > 1:
        for part in np.array_split(np.arange(count), _GATHERS_TO_CHOOSE_ON):
            gathers = (_load(source, index).work for index in np.roll(part, -(len(part) // 2)))
            sample += [gather] if (gather := next(filter(None, gathers), None)) else []
    if not sample:
        return options
    with single_thread(), collecting():  # the run will repeat the warnings
        return dispatch.survey_options(method, sample, options)


def run(
    source: Source,
    workers: Workers,
    rewriter: Rewriter,
    report: Report,
    advance: Callable[[], object],
) -> None:
    """Fill and write every gather, keep count in `report`, and `advance` after each."""
    tasks = (_load(source, index) for index in range(len(source.plan.gathers)))
    outcomes = workers.fill(((task, task.work) for task in tasks), report.method, report.options)
    most, revived, failure = -1, 0, None
    messages: dict[str, str] = {}
    for task, outcome in outcomes:
        new = outcome.new
        rewriter.write(task.index, None if new is None else source.as_recorded(task.index, new))
        name = source.plan.layout.name(task.index)
        filled = 0 if new is None else len(new)
        report.filled += filled
        slots = source.plan.gathers[task.index]
        revived += int(np.sum(slots.wanted & slots.present)) if filled else 0
        report.notes.update(outcome.notes)
        if outcome.expected_snr is not None:
            report.expected_snrs.append(float(outcome.expected_snr))
        if reason := task.obstacle or outcome.failure:
            report.passed[name] = reason
        failure = failure or outcome.failure
        for message in outcome.warnings:
            messages.setdefault(without_numbers(message), message)
        if task.gather and filled > most:
            most, after = filled, _completed(task.gather, new)
            report.example = Example(task.index, name, task.gather, after, outcome.expected_snr)
        advance()
    if failure and not report.filled:  # then the options are at fault, not a gather
        raise ValueError(f"method {report.method!r} filled no gather: {failure}")
    if report.example is None:
        raise _nothing_usable(source, report.passed)
    report.left_dead = int(source.file.is_dead.sum()) - revived
    warn(messages.values())


def _nothing_usable(source: Source, reasons: dict[str, str]) -> ValueError:
    """The error for a file of which no gather can be used, for these `reasons` by gather."""
    file = source.file
    if reasons:
        cause = ": ".join(next(iter(reasons.items())))
        cause += f", and so on for {len(reasons)} gathers" * (len(reasons) > 1)
        if not (file.is_dead.all() or file.axes):
            cause += "; if the gathers are wrong, pass --key or --position"
    else:
        identities = ", ".join(map(str, np.unique(file.column("trid"))))
        cause = f"all traces are auxiliary, with trace id {identities}"
    return ValueError(f"{file.path}: nothing could be used; {cause}")


def _load(source: Source, index: int) -> _Task:
    plan = source.plan
    if index in plan.obstacles:
        return _Task(index, obstacle=plan.obstacles[index])
    try:
        return _Task(index, source.gather(index))
    except ValueError as error:
        return _Task(index, obstacle=str(error))


def _completed(gather: Gather, new: Array | None) -> Gather:
    if new is None:
        return gather
    data = gather.data.copy()
    data[~gather.live] = new
    return gather.with_data(data)

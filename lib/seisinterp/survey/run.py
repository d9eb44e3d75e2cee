"""Load, fill and write a file's gathers in turn."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from tqdm import tqdm

from seisinterp.gather import Array, Gather
from seisinterp.geometry.plan import Slots
from seisinterp.methods import dispatch
from seisinterp.survey.report import Example, Report, warn, without_numbers
from seisinterp.survey.rewriter import Rewriter
from seisinterp.survey.source import Source
from seisinterp.survey.workers import Workers
from seisinterp.threads import single_thread

_GATHERS_TO_CHOOSE_ON = 3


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


def settle_options(source: Source, method: str, options: dict[str, Any]) -> dict[str, Any]:
    """Let the method settle its options once, on a gather from the middle of each third."""
    count, sample = len(source.plan.layout.groups), []
    if count > 1:
        for part in np.array_split(np.arange(count), _GATHERS_TO_CHOOSE_ON):
            gathers = (_load(source, index).work for index in np.roll(part, -(len(part) // 2)))
            sample += [gather] if (gather := next(filter(None, gathers), None)) else []
    if not sample:
        return options
    with single_thread(), warnings.catch_warnings(action="ignore"):  # the run will repeat them
        return dispatch.survey_options(method, sample, options)


def run(source: Source, workers: Workers, rewriter: Rewriter, report: Report, quiet: bool) -> None:
    """Fill and write every gather, and keep count in `report`."""
    count = len(source.plan.layout.groups)
    tasks = (_load(source, index) for index in range(count))
    outcomes = workers.fill(((task, task.work) for task in tasks), report.method, report.options)
    most, failure = -1, None
    messages: dict[str, str] = {}
    for task, outcome in _with_progress(outcomes, count, quiet):
        live: Array | None = task.gather.live if task.gather else None
        rewriter.write(task.index, task.slots, live, outcome.new)
        name = source.plan.layout.name(task.index)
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
    warn(messages.values())


def _load(source: Source, index: int) -> _Task:
    slots = source.plan.slots(index)
    if not len(slots.x):
        return _Task(index, slots)
    try:
        gather = source.gather(slots)
    except ValueError as error:
        return _Task(index, slots, obstacle=str(error))
    # A lone trace is worth a word even where no dead neighbour shows that others are missing.
    is_complete = gather.live.all() and np.ptp(slots.x) > 0
    return _Task(
        index, slots, gather, None if is_complete else source.plan.obstacle(slots, gather.live)
    )


def _completed(gather: Gather, new: Array | None) -> Gather:
    if new is None:
        return gather
    data = gather.data.copy()
    data[~gather.live] = new
    return gather.with_data(data)


def _with_progress(items: Iterator[Any], count: int, quiet: bool) -> Iterable[Any]:
    # disable=None shows the bar on a terminal only.
    return tqdm(items, total=count, unit="gather", leave=False, disable=quiet or None)

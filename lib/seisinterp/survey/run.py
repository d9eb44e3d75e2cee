"""Load, fill and write a file's gathers in turn."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.geometry.layout import spread
from seisinterp.geometry.slabs import Slab
from seisinterp.methods import dispatch
from seisinterp.notices import collecting
from seisinterp.survey.report import Example, Report, warn, without_numbers
from seisinterp.survey.rewriter import Rewriter
from seisinterp.survey.slabs import Loaded, load_slab
from seisinterp.survey.source import Source
from seisinterp.survey.workers import Outcome, Workers
from seisinterp.threads import threads

_MOST_SAMPLES = 3  # gathers or slabs that a method may settle its options on
_SLABS_A_SAMPLE = 8


class Shown(NamedTuple):
    """A slab that holds the report's example, and its new traces."""

    loaded: Loaded
    new: Array | None


def settle_options(
    source: Source, slabs: list[Slab], method: str, options: dict[str, Any], jobs: int
) -> dict[str, Any]:
    """Let the method settle its options once, on a few slabs spread over those with gaps."""
    gathers = source.plan.gathers
    with_gaps = [slab for slab in slabs if any(gathers[n].wanted.any() for n in slab.gathers)]
    if len(with_gaps) < 2 or not dispatch.settles(method):
        return options
    count = _MOST_SAMPLES
    if any(len(slab.gathers) > 1 for slab in with_gaps):
        count = min(count, 1 + len(with_gaps) // _SLABS_A_SAMPLE)
    sample = [load_slab(source, with_gaps[n]).work for n in spread(len(with_gaps), count)]
    with threads(jobs), collecting():  # the run will repeat the warnings
        return dispatch.survey_options(method, [*filter(None, sample)], options)


def run(
    source: Source,
    slabs: list[Slab],
    workers: Workers,
    rewriter: Rewriter,
    report: Report,
    advance: Callable[[], object],
) -> Shown:
    """Fill and write every gather, keep count in `report`, and `advance` after each."""
    ledger = _Ledger(source, rewriter, report, advance)
    turns = Counter(index for slab in slabs for index in slab.gathers)
    for index in range(len(source.plan.gathers)):
        if index not in turns:
            ledger.close(index, source.plan.obstacles.get(index, "no live traces near it"))
    loads = (load_slab(source, slab) for slab in slabs)
    for loaded, outcome in workers.fill(
        ((own, own.work) for own in loads), report.method, report.options
    ):
        ledger.add(loaded, outcome)
        for index in loaded.slab.gathers:
            turns[index] -= 1
            if not turns[index]:
                ledger.close(index, loaded.obstacles.get(index), loaded, outcome)
    if ledger.failure and not report.filled:  # then the options are at fault, not a gather
        raise ValueError(f"method {report.method!r} filled no gather: {ledger.failure}")
    if ledger.shown is None:
        raise _nothing_usable(source, report.passed)
    report.left_dead = int(source.file.is_dead.sum()) - ledger.revived
    warn(ledger.warnings.values())
    return ledger.shown


class _Ledger:
    """Adds up what the slabs make of each gather, then writes it and keeps count."""

    def __init__(
        self, source: Source, rewriter: Rewriter, report: Report, advance: Callable[[], object]
    ) -> None:
        self._source, self._rewriter, self._report = source, rewriter, report
        self._advance, self._most = advance, -1
        self._sums: dict[int, tuple[Array, float, Outcome]] = {}  # and the weight, and who said
        self.revived = 0
        self.failure: str | None = None
        self.shown: Shown | None = None
        self.warnings: dict[str, str] = {}

    def add(self, loaded: Loaded, outcome: Outcome) -> None:
        """Take in the `outcome` for a slab."""
        self.failure = self.failure or outcome.failure
        for message in outcome.warnings:
            self.warnings.setdefault(without_numbers(message), message)
        weights = dict(zip(loaded.slab.gathers, loaded.slab.weights.tolist(), strict=True))
        for index, new in ({} if outcome.new is None else loaded.apart(outcome.new)).items():
            total, weight, _ = self._sums.get(index, (0, 0, None))
            self._sums[index] = total + weights[index] * new, weight + weights[index], outcome

    def close(
        self,
        index: int,
        obstacle: str | None,
        loaded: Loaded | None = None,
        outcome: Outcome | None = None,
    ) -> None:
        """Write a gather whose last slab was `loaded`, if it had any."""
        report, slots, new = self._report, self._source.plan.gathers[index], None
        name = self._source.plan.name(index)
        shown = Shown(loaded, outcome.new) if loaded and outcome else None
        if index in self._sums:
            total, weight, outcome = self._sums.pop(index)
            new = total / weight
            report.filled += len(new)
            self.revived += int(np.sum(slots.wanted & slots.present))
            report.notes.update(outcome.notes)
            if outcome.expected_snr is not None:
                report.expected_snrs.append(float(outcome.expected_snr))
        elif obstacle or slots.wanted.any():
            report.passed[name] = obstacle or (outcome and outcome.failure) or "no live traces"
        self._rewriter.write(index, None if new is None else self._source.as_recorded(index, new))
        filled = 0 if new is None else len(new)
        if loaded and outcome and index in loaded.gathers and filled > self._most:
            before = loaded.gathers[index]
            after = _completed(before, new)
            report.example = Example(index, name, before, after, outcome.expected_snr)
            self._most, self.shown = filled, shown
        self._advance()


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


def _completed(gather: Gather, new: Array | None) -> Gather:
    if new is None:
        return gather
    data = gather.data.copy()
    data[~gather.live] = new
    return gather.with_data(data)

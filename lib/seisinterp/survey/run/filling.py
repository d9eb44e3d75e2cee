"""Load, fill and write a file's gathers in turn."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Gather, Result
from seisinterp.interpolation import dispatch
from seisinterp.interpolation.running import BRIDGED
from seisinterp.notices import collecting
from seisinterp.scatter import Scatter
from seisinterp.screening import DOUBTS
from seisinterp.survey.measures.sample import evenly_chosen
from seisinterp.survey.plan.slabs import Slab
from seisinterp.survey.report.summary import Example, Report, warn, without_numbers
from seisinterp.survey.run.loading import Loaded, load_slab
from seisinterp.survey.run.rewriter import Rewriter
from seisinterp.survey.run.source import Source
from seisinterp.survey.run.workers import Outcome, Workers
from seisinterp.threads import threads

_MOST_SAMPLES = 3  # gathers or slabs that a method may settle its options on
_SLABS_A_SAMPLE = 8


class Shown(NamedTuple):
    """A slab that holds the report's example, and what the method made of it."""

    loaded: Loaded
    result: Result[Scatter] | None


class _Share(NamedTuple):
    """What one slab made of a gather, and how much that counts."""

    data: Array
    error: Array | None  # only where the method also forecasts its score
    notes: tuple[str, ...]
    faults: Array
    weight: float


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
    sample = [load_slab(source, with_gaps[n]).work for n in evenly_chosen(len(with_gaps), count)]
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
    if ledger.failure and not ledger.has_succeeded:  # the options are at fault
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
        self._shares: dict[int, list[_Share]] = defaultdict(list)
        self._denoise = bool(report.options.get("denoise"))
        self.revived = 0
        self.has_succeeded = False
        self.failure: str | None = None
        self.shown: Shown | None = None
        self.warnings: dict[str, str] = {}

    def add(self, loaded: Loaded, outcome: Outcome) -> None:
        """Take in the `outcome` for a slab."""
        self.failure = self.failure or outcome.failure
        for message in outcome.warnings:
            self.warnings.setdefault(without_numbers(message), message)
        if (result := outcome.result) is None:
            return
        self._report.suspects |= loaded.named_faults(self._source, result.faults)
        error = None if result.expected_snr is None else result.error
        for index, weight in zip(loaded.slab.gathers, loaded.slab.weights.tolist(), strict=True):
            if index in loaded.gathers and (self._denoise or not loaded.gathers[index].live.all()):
                own = None if error is None else error[loaded.rows[index]]
                faults = result.faults[loaded.rows[index]]
                share = _Share(loaded.own(index, result.data), own, result.notes, faults, weight)
                self._shares[index].append(share)

    def close(
        self,
        index: int,
        obstacle: str | None,
        loaded: Loaded | None = None,
        outcome: Outcome | None = None,
    ) -> None:
        """Write a gather whose last slab was `loaded`, if it had any."""
        report, source, name = self._report, self._source, self._source.plan.name(index)
        slots, shares = source.plan.gathers[index], self._shares.pop(index, [])
        before = after = loaded.gathers.get(index) if loaded else None
        if before and shares:
            after = self._write(index, before, shares)
        else:
            if obstacle or slots.wanted.any() or (self._denoise and outcome and outcome.failure):
                report.passed[name] = obstacle or (outcome and outcome.failure) or "no live traces"
            self._rewriter.write(index, None)
        if loaded and outcome and before and after:
            filled = int(after.live.sum() - before.live.sum())
            if filled > self._most:
                report.example = Example(index, name, before, after, report.forecasts.get(name))
                self._most, self.shown = filled, Shown(loaded, outcome.result)
        self._advance()

    def _write(self, index: int, before: Gather, shares: list[_Share]) -> Gather:
        """Write and count the mean of the `shares`, and return it."""
        report, slots, live = self._report, self._source.plan.gathers[index], before.live
        data = _mean([share.data for share in shares], shares)
        # A trace stays as recorded if any slab doubts it, or if no slab changes it.
        is_doubted = np.any([np.isin(share.faults, [*DOUBTS]) for share in shares], axis=0)
        is_changed = np.any([np.any(share.data != before.data, axis=1) for share in shares], axis=0)
        is_changed &= live & ~is_doubted & self._denoise
        data[live & ~is_changed] = before.data[live & ~is_changed]
        recorded = self._source.as_recorded(index, data)
        used = np.flatnonzero(self._source.live(slots) | slots.wanted)
        changed = dict(zip(used[is_changed].tolist(), recorded[is_changed], strict=True))
        self._rewriter.write(index, recorded[~live], changed)
        self.has_succeeded = True
        report.filled += int(np.sum(~live))
        self.revived += int(np.sum(slots.wanted & slots.present))
        report.notes.update(note for note in shares[-1].notes if note != BRIDGED or not live.any())
        if (judged := [share for share in shares if share.error is not None]) and not live.all():
            error = _mean([np.asarray(share.error) for share in judged], judged)
            report.expected_snrs.append(forecast(data[~live], error[~live]))
            report.forecasts[self._source.plan.name(index)] = report.expected_snrs[-1]
        return before.with_data(data)


def _mean(values: list[Array], shares: list[_Share]) -> Array:
    if len(values) == 1:
        return values[0]
    return np.average(values, 0, [share.weight for share in shares]).astype(np.float32)


def _nothing_usable(source: Source, reasons: dict[str, str]) -> ValueError:
    """The error for a file of which no gather can be used, for these `reasons` by gather."""
    file, cause = source.file, ": ".join(next(iter(reasons.items())))
    if len(reasons) > 1:
        cause += f", and so on for {len(reasons)} gathers"
    if not (file.is_dead.all() or file.axes):
        cause += "; if the gathers are wrong, pass --key or --position"
    return ValueError(f"{file.path}: nothing could be used; {cause}")

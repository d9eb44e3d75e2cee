"""Load, fill and write a file's gathers in turn."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.interpolation import dispatch
from seisinterp.interpolation.dispatch import Method
from seisinterp.interpolation.running import BRIDGED
from seisinterp.notices import collecting
from seisinterp.screening import DOUBTS
from seisinterp.survey.measures.sample import evenly_chosen
from seisinterp.survey.plan.slabs import Slab
from seisinterp.survey.qc import Section
from seisinterp.survey.report.summary import Example, Report, warn, without_numbers
from seisinterp.survey.run.loading import Loaded, load_slab
from seisinterp.survey.run.reviewing import Reviewer
from seisinterp.survey.run.rewriter import Rewriter
from seisinterp.survey.run.source import Source
from seisinterp.survey.run.task import Outcome, fill_slab
from seisinterp.survey.run.workers import Workers
from seisinterp.threads import threads

_MOST_SAMPLES = 3  # gathers or slabs that a method may settle its options on
_SLABS_A_SAMPLE = 8  # so that settling adds little to the time of a small survey


class _Share(NamedTuple):
    """What one slab made of a gather, and how much that counts."""

    data: Array
    error: Array | None  # only where it can be trusted
    notes: tuple[str, ...]
    faults: Array
    weight: float


def settle_options(
    source: Source, slabs: list[Slab], method: Method, options: dict[str, Any], jobs: int
) -> dict[str, Any]:
    """Let the method settle its options once, on a few slabs spread over those with gaps."""
    has_gaps = np.array([slots.wanted.any() for slots in source.plan.gathers])
    with_gaps = [slab for slab in slabs if has_gaps[slab.gathers].any()]
    if len(with_gaps) < 2 or callable(method) or not dispatch.settles(method):
        return options
    count = _MOST_SAMPLES
    if any(len(slab.gathers) > 1 for slab in with_gaps):
        count = min(count, 1 + len(with_gaps) // _SLABS_A_SAMPLE)
    chosen = [with_gaps[rank] for rank in evenly_chosen(len(with_gaps), count)]
    sample = [load_slab(source, slab).work for slab in chosen]
    with threads(jobs), collecting():  # the run will repeat the warnings
        return dispatch.survey_options(method, [traces for traces in sample if traces], options)


def fill_gathers(
    source: Source,
    slabs: list[Slab],
    method: Method,
    workers: Workers,
    rewriter: Rewriter,
    reviewer: Reviewer,
    report: Report,
    advance: Callable[[], object],
) -> None:
    """Fill and write every gather, keep count in `report`, and `advance` after each."""
    ledger = _Ledger(source, rewriter, reviewer, report)
    slabs_to_come = Counter(index for slab in slabs for index in slab.gathers)
    for index in range(len(source.plan.gathers)):
        if index not in slabs_to_come:
            ledger.copy(index, source.plan.obstacles.get(index, "no live traces near it"))
            advance()

    loads = (load_slab(source, slab) for slab in slabs)
    tasks = ((loaded, loaded.work) for loaded in loads)
    for loaded, outcome in workers.map(fill_slab, tasks, method, report.options):
        ledger.add(loaded, outcome or Outcome())
        for index in loaded.slab.gathers:
            slabs_to_come[index] -= 1
            if not slabs_to_come[index]:
                ledger.close(index, loaded, outcome or Outcome())
                advance()

    if ledger.failure and not ledger.has_succeeded:  # the options are at fault
        raise ValueError(f"method {report.method!r} filled no gather: {ledger.failure}")
    if report.example is None:
        raise _nothing_usable(source, report.passed)
    report.left_dead = int(source.file.is_dead.sum()) - ledger.revived + ledger.added_dead
    warn(ledger.warnings.values())


class _Ledger:
    """Adds up what the slabs make of each gather, then writes it and keeps count."""

    def __init__(
        self, source: Source, rewriter: Rewriter, reviewer: Reviewer, report: Report
    ) -> None:
        self._source = source
        self._rewriter = rewriter
        self._reviewer = reviewer
        self._report = report
        self._denoise = bool(report.options.get("denoise"))
        self._shares: dict[int, list[_Share]] = defaultdict(list)
        self._most_filled = -1  # in one gather, so far
        self.revived = 0  # dead traces that were filled
        self.added_dead = 0  # absent traces whose estimates were rejected
        self.has_succeeded = False
        self.failure: str | None = None  # the first
        self.warnings: dict[str, str] = {}  # the first of each kind

    def add(self, loaded: Loaded, outcome: Outcome) -> None:
        """Take in the `outcome` for a slab."""
        self.failure = self.failure or outcome.failure
        for message in outcome.warnings:
            self.warnings.setdefault(without_numbers(message), message)
        result = outcome.result
        if result is None:
            return
        self._report.suspects |= loaded.named_faults(self._source, result.faults)
        error = self._reviewer.trusted_error(result, loaded.traces)
        for index, weight in zip(loaded.slab.gathers, loaded.slab.weights.tolist(), strict=True):
            if index not in loaded.gathers:
                continue
            if self._denoise or not loaded.gathers[index].live.all():
                rows = loaded.rows[index]
                share = _Share(
                    data=loaded.part_of(index, result.data),
                    error=None if error is None else error[rows],
                    notes=result.notes,
                    faults=result.faults[rows],
                    weight=weight,
                )
                self._shares[index].append(share)

    def copy(self, index: int, obstacle: str | None) -> None:
        """Leave a gather as it is: because of an `obstacle`, or since it lacks nothing."""
        if obstacle:
            self._report.passed[self._source.plan.name(index)] = obstacle
        self._rewriter.write(index, None)

    def close(self, index: int, loaded: Loaded, outcome: Outcome) -> None:
        """Write a gather whose last slab was `loaded`."""
        shares = self._shares.pop(index, [])
        before = loaded.gathers.get(index)
        if before is None:
            self.copy(index, loaded.obstacles[index])
            return
        name = self._source.plan.name(index)
        if shares:
            section = self._write(index, before, shares)
        else:
            section = Section(name, before, before, np.zeros_like(before.live))
            if not before.live.all():
                self.copy(index, outcome.failure or "no live traces")
            else:
                self.copy(index, outcome.failure if self._denoise else None)

        self._reviewer.add(index, section)
        filled = int(section.is_kept.sum())
        if filled > self._most_filled:
            forecast_snr = self._report.forecasts.get(name)
            self._report.example = Example(index, name, before, section.output, forecast_snr)
            self._most_filled = filled

    def _write(self, index: int, before: Gather, shares: list[_Share]) -> Section:
        """Write and count the mean of the `shares`, and return it beside the input."""
        live = before.live
        data = _mean([share.data for share in shares], shares)
        is_changed = _is_denoised(before, shares) if self._denoise else np.zeros_like(live)
        data[live & ~is_changed] = before.data[live & ~is_changed]
        judged = [share for share in shares if share.error is not None]
        error = _mean([np.asarray(share.error) for share in judged], judged) if judged else None
        name = self._source.plan.name(index)
        section = Section(name, before, before.with_data(data), ~live, error, self._report.min_snr)

        as_recorded = self._source.as_recorded(index, data)
        changed_slots = np.flatnonzero(self._source.used(index))[is_changed]
        changed = dict(zip(changed_slots.tolist(), as_recorded[is_changed], strict=True))
        self._rewriter.write(index, as_recorded[~live], changed, section.is_kept[~live])
        self._count(index, section, shares[-1].notes)
        return section

    def _count(self, index: int, section: Section, notes: tuple[str, ...]) -> None:
        """Enter a written gather in the report, with the method's `notes` on it."""
        report = self._report
        was_present = self._source.plan.gathers[index].present[self._source.used(index)]
        self.has_succeeded = True
        self.revived += int(np.sum(section.is_kept & was_present))
        self.added_dead += int(np.sum(section.is_rejected & ~was_present))
        report.filled += int(section.is_kept.sum())
        report.rejected += int(section.is_rejected.sum())
        is_whole_new = not section.before.live.any()
        report.notes.update(note for note in notes if note != BRIDGED or is_whole_new)
        expected = section.forecast_of(section.is_kept) if section.is_kept.any() else None
        if expected is not None:
            report.expected_snrs.append(expected)
            report.forecasts[section.name] = expected


def _is_denoised(before: Gather, shares: list[_Share]) -> Array:
    """A live trace stays as recorded if any slab doubts it, or if no slab changes it."""
    is_doubted = np.any([np.isin(share.faults, [*DOUBTS]) for share in shares], axis=0)
    differs = np.any([np.any(share.data != before.data, axis=1) for share in shares], axis=0)
    return before.live & differs & ~is_doubted


def _mean(values: list[Array], shares: list[_Share]) -> Array:
    if len(values) == 1:
        return values[0]
    return np.average(values, 0, [share.weight for share in shares]).astype(np.float32)


def _nothing_usable(source: Source, reasons: dict[str, str]) -> ValueError:
    """The error for a file of which no gather can be used, for these `reasons` by gather."""
    file = source.file
    name, reason = next(iter(reasons.items()))
    cause = f"{name}: {reason}"
    if len(reasons) > 1:
        cause += f", and so on for {len(reasons)} gathers"
    if source.left_dead and not file.is_dead.all():
        cause += f"; {source.left_dead}"
    elif not (file.is_dead.all() or file.axes):
        cause += "; if the gathers are wrong, pass --key or --position"
    return ValueError(f"{file.path}: nothing could be used; {cause}")

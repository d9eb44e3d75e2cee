"""What a run did."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from seisinterp.gather import Gather
from seisinterp.screening import CERTAIN, reasons, tally
from seisinterp.survey.typed.kill_list import as_text

_MOST_LINES_OF_A_KIND = 8  # so that the report of any survey fits on a screen


class Example(NamedTuple):
    """One gather `before` and `after` filling, both on the grid of the output."""

    number: int  # counted from 0
    name: str
    before: Gather
    after: Gather
    expected_snr: float | None


@dataclass
class Report:
    """What `fill` returns.

    Attributes
    ----------
    target, method, options
        The output, and what ran on every gather, `auto`'s choice for a survey included.
    traces, filled
        How many traces the output holds, and how many of them are interpolated.
    passed
        For each gather that could not be filled and was copied, its name and the reason.
    expected_snrs
        The forecast score of each filled gather that has one, dB. `forecasts` has them by name.
    notes
        What the method said, with the number of gathers of which it said so.
    example
        The gather that got most new traces.
    spacing
        The usual distance between the output's traces, in metres or in steps of their number.
    absent_gathers
        The names of the shots or lines that the output still lacks between others.
    doubts
        Where the headers did not settle whether traces are absent, and which flag would.
    left_dead
        How many dead traces are still dead: padding, those of unfilled gathers, and the rejected.
    suspects
        What looks wrong with each trace that no estimate used, by its number in the input, counted
        from 1. Only "constant" and "spiky" are certain; the other words are doubts.
    denoised
        How many recorded traces differ in the output because noise was taken from them.
    replaced
        Why each trace that held samples has an estimate in their place, by its number in the input.
    removed_share, noise_share
        With `denoise`: the energy of the input less the output, as a share of the input's; over
        all recorded traces, and over those that were not replaced.
    min_snr, rejected
        The least forecast that was asked for, dB, and how many traces were left dead for it.
    worst_gap
        With a forecast: the gap whose new traces are expected to miss most signal, in words.
    """

    target: Path
    method: str
    options: dict[str, Any]
    traces: int = 0
    filled: int = 0
    passed: dict[str, str] = field(default_factory=dict)
    expected_snrs: list[float] = field(default_factory=list)
    notes: Counter[str] = field(default_factory=Counter)
    example: Example | None = None
    spacing: float | None = None
    absent_gathers: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    left_dead: int = 0
    forecasts: dict[str, float] = field(default_factory=dict)
    suspects: dict[int, str] = field(default_factory=dict)
    denoised: int = 0
    replaced: dict[int, str] = field(default_factory=dict)
    removed_share: float | None = None
    noise_share: float | None = None
    min_snr: float | None = None
    rejected: int = 0
    worst_gap: str | None = None

    @property
    def expected_snr(self) -> float | None:
        """The median forecast, dB; None where the method makes none."""
        return median(self.expected_snrs) if self.expected_snrs else None

    @property
    def found_nothing_missing(self) -> bool:
        """Whether the input was complete, beyond doubt."""
        return not (
            self.filled or self.passed or self.absent_gathers or self.doubts or self.left_dead
        )

    def __str__(self) -> str:
        lines = [f"Note:      {note}" for note in self._distinct_notes()]
        scores = self.expected_snrs
        if scores:
            line = f"Expected:  {self.expected_snr:.1f} dB on the new traces"
            if len(self.forecasts) > 1:
                worst = min(self.forecasts, key=self.forecasts.__getitem__)
                line += f" (the median; {min(scores):.1f} to {max(scores):.1f}, worst in {worst})"
            lines.append(line)
        if self.worst_gap:
            lines.append(f"Worst gap: {self.worst_gap}")
        lines += labelled(self.findings())
        if self.removed_share is not None:
            line = f"Removed:   {self.removed_share:.1%} of the recorded energy"
            if self.replaced:
                line += f"; without the replaced traces, {self.noise_share:.1%}"
            lines.append(line)
        passed = [f"Unfilled:  {name}: {reason}" for name, reason in self.passed.items()]
        lines += passed[:_MOST_LINES_OF_A_KIND]
        if len(passed) > _MOST_LINES_OF_A_KIND:
            lines.append(f"Unfilled:  {len(passed) - _MOST_LINES_OF_A_KIND} more gathers")
        dead = f", {self.left_dead} still dead" if self.left_dead else ""
        denoised = f", {self.denoised} denoised" if self.denoised else ""
        new = f"{self.filled} of them new{denoised}"
        lines.append(f"Wrote:     {self.target}, {self.traces} traces, {new}{dead}")
        return "\n".join(lines)

    def findings(self) -> dict[str, str]:
        """What the user must hear of the traces even in a quiet run, by each line's label."""
        kept = {
            number: kind for number, kind in self.suspects.items() if number not in self.replaced
        }
        lines = wording_of_suspects(kept)
        if self.replaced:
            kinds = ", ".join(
                f"{count} {kind}" for kind, count in Counter(self.replaced.values()).items()
            )
            lines["Replaced"] = (
                f"recorded samples were replaced by estimates ({kinds}), "
                f"in traces {_numbers(self.replaced)} of the input"
            )
        if self.rejected:
            lines["Rejected"] = (
                f"{self.rejected} of {self.rejected + self.filled} estimates are not expected to "
                f"reach {self.min_snr:g} dB, and their traces are left dead"
            )
        return lines

    def _distinct_notes(self) -> list[str]:
        """The commonest notes; of those that differ only in their numbers, the first."""
        kinds: dict[str, list[str]] = {}
        for note in self.notes:
            kinds.setdefault(without_numbers(note), []).append(note)
        counted = [(sum(self.notes[note] for note in alike), alike) for alike in kinds.values()]
        counted.sort(key=lambda item: -item[0])
        lines = []
        for count, alike in counted[:_MOST_LINES_OF_A_KIND]:
            which = f"{count} gathers" if len(alike) == 1 else f"the first of {count} such gathers"
            lines.append(alike[0] + (f" ({which})" if count > 1 else ""))
        return lines


def wording_of_suspects(suspects: dict[int, str]) -> dict[str, str]:
    """A line on the traces that are certainly bad, and one on those in doubt; by their labels."""
    certain = {number: kind for number, kind in suspects.items() if kind in CERTAIN}
    doubted = {number: kind for number, kind in suspects.items() if kind not in CERTAIN}
    lines = {}
    if certain:
        kinds = np.array([*certain.values()])
        lines["Suspect"] = (
            f"live traces that look bad ({tally(kinds)}); to fill them: --kill {_numbers(certain)}"
        )
    if doubted:
        kinds = np.array([*doubted.values()])
        lines["Doubt"] = (
            f"live traces unlike their neighbours ({tally(kinds)}). {reasons(kinds)} They stay as "
            f"recorded, and no estimate uses them. If they are bad: --kill {_numbers(doubted)}"
        )
    return lines


def labelled(lines: dict[str, str]) -> list[str]:
    """The `lines`, each behind its label in the report's first column."""
    return [f"{label + ':':11}{line}" for label, line in lines.items()]


def _numbers(traces: Iterable[int]) -> str:
    return as_text(np.sort([*traces]) - 1)


def without_numbers(message: str) -> str:
    """What is left of a message when it is the same for every gather."""
    return re.sub(r"[-−+]?\d[\d.]*", "", message)


def warn(messages: Iterable[str]) -> None:
    """Give each of `messages` as a warning to the caller of `fill` or `describe`."""
    for message in messages:
        warnings.warn(message, stacklevel=3)

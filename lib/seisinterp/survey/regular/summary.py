"""What `regularize` tells the user, before the run and after it."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from seisinterp import __version__
from seisinterp.io.tracefile import METRES, TraceFile
from seisinterp.regularization.axes import OFFSET_FOR_MIDPOINT, OFFSETS, spacings
from seisinterp.regularization.traces import Estimate
from seisinterp.survey.qc import Section
from seisinterp.survey.regular.gathers import Group
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.report.summary import labelled, without_numbers

_MOST_NOTES = 4  # kinds; the rarer ones are left out
_BULK = 5, 95  # percentiles; a few stray traces are no reason to warn
_WIDE = 3.0  # steps; traces that differ by so much do not predict one another
_WHOLE = 1e-6  # of a unit; an offset that is so near to a whole number is one


@dataclass
class Summary:
    """The counts of a run. Every trace of the output is new, copied, unreached or rejected."""

    target: Path
    new: int = 0
    copied: int = 0  # since a recorded trace lies on the node
    unreached: int = 0
    rejected: int = 0  # for too low a forecast
    worst_gap: str | None = None
    methods: set[str] = field(default_factory=set)
    warnings: dict[str, str] = field(default_factory=dict)  # the first of each kind
    _notes: dict[str, str] = field(default_factory=dict)  # likewise
    _note_counts: Counter[str] = field(default_factory=Counter)
    _signal_energy: float = 0.0  # of the new traces
    _error_energy: float = 0.0

    def add_patch(self, estimate: Estimate, warnings: list[str]) -> None:
        """Take in what the method had to say of a patch."""
        self.methods |= {estimate.method} - {""}
        for message in warnings:
            self.warnings.setdefault(without_numbers(message), message)
        for note in estimate.notes:
            self._notes.setdefault(without_numbers(note), note)
            self._note_counts[without_numbers(note)] += 1

    def add_section(self, section: Section) -> None:
        """Count the traces of a finished `section`."""
        self.new += int(section.is_kept.sum())
        self.rejected += int(section.is_rejected.sum())
        self.copied += int(np.sum(section.after.live & ~section.is_new))
        self.unreached += int(np.sum(~section.after.live))
        estimates = section.estimates
        error_power = estimates.error[~estimates.is_rejected].astype(float) ** 2
        self._error_energy += error_power.sum()
        self._signal_energy += error_power @ 10 ** (estimates.snr[~estimates.is_rejected] / 10)

    @property
    def expected_snr(self) -> float | None:
        """The forecast of all new traces together, dB; None if there are none."""
        if not self._error_energy:
            return None
        return float(10 * np.log10(self._signal_energy / self._error_energy))

    @property
    def dead(self) -> str | None:
        """How many traces are left dead and why, in words; None if none are."""
        reasons = {
            "lie too far from any recorded trace (--reach)": self.unreached,
            "have too low a forecast (--min-snr)": self.rejected,
        }
        parts = [f"{count} {reason}" for reason, count in reasons.items() if count]
        return f"of the nodes, {' and '.join(parts)}; they are left dead" if parts else None

    def __str__(self) -> str:
        lines = labelled({"Method": " and ".join(sorted(self.methods)) or "none"})
        for kind, _ in self._note_counts.most_common(_MOST_NOTES):
            lines += labelled({"Note": self._notes[kind]})
        if self.expected_snr is not None:
            lines += labelled({"Expected": f"{self.expected_snr:.1f} dB on the new traces"})
        if self.worst_gap:
            lines += labelled({"Worst gap": self.worst_gap})
        if self.dead:
            lines += labelled({"Dead": self.dead})
        dead = self.unreached + self.rejected
        counts = f"{self.new} new, {self.copied} as recorded, {dead} dead"
        total = self.new + self.copied + dead
        return "\n".join(lines + labelled({"Wrote": f"{self.target}, {total} traces: {counts}"}))


def announcement(file: TraceFile, groups: list[Group], key: tuple[str, ...], grid: Grid) -> str:
    """What is about to be done, while the user can still stop it."""
    live = sum(len(group.traces) for group in groups)
    lines = {"Read": f"{file.path}, {file.count} traces, {live} of them live"}
    if key:
        lines["Gathers"] = f"{len(groups)} by {', '.join(key)}, each done alone (--key)"
    lines["Grid"] = f"{grid}, in metres: {grid.size} nodes"
    return "\n".join(labelled(lines))


def history(grid: Grid, key: tuple[str, ...], velocity: object) -> list[str]:
    """The record for the text header, from the fullest wording to the shortest."""
    short = f"seisinterp {__version__} regularize: {grid}"
    full = f"{short} key={','.join(key) or 'none'} velocity={velocity or 'picked'}"
    return [f"{full}; new traces have FILL in bytes 237-240", full, short]


def doubts(file: TraceFile, group: Group, grid: Grid) -> list[str]:
    """Warnings of a `grid` that is valid, but may not be what was meant; judged on one `group`."""
    messages = []
    if file.metres == METRES["ft"]:
        messages.append(f"{file.path} is in feet, and the axes are in metres; so is the velocity")
    if "offset" in grid.names:
        axis = grid.axes[-1]
        units = (axis.first + axis.step * np.arange(axis.size)) / file.metres
        if np.abs(units - np.rint(units)).max() > _WHOLE:
            messages.append("the field offset holds only whole numbers, so it is rounded")
    if not grid.has_midpoints:
        return messages

    step = spacings(grid.names, group.layout.places(grid.names))[0]
    missing = [name for name in ("x", "y") if name not in grid.names]
    if not grid.has_offsets:
        missing.append("offset")
    for name in missing:
        low, high = np.percentile(np.asarray(group.layout.along(name)), _BULK)
        if high - low > _WIDE * step * (OFFSET_FOR_MIDPOINT if name in OFFSETS else 1):
            remedy = "--key" if name in OFFSETS else "--azimuth along the line"
            messages.append(
                f"{name} is no axis, yet it runs from {low:.0f} to {high:.0f} m, and the traces "
                f"are treated as if they shared it; add an --axis for it, or pass {remedy}"
            )
    return messages

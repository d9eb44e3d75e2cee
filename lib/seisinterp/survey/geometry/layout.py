"""A file as a sequence of gathers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeVar

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.survey.geometry.blanks import continued, lacks, next_in_line
from seisinterp.survey.geometry.columns import COMPONENT_IDS, STACKED, Columns, field_label
from seisinterp.survey.geometry.counters import increment, is_ordered
from seisinterp.survey.geometry.keys import Key, find_line_numbers, infer_key
from seisinterp.survey.geometry.limits import GAP, MOST, PATTERN
from seisinterp.survey.geometry.parts import Part, Splitter
from seisinterp.survey.geometry.positions import Positions, choose_positions
from seisinterp.survey.geometry.records import group, with_keys

Item = TypeVar("Item")

GATHERS_STUDIED = 64
SHOT_KEYS, CMP_KEYS = (("fldr",), ("ep",)), (("cdp",), ("iline", "xline"))
_COARSE = 4  # units between receivers: below it, rounding is an eighth of the spacing
_COUNTERS = ("tracf", "xline", "iline", "cdp", "cdpt")


@dataclass(frozen=True)
class Layout:
    """Which traces make each gather, and where they lie.

    A record is all traces with one key, auxiliary ones included, in file order. Its parts are the
    gathers: one, or one for each component and line.
    """

    columns: Columns
    key: Key
    records: list[Array]
    parts: list[Part]
    positions: Positions
    has_offsets: bool  # false for a stack, a cube or a well

    def name(self, index: int) -> str:
        """What to call a gather in a message, such as "cdp 700" or "fldr 7, line 2"."""
        traces, _, use, component, line = self.parts[index]
        words = [f"{field_label(name)} {self.columns[name][traces[0]]}" for name in self.key]
        if use:
            words.append(f"use {use + 1}")
        if line:
            words.append(f"line {line}")
        if component:
            words.append(f"{'trid' if component in COMPONENT_IDS else 'component'} {component}")
        return ", ".join(words) or f"gather {index + 1}"

    @cached_property
    def is_cube(self) -> bool:
        """Whether the gathers are the lines of a stacked volume."""
        if self.columns.axes:
            return len(self.parts) > 1 and not self.positions.is_offset
        has_channels = self.key in SHOT_KEYS and self.columns["tracf"].any()
        are_records = has_channels and self.columns.sorting != STACKED
        lines = {(part.record, part.line) for part in self.parts}
        return len(lines) > 1 and not self.has_offsets and not are_records

    @cached_property
    def stays_regular(self) -> bool:
        """Whether all gathers must get their new traces, filled or not, for the file to be read."""
        return self.is_cube or bool(self.columns.axes) or self.key == ("iline", "xline")

    @cached_property
    def unplaced(self) -> Array:
        """The dead traces whose headers lack a position, shape (trace,)."""
        fields = self.positions.fields
        if not fields:
            return np.zeros(self.columns.count, dtype=bool)
        blank = lacks(self.columns, *fields)
        if fields == ["offset"]:  # near the source, live neighbours round to zero too
            blank = blank | lacks(self.columns, "offset", "gx", "gy")
        return blank

    def place(self, index: int) -> tuple[Array, Array]:
        """The traces of a gather in order of position, and those positions.

        A dead trace without one is put where its number, or its place in the file, says. If
        neither does, it is left out.
        """
        traces = self.parts[index].traces
        blank, x = self.unplaced[traces], np.full(len(traces), np.nan)
        if not blank.all():
            x[~blank] = self._unrounded(traces[~blank])
        if blank.any() and (~blank).sum() > 1:
            x = self._with_blanks(traces, x, blank)
        order = np.argsort(x, kind="stable")[: np.isfinite(x).sum()]
        return traces[order], x[order]

    def _unrounded(self, traces: Array) -> Array:
        """Where receivers lie only a few whole units apart, their channels place them better."""
        x = self.positions.of(traces)
        if len(x) < PATTERN or np.ptp(x) > _COARSE * len(x) * self.columns.metres:
            return x
        channels = self.columns["tracf"][traces].astype(float)
        unit = self.positions.resolution(traces)
        if not unit or not np.ptp(channels):
            return x
        fitted = np.polynomial.Polynomial.fit(channels, x, 1)(channels)
        is_rounded = not np.allclose(fitted, x, 0) and np.abs(fitted - x).max() < MOST * unit
        return fitted if is_rounded else x

    def _with_blanks(self, traces: Array, x: Array, blank: Array) -> Array:
        known, order = x[~blank], np.argsort(x[~blank])
        for name in _COUNTERS:
            numbers = self.columns[name][traces].astype(float)
            has_them = numbers[blank].all() and not np.isin(numbers[blank], numbers[~blank]).any()
            if has_them and increment([numbers[~blank][order]]):
                by_number = np.argsort(numbers[~blank])
                x[blank] = continued(numbers[blank], numbers[~blank][by_number], known[by_number])
                if name != "cdpt":
                    return x
                break
        else:
            if is_ordered(known):
                x = next_in_line(x, blank)
            elif np.abs(known).min() < GAP * typical_spacing(known) and known.all():
                x[blank] = 0 if blank.sum() == 1 else np.nan  # the zero is meant
        # A row of blank traces at an end pads the gather to a fixed size.
        for beyond in x < known.min(), x > known.max():
            if beyond.sum() > 2 and not (self.key in SHOT_KEYS or self.is_cube):
                x[beyond] = np.nan
        return x


def find_layout(columns: Columns, key: Key | Literal["auto"] | None, position: str) -> Layout:
    """Split the traces by the fields of `key`, or not at all, and place them by `position`."""
    if columns.axes:
        panels = columns.count // columns.axes.shape[-2]
        records = np.split(np.arange(columns.count), 1 if key is None else panels)
        wish = "order" if len(records) < panels else position
        positions = choose_positions(columns, records, wish, False)
        parts = [Part(traces, record) for record, traces in enumerate(records)]
        return Layout(columns, (), records, parts, positions, positions.is_offset)
    inferred, has_offsets = infer_key(columns)
    if key == "auto":
        layout = _split(columns, inferred, position, has_offsets)
        is_undivided = len(layout.parts) == 1 and not layout.positions.is_offset
        if is_undivided and position == "auto" and (words := find_line_numbers(columns)):
            return _split(columns, words[:1], words[1], False)
        return layout
    if key is not None:
        has_offsets = has_offsets or position == "offset"
        return _split(columns, key, position, has_offsets and "offset" not in key)
    # Gathers laid end to end share no axis but the order of the file.
    is_mixture = (
        position == "auto" and len(_split(columns, inferred, "order", has_offsets).parts) > 1
    )
    whole = Part(np.flatnonzero(~columns["is_auxiliary"]))
    positions = _choose(columns, [whole], "order" if is_mixture else position, has_offsets)
    return Layout(columns, (), [np.arange(columns.count)], [whole], positions, has_offsets)


def spread(count: int, most: int) -> Array:
    """Up to `most` indices below `count`: the middles of equal parts."""
    parts = min(count, most)
    return ((np.arange(parts) + 0.5) * count / max(parts, 1)).astype(int)


def studied(gathers: list[Item]) -> list[Item]:
    """The sample of a file's `gathers` on which guesses rest."""
    return [gathers[index] for index in spread(len(gathers), GATHERS_STUDIED)]


def _split(columns: Columns, key: Key, position: str, has_offsets: bool) -> Layout:
    # A dead trace's id hides its component, which the splitter knows how to find.
    splitter = Splitter(columns, has_offsets, by_identity="trid" in key)
    key = tuple(name for name in key if name != "trid")
    columns, parts = with_keys(columns, key), list[Part]()
    into_lines = key in ((), *SHOT_KEYS) and position in ("auto", "coordinates", "offset")
    records = group(columns, key)
    for record, (traces, use) in enumerate(records):
        seismic = traces[~columns["is_auxiliary"][traces]]
        for own, component, line in splitter.split(seismic, into_lines):
            parts.append(Part(own, record, use, component, line))
    # The offsets of a 3-D shot say little about where a receiver lies on its line.
    along_offsets = has_offsets and not _has_lines_aside(columns, parts)
    positions = _choose(columns, parts, position, along_offsets)
    if positions.source == "order" and has_offsets and position == "auto":
        positions = _choose(columns, parts, position, True)
    return Layout(columns, key, [traces for traces, _ in records], parts, positions, has_offsets)


def _has_lines_aside(columns: Columns, parts: list[Part]) -> bool:
    """Whether receiver lines pass the source, as on land. Towed cables keep their offsets."""
    if not {"gx", "gy"} & {*columns.varying}:
        return False
    lines = [part.traces for part in parts[:GATHERS_STUDIED] if part.line]
    live = [traces[~columns["is_dead"][traces]] for traces in lines]
    ordered = [traces[np.argsort(columns["tracf"][traces], kind="stable")] for traces in live]
    return not all(is_ordered(np.abs(columns["offset"][traces])) for traces in ordered)


def _choose(columns: Columns, parts: list[Part], position: str, has_offsets: bool) -> Positions:
    """Dead traces may lack a position, so the live ones decide wherever there are enough."""
    sample = [part.traces for part in studied(parts)]
    live = [traces[~columns["is_dead"][traces]] for traces in sample]
    enough = any(len(traces) > 1 for traces in live)
    return choose_positions(columns, live if enough else sample, position, has_offsets)

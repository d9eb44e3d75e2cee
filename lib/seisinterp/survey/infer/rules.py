"""Apply the rules of inference in their order."""

from typing import Literal

import numpy as np

from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import SHOT_KEYS, Geometry, Key, Part, Positions
from seisinterp.survey.infer.components import ComponentFinder
from seisinterp.survey.infer.file_order import is_clearly_better, other_choices
from seisinterp.survey.infer.keys import KeyChoice, find_line_numbers, infer_key
from seisinterp.survey.infer.lines import LineFinder, has_lines_aside
from seisinterp.survey.infer.placing import with_positions
from seisinterp.survey.infer.positions import choose_positions
from seisinterp.survey.infer.records import find_records, with_keys
from seisinterp.survey.measures.sample import studied


def infer_geometry(columns: Columns, key: Key | Literal["auto"] | None, position: str) -> Geometry:
    """Split the traces by the fields of `key`, or not at all, and place them by `position`."""
    if columns.axes:
        return with_positions(_of_panels(columns, key is None, position))
    inferred = infer_key(columns)
    if key is None:
        return with_positions(_undivided(columns, inferred, position))
    if key != "auto":
        has_offsets = (inferred.has_offsets or position == "offset") and "offset" not in key
        given = KeyChoice(key, has_offsets, "--key names it")
        return with_positions(split(columns, given, position))

    geometry = with_positions(split(columns, inferred, position))
    if position != "auto":
        return geometry
    if len(geometry.parts) == 1 and not geometry.positions.is_offset:
        numbers = find_line_numbers(columns)
        if numbers:
            reason = "that word counts lines, and another word counts along each of them"
            return with_positions(split(columns, KeyChoice(numbers[:1], False, reason), numbers[1]))
    for choice in other_choices(geometry):
        other = with_positions(split(columns, choice, position))
        if is_clearly_better(other, geometry):
            return other
    return geometry


def split(columns: Columns, choice: KeyChoice, position: str) -> Geometry:
    """The gathers that the `choice` makes and what places their traces, but no positions yet."""
    # A dead trace's id hides its component, which the component finder knows how to find.
    components = ComponentFinder(columns, by_identity="trid" in choice.key)
    lines = LineFinder(columns, choice.has_offsets)
    key = tuple(name for name in choice.key if name != "trid")
    may_have_lines = key in ((), *SHOT_KEYS) and position in ("auto", "coordinates", "offset")

    columns = with_keys(columns, key)
    records = find_records(columns, key)
    parts = []
    for number, record in enumerate(records):
        seismic = record.traces[~columns["is_auxiliary"][record.traces]]
        for component, traces in components.split(seismic):
            for line, members in lines.split(traces) if may_have_lines else [(0, traces)]:
                parts.append(Part(members, number, record.use, component, line))

    # The offsets of a 3-D shot say little about where a receiver lies on its line.
    along_offsets = choice.has_offsets and not has_lines_aside(columns, parts)
    positions, position_reason = _choose(columns, parts, position, along_offsets)
    if positions.source == "order" and choice.has_offsets and position == "auto":
        positions, position_reason = _choose(columns, parts, position, True)

    reasons = {"Gathers": [choice.reason, *_divisions(parts)], "Positions": [position_reason]}
    traces_of_records = [record.traces for record in records]
    return Geometry(
        columns, key, traces_of_records, parts, positions, choice.has_offsets, reasons=reasons
    )


def _of_panels(columns: Columns, is_one_gather: bool, position: str) -> Geometry:
    """A file without trace headers is a cube, whose panels are its gathers."""
    assert columns.axes is not None
    panels = columns.count // columns.axes.shape[-2]
    records = np.split(np.arange(columns.count), 1 if is_one_gather else panels)
    wish = "order" if len(records) < panels else position
    positions, reason = choose_positions(columns, records, wish, False)
    parts = [Part(traces, record) for record, traces in enumerate(records)]
    reasons = {"Gathers": ["the file has axes, and no trace headers"], "Positions": [reason]}
    return Geometry(columns, (), records, parts, positions, positions.is_offset, reasons=reasons)


def _undivided(columns: Columns, inferred: KeyChoice, position: str) -> Geometry:
    """The whole file as one gather. Gathers laid end to end share no axis but its order."""
    if position == "auto" and len(split(columns, inferred, "order").parts) > 1:
        position = "order"
    whole = Part(np.flatnonzero(~columns["is_auxiliary"]))
    positions, reason = _choose(columns, [whole], position, inferred.has_offsets)
    reasons = {"Gathers": ["--key is none"], "Positions": [reason]}
    records = [np.arange(columns.count)]
    return Geometry(columns, (), records, [whole], positions, inferred.has_offsets, reasons=reasons)


def _choose(
    columns: Columns, parts: list[Part], position: str, has_offsets: bool
) -> tuple[Positions, str]:
    """Dead traces may lack a position, so the live ones decide wherever there are enough."""
    sample = [part.traces for part in studied(parts)]
    live = [columns.live_among(traces) for traces in sample]
    has_enough = any(len(traces) > 1 for traces in live)
    return choose_positions(columns, live if has_enough else sample, position, has_offsets)


def _divisions(parts: list[Part]) -> list[str]:
    """Why there are more gathers than values of the key."""
    reasons = []
    if any(part.use for part in parts):
        reasons.append("a number comes again with the same channels, and so starts another record")
    if any(part.component for part in parts):
        reasons.append("trace ids, or runs of traces at one place, show several components")
    if any(part.line for part in parts):
        reasons.append("within a record the traces jump back, turn or step aside, to a new line")
    return reasons

"""Copy a file gather by gather with new traces among the recorded ones, whose bytes are kept."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seisinterp.gather import Array
from seisinterp.io import new_headers, su
from seisinterp.io.headers import DEAD_IDS, HEADER_SIZE, field, mark, put
from seisinterp.io.second_reader import View, confirm, is_cube, view_of
from seisinterp.screening.levels import is_muted
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import CMP_KEYS
from seisinterp.survey.measures.spacing import infer_spacing
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.run import preambles
from seisinterp.survey.run.conversion import Conversion
from seisinterp.survey.run.new_traces import complete_headers, stated_mutes


class Rewriter:
    """Call `begin`, then `write` for the gathers that change, then `finish`, `sign` and `check`.

    After `finish`, `rows` has the row of each input trace in the output.
    """

    def __init__(self, conversion: Conversion) -> None:
        self.conversion = conversion
        self.source = conversion.source
        self.file = self.source.file
        self.plan = self.source.plan
        self.has_headers = conversion.form in ("segy", "su")
        self.header_size = HEADER_SIZE if self.has_headers else 0
        self.record_size = self.header_size + self.file.samples * conversion.encoding.width
        self.count = self.source.output.count
        self.rows = self.source.output.rows
        self._slot_rows = self.source.output.slot_rows
        self._stays_su = self.file.format == conversion.form == "su"
        self._is_written = np.zeros(self.count, dtype=bool)
        self._dropped_rows = np.zeros(0, dtype=int)
        self._first = (self.count, 0.0)  # the first row written so far, and its start time
        self._sizes = np.array([len(slots.x) for slots in self.plan.gathers])

    def begin(self, stream: BinaryIO, longest_history: list[str]) -> None:
        """Keep room for the file headers, whose history is known only at the end."""
        self._stream = stream
        self._start = len(preambles.preamble_of(self.conversion, longest_history)[0])

    def write(
        self,
        index: int,
        new: Array | None,
        changed: Mapping[int, Array] | None = None,
        is_kept: Array | None = None,
    ) -> None:
        """Write a gather with the samples `new` (trace, time) in its wanted slots.

        With None it stays as it is, but for the empty traces that keep a cube regular. `changed`
        has other samples for some of its live traces, by their slots. `is_kept` (trace,) says
        which of `new` to write, if not all; the other wanted slots get dead traces.
        """
        slots = self.plan.gathers[index]
        needs_empty_traces = self.plan.geometry.stays_regular and not slots.present.all()
        if new is None and not (self.file.axes or needs_empty_traces):
            self._sizes[index] = slots.present.sum()
            return
        is_filled = np.zeros_like(slots.wanted) if new is None else slots.wanted.copy()
        if new is not None and is_kept is not None:
            is_filled[slots.wanted] = is_kept
            new = new[is_kept]
        records = self._gather_records(index, is_filled, new)
        if changed:
            samples = np.array([*changed.values()])
            # The way back to a trace's own delay can leak into its mute.
            samples[is_muted(self.samples_of(records[[*changed]]))] = 0
            records[[*changed], self.header_size :] = self.conversion.encoding.encode(samples)
        if self._stays_su:
            origin = self.plan.origins.get(index)
            model = origin.lender[0] if origin else index
            self._update_su_fields(records, self.plan.gathers[model], self._slot_rows[model])
        timed_as = np.where(slots.present & ~is_filled, slots.traces, self.source.timed_as(index))
        self._store(records, self._slot_rows[index], timed_as)

    def finish(self) -> None:
        """Copy all traces that are in no written gather."""
        rest = np.flatnonzero(~self._is_written[self.rows])
        for traces in self.file.blocks(rest):
            records = self.conversion.load(traces)
            if self._stays_su:
                self._update_su_fields(records)
            self._store(records, self.rows[traces], traces)
        if not self._is_written.all():
            self._close_up()

    def numbers_of_wanted(self, index: int) -> Array:
        """After `finish`: the place in the output, counted from 1, of a gather's wanted slots."""
        planned = self._slot_rows[index][self.plan.gathers[index].wanted]
        return 1 + planned - np.searchsorted(self._dropped_rows, planned)

    def read(self, rows: Array) -> Array:
        """The written records (trace, record size) in those `rows`."""
        records = np.empty((len(rows), self.record_size), dtype=np.uint8)
        for run in _runs(rows):
            self._seek(rows[run.start])
            raw = np.frombuffer(self._stream.read(records[run].size), np.uint8)
            records[run] = raw.reshape(-1, self.record_size)
        return records

    def samples_of(self, records: Array) -> Array:
        """The samples (trace, time) in the output's `records`, as float32."""
        with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces
            return self.conversion.encoding.decode(records[:, self.header_size :]).astype("f4")

    def sign(self, history: list[str]) -> None:
        """Write the file headers, with one of the wordings in `history`."""
        preamble, warning = self.preamble(history, self._start)
        assert len(preamble) == self._start
        self._stream.seek(0)
        self._stream.write(preamble)
        if warning:
            self.conversion.warnings.append(warning)

    def preamble(self, history: list[str], least_size: int = 0) -> tuple[bytes, str | None]:
        """The file headers for the finished traces, and perhaps a warning."""
        preamble, warning = preambles.preamble_of(self.conversion, history, least_size)
        if self.conversion.form == "segy" and self.count != self.file.count:
            largest = int(np.bincount(self._owners(), self._sizes).max())
            is_fold = self.plan.geometry.has_offsets and self.plan.geometry.key in CMP_KEYS
            order = self.conversion.encoding.order
            preambles.update_counts(preamble, order, self.count, largest, is_fold)
        return bytes(preamble), warning

    def check(self, path: Path) -> None:
        """Raise ValueError unless segyio reads the output at `path` as it is meant."""
        if not self.has_headers:
            return
        file = self.file
        form = self.conversion.form
        order = self.conversion.encoding.order
        _, start = self._first
        confirm(path, form, order, View(self.count, file.samples, file.dt, start), self._excused())
        was_cube = file.format == form == "segy" and is_cube(file.path, file.encoding.order)
        if was_cube and _is_regular(self.plan.geometry.columns) and not is_cube(path, order):
            raise ValueError(
                f"segyio opens {file.path} as a cube but would not open the output so, and it is "
                "not kept; pass --key inline, or --dead-only"
            )

    def _excused(self) -> list[str]:
        """What segyio gets wrong about the input too, and the user has not corrected."""
        file = self.file
        if file.axes:
            return []
        found = view_of(file.path, file.format, file.encoding.order)
        if found is None:
            return ["traces"] if self.conversion.form == file.format else []
        meant = View(file.count, file.samples, file.dt, file.start_times(np.arange(1))[0])
        excused = meant.differences(found)
        if self.source.overrides.dt and "interval" in excused:
            excused.remove("interval")
        return excused

    def _gather_records(self, index: int, is_filled: Array, new: Array | None) -> Array:
        """The records of all slots of a gather, with the `new` samples in those that are filled."""
        slots = self.plan.gathers[index]
        size = self.file.header_size
        encoding = self.conversion.encoding
        recorded = self.conversion.load(slots.traces[slots.present])
        records = np.zeros((len(slots.x), recorded.shape[1]), dtype=np.uint8)
        records[slots.present] = recorded
        if not self.file.axes:
            complete_headers(records[:, :size], index, is_filled, self.conversion)
        if new is not None:
            if not self.file.axes and field(records, "mute", self.file.encoding.order).any():
                data = encoding.decode(records[:, size:])
                in_mute = stated_mutes(records, data, self.source.live(slots), self.source)
                new = np.where(in_mute[is_filled], 0, new)
            records[is_filled, size:] = encoding.encode(new)
        if self.file.axes and self.has_headers:
            return np.hstack([self._first_headers(index, slots, is_filled), records])
        return records

    def _owners(self) -> list[int]:
        """The record of each gather. A new line is part of one; any other new gather is its own."""
        parts = self.plan.geometry.parts
        owners = [part.record for part in parts]
        for index, origin in self.plan.origins.items():
            model = parts[origin.models[0]]
            owners.append(model.record if model.line else index + len(self.plan.geometry.records))
        return owners

    def _first_headers(self, index: int, slots: Slots, filled: Array) -> Array:
        """Trace headers for a gather of a file that had none."""
        positions = self.plan.geometry.positions
        order = self.conversion.encoding.order
        number = 1 + self._slot_rows[index].min() // len(slots.x)
        headers = new_headers.new_trace_headers(
            number,
            slots.x,
            positions.is_offset,
            bool(positions.unit),
            self.file.t0 or 0,
            self.conversion.form,
            order,
        )
        field(headers, "trid", order)[~slots.present & ~filled] = DEAD_IDS[0]
        mark(headers, filled)
        return headers

    def _update_su_fields(
        self, records: Array, slots: Slots | None = None, rows: Array | None = None
    ) -> None:
        """SU's plotting programs trust its count of traces, and its two axes."""
        order = self.file.encoding.order
        overrides = self.source.overrides
        wishes = self.plan.wishes
        totals = field(records, su.TRACE_TOTAL, order)
        is_whole_file = totals == self.file.count
        finer = 1.0
        before = 0  # new traces before the first recorded one
        if slots is not None and rows is not None:
            totals[totals == slots.present.sum()] = len(slots.x)
            finer = wishes.factor
            before = int(np.sum(rows < rows[slots.present].min()))
            if wishes.dx and self.plan.final_spacing:
                recorded = infer_spacing([slots.x[slots.present]]) or 0
                finer = recorded / self.plan.final_spacing
        totals[is_whole_file] = self.count
        su.restate_axes(records, order, overrides.dt, overrides.t0, finer or 1, before)

    def _store(self, records: Array, rows: Array, timed_as: Array) -> None:
        """Write `records` at those `rows`; their delays are those of the traces `timed_as`."""
        start = self.file.start_times(timed_as)[np.argmin(rows)]
        self._first = min(self._first, (rows.min(), start))
        if self.has_headers:
            self.conversion.finish_headers(records)
            self._count_rows(records, rows)
        if np.any(np.diff(rows) < 0):
            records = records[np.argsort(rows)]
            rows = np.sort(rows)
        for run in _runs(rows):
            self._seek(rows[run.start])
            self._stream.write(records[run].reshape(-1).data)
        self._is_written[rows] = True

    def _close_up(self) -> None:
        """Take out the rows that were kept for traces on which the method then failed."""
        order = self.conversion.encoding.order
        kept = np.flatnonzero(self._is_written)
        self._dropped_rows = np.flatnonzero(~self._is_written)
        for rows in self.file.blocks(np.arange(len(kept))):
            records = self.read(kept[rows])
            self._count_rows(records, rows)
            if self._stays_su:
                totals = field(records, su.TRACE_TOTAL, order)
                totals[totals == self.count] = len(kept)
            self._seek(rows[0])
            self._stream.write(records.reshape(-1).data)
        self._stream.truncate()
        self.count = len(kept)
        self.rows = np.searchsorted(kept, self.rows)

    def _count_rows(self, records: Array, rows: Array) -> None:
        counters = {"tracl": 1, "tracr": 1} if self.file.axes else self.source.output.counters
        for name, first in counters.items():
            put(records, name, self.conversion.encoding.order, first + rows)

    def _seek(self, row: int) -> None:
        self._stream.seek(self._start + int(row) * self.record_size)


def _is_regular(columns: Columns) -> bool:
    """Whether every inline has every crossline. segyio goes by the first and by the count."""
    traces = np.arange(columns.count)
    bins = columns.labels(("iline", "xline"), traces).max() + 1
    return bool(bins == len(np.unique(columns["iline"])) * len(np.unique(columns["xline"])))


def _runs(rows: Array) -> list[slice]:
    """The stretches of `rows` that follow one another in the file."""
    edges = [*np.flatnonzero(np.diff(rows, prepend=-2) != 1), len(rows)]
    return [slice(first, stop) for first, stop in pairwise(edges)]

"""Copy a file gather by gather with new traces among the recorded ones, whose bytes are kept."""

from typing import BinaryIO

import numpy as np
from segyio import BinField

from seisinterp.gather import Array
from seisinterp.geometry.layout import Layout
from seisinterp.geometry.plan import ABSENT, Slots
from seisinterp.io import new_headers, writer
from seisinterp.io.formats import FORMAT_NAMES
from seisinterp.io.headers import HEADER_SIZE, WIDTHS, field, is_marked
from seisinterp.io.new_headers import set_binary_field
from seisinterp.io.npy import npy_header
from seisinterp.io.rsf import parse_history, rsf_axes, rsf_header, time_unit
from seisinterp.io.samples import SEGY_CODES, Encoding
from seisinterp.io.segy import TRACE_COUNT, binary_field, is_revision_2
from seisinterp.io.text_header import add_note
from seisinterp.io.tracefile import METRES, TraceFile
from seisinterp.survey.new_traces import complete_headers

# SU's own fields from byte 181 on are seven of four bytes, then sixteen of two.
_SU_WIDTHS = [*(width for byte, width in WIDTHS.items() if byte < 181), *[4] * 7, *[2] * 16]
_SU_SWAP = np.concatenate([part[::-1] for part in np.split(np.arange(240), np.cumsum(_SU_WIDTHS))])


class Rewriter:
    """Call `begin`, then `write` for each gather in turn, then `finish`.

    `form` is the output's format. `grows` says whether any traces will be added, and `factor`
    by how much a file without trace headers is densified. `warnings` collects what else changed.
    """

    def __init__(
        self, file: TraceFile, layout: Layout, form: str, factor: int, grows: bool
    ) -> None:
        if form in ("rsf", "npy") and not file.axes:
            raise ValueError(
                f"{FORMAT_NAMES[form]} has no place for the trace headers of {file.path}; "
                "name a .sgy or .su file as the output"
            )
        self.layout, self.file, self.form = layout, file, form
        self.factor, self.renumbers = factor, grows or bool(file.axes)
        self.encoding = _output_encoding(file, form)
        self.written, self.largest = 0, 0
        self.warnings: list[str] = []
        if self.encoding.name != file.encoding.name:
            self.warnings.append(f"the samples are written as {self.encoding}, not {file.encoding}")
        if not file.axes and not np.isin(file.column("ns"), (0, self._short_count())).all():
            self.warnings.append(
                f"the sample count in the trace headers is corrected to {file.samples}, "
                "or other programs would misread the output"
            )
        if form == "su" and file.format == "segy":
            in_feet = "; its lengths stay in feet" if file.metres == METRES["ft"] else ""
            self.warnings.append(f"SU has no place for the text and binary headers{in_feet}")

    def begin(self, stream: BinaryIO, history: list[str]) -> None:
        """Write the file headers, with the longest wording in `history` that they have room for."""
        self.stream = stream
        if self.form == "segy":
            self.preamble = self._segy_preamble(history)
            stream.write(self.preamble)
        elif self.form != "su":
            stream.write(self._cube_preamble(history[0]))

    def write(self, index: int, slots: Slots, live: Array | None, new: Array | None) -> None:
        """Write a gather with the samples `new` (trace, time) in its slots that are not `live`.

        If `new` is None, the gather is copied as it is.
        """
        if new is None and not self.file.axes:
            seismic = slots.traces[slots.present]
            for traces in self.file.blocks(self._with_auxiliaries(index, seismic)[0]):
                self._emit(self._converted(self.file.records(traces)))
            self.largest = max(self.largest, len(seismic))
            return
        records = self._gather_records(index, slots, live, new)
        self.largest = max(self.largest, len(records))
        traces, rows = self._with_auxiliaries(index, slots.traces)
        if self.file.axes:
            self._emit(records[rows])
            return
        auxiliary = self._converted(self.file.records(traces[rows == ABSENT]))
        before = int(np.argmax(rows != ABSENT))
        for part in auxiliary[:before], records[rows[rows != ABSENT]], auxiliary[before:]:
            self._emit(part)

    def finish(self) -> None:
        """Bring the counts of traces in the binary header up to date."""
        if self.form != "segy" or self.written == self.file.count:
            return
        order, preamble = self.encoding.order, self.preamble
        # One trace an ensemble means a stack, and stays true.
        if 1 < binary_field(preamble, BinField.Traces, order + "h") < self.largest < 2**15:
            set_binary_field(preamble, BinField.Traces, order + "h", self.largest)
        if is_revision_2(preamble) and binary_field(preamble, TRACE_COUNT, order + "Q"):
            set_binary_field(preamble, TRACE_COUNT, order + "Q", self.written)
        self.stream.seek(0)
        self.stream.write(preamble)

    def _with_auxiliaries(self, index: int, traces: Array) -> tuple[Array, Array]:
        """A gather's traces in the order of the output, and the row of each in `traces`.

        A gather that descended in the file still does. Auxiliary traces, whose row is ABSENT,
        stay in front if they were, and otherwise follow the gather.
        """
        rows, in_file = np.arange(len(traces)), traces[traces != ABSENT]
        if np.sum(np.diff(in_file) < 0) > 0.9 * (len(in_file) - 1):
            rows = rows[::-1]
        auxiliary = np.setdiff1d(self.layout.groups[index], in_file, assume_unique=True)
        before = np.searchsorted(auxiliary, in_file.min(initial=self.file.count))
        padding = (before, len(auxiliary) - before)
        ordered = np.concatenate([auxiliary[:before], traces[rows], auxiliary[before:]])
        return ordered, np.pad(rows, padding, constant_values=ABSENT)

    def _gather_records(
        self, index: int, slots: Slots, live: Array | None, new: Array | None
    ) -> Array:
        file, present = self.file, slots.present
        recorded = self._converted(file.records(slots.traces[present]))
        records = np.zeros((len(present), recorded.shape[1]), dtype=np.uint8)
        records[present] = recorded
        if new is not None and live is not None:
            records[~live, file.header_size :] = self.encoding.encode(new)
        if not file.axes:
            assert live is not None
            complete_headers(
                records[:, :HEADER_SIZE], slots.x, present, live, self.layout, file.encoding.order
            )
        elif self.form in ("segy", "su"):
            order, positions = self.encoding.order, self.layout.positions
            headers = new_headers.new_trace_headers(
                index + 1,
                slots.x,
                positions.is_offset,
                bool(positions.unit),
                file.t0 or 0,
                self.form,
                order,
            )
            if live is None or new is None:
                field(headers, "trid", order)[~present] = 2
            else:
                new_headers.mark(headers, ~live)
            records = np.hstack([headers, records])
        return records

    def _converted(self, records: Array) -> Array:
        """`records` with their samples in the output's format."""
        if self.encoding == self.file.encoding:
            return records
        values = self.file.values(records) if len(records) else np.zeros((0, self.file.samples))
        with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces
            samples = self.encoding.encode(values)
        return np.hstack([records[:, : self.file.header_size], samples])

    def _emit(self, records: Array) -> None:
        file, order = self.file, self.encoding.order
        if self.form in ("segy", "su"):
            if not file.axes and order != file.encoding.order:
                is_new = is_marked(field(records, "mark", order), order)
                records[:, :HEADER_SIZE] = records[:, _SU_SWAP]
                new_headers.mark(records, is_new)  # letters have no byte order
            if file.axes or self.form == "su":
                writer.set_trace_sampling(records, self.form, order, file.samples, file.dt)
            else:
                counts = field(records, "ns", order)
                counts[counts != 0] = self._short_count()
            if self.renumbers:
                writer.number_traces(records, order, self.written)
        self.stream.write(records.reshape(-1).data)
        self.written += len(records)

    def _short_count(self) -> int:
        return new_headers.short_sampling(self.file.samples, self.file.dt)[0]

    def _segy_preamble(self, history: list[str]) -> bytearray:
        file, order = self.file, self.encoding.order
        if file.format == "segy":
            preamble = bytearray(file.preamble)
            new_headers.set_sampling(preamble, order, file.samples, file.dt)
        else:
            preamble = new_headers.new_file_header(file.samples, file.dt)
        if not file.axes and file.metres == METRES["ft"]:
            set_binary_field(preamble, BinField.MeasurementSystem, order + "h", 2)
        code = next(code for code, name in SEGY_CODES.items() if name == self.encoding.name)
        set_binary_field(preamble, BinField.Format, order + "h", code)
        if not add_note(preamble, order, history):
            self.warnings.append(
                "the text header is full, so this run is recorded in an extended text header"
            )
        return preamble

    def _cube_preamble(self, history: str) -> bytes:
        file, axes = self.file, self.file.axes
        assert axes is not None
        *slow, traces, samples = axes.shape
        count, dx = (traces - 1) * self.factor + 1, axes.dx / self.factor
        if self.form == "npy":
            return npy_header((*slow, count, samples), self.encoding)
        # As a comment, so that no option is mistaken for a key of the header.
        lines = [f"# {history}"]
        if file.format == "rsf":
            lines += [f"n2={count} o2={axes.x0 / file.metres:.12g} d2={dx / file.metres:.12g}"]
            keys = parse_history(file.preamble)
            seconds = time_unit(keys)
            lines += [f"o1={(file.t0 or 0) / seconds:.12g} d1={file.dt / seconds:.12g}"]
        else:
            x = axes.x0 + dx * np.arange(count)
            lines += rsf_axes(samples, file.dt, file.t0 or 0, x, self.layout.positions.is_offset)
            lines += [f"n{axis}={size}" for axis, size in enumerate(slow[::-1], 3)]
        return rsf_header(file.preamble, lines, self.encoding)


def _output_encoding(file: TraceFile, form: str) -> Encoding:
    """The input's own format where the output can have it; else a float that holds every value."""
    name = file.encoding.name
    order = file.encoding.order
    if form != file.format and (file.axes or form == "segy"):
        order = writer.NEW_ENCODINGS[form].order
    if form == "su":
        return Encoding("float32", order)
    if name in ("float32", "float64") or (name == "ibm" and form == "segy"):
        return Encoding(name, order)
    if file.encoding.width > 3:
        for traces in file.blocks():
            values = file.values(file.records(traces))
            if (values.astype(np.float32) != values).any():
                return Encoding("float64", order)
    return Encoding("float32", order)

"""The file being written. Patches add up in it, so that no more than one need be in memory."""

import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
from segyio import BinField

from seisinterp.gather import Array
from seisinterp.io import new_headers
from seisinterp.io.file_header import (
    LONG_AUXILIARY,
    LONG_FOLD,
    LONG_TRACES,
    TRACE_COUNT,
    TRAILERS,
    is_revision_2,
)
from seisinterp.io.formats import FORMAT_NAMES
from seisinterp.io.headers import HEADER_SIZE, LARGEST_SIGNED_SHORT
from seisinterp.io.samples import Encoding
from seisinterp.io.second_reader import View, confirm
from seisinterp.io.tracefile import TraceFile
from seisinterp.io.writer import NEW_ORDERS, byte_order
from seisinterp.survey.columns import CDP_SORTED, STACKED
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.run.preambles import segy_file_headers
from seisinterp.survey.run.text_header import add_note


class Output:
    """So many `rows` of 32-bit floats in the format `form`, timed as those of `file`."""

    def __init__(self, file: TraceFile, form: str, endian: str | None, rows: int) -> None:
        if form not in ("segy", "su"):
            raise ValueError(
                f"{FORMAT_NAMES[form]} has no place for trace headers; "
                "name a .sgy or .su file as the output"
            )
        keeps_order = form in (file.format, "su")
        order = byte_order(endian, file.encoding.order if keeps_order else NEW_ORDERS[form])
        self.form = form
        self.encoding = Encoding("float32", order)
        self.rows = rows
        is_old = file.format == "segy" and file.revision == 0
        # Sampling that needs the long fields makes a file revision 2.
        stays_old = is_old and all(new_headers.short_sampling(file.samples, file.dt))
        self.has_time_scalar = form == "segy" and not stays_old
        self._file = file
        self._record_size = HEADER_SIZE + self.encoding.width * file.samples
        self._start = 0

    def begin(self, stream: BinaryIO, grid: Grid, history: list[str]) -> str | None:
        """Write the file headers and empty traces. Returns a warning if the `history` is lost."""
        self._stream = stream
        warning = None
        if self.form == "segy":
            preamble = self._preamble(grid)
            warning = add_note(preamble, self.encoding.order, history)
            self._start = stream.write(preamble)
        stream.flush()
        os.ftruncate(stream.fileno(), self._start + self.rows * self._record_size)
        return warning

    def add(self, rows: Array, data: Array) -> None:
        """Add `data` (row, time) to the samples of these ascending `rows`."""
        starts = 1 + np.flatnonzero(np.diff(rows) != 1)
        for run, values in zip(np.split(rows, starts), np.split(data, starts), strict=True):
            blank = np.zeros((len(run), HEADER_SIZE), dtype=np.uint8)
            self.write(run[0], blank, self.read(run[0], len(run)) + values)

    def read(self, first: int, count: int) -> Array:
        """The samples (row, time) of `count` rows from the `first`."""
        self._stream.seek(self._start + int(first) * self._record_size)
        records = np.frombuffer(self._stream.read(count * self._record_size), dtype=np.uint8)
        return self.encoding.decode(records.reshape(count, -1)[:, HEADER_SIZE:]).astype(np.float32)

    def write(self, first: int, headers: Array, data: Array) -> None:
        """Write `headers` (row, 240) and `data` (row, time) from the `first` row on."""
        self._stream.seek(self._start + int(first) * self._record_size)
        self._stream.write(np.hstack([headers, self.encoding.encode(data)]).data)

    def check(self, t0: float, path: Path) -> None:
        """Raise ValueError unless segyio finds in `path` what was meant, starting at `t0`."""
        meant = View(self.rows, self._file.samples, self._file.dt, t0)
        confirm(path, self.form, self.encoding.order, meant)

    def _preamble(self, grid: Grid) -> bytearray:
        file = self._file
        order = self.encoding.order
        preamble = segy_file_headers(file, self.encoding)

        fold = grid.bin_size if grid.bin_size <= LARGEST_SIGNED_SHORT else 0
        fields = {BinField.Traces: fold, BinField.AuxTraces: 0}
        if grid.has_midpoints or file.sorting == CDP_SORTED:
            fields[BinField.EnsembleFold] = fold
        if grid.has_midpoints and (grid.has_offsets or file.sorting != STACKED):
            fields[BinField.SortingCode] = CDP_SORTED
        for byte, value in fields.items():
            new_headers.set_binary_field(preamble, byte, order + "h", value)
        if is_revision_2(preamble):
            new_headers.set_binary_field(preamble, TRACE_COUNT, order + "Q", self.rows)
            # At zero, the short fields count.
            for byte in LONG_TRACES, LONG_AUXILIARY, LONG_FOLD, TRAILERS:
                new_headers.set_binary_field(preamble, byte, order + "i", 0)
        return preamble

"""How a file's records must change to suit the output. Most often they do not."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io import headers, new_headers
from seisinterp.io.formats import FORMAT_NAMES
from seisinterp.io.samples import Encoding
from seisinterp.io.times import restate_times
from seisinterp.io.tracefile import METRES, TraceFile
from seisinterp.io.writer import NEW_ORDERS, byte_order
from seisinterp.survey.run.source import Source


class Conversion:
    """From `source` to the format `form`. `warnings` says what changes on the way."""

    def __init__(self, source: Source, form: str, endian: str | None) -> None:
        self.source = source
        self.form = form
        file = source.file
        if form in ("rsf", "npy") and not file.axes:
            raise ValueError(
                f"{FORMAT_NAMES[form]} has no place for the trace headers of {file.path}; "
                "name a .sgy or .su file as the output"
            )
        keeps_order = form == file.format or (form == "su" and not file.axes)
        order = byte_order(endian, file.encoding.order if keeps_order else NEW_ORDERS[form])
        self.encoding = Encoding(_sample_format(file, form), order)
        self.short_sampling = new_headers.short_sampling(file.samples, file.dt)
        # Sampling that needs the long fields makes a file revision 2.
        is_old = file.format == "segy" and file.revision == 0 and all(self.short_sampling)
        self.has_time_scalar = form == "segy" and not is_old
        self.warnings = self._changes() + source.output.changes

    def load(self, traces: Array) -> Array:
        """The records of `traces`: samples as in the output, headers in the input's byte order."""
        file = self.source.file
        order = file.encoding.order
        records = file.records(traces)
        if self.encoding != file.encoding:
            values = file.values(records) if len(records) else np.zeros((0, file.samples))
            with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces
                records = np.hstack([records[:, : file.header_size], self.encoding.encode(values)])
        if file.is_weighted:
            headers.put(records, "weighting", order, 0)
        if file.killed is not None:  # they are dead in the output too, unless they get filled
            is_killed = (file.killed & ~file.is_auxiliary)[traces]
            if file.axes:
                records[is_killed] = 0
            else:
                headers.field(records, "trid", order)[is_killed] = headers.DEAD_IDS[0]
        for name, stretch in self.source.output.stretches.items():
            numbers = headers.field(records, name, order)
            headers.put(records, name, order, stretch.applied(numbers))
        return records

    def finish_headers(self, records: Array) -> None:
        """Bring the headers of loaded `records` into the output's byte order and sampling."""
        file = self.source.file
        order = self.encoding.order
        overrides = self.source.overrides
        if not file.axes:
            had_time_scalar = file.revision > 0
            if overrides.t0 is not None or self.has_time_scalar != had_time_scalar:
                restate_times(
                    records,
                    file.encoding.order,
                    had_time_scalar,
                    self.has_time_scalar,
                    overrides.t0,
                )
            if order != file.encoding.order:
                headers.swap_bytes(records, file.format)
        if file.axes or self.form == "su" or overrides.dt:
            new_headers.set_trace_sampling(records, self.form, order, file.samples, file.dt)
        else:
            headers.put(records, "ns", order, self.short_sampling[0])

    def _changes(self) -> list[str]:
        file = self.source.file
        changes = []
        if self.encoding.name != file.encoding.name:
            weights = ", with each trace's weighting factor applied" if file.is_weighted else ""
            changes.append(
                f"the samples are written as {self.encoding}, not {file.encoding}{weights}"
            )
        if not file.axes and np.any(file.column("ns") != self.short_sampling[0]):
            changes.append(
                f"the sample count in the trace headers is corrected to {file.samples}, "
                "or other programs would misread the output"
            )
        if self.form == "su" and file.format == "segy":
            in_feet = "; its lengths stay in feet" if file.metres == METRES["ft"] else ""
            changes.append(f"SU has no place for the text and binary headers{in_feet}")
        return changes


def _sample_format(file: TraceFile, form: str) -> str:
    """The input's own where the output can have it; else a float that holds every value."""
    name = file.encoding.name
    if form == "su":
        return "float32"
    if name in ("float32", "float64") or (name == "ibm" and form == "segy"):
        return name
    if file.encoding.width > 3:  # a float32 holds every integer of three bytes
        for traces in file.blocks():
            values = file.values(file.records(traces))
            if (values.astype(np.float32) != values).any():
                return "float64"
    return "float32"

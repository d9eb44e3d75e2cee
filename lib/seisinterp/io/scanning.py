"""What the trace headers of a SEG-Y or SU file say of the whole: lengths, interval and kind."""

import re
import struct
from pathlib import Path

import numpy as np

from seisinterp.io.file_header import TEXT_SIZE, text_codec
from seisinterp.io.headers import DEAD_IDS, DEPTH_IDS, HEADER_SIZE, first_byte
from seisinterp.io.samples import Encoding
from seisinterp.io.tracefile import METRES, Depth, Overrides, TraceFile

# Every reader of a file needs these columns, so they are loaded in one pass.
_SCANNED = ("trid", "delrt", "ns", "dt", "time_scalar", "weighting", "is_blank")
_SAMPLE_COUNT_OFFSET = first_byte("ns") - 1  # bytes into a trace header
# µs. A sample interval outside these bounds is an unset or a damaged field.
_SHORTEST_INTERVAL = 1e-6
_LONGEST_INTERVAL = 1e9
_INTERVAL_ROUNDING = 1  # µs; trace headers hold whole ones, and revision 2 need not
_DEPTH_UNITS_A_SECOND = 1000  # a file in depth puts metres or feet where milliseconds would stand


def bytes_at(path: Path, start: int, count: int) -> bytes:
    """Return `count` bytes from the offset `start`, or fewer if the file ends."""
    with path.open("rb") as stream:
        stream.seek(start)
        return stream.read(count)


def sample_count_at(path: Path, start: int, order: str) -> int:
    """Return the sample count in the trace header that begins at the offset `start`."""
    raw = bytes_at(path, start + _SAMPLE_COUNT_OFFSET, 2).ljust(2, b"\0")
    return struct.unpack(order + "H", raw)[0]


def refuse_varying_lengths(path: Path, start: int, encoding: Encoding) -> None:
    """Raise ValueError if the traces' sample counts differ, and lead to the end of the file."""
    size = path.stat().st_size
    lengths = set()
    with path.open("rb") as stream:
        while start + HEADER_SIZE <= size:
            stream.seek(start + _SAMPLE_COUNT_OFFSET)
            (samples,) = struct.unpack(encoding.order + "H", stream.read(2))
            if not samples:
                return
            lengths.add(samples)
            start += HEADER_SIZE + samples * encoding.width
    if start == size and len(lengths) > 1:
        raise ValueError(
            f"traces of varying length ({min(lengths)} to {max(lengths)} samples) are not "
            "supported; pad them to one length"
        )


def settle_headers(file: TraceFile, interval: float, overrides: Overrides) -> None:
    """Scan the trace headers and set `file.dt`; `interval` is the binary header's, in µs, or 0."""
    file.scan(_SCANNED)
    if np.ptp(file.column("ns")):
        refuse_varying_lengths(file.path, file.start, file.encoding)
    _settle_identities(file)
    if overrides.dt:
        file.dt = overrides.dt
    else:
        file.dt = _agreed_interval(file, interval) / 1e6


def _agreed_interval(file: TraceFile, interval: float) -> float:
    """Return the sample interval, µs, on which the binary header and the live traces agree."""
    trace_intervals = file.column("dt")
    is_seismic = ~np.isin(file.column("trid"), file.auxiliary_ids + DEAD_IDS)
    states_interval = (trace_intervals != 0) & is_seismic
    source = "the binary header"
    if not interval and states_interval.any():
        first = int(np.argmax(states_interval))
        interval = int(trace_intervals[first])
        source = f"trace {first + 1}"
    if not _SHORTEST_INTERVAL < interval < _LONGEST_INTERVAL:
        raise ValueError("no header gives a sample interval; pass --dt SECONDS (dt= in Python)")

    is_shorter = trace_intervals <= interval - _INTERVAL_ROUNDING
    is_longer = trace_intervals >= interval + _INTERVAL_ROUNDING
    differs = states_interval & (is_shorter | is_longer)
    if differs.any():
        trace = int(np.argmax(differs))
        raise ValueError(
            f"the sample interval is {interval:g} µs in {source} but {trace_intervals[trace]} µs "
            f"in trace {trace + 1}; pass the right one as --dt SECONDS (dt= in Python)"
        )
    return interval


def _settle_identities(file: TraceFile) -> None:
    """Decide from the trace ids which traces are auxiliary, and whether the file is in depth."""
    identities = np.setdiff1d(file.column("trid")[~file.column("is_blank")], DEAD_IDS)
    if len(identities) == 1 and identities[0] in file.auxiliary_ids and file.count > 1:
        file.auxiliary_ids = tuple(set(file.auxiliary_ids) - {identities[0]})
        file.warnings.append(
            f"every live trace has trace id {identities[0]}, which marks an auxiliary one; "
            "they are taken as seismic data"
        )
    text = file.preamble[:TEXT_SIZE].decode(text_codec(file.preamble))
    if np.isin(identities, DEPTH_IDS).any() or re.search(r"(?i)domain *[:=] *depth", text):
        unit = "ft" if file.metres == METRES["ft"] else "m"
        file.depth = Depth(_DEPTH_UNITS_A_SECOND, unit)

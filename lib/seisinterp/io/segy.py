"""Work out the layout of SEG-Y files.

segyio trusts headers that are often wrong, so every claim is checked here against the size of
the file and against the other headers.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from segyio import BinField

from seisinterp.io.file_header import (
    ASCII,
    CARD_SIZE,
    EBCDIC,
    EXTRA_HEADERS,
    FILE_HEADER_SIZE,
    FIRST_TRACE,
    IN_FEET,
    LONG_INTERVAL,
    LONG_SAMPLES,
    REVISION_BYTES,
    TEXT_SIZE,
    TRACE_COUNT,
    TRAILERS,
    binary_field,
    is_revision_2,
    revision,
    text_codec,
)
from seisinterp.io.headers import HEADER_SIZE
from seisinterp.io.samples import FIXED_POINT_CODE, SEGY_CODES, Encoding, suspected_format
from seisinterp.io.scanning import bytes_at, refuse_varying_lengths, sample_count_at, settle_headers
from seisinterp.io.tracefile import METRES, Overrides, TraceFile

__all__ = [
    "FILE_HEADER_SIZE",
    "FIRST_TRACE",
    "TEXT_SIZE",
    "TRACE_COUNT",
    "binary_field",
    "is_revision_2",
    "open_segy",
    "text_codec",
]

# Extended text headers. They are held in memory, so a damaged count must not ask for gigabytes.
_MOST_TEXT_HEADERS = 10_000
_VARIABLE_COUNT = -1  # of extended text headers: they go on until the stanza below
_END_OF_TEXT = re.compile(r"\(\(\s*seg\s*:\s*endtext\s*\)\)", re.IGNORECASE)

_SAMPLING_BYTES = slice(114, 118)  # of a trace header: the sample count and the interval
# The share of traces that must repeat those bytes. Dead and auxiliary traces may differ.
_LEAST_SHARE_ALIKE = 0.8
# How far the trace headers bear out a sample count; the higher wins.
_REFUTED = 0
_UNTESTED = 1  # the count gives exactly one trace, so there is nothing to compare
_CONFIRMED = 2


def open_segy(path: Path, overrides: Overrides) -> TraceFile:
    """Return the layout of a SEG-Y file, or raise a ValueError that says what is wrong with it."""
    head = bytes_at(path, 0, FILE_HEADER_SIZE)
    if len(head) < FILE_HEADER_SIZE:
        raise ValueError(f"truncated: {len(head)} bytes, and SEG-Y's headers alone take 3600")
    encoding = _encoding(head, overrides)
    order = encoding.order
    if is_revision_2(head):
        _refuse_extensions(head, order)
    samples, interval = _stated_sampling(head, order)
    start = _first_trace(path, head, order)
    as_stated = TraceFile(
        path=path,
        data_path=path,
        format="segy",
        preamble=bytes_at(path, 0, start),
        start=start,
        count=0,
        samples=samples,
        encoding=encoding,
    )

    file = _fit_samples(as_stated)
    if is_revision_2(head):
        promised = binary_field(head, TRACE_COUNT, order + "Q")
        if promised > file.count:
            file.warnings.append(
                f"the binary header counts {promised} traces, the file {file.count}"
            )
    if binary_field(head, BinField.MeasurementSystem, order + "h") == IN_FEET:
        file.metres = METRES["ft"]
    file.sorting = binary_field(head, BinField.SortingCode, order + "h")
    file.revision = revision(head)
    settle_headers(file, interval, overrides)
    if not overrides.sample_format:
        _warn_of_mislabelled_floats(file)
    return file


def _encoding(head: bytes, overrides: Overrides) -> Encoding:
    """Return the sample format. The byte order is the one in which its code makes sense."""
    for order in overrides.orders:
        code = binary_field(head, BinField.Format, order + "h")
        if code in SEGY_CODES:
            return Encoding(overrides.sample_format or SEGY_CODES[code], order)
        if code == FIXED_POINT_CODE and not overrides.sample_format:
            raise ValueError("sample format 4 (fixed point with gain) is not supported")
    if overrides.sample_format:
        return Encoding(overrides.sample_format, overrides.orders[0])
    code = binary_field(head, BinField.Format, overrides.orders[0] + "h")
    raise ValueError(
        f"not SEG-Y, or its sample format code ({code}) is wrong; "
        "in that case pass --sample-format, and --endian if it is not big"
    )


def _refuse_extensions(head: bytes, order: str) -> None:
    """Raise ValueError if a file of revision 2 has more than one header a trace, or trailers."""
    # Revision 2.1 halves the first count, to make room for the type of survey.
    is_revision_2_1 = 1 in head[REVISION_BYTES]
    count_code = "h" if is_revision_2_1 else "i"
    if binary_field(head, EXTRA_HEADERS, order + count_code):
        raise ValueError("SEG-Y revision 2 with extra trace headers is not supported")
    if binary_field(head, TRAILERS, order + "i"):
        raise ValueError("SEG-Y revision 2 with trailer records is not supported")


def _stated_sampling(head: bytes, order: str) -> tuple[int, float]:
    """Return the binary header's sample count and interval (µs); either may be 0 for unknown."""
    samples = binary_field(head, BinField.Samples, order + "H")
    interval = binary_field(head, BinField.Interval, order + "H")
    if is_revision_2(head):  # its longer fields take precedence where they are set
        samples = binary_field(head, LONG_SAMPLES, order + "I") or samples
        interval = binary_field(head, LONG_INTERVAL, order + "d") or interval
    return samples, interval


def _first_trace(path: Path, head: bytes, order: str) -> int:
    """Return the offset in the file at which the extended text headers end."""
    size = path.stat().st_size
    count = _extended_header_count(path, head, order)
    start = FILE_HEADER_SIZE + TEXT_SIZE * count
    if is_revision_2(head):
        start = binary_field(head, FIRST_TRACE, order + "Q") or start
    if not FILE_HEADER_SIZE <= start <= min(size, TEXT_SIZE * _MOST_TEXT_HEADERS):
        raise ValueError(
            f"truncated or damaged: with {count} extended text headers the traces would begin "
            f"at byte {start} of {size}"
        )
    return start


def _extended_header_count(path: Path, head: bytes, order: str) -> int:
    """Return how many extended text headers follow the binary header."""
    count = binary_field(head, BinField.ExtendedHeaders, order + "h")
    if count == _VARIABLE_COUNT:
        return _count_to_end_of_text(path)
    if any(head[REVISION_BYTES]):
        return count
    # Revision 0 leaves the count unassigned: believe it only if text, or a blank, does follow.
    if count <= 0:
        return 0
    following = bytes_at(path, FILE_HEADER_SIZE, CARD_SIZE)
    if b"\0" not in following or not any(following):
        return count
    return 0


def _count_to_end_of_text(path: Path) -> int:
    """Return the number of extended text headers, up to and with the one that ends the text."""
    for index in range(_MOST_TEXT_HEADERS):
        block = bytes_at(path, FILE_HEADER_SIZE + TEXT_SIZE * index, TEXT_SIZE)
        if not block:
            break
        for codec in ASCII, EBCDIC:
            if _END_OF_TEXT.search(block.decode(codec)):
                return index + 1
    raise ValueError("a variable count of extended text headers, but no ((SEG: EndText)) ends them")


def _fit_samples(file: TraceFile) -> TraceFile:
    """Return `file` with the sample count that fits: the binary header's, or the first trace's."""
    size = file.path.stat().st_size - file.start
    if size == 0:
        raise ValueError("file headers only, and no traces")
    sample_counts = [file.samples]
    in_first_trace = sample_count_at(file.path, file.start, file.encoding.order)
    if in_first_trace != file.samples:
        sample_counts.append(in_first_trace)
    layouts = [replace(file, samples=samples) for samples in sample_counts if samples]
    if not layouts:
        raise ValueError("neither the binary header nor the first trace gives a sample count")
    for layout in layouts:
        layout.count = size // layout.record_size

    def merit(layout: TraceFile) -> tuple[int, bool, int]:
        # A wrong count can divide the size by chance. Then it either finds no headers where it
        # expects them, or skips some.
        return _support_of_headers(layout), size % layout.record_size == 0, layout.count

    best = max(layouts, key=merit)
    left_over = size % best.record_size
    if left_over:
        refuse_varying_lengths(file.path, file.start, file.encoding)
        raise ValueError(
            f"truncated, or its sample count is wrong: {best.count} traces of {best.samples} "
            f"samples leave {left_over} bytes of trace {best.count + 1}"
        )
    return best


def _support_of_headers(layout: TraceFile) -> int:
    """Return `_CONFIRMED` if, in this `layout`, most traces repeat the first one's sampling."""
    if layout.count < 2:
        is_one_trace = layout.start + layout.record_size == layout.path.stat().st_size
        return _UNTESTED if is_one_trace else _REFUTED
    sampling = layout.probe()[:, _SAMPLING_BYTES]
    share_alike = np.mean((sampling[1:] == sampling[0]).all(axis=1))
    return _CONFIRMED if share_alike > _LEAST_SHARE_ALIKE else _REFUTED


def _warn_of_mislabelled_floats(file: TraceFile) -> None:
    """Add a warning to `file` if its IBM floats look like IEEE ones, or the other way round."""
    suspected = suspected_format(file.probe()[:, HEADER_SIZE:], file.encoding)
    if suspected is None:
        return
    labelled = "IEEE" if suspected == "ibm" else "IBM"
    likely = "IBM" if suspected == "ibm" else "IEEE"
    file.warnings.append(
        f"the samples are labelled {labelled} but look like {likely} floats; "
        f"if they are, pass --sample-format {likely.lower()}"
    )

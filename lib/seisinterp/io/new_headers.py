"""Headers for new SEG-Y and SU files."""

import struct

import numpy as np
from segyio import BinField

from seisinterp.gather import Array
from seisinterp.io.file_header import (
    EBCDIC,
    FILE_HEADER_SIZE,
    IN_METRES,
    LONG_INTERVAL,
    LONG_SAMPLES,
    REVISION_BYTES,
    TEXT_SIZE,
    is_revision_2,
    revision,
)
from seisinterp.io.headers import HEADER_SIZE, LARGEST_UNSIGNED_SHORT, SEISMIC_ID, put, reversal
from seisinterp.io.samples import IEEE_CODE
from seisinterp.io.times import restate_times

# Of the sample interval. One that is this close to whole microseconds is stated as such.
_INTERVAL_ROUNDING = 1e-6
# m. Coordinates below it fit four bytes as millimetres; larger ones are stored as centimetres.
_LARGEST_IN_MILLIMETRES = 2e6
_FIXED_LENGTH = 1  # in the field TraceFlag: all traces have the same number of samples
_COORDINATES_ARE_LENGTHS = 1  # in the field "counit", as against angles

# The bytes of the binary header that had no meaning before revision 2.
_NEW_IN_REVISION_2 = (slice(3260, 3300), slice(3506, 3532))
# The widths in bytes of the binary header's fields, with those of revision 2.
_BINARY_WIDTHS = (
    [4] * 3  # 3201-3212
    + [2] * 24  # 3213-3260
    + [4, 4, 4, 8, 8, 4, 4, 4]  # 3261-3300
    + [1] * 202  # 3301-3502: unassigned bytes, and the two of the revision
    + [2] * 5  # 3503-3512
    + [8, 8, 4]  # 3513-3532
)


def set_binary_field(preamble: bytearray, byte: int, code: str, value: float) -> None:
    """Store `value` at `byte`, counted from 1, in the file headers; `code` is as for `struct`."""
    struct.pack_into(code, preamble, byte - 1, value)


def set_sampling(preamble: bytearray, order: str, samples: int, dt: float) -> None:
    """State the sampling in a binary header, by the fields of revision 2 if the old ones cannot."""
    short_samples, short_interval = short_sampling(samples, dt)
    set_binary_field(preamble, BinField.Samples, order + "H", short_samples)
    set_binary_field(preamble, BinField.Interval, order + "H", short_interval)
    fits_old_fields = short_samples != 0 and short_interval != 0
    if not fits_old_fields and not is_revision_2(preamble):
        for place in _NEW_IN_REVISION_2:  # whatever they held would now be read as fields
            preamble[place] = bytes(place.stop - place.start)
        preamble[REVISION_BYTES] = b"\2\0"
    if is_revision_2(preamble):
        long_samples = 0 if short_samples else samples
        long_interval = 0 if short_interval else dt * 1e6
        set_binary_field(preamble, LONG_SAMPLES, order + "I", long_samples)
        set_binary_field(preamble, LONG_INTERVAL, order + "d", long_interval)


def short_sampling(samples: int, dt: float) -> tuple[int, int]:
    """Return the sample count and interval (µs) for 2-byte fields; 0 for one that does not fit."""
    if samples > LARGEST_UNSIGNED_SHORT:
        samples = 0
    interval = round(dt * 1e6)
    is_whole = abs(interval - dt * 1e6) <= _INTERVAL_ROUNDING * interval
    if not is_whole or interval > LARGEST_UNSIGNED_SHORT:
        interval = 0
    return samples, interval


def new_file_header(samples: int, dt: float, order: str) -> bytearray:
    """Return the 3600 bytes that open a SEG-Y file of IEEE floats, in metres."""
    cards = [""] * 38 + ["SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {card:76}" for number, card in enumerate(cards, 1))
    preamble = bytearray(text.encode(EBCDIC).ljust(FILE_HEADER_SIZE, b"\0"))
    preamble[REVISION_BYTES] = b"\1\0"
    set_binary_field(preamble, BinField.Format, order + "h", IEEE_CODE)
    set_binary_field(preamble, BinField.MeasurementSystem, order + "h", IN_METRES)
    set_binary_field(preamble, BinField.TraceFlag, order + "h", _FIXED_LENGTH)
    set_sampling(preamble, order, samples, dt)
    return preamble


def new_trace_headers(
    number: int, x: Array, is_offset: bool, in_metres: bool, t0: float, form: str, order: str
) -> Array:
    """Return headers (trace, 240) for gather `number`, less their sampling and sequence numbers.

    `x` (trace,) holds offsets if `is_offset`, and otherwise positions along a section. It gives
    coordinates too if it is `in_metres`. `t0` is the time of the first sample, s.
    """
    channels = np.arange(1, len(x) + 1)
    values: dict[str, Array | float] = {"fldr": number, "tracf": channels, "trid": SEISMIC_ID}
    if is_offset:
        values["cdp"] = number
        values["offset"] = x
    else:
        values["cdp"] = channels
        if form == "segy":  # SU keeps other things in these bytes
            values["iline"] = number
            values["xline"] = channels
    if in_metres:
        units_a_metre = 1000 if np.abs(x).max() < _LARGEST_IN_MILLIMETRES else 100
        values["scalco"] = -units_a_metre
        values["counit"] = _COORDINATES_ARE_LENGTHS
        values["gx"] = x * units_a_metre
        if not is_offset:
            values["sx"] = x * units_a_metre

    headers = np.zeros((len(x), HEADER_SIZE), dtype=np.uint8)
    for name, value in values.items():
        put(headers, name, order, value)
    restate_times(headers, order, had_scalar=False, has_scalar=form == "segy", t0=t0)
    return headers


def swap_binary_header(preamble: bytearray) -> None:
    """Turn the binary header into the other byte order, in place."""
    indices = TEXT_SIZE + reversal(_BINARY_WIDTHS)
    preamble[TEXT_SIZE : TEXT_SIZE + len(indices)] = bytes(preamble[index] for index in indices)
    major, minor = preamble[REVISION_BYTES]
    if revision(preamble) and major == 0:  # it was stored as one little-endian number
        preamble[REVISION_BYTES] = bytes([minor, major])


def number_traces(headers: Array, order: str, rows: Array) -> None:
    """Set both sequence numbers in `headers` (trace, 240 or more) from their `rows` in the file."""
    for name in "tracl", "tracr":
        put(headers, name, order, rows + 1)


def set_trace_sampling(headers: Array, form: str, order: str, samples: int, dt: float) -> None:
    """State the sampling in `headers` (trace, 240 or more). SU has nowhere else to keep it."""
    count, interval = short_sampling(samples, dt)
    if form == "su" and not (count and interval):
        raise ValueError(f"SU's headers cannot hold {samples} samples at {dt:g} s; write SEG-Y")
    put(headers, "ns", order, count)
    put(headers, "dt", order, interval)

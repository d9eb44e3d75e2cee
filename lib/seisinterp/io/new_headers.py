"""Headers for new SEG-Y and SU files."""

import struct

import numpy as np
from segyio import BinField

from seisinterp.gather import Array
from seisinterp.io.headers import HEADER_SIZE, put, reversal
from seisinterp.io.segy import (
    FILE_HEADER_SIZE,
    LONG_INTERVAL,
    LONG_SAMPLES,
    is_revision_2,
    revision,
)
from seisinterp.io.times import restate_times

_LARGEST_SHORT = 65535
# The binary header's fields, with those of revision 2; unassigned bytes count singly.
_BINARY_WIDTHS = [*[4] * 3, *[2] * 24, 4, 4, 4, 8, 8, 4, 4, 4, *[1] * 202, *[2] * 5, 8, 8, 4]


def set_binary_field(preamble: bytearray, byte: int, code: str, value: float) -> None:
    """Store `value` at `byte`, counted from 1, in the file headers; `code` is as for `struct`."""
    struct.pack_into(code, preamble, byte - 1, value)


def set_sampling(preamble: bytearray, order: str, samples: int, dt: float) -> None:
    """State the sampling in a binary header, by the fields of revision 2 if the old ones cannot."""
    short_samples, short_interval = short_sampling(samples, dt)
    set_binary_field(preamble, BinField.Samples, order + "H", short_samples)
    set_binary_field(preamble, BinField.Interval, order + "H", short_interval)
    if not (short_samples and short_interval) and not is_revision_2(preamble):
        preamble[3260:3300], preamble[3506:3532] = bytes(40), bytes(26)  # unassigned until now
        preamble[3500:3502] = b"\2\0"
    if is_revision_2(preamble):
        set_binary_field(preamble, LONG_SAMPLES, order + "I", 0 if short_samples else samples)
        set_binary_field(preamble, LONG_INTERVAL, order + "d", 0 if short_interval else dt * 1e6)


def short_sampling(samples: int, dt: float) -> tuple[int, int]:
    """Sample count and interval (µs) for 2-byte fields; zero for one that does not fit."""
    interval = round(dt * 1e6)
    is_exact = abs(interval - dt * 1e6) <= 1e-6 * interval and interval <= _LARGEST_SHORT
    return samples if samples <= _LARGEST_SHORT else 0, interval if is_exact else 0


def new_file_header(samples: int, dt: float, order: str) -> bytearray:
    """The 3600 bytes that open a SEG-Y file of IEEE floats, in metres."""
    cards = [*[""] * 38, "SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {card:76}" for number, card in enumerate(cards, 1))
    preamble = bytearray(text.encode("cp037").ljust(FILE_HEADER_SIZE, b"\0"))
    preamble[3500:3502] = b"\1\0"
    for byte, value in (
        (BinField.Format, 5),
        (BinField.MeasurementSystem, 1),
        (BinField.TraceFlag, 1),
    ):
        set_binary_field(preamble, byte, order + "h", value)
    set_sampling(preamble, order, samples, dt)
    return preamble


def new_trace_headers(
    number: int, x: Array, is_offset: bool, in_metres: bool, t0: float, form: str, order: str
) -> Array:
    """Headers (trace, 240) for gather `number`, less their sampling and sequence numbers."""
    headers = np.zeros((len(x), HEADER_SIZE), dtype=np.uint8)
    channels = np.arange(1, len(x) + 1)
    values: dict[str, Array | float] = {"fldr": number, "tracf": channels, "trid": 1}
    if is_offset:
        values |= {"cdp": number, "offset": x}
    else:
        values |= {"cdp": channels}
        values |= {"iline": number, "xline": channels} if form == "segy" else {}
    if in_metres:
        divisor = 1000 if np.abs(x).max() < 2e6 else 100
        values |= {"scalco": -divisor, "counit": 1, "gx": x * divisor}
        values |= {} if is_offset else {"sx": x * divisor}
    for name, value in values.items():
        put(headers, name, order, value)
    restate_times(headers, order, False, form == "segy", t0)
    return headers


def swap_binary_header(preamble: bytearray) -> None:
    """Turn the binary header into the other byte order, in place."""
    indices = 3200 + reversal(_BINARY_WIDTHS)
    preamble[3200 : 3200 + len(indices)] = bytes(preamble[index] for index in indices)
    if revision(preamble) and not preamble[3500]:  # it was stored as one little-endian number
        preamble[3500:3502] = preamble[3501:3499:-1]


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

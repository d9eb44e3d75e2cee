"""The 240-byte trace header: names of its fields, and their values in a block of bytes."""

import re
from difflib import get_close_matches

import numpy as np
from numpy.typing import ArrayLike
from segyio import su, tracefield

from seisinterp.gather import Array

HEADER_SIZE = 240
# In bytes 237-240 of each interpolated trace. Revisions 0 and 1 leave them free. Revision 2 may
# keep the header's name, "SEG00000", in 233-240; a new trace then loses the end of it.
MARK = b"FILL"

FIRST_SPARE_BYTE = 197  # from here on, exporters put numbers of four bytes wherever they like

DEAD_IDS = (2, 3)  # dead, dummy
AUXILIARY_IDS = (*range(4, 11), *range(18, 25))  # time break to water break; vibrators; tables
DEPTH_IDS = (25, 130)  # SEG-Y's and SU's

_STARTS = sorted(tracefield.keys.values())
WIDTHS = dict(zip(_STARTS, np.diff([*_STARTS, HEADER_SIZE + 1]).tolist(), strict=True))

# Seismic Unix's short names come first, so that they are the ones that get printed.
_BYTES = {name: byte for name, byte in vars(su.words).items() if isinstance(byte, int)}
_BYTES = {name: byte for name, byte in _BYTES.items() if byte in WIDTHS}
_BYTES |= {name.lower(): byte for name, byte in tracefield.keys.items()}
_BYTES |= {"inline": 189, "crossline": 193, "shot": 9, "ffid": 9, "channel": 13, "cmp": 21}
_BYTES |= {"record": 9, "chan": 13, "time_scalar": 215, "mark": 237, "weighting": 169}

# SU's own fields from byte 181 on are seven of four bytes, then sixteen of two.
_STANDARD_WIDTHS = [width for byte, width in WIDTHS.items() if byte < 181]
_SU_WIDTHS = [*_STANDARD_WIDTHS, *[4] * 7, *[2] * 16]
_SEGY_WIDTHS = [*(width for byte, width in WIDTHS.items() if byte < 233), *[1] * 8]


def field_name(word: str | int) -> str:
    """The short name of the field that `word` means: any of its names, or its first byte.

    A byte at which no standard field begins is its own name, and has four bytes; "221:2" has two.
    """
    text = str(word).strip().lower()
    byte, width = _BYTES.get(text), None
    if match := re.fullmatch(r"(\d{1,3})(?::([24]))?", text):
        byte, width = int(match[1]), int(match[2] or WIDTHS.get(int(match[1]), 4))
    if byte is None or not 1 <= byte <= HEADER_SIZE + 1 - (width or 2):
        close = get_close_matches(text, list(_BYTES), n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        raise ValueError(
            f"unknown header field {word!r}{hint}; give a name such as cdp, fldr or inline, "
            "or the first byte of a number within the 240, as 221, or 221:2 if it has two bytes"
        )
    if width in (None, WIDTHS.get(byte)):
        return next(name for name, start in _BYTES.items() if start == byte)
    return f"{byte}" if width == 4 and byte not in WIDTHS else f"{byte}:{width}"


def field(headers: Array, name: str, order: str) -> Array:
    """A writable view (trace,) of one field in `headers` (trace, at least 240 bytes)."""
    if name in _BYTES:
        byte, width = _BYTES[name], WIDTHS[_BYTES[name]]
    else:
        byte, width = map(int, f"{name}:4".split(":")[:2])
    kind = "u" if name in ("ns", "dt") else "i"
    return headers[:, byte - 1 : byte - 1 + width].view(f"{order}{kind}{width}")[:, 0]


def first_byte(name: str) -> int:
    """Where the field of that `name` starts, counted from 1."""
    return _BYTES[name] if name in _BYTES else int(name.partition(":")[0])


def words_of(form: str) -> list[str]:
    """The names of a header's numbers, less SU's floats and what only describes the trace."""
    own = {_BYTES[name] for name in ("trid", "ns", "dt", "delrt", "weighting")}
    last, spare = (FIRST_SPARE_BYTE, FIRST_SPARE_BYTE) if form == "segy" else (181, 213)
    starts = [f"{byte}" for byte in WIDTHS if byte < last and byte not in own]
    return [field_name(word) for word in starts + [f"{byte}:4" for byte in range(spare, 237, 4)]]


def scaled(values: Array, scalar: Array) -> Array:
    """Apply a SEG-Y scalar: positive multiplies, negative divides, zero does nothing."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)


def swap_bytes(headers: Array, form: str) -> None:
    """Turn `headers` (trace, 240 or more) of SEG-Y or SU into the other byte order, in place."""
    is_new = is_marked(field(headers, "mark", ">"), ">")
    headers[:, :HEADER_SIZE] = headers[:, reversal(_SU_WIDTHS if form == "su" else _SEGY_WIDTHS)]
    mark(headers, is_new)  # letters have no byte order


def reversal(widths: list[int]) -> Array:
    """The indices that reverse each of a row of fields with these `widths`."""
    fields = np.split(np.arange(sum(widths)), np.cumsum(widths))
    return np.concatenate([own[::-1] for own in fields])


def put(headers: Array, name: str, order: str, values: ArrayLike) -> None:
    """Store `values`, rounded, in one field of `headers`; ValueError if they would wrap."""
    target, rounded = field(headers, name, order), np.rint(np.asarray(values, dtype=float))
    limits = np.iinfo(target.dtype)
    fits = (limits.min <= rounded) & (rounded <= limits.max)
    if not fits.all():
        raise ValueError(f"the header field {name} cannot hold {rounded[~fits].flat[0]:g}")
    target[:] = rounded


def is_marked(values: Array, order: str) -> Array:
    """Which `values` of the field "mark" spell MARK."""
    return values == np.frombuffer(MARK, order + "i4")


def mark(headers: Array, new: Array) -> None:
    """Put the mark on the `new` rows of `headers` (trace, 240 or more)."""
    headers[new, HEADER_SIZE - len(MARK) : HEADER_SIZE] = np.frombuffer(MARK, np.uint8)

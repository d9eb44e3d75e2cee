"""The 240-byte trace header: names of its fields, and their values in a block of bytes.

Bytes are counted from 1, as the standard does. `order` is a byte order, ">" or "<", and `form` is
a format, "segy" or "su".
"""

import re

import numpy as np
from numpy.typing import ArrayLike
from segyio import su, tracefield

from seisinterp.checks import spelling_hint
from seisinterp.gather import Array

HEADER_SIZE = 240
# In bytes 237-240 of each interpolated trace. Revisions 0 and 1 leave them free. Revision 2 may
# keep the header's name, "SEG00000", in 233-240; a new trace then loses the end of it.
MARK = b"FILL"
_MARK_BYTE = 237
_HEADER_NAME_BYTE = 233

FIRST_SPARE_BYTE = 197  # from here on, exporters put numbers of four bytes wherever they like
_FIRST_SU_BYTE = 181  # from here on, SU's fields are not SEG-Y's
_FIRST_SPARE_SU_BYTE = 213

# The largest numbers that a field of two bytes holds.
LARGEST_SIGNED_SHORT = 32767
LARGEST_UNSIGNED_SHORT = 65535

# Values of the field "trid".
SEISMIC_ID = 1
DEAD_ID = 2
DEAD_IDS = (DEAD_ID, 3)  # dead, dummy
AUXILIARY_IDS = (*range(4, 11), *range(18, 25))  # time break to water break; vibrators; tables
DEPTH_IDS = (25, 130)  # SEG-Y's and SU's

# The width in bytes of each standard field, by its first byte. A field ends where the next begins.
_STARTS = sorted(tracefield.keys.values())
WIDTHS = dict(zip(_STARTS, np.diff([*_STARTS, HEADER_SIZE + 1]).tolist(), strict=True))

# Names that users know, or that the library uses, beside those of SU and segyio.
_FURTHER_NAMES = {
    "inline": 189,
    "crossline": 193,
    "shot": 9,
    "ffid": 9,
    "channel": 13,
    "cmp": 21,
    "record": 9,
    "chan": 13,
    "time_scalar": 215,
    "mark": _MARK_BYTE,
    "weighting": 169,
}


def _named_bytes() -> dict[str, int]:
    """Return the first byte of each standard field, by every name that it has."""
    first_bytes = {}
    # Seismic Unix's short names come first, so that they are the ones that get printed.
    for name, byte in vars(su.words).items():
        if isinstance(byte, int) and byte in WIDTHS:
            first_bytes[name] = byte
    for name, byte in tracefield.keys.items():
        first_bytes[name.lower()] = byte
    return first_bytes | _FURTHER_NAMES


def _widths_before(stop: int) -> list[int]:
    """Return the widths of the standard fields that begin before the byte `stop`."""
    return [width for byte, width in WIDTHS.items() if byte < stop]


_FIRST_BYTES = _named_bytes()
# SU ends its header with seven fields of four bytes and sixteen of two, SEG-Y with eight letters.
_SU_WIDTHS = _widths_before(_FIRST_SU_BYTE) + [4] * 7 + [2] * 16
_SEGY_WIDTHS = _widths_before(_HEADER_NAME_BYTE) + [1] * 8


def field_name(word: str | int) -> str:
    """Return the short name of the field that `word` means: any of its names, or its first byte.

    A byte at which no standard field begins names itself, and has four bytes; "221:2" has two.
    """
    text = str(word).strip().lower()
    place = _place_meant(text)
    if place is None:
        hint = spelling_hint(text, _FIRST_BYTES)
        raise ValueError(
            f"unknown header field {word!r}{hint}; give a name such as cdp, fldr or inline, "
            "or the first byte of a number within the 240, as 221, or 221:2 if it has two bytes"
        )
    byte, width = place
    if width == WIDTHS.get(byte):
        return next(name for name, start in _FIRST_BYTES.items() if start == byte)
    if width == 4 and byte not in WIDTHS:
        return f"{byte}"
    return f"{byte}:{width}"


def _place_meant(text: str) -> tuple[int, int] | None:
    """Return the first byte and the width that a user's `text` means; None if it is no field."""
    if text in _FIRST_BYTES:
        return _place(text)
    match = re.fullmatch(r"(\d{1,3})(?::([24]))?", text)
    if not match:
        return None
    byte = int(match[1])
    width = int(match[2]) if match[2] else WIDTHS.get(byte, 4)
    if byte < 1 or byte + width - 1 > HEADER_SIZE:
        return None
    return byte, width


def _place(name: str) -> tuple[int, int]:
    """Return the first byte and the width of a field, by a name such as `field_name` gives."""
    if name in _FIRST_BYTES:
        byte = _FIRST_BYTES[name]
        return byte, WIDTHS[byte]
    byte_text, _, width_text = name.partition(":")
    return int(byte_text), int(width_text or 4)


def field(headers: Array, name: str, order: str) -> Array:
    """Return a writable view (trace,) of one field in `headers` (trace, at least 240 bytes)."""
    byte, width = _place(name)
    kind = "u" if name in ("ns", "dt") else "i"
    return headers[:, byte - 1 : byte - 1 + width].view(f"{order}{kind}{width}")[:, 0]


def first_byte(name: str) -> int:
    """Return where the field of that `name` starts, counted from 1."""
    byte, _ = _place(name)
    return byte


def words_of(form: str) -> list[str]:
    """Return the names of a header's numbers, less SU's floats and what only describes a trace."""
    if form == "segy":
        end_of_standard = FIRST_SPARE_BYTE
        first_spare = FIRST_SPARE_BYTE
    else:
        end_of_standard = _FIRST_SU_BYTE
        first_spare = _FIRST_SPARE_SU_BYTE
    descriptive = {first_byte(name) for name in ("trid", "ns", "dt", "delrt", "weighting")}
    standard = [f"{byte}" for byte in WIDTHS if byte < end_of_standard and byte not in descriptive]
    spare = [f"{byte}:4" for byte in range(first_spare, _MARK_BYTE, 4)]
    return [field_name(word) for word in standard + spare]


def scaled(values: Array, scalar: Array) -> Array:
    """Return `values` under a SEG-Y scalar: positive multiplies, negative divides, zero is one."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)


def swap_bytes(headers: Array, form: str) -> None:
    """Turn `headers` (trace, 240 or more) of SEG-Y or SU into the other byte order, in place."""
    is_new = is_marked(field(headers, "mark", ">"), ">")
    widths = _SU_WIDTHS if form == "su" else _SEGY_WIDTHS
    headers[:, :HEADER_SIZE] = headers[:, reversal(widths)]
    mark(headers, is_new)  # letters have no byte order


def reversal(widths: list[int]) -> Array:
    """Return the indices that reverse the bytes of each of a row of fields with these `widths`."""
    fields = np.split(np.arange(sum(widths)), np.cumsum(widths))
    return np.concatenate([indices[::-1] for indices in fields])


def put(headers: Array, name: str, order: str, values: ArrayLike) -> None:
    """Store `values`, rounded, in one field of `headers`; raise ValueError if they would wrap."""
    target = field(headers, name, order)
    rounded = np.rint(np.asarray(values, dtype=float))
    limits = np.iinfo(target.dtype)
    fits = (limits.min <= rounded) & (rounded <= limits.max)
    if not fits.all():
        raise ValueError(f"the header field {name} cannot hold {rounded[~fits].flat[0]:g}")
    target[:] = rounded


def is_marked(values: Array, order: str) -> Array:
    """Return which `values` (trace,) of the field "mark" spell MARK."""
    return values == np.frombuffer(MARK, order + "i4")


def mark(headers: Array, new: Array) -> None:
    """Put the mark on the `new` rows of `headers` (trace, 240 or more)."""
    headers[new, _MARK_BYTE - 1 : HEADER_SIZE] = np.frombuffer(MARK, np.uint8)

"""The 3600 bytes that open a SEG-Y file: its text header, and the fields of its binary header."""

import struct
from typing import Any

# Sizes in bytes. Each extended text header is as long as the first.
TEXT_SIZE = 3200
FILE_HEADER_SIZE = 3600
CARD_SIZE = 80  # a line of a text header

# The fields that revision 2 added, by their first byte, counted from 1.
LONG_TRACES = 3261  # of an ensemble, like the next and the fold
LONG_AUXILIARY = 3265
LONG_SAMPLES = 3269
LONG_INTERVAL = 3273
LONG_FOLD = 3293
EXTRA_HEADERS = 3507
TRACE_COUNT = 3513
FIRST_TRACE = 3521
TRAILERS = 3529

# The major and the minor revision. Some little-endian files store them as one number, reversed.
REVISION_BYTES = slice(3500, 3502)
_REVISION_1 = (b"\1\0", b"\0\1")
_REVISION_2 = (b"\2\0", b"\2\1", b"\0\2", b"\1\2")

# Codes of the field MeasurementSystem.
IN_METRES = 1
IN_FEET = 2

ASCII = "latin-1"  # which, unlike "ascii", decodes every byte
EBCDIC = "cp037"


def binary_field(preamble: bytes | bytearray, byte: int, code: str) -> Any:
    """Return the value at `byte`, counted from 1, in the file headers; `code` is `struct`'s."""
    return struct.unpack_from(code, preamble, byte - 1)[0]


def is_revision_2(preamble: bytes | bytearray) -> bool:
    """Return whether the fields of revision 2 count. In older files they may hold anything."""
    return bytes(preamble[REVISION_BYTES]) in _REVISION_2


def revision(preamble: bytes | bytearray) -> int:
    """Return the major revision that the binary header declares, in either byte order."""
    if is_revision_2(preamble):
        return 2
    if bytes(preamble[REVISION_BYTES]) in _REVISION_1:
        return 1
    return 0


def text_codec(preamble: bytes | bytearray) -> str:
    """Return the codec of the text header: ASCII or EBCDIC, whichever's blank is commoner in it."""
    text = preamble[:TEXT_SIZE]
    if text.count(" ".encode(ASCII)) > text.count(" ".encode(EBCDIC)):
        return ASCII
    return EBCDIC

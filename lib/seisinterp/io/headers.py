"""The 240-byte trace header: names of its fields, and their values in a block of bytes."""

from difflib import get_close_matches

import numpy as np
from numpy.typing import ArrayLike
from segyio import su, tracefield

from seisinterp.gather import Array

HEADER_SIZE = 240
MARK = b"FILL"  # in bytes 237-240 of each interpolated trace; the standard leaves them free

_STARTS = sorted(tracefield.keys.values())
WIDTHS = dict(zip(_STARTS, np.diff([*_STARTS, HEADER_SIZE + 1]).tolist(), strict=True))

# Seismic Unix's short names come first, so that they are the ones that get printed.
_BYTES = {name: byte for name, byte in vars(su.words).items() if isinstance(byte, int)}
_BYTES = {name: byte for name, byte in _BYTES.items() if byte in WIDTHS}
_BYTES |= {name.lower(): byte for name, byte in tracefield.keys.items()}
_BYTES |= {"inline": 189, "crossline": 193, "shot": 9, "ffid": 9, "channel": 13, "cmp": 21}
_BYTES |= {"time_scalar": 215, "mark": 237}


def field_name(word: str | int) -> str:
    """The short name of the field that `word` means: any of its names, or its first byte."""
    text = str(word).strip().lower()
    byte = int(text) if text.isdecimal() else _BYTES.get(text)
    if byte not in WIDTHS:
        close = get_close_matches(text, list(_BYTES), n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        raise ValueError(
            f"unknown header field {word!r}{hint}; give a name such as cdp, fldr or inline, "
            "or the number of a field's first byte"
        )
    return next(name for name, start in _BYTES.items() if start == byte)


def field(headers: Array, name: str, order: str) -> Array:
    """A writable view (trace,) of one field in `headers` (trace, at least 240 bytes)."""
    byte = _BYTES[name]
    kind = "u" if name in ("ns", "dt") else "i"
    return headers[:, byte - 1 : byte - 1 + WIDTHS[byte]].view(f"{order}{kind}{WIDTHS[byte]}")[:, 0]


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

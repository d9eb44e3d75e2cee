"""Tell the format of a file, and open it."""

import os
import re
from dataclasses import replace
from math import isfinite
from numbers import Real
from pathlib import Path

from seisinterp.checks import check_choice, check_positive
from seisinterp.io.file_header import CARD_SIZE, TEXT_SIZE
from seisinterp.io.npy import open_npy
from seisinterp.io.rsf import END_OF_HISTORY, open_rsf
from seisinterp.io.samples import FIXED_POINT_CODE, SEGY_CODES
from seisinterp.io.segy import open_segy
from seisinterp.io.su import open_su
from seisinterp.io.tracefile import BYTE_ORDERS, METRES, MOST_SAMPLES_A_TRACE, Overrides, TraceFile

PathLike = str | os.PathLike[str]

FORMAT_NAMES = {"segy": "SEG-Y", "su": "SU", "rsf": "RSF/SEP", "npy": "NumPy"}
SUFFIXES = {
    ".sgy": "segy",
    ".segy": "segy",
    ".seg": "segy",
    ".rsf": "rsf",
    ".h": "rsf",
    ".hh": "rsf",
    ".su": "su",
    ".npy": "npy",
}
_OPENERS = {"segy": open_segy, "su": open_su, "rsf": open_rsf, "npy": open_npy}

_HEAD_SIZE = 65536  # bytes by which a format is told; enough for a long RSF history
_FORMAT_CODE_BYTES = slice(3224, 3226)  # of SEG-Y's binary header

# The bytes with which files of other formats begin.
_NPY_MAGIC = b"\x93NUMPY"
_ARCHIVE_MAGICS = (b"\x1f\x8b\x08", b"PK\x03\x04", b"\xfd7zXZ", b"BZh91AY")  # gzip, zip, xz, bzip2
_SEG_2_MAGICS = (b"\x55\x3a\1\0", b"\x3a\x55\0\1")  # its block id and revision, in either order
# SEG-D's format codes, such as 8058, with a decimal digit in each half of a byte.
_SEG_D_CODES = rb"\x80[\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80]|\x90[\x36\x38\x58\x80]"


def open_file(path: PathLike, overrides: Overrides) -> TraceFile:
    """Return the layout of a file in any format. Each error is a line that begins with the path."""
    path = Path(path)
    overrides = _checked(overrides)
    if not path.exists():
        raise FileNotFoundError(f"{path}: no such file")
    try:
        if not path.is_file():
            raise ValueError("a folder, not a file" if path.is_dir() else "not a regular file")
        file = _open_any(path, overrides)
        if file.samples > MOST_SAMPLES_A_TRACE:
            raise ValueError(
                f"trace 1 would have {file.samples} samples; the limit is {MOST_SAMPLES_A_TRACE}"
            )
        if overrides.x0 is not None and not file.axes:
            raise ValueError("its trace headers give the positions, so --x0 does not apply")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if overrides.t0 is not None:
        file.t0 = overrides.t0
    if overrides.units and not file.axes:
        file.metres = METRES[overrides.units]
    return file


def _open_any(path: Path, overrides: Overrides) -> TraceFile:
    """Open a file as its content says. The suffix only says which format to try first and blame."""
    with path.open("rb") as stream:
        head = stream.read(_HEAD_SIZE)
    if not head:
        raise ValueError("the file is empty")
    if overrides.format:
        return _OPENERS[overrides.format](path, overrides)
    if head.startswith(_NPY_MAGIC):
        return open_npy(path, overrides)

    named_format = SUFFIXES.get(path.suffix.lower())
    history, _, _ = head.partition(END_OF_HISTORY)
    is_text = b"\0" not in history
    if is_text:
        if named_format == "rsf" or re.search(rb"(?<!\S)n1=", history):
            return open_rsf(path, overrides)
        # SEG-Y's text header has no line breaks, and begins with a "C".
        if b"\n" in head[:TEXT_SIZE] or (head.isascii() and not head.startswith(b"C")):
            raise ValueError("a text file, not SEG-Y, SU, RSF/SEP or .npy")
    if head.startswith(_ARCHIVE_MAGICS):
        raise ValueError("a compressed file or an archive; unpack it first")
    if head.startswith(_SEG_2_MAGICS):
        raise ValueError("a SEG-2 file, which is not supported; convert it to SEG-Y, as ObsPy can")
    return _open_segy_or_su(path, head, named_format, overrides)


def _open_segy_or_su(
    path: Path, head: bytes, named_format: str | None, overrides: Overrides
) -> TraceFile:
    """Try the two formats that have no magic bytes. If both fail, blame the likelier format."""
    has_code = _has_format_code(head)
    has_text_header = b"\0" not in head[:CARD_SIZE]
    is_surely_segy = has_code and has_text_header
    likely_format = named_format
    if is_surely_segy or (has_code and named_format != "su"):
        likely_format = "segy"

    if is_surely_segy:
        formats_to_try = ["segy"]
    elif likely_format == "su":
        formats_to_try = ["su", "segy"]
    else:
        formats_to_try = ["segy", "su"]
    errors = {}
    for form in formats_to_try:
        try:
            return _OPENERS[form](path, overrides)
        except ValueError as error:
            errors[form] = error

    if not is_surely_segy and _is_seg_d(path, head):
        raise ValueError("a SEG-D file, which is not supported; convert it to SEG-Y first")
    if likely_format in ("rsf", "npy"):
        return _OPENERS[likely_format](path, overrides)
    if likely_format is not None:
        raise errors[likely_format]
    if "--dt" in str(errors["su"]):  # SU in all but its sample interval
        raise errors["su"]
    raise ValueError(
        "not SEG-Y, SU, RSF/SEP or .npy, or truncated; --format says which it should be"
    )


def _has_format_code(head: bytes) -> bool:
    """Return whether a SEG-Y sample format stands in its place, in either byte order."""
    code = head[_FORMAT_CODE_BYTES]
    return len(code) == 2 and min(code) == 0 and max(code) in (FIXED_POINT_CODE, *SEGY_CODES)


def _is_seg_d(path: Path, head: bytes) -> bool:
    """Tell SEG-D by its name, by its tape label, or by a format code after a file number."""
    if path.suffix.lower() in (".segd", ".sgd"):
        return True
    if re.match(rb"SD\d\.\d", head[4:9]):
        return True
    has_file_number = re.fullmatch(r"\d{4}|ffff", head[:2].hex()) is not None
    has_code = re.match(_SEG_D_CODES, head[2:4]) is not None
    return has_file_number and has_code


def _checked(overrides: Overrides) -> Overrides:
    """Return the `overrides` with "ieee" under its NumPy name; raise ValueError for a bad one."""
    for name in "dt", "dx":
        step = getattr(overrides, name)
        if step is not None:
            check_positive(name, step)
    for name in "x0", "t0":
        origin = getattr(overrides, name)
        if origin is not None and not (isinstance(origin, Real) and isfinite(origin)):
            raise ValueError(f"{name} must be a finite number, not {origin!r}")
    choices = {
        "units": list(METRES),
        "format": list(_OPENERS),
        "sample_format": ["ieee", *SEGY_CODES.values()],
        "endian": list(BYTE_ORDERS),
    }
    for name, allowed in choices.items():
        choice = getattr(overrides, name)
        if choice is not None:
            check_choice(name.replace("_", " "), choice, allowed)
    if overrides.sample_format == "ieee":
        return replace(overrides, sample_format="float32")
    return overrides

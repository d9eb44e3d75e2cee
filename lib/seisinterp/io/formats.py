"""Tell the format of a file, and open it."""

import os
import re
from dataclasses import replace
from math import isfinite
from numbers import Real
from pathlib import Path

from seisinterp.checks import check_choice, check_positive
from seisinterp.io.npy import open_npy
from seisinterp.io.rsf import END_OF_HISTORY, open_rsf
from seisinterp.io.samples import SEGY_CODES
from seisinterp.io.segy import open_segy
from seisinterp.io.su import open_su
from seisinterp.io.tracefile import METRES, MOST_SAMPLES_A_TRACE, Overrides, TraceFile

PathLike = str | os.PathLike[str]

FORMAT_NAMES = {"segy": "SEG-Y", "su": "SU", "rsf": "RSF/SEP", "npy": "NumPy"}
SUFFIXES = {
    **dict.fromkeys([".sgy", ".segy", ".seg"], "segy"),
    **dict.fromkeys([".rsf", ".h", ".hh"], "rsf"),
    ".su": "su",
    ".npy": "npy",
}
_OPENERS = {"segy": open_segy, "su": open_su, "rsf": open_rsf, "npy": open_npy}
_ARCHIVES = (b"\x1f\x8b\x08", b"PK\x03\x04", b"\xfd7zXZ", b"BZh91AY")
_SEG_2 = (b"\x55\x3a\1\0", b"\x3a\x55\0\1")  # its block id and revision, in either order
_SEG_D_CODES = rb"\x80[\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80]|\x90[\x36\x38\x58\x80]"


def open_file(path: PathLike, overrides: Overrides) -> TraceFile:
    """The layout of a file in any format. Every error is one line that begins with the path."""
    path, overrides = Path(path), _checked(overrides)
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
    """Content decides the format; the suffix only says which to try first and to blame."""
    with path.open("rb") as stream:
        head = stream.read(65536)
    if not head:
        raise ValueError("the file is empty")
    if overrides.format:
        return _OPENERS[overrides.format](path, overrides)
    if head.startswith(b"\x93NUMPY"):
        return open_npy(path, overrides)
    named = SUFFIXES.get(path.suffix.lower())
    history = head.partition(END_OF_HISTORY)[0]
    if b"\0" not in history:
        if named == "rsf" or re.search(rb"(?<!\S)n1=", history):
            return open_rsf(path, overrides)
        if b"\n" in head[:3200] or (head.isascii() and not head.startswith(b"C")):
            raise ValueError("a text file, not SEG-Y, SU, RSF/SEP or .npy")
    if head.startswith(_ARCHIVES):
        raise ValueError("a compressed file or an archive; unpack it first")
    if head.startswith(_SEG_2):
        raise ValueError("a SEG-2 file, which is not supported; convert it to SEG-Y, as ObsPy can")

    code = head[3224:3226]
    has_code = len(code) == 2 and min(code) == 0 and max(code) in (4, *SEGY_CODES)
    has_text = b"\0" not in head[:80]
    likely = "segy" if has_code and (has_text or named != "su") else named
    errors = {}
    for name in ["su", "segy"] if likely == "su" else ["segy", "su"]:
        try:
            if name != "su" or not (has_text and has_code):
                return _OPENERS[name](path, overrides)
        except ValueError as error:
            errors[name] = error
    if _is_seg_d(path, head) and not (has_text and has_code):
        raise ValueError("a SEG-D file, which is not supported; convert it to SEG-Y first")
    if likely in ("rsf", "npy"):
        return _OPENERS[likely](path, overrides)
    if likely is None and "--dt" in str(errors["su"]):  # SU in all but its sample interval
        raise errors["su"]
    raise errors.get(likely or "") or ValueError(
        "not SEG-Y, SU, RSF/SEP or .npy, or truncated; --format says which it should be"
    )


def _is_seg_d(path: Path, head: bytes) -> bool:
    """By its tape label, by the format code after a file number in decimal digits, or by name."""
    has_code = re.match(_SEG_D_CODES, head[2:4]) and re.fullmatch(r"\d{4}|ffff", head[:2].hex())
    is_named = path.suffix.lower() in (".segd", ".sgd")
    return bool(re.match(rb"SD\d\.\d", head[4:9]) or has_code or is_named)


def _checked(overrides: Overrides) -> Overrides:
    for name in "dt", "dx":
        if getattr(overrides, name) is not None:
            check_positive(name, getattr(overrides, name))
    for name, value in ("x0", overrides.x0), ("t0", overrides.t0):
        if value is not None and not (isinstance(value, Real) and isfinite(value)):
            raise ValueError(f"{name} must be a finite number, not {value!r}")
    choices = {
        "units": [*METRES],
        "format": [*_OPENERS],
        "sample_format": ["ieee", *SEGY_CODES.values()],
        "endian": ["big", "little"],
    }
    for name, allowed in choices.items():
        if getattr(overrides, name) is not None:
            check_choice(name.replace("_", " "), getattr(overrides, name), allowed)
    if overrides.sample_format == "ieee":
        return replace(overrides, sample_format="float32")
    return overrides

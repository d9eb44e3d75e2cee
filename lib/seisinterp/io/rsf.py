"""RSF and SEP files: a text history, and samples on regular axes."""

import math
import os
import re
from pathlib import Path

from seisinterp.gather import Array
from seisinterp.io.samples import Encoding
from seisinterp.io.tracefile import METRES, Axes, Depth, Overrides, TraceFile, with_axes

END_OF_HISTORY = b"\x0c\x0c\x04"  # it stands between the text and samples that are attached
_MOST_HISTORY_BYTES = 4_000_000  # far more than a real history; it bounds what a wrong file costs
_MOST_AXES = 9  # the format has the keys n1 to n9
_LARGEST_NUMBER = 1e30  # an origin or a step beyond it is junk, and could overflow later
CLOSEST_OFFSETS = 1  # m; offsets without a unit that lie closer than this are likely in km
_ASSIGNMENT = re.compile(r"""(?<!\S)(\w+)=("[^"\n]*"|'[^'\n]*'|\S*)""")
_RSF_ORDERS = {"xdr": ">", "native": "<"}
_RSF_TYPES = {"float": "float32", "double": "float64", "int": "int32", "short": "int16"}
# What each name of a unit is worth, in metres and in seconds.
_LENGTHS = {
    **dict.fromkeys(["m", "meter", "meters", "metre", "metres"], METRES["m"]),
    **dict.fromkeys(["km", "kilometer", "kilometers", "kilometre", "kilometres"], METRES["km"]),
    **dict.fromkeys(["ft", "foot", "feet"], METRES["ft"]),
    "kft": 1000 * METRES["ft"],
}
_TIMES = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "ns": 1e-9}


def parse_history(history: bytes) -> dict[str, str]:
    """Return the last value of each key in an RSF or SEP header."""
    text = history.decode("utf-8-sig", "surrogateescape")
    text = re.sub(r"(?m)^\s*?#.*$", "", text)  # comments
    return {key: value.strip("\"'") for key, value in _ASSIGNMENT.findall(text)}


def time_unit(keys: dict[str, str]) -> float:
    """Return the unit of the first axis, in seconds. Where the `keys` name none, it is 1."""
    return _unit(keys, 1, _TIMES) or 1.0


def open_rsf(path: Path, overrides: Overrides) -> TraceFile:
    """Return the layout of an RSF or SEP file, with its data attached or beside it."""
    with path.open("rb") as stream:
        history, separator, _ = stream.read(_MOST_HISTORY_BYTES).partition(END_OF_HISTORY)
    keys = parse_history(history)
    shape = _shape(keys)
    if separator:
        data_path = path
        start = len(history) + len(separator)
    else:
        data_path = _data_path(path, keys)
        start = 0

    seconds = time_unit(keys)
    dt = overrides.dt or _number(keys, "d1") * seconds
    if dt <= 0:
        raise ValueError("the header gives no sample interval d1; pass --dt SECONDS")
    axes, metres, warnings = _second_axis(keys, shape, overrides)
    file = TraceFile(
        path=path,
        data_path=data_path,
        format="rsf",
        preamble=history,
        start=start,
        count=0,
        samples=shape[-1],
        encoding=_rsf_encoding(keys, overrides),
        dt=dt,
        t0=_number(keys, "o1") * seconds,
        metres=metres,
        warnings=warnings,
    )
    _check_first_axis(file, keys)
    return with_axes(file, axes)


def _shape(keys: dict[str, str]) -> tuple[int, ...]:
    """Return the shape (…, trace, time), without outer axes of length one."""
    if "n1" not in keys:
        raise ValueError("not an RSF or SEP header: it sets no n1")
    sizes = [_size(keys, f"n{axis}") for axis in range(1, _MOST_AXES + 1)]
    while len(sizes) > 2 and sizes[-1] == 1:
        sizes.pop()
    return tuple(reversed(sizes))


def _second_axis(
    keys: dict[str, str], shape: tuple[int, ...], overrides: Overrides
) -> tuple[Axes, float, list[str]]:
    """Return where the traces lie, the metres in a unit of that axis, and any warning on it."""
    label = keys.get("label2", "").lower()
    is_labelled_offset = "offset" in label
    unit = METRES[overrides.units] if overrides.units else _unit(keys, 2, _LENGTHS)
    metres = unit or 1.0
    if is_labelled_offset and "half" in label:
        metres *= 2

    dx = overrides.dx or _number(keys, "d2") * metres
    x0 = _number(keys, "o2") * metres if overrides.x0 is None else overrides.x0
    is_offset = bool(dx) and (is_labelled_offset or overrides.x0 is not None)
    is_unit_known = bool(unit or overrides.dx)
    axes = Axes(shape, x0, dx or 1.0, is_offset, in_metres=is_unit_known or is_offset)

    warnings = []
    if is_offset and not is_unit_known and abs(dx) < CLOSEST_OFFSETS:
        warnings.append(
            f"the offsets have no unit and are taken as metres, {abs(dx):g} apart; "
            "if they are kilometres, pass --units km"
        )
    return axes, metres, warnings


def _check_first_axis(file: TraceFile, keys: dict[str, str]) -> None:
    """Warn where the header calls the samples something other than times, and note a depth."""
    if _unit(keys, 1, _TIMES):
        return
    label = keys.get("label1", "")
    unit = keys.get("unit1", "")
    is_depth = re.search(r"(?i)depth|^z\b", label)
    is_other = re.search(r"(?i)offset|distance|position|midpoint|trace|freq|hz", f"{label} {unit}")
    metres = _unit(keys, 1, _LENGTHS)
    if not (is_depth or is_other or metres):
        return
    if is_other or _unit(keys, 2, _TIMES):
        advice = "if the traces run along the second axis, transpose the file first"
    else:
        advice = "it is taken as depth, to which the moveout methods do not apply"
        file.depth = Depth(metres, "m") if metres else Depth(1, unit)
    file.warnings.append(f"the first axis ({label or unit}) is not time; {advice}")


def _data_path(header: Path, keys: dict[str, str]) -> Path:
    """Return the file that `in=` names. It is a path: no variable is expanded, no command run."""
    name = keys.get("in", "stdin")
    if name in ("stdin", "") or "\0" in name:
        raise ValueError("a header only: no data follow it, and in= names no file")
    named = header.parent / name
    # A header that was copied along with its data still names the old folder.
    for path in named, header.parent / named.name:
        if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on an overlong name)
            return path
    raise ValueError(f"its data file {name!r} is missing, or is not a regular file")


def _rsf_encoding(keys: dict[str, str], overrides: Overrides) -> Encoding:
    """Return the sample format that the header states, as far as the user does not know better."""
    stated = keys.get("data_format", "xdr_float")  # SEP's default; Madagascar always states it
    order_name, _, type_name = stated.partition("_")
    if order_name not in _RSF_ORDERS or type_name not in _RSF_TYPES:
        raise ValueError(f"data_format={stated!r} is not supported; convert it to native_float")
    order = overrides.orders if overrides.endian else _RSF_ORDERS[order_name]
    encoding = Encoding(overrides.sample_format or _RSF_TYPES[type_name], order)
    if not overrides.sample_format and _number(keys, "esize") not in (0, encoding.width):
        raise ValueError(f"esize={keys['esize']} with {stated} is not supported: complex data?")
    return encoding


def _unit(keys: dict[str, str], axis: int, units: dict[str, float]) -> float | None:
    """Return the unit of an axis, from its `unit` key or else its label, as in "offset (km)"."""
    candidates = [keys.get(f"unit{axis}", "")]
    label_words = re.findall(r"[^\W_]+", keys.get(f"label{axis}", ""))
    if label_words:
        candidates.append(label_words[-1])
    for word in candidates:
        name = word.strip().lower()
        if name in units:
            return units[name]
    return None


def _size(keys: dict[str, str], key: str) -> int:
    """Return the length of an axis, such as "n2"; it is 1 if the header does not set it."""
    text = keys.get(key, "1")
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", text):
        raise ValueError(f"{key}={text!r} in the header is not a positive whole number")
    return int(text)


def _number(keys: dict[str, str], key: str) -> float:
    """Return the number under `key`; it is 0 if the header does not set it."""
    try:
        value = float(keys.get(key, "0"))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST_NUMBER:  # NaN fails this too
        raise ValueError(f"{key}={keys[key]!r} in the header is not a usable number")
    return value


def rsf_header(history: bytes, lines: list[str], encoding: Encoding) -> bytes:
    """Return what precedes the samples in an RSF file: `history`, new `lines`, and their format."""
    order_name = "xdr" if encoding.order == ">" else "native"
    type_name = {"float32": "float", "float64": "double"}[encoding.name]
    lines = [*lines, f'data_format="{order_name}_{type_name}" esize={encoding.width} in="stdin"']
    text = "".join(f"\t{line}\n" for line in lines)
    return history + f"\n{text}\n".encode() + END_OF_HISTORY


def rsf_axes(samples: int, dt: float, t0: float, x: Array, is_offset: bool) -> list[str]:
    """Return lines for `rsf_header` that describe time (s) and the regular positions `x` (m)."""
    dx = (x[-1] - x[0]) / (len(x) - 1) if len(x) > 1 else 1
    label = "Offset" if is_offset else "Position"
    return [
        f'n1={samples} o1={t0:.12g} d1={dt:.12g} label1="Time" unit1="s"',
        f'n2={len(x)} o2={x[0]:.12g} d2={dx:.12g} label2="{label}" unit2="m"',
    ]

"""Seismic Unix files: SEG-Y's traces with no file headers, in either byte order."""

from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import HEADER_SIZE, field
from seisinterp.io.samples import Encoding
from seisinterp.io.segy import refuse_varying_lengths, sample_count_at, settle_headers
from seisinterp.io.tracefile import Overrides, TraceFile

TRACE_TOTAL = "205:4"  # the field ntr
_SMALL_NUMBERS = ("tracl", "fldr", "tracf", "ep", "cdp", "cdpt", "trid", "offset")


def open_su(path: Path, overrides: Overrides) -> TraceFile:
    """The layout of a Seismic Unix file, which states neither its byte order nor what it is."""
    size = path.stat().st_size
    if size <= HEADER_SIZE:
        raise ValueError(f"truncated: {size} bytes, and an SU trace header alone takes 240")
    fitting = []
    for order in overrides.orders:
        samples = sample_count_at(path, 0, order)
        encoding = Encoding(overrides.sample_format or "float32", order)
        file = TraceFile(path, path, "su", b"", 0, 0, samples, encoding)
        file.count, rest = divmod(size, file.record_size)
        if samples and not rest and (field(file.spread(), "ns", order) == samples).all():
            fitting.append(file)
    if not fitting:
        for order in overrides.orders:
            refuse_varying_lengths(path, 0, Encoding("float32", order))
        raise ValueError(
            "truncated, or not SU: in neither byte order does the sample count of the first "
            f"trace fit the file's {size} bytes"
        )
    file = min(fitting, key=_strangeness)
    settle_headers(file, 0, overrides)
    return file


def _strangeness(file: TraceFile) -> float:
    """How wrong a byte order looks, in bits: swapped floats jump in size, and integers are huge."""
    records = file.spread()
    with np.errstate(invalid="ignore"):
        values = np.abs(file.values(records).astype(float))
    sizes = np.log2(values[np.isfinite(values) & (values > 0)])
    floats = np.std(sizes) + np.mean(np.abs(sizes)) / 4 if sizes.size else 0
    integers = np.array(
        [field(records, name, file.encoding.order) for name in _SMALL_NUMBERS], float
    )
    return float(floats + np.log2(1 + np.abs(integers)).sum(axis=0).mean())


def restate_axes(
    headers: Array, order: str, dt: float | None, t0: float | None, finer: float, before: int
) -> None:
    """Update SU's own d1, f1, d2 and f2 in `headers` (trace, 240 or more), where they are set.

    The traces are now `finer` times as close, and so many new ones come `before` the old first.
    """
    d1, f1, d2, f2 = headers[:, 180:196].view(order + "f4").T
    for values, wish in (d1, dt), (f1, t0):
        if wish is not None:
            values[_is_set(values)] = wish
    has_axis = _is_set(d2)
    if finer != 1 or before:
        d2[has_axis] /= finer
        f2[has_axis] -= before * d2[has_axis]


def _is_set(values: Array) -> Array:
    """Integers left over from SEG-Y read as very small floats."""
    with np.errstate(invalid="ignore"):
        return (np.abs(values) > 1e-9) & (np.abs(values) < 1e9)

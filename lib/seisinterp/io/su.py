"""Seismic Unix files: SEG-Y's traces with no file headers, in either byte order."""

from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import HEADER_SIZE, field
from seisinterp.io.samples import Encoding
from seisinterp.io.scanning import refuse_varying_lengths, sample_count_at, settle_headers
from seisinterp.io.tracefile import Overrides, TraceFile

TRACE_TOTAL = "205:4"  # the field ntr
_AXIS_BYTES = slice(180, 196)  # the floats d1, f1, d2 and f2

# Fields that hold small numbers, which the wrong byte order makes huge.
_SMALL_NUMBERS = ("tracl", "fldr", "tracf", "ep", "cdp", "cdpt", "trid", "offset")
# In judging a byte order, the scatter of the samples' sizes counts so many times as much as their
# distance from one. Real data may have any unit, so that distance is the weaker sign.
_SCATTER_OVER_DISTANCE = 4
# A float of SU's that lies outside these is unset: integers left over from SEG-Y read as very
# small floats.
_SMALLEST_SET = 1e-9
_LARGEST_SET = 1e9


def open_su(path: Path, overrides: Overrides) -> TraceFile:
    """Return the layout of an SU file, which states neither its byte order nor what it is."""
    size = path.stat().st_size
    if size <= HEADER_SIZE:
        raise ValueError(f"truncated: {size} bytes, and an SU trace header alone takes 240")
    fitting = []
    for order in overrides.orders:
        layout = _layout_in(order, path, overrides)
        if layout is not None:
            fitting.append(layout)
    if not fitting:
        for order in overrides.orders:
            refuse_varying_lengths(path, 0, Encoding("float32", order))
        raise ValueError(
            "truncated, or not SU: in neither byte order does the sample count of the first "
            f"trace fit the file's {size} bytes"
        )
    file = min(fitting, key=_strangeness)
    settle_headers(file, interval=0, overrides=overrides)
    return file


def _layout_in(order: str, path: Path, overrides: Overrides) -> TraceFile | None:
    """Return the layout in that byte `order`, or None if the sample count then does not fit."""
    samples = sample_count_at(path, 0, order)
    file = TraceFile(
        path=path,
        data_path=path,
        format="su",
        preamble=b"",
        start=0,
        count=0,
        samples=samples,
        encoding=Encoding(overrides.sample_format or "float32", order),
    )
    file.count, left_over = divmod(path.stat().st_size, file.record_size)
    if samples == 0 or left_over:
        return None
    if (field(file.probe(), "ns", order) != samples).any():
        return None
    return file


def _strangeness(file: TraceFile) -> float:
    """Return how wrong a byte order looks, in bits: floats jump in size, and integers are huge."""
    records = file.probe()
    with np.errstate(invalid="ignore"):
        values = np.abs(file.values(records).astype(float))
    sizes = np.log2(values[np.isfinite(values) & (values > 0)])
    float_bits = 0.0
    if sizes.size:
        float_bits = np.std(sizes) + np.mean(np.abs(sizes)) / _SCATTER_OVER_DISTANCE

    columns = [field(records, name, file.encoding.order) for name in _SMALL_NUMBERS]
    integers = np.array(columns, dtype=float)
    integer_bits = np.log2(1 + np.abs(integers)).sum(axis=0).mean()
    return float(float_bits + integer_bits)


def restate_axes(
    headers: Array, order: str, dt: float | None, t0: float | None, finer: float, before: int
) -> None:
    """Update SU's fields d1, f1, d2 and f2 in `headers` (trace, 240 or more), where they are set.

    `dt` and `t0`, s, replace d1 and f1 unless they are None. The traces are now `finer` times as
    close, and so many new ones come `before` the old first.
    """
    d1, f1, d2, f2 = headers[:, _AXIS_BYTES].view(order + "f4").T
    if dt is not None:
        d1[_is_set(d1)] = dt
    if t0 is not None:
        f1[_is_set(f1)] = t0
    if finer != 1 or before:
        has_axis = _is_set(d2)
        d2[has_axis] /= finer
        f2[has_axis] -= before * d2[has_axis]


def _is_set(values: Array) -> Array:
    """Return which `values` of one of SU's float fields were put there on purpose."""
    with np.errstate(invalid="ignore"):
        return (np.abs(values) > _SMALLEST_SET) & (np.abs(values) < _LARGEST_SET)

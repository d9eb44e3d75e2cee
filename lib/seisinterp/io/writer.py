"""`write`: gathers in memory to a new file."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import SUFFIXES, PathLike
from seisinterp.io.headers import field, put
from seisinterp.io.new_headers import new_file_header, new_trace_headers, short_sampling
from seisinterp.io.npy import npy_header
from seisinterp.io.rsf import rsf_axes, rsf_header
from seisinterp.io.samples import Encoding

NEW_ENCODINGS = {
    form: Encoding("float32", ">" if form == "segy" else "<") for form in SUFFIXES.values()
}


def write(path: PathLike, gathers: Gather | Iterable[Gather], *, force: bool = False) -> None:
    """Write gathers of one sampling as SEG-Y, SU, RSF or .npy, as the suffix of `path` says.

    Samples are 32-bit IEEE floats, and dead traces are zero. SEG-Y and SU number the gathers in
    `fldr` and round offsets to whole metres; RSF and .npy need one regular `x` for all gathers.
    The file appears whole or not at all, and replaces an existing one only with `force`.
    """
    path = Path(path)
    check_choice("suffix", path.suffix.lower(), SUFFIXES)
    form = SUFFIXES[path.suffix.lower()]
    line = [gathers] if isinstance(gathers, Gather) else list(gathers)
    if len({(gather.dt, gather.data.shape[1]) for gather in line}) != 1:
        raise ValueError("give at least one gather, and all with the same dt and trace length")
    encoding, written = NEW_ENCODINGS[form], 0
    with atomic_write(path, force) as stream:
        stream.write(_preamble(form, line))
        for number, gather in enumerate(line, 1):
            records = encoding.encode(gather.without([]).data)
            if form in ("segy", "su"):
                records = np.hstack([_headers(gather, number, form), records])
                number_traces(records, encoding.order, written)
            stream.write(records.data)
            written += len(records)


def number_traces(headers: Array, order: str, before: int) -> None:
    """Set both sequence numbers in `headers` (trace, 240 or more), counting on from `before`."""
    for name in "tracl", "tracr":
        put(headers, name, order, before + 1 + np.arange(len(headers)))


def set_trace_sampling(headers: Array, form: str, order: str, samples: int, dt: float) -> None:
    """State the sampling in `headers` (trace, 240 or more). SU has nowhere else to keep it."""
    count, interval = short_sampling(samples, dt)
    if form == "su" and not (count and interval):
        raise ValueError(f"SU's headers cannot hold {samples} samples at {dt:g} s; write SEG-Y")
    put(headers, "ns", order, count)
    put(headers, "dt", order, interval)


def _preamble(form: str, line: list[Gather]) -> bytes:
    first = line[0]
    samples = first.data.shape[1]
    if form in ("segy", "su"):
        return bytes(new_file_header(samples, first.dt)) if form == "segy" else b""
    regular = np.linspace(first.x[0], first.x[-1], len(first.x))
    tolerance = 1e-3 * np.ptp(regular) / len(regular)
    for gather in line:
        same = gather.x.shape == regular.shape and gather.t0 == first.t0
        if not same or np.abs(gather.x - regular).max() > tolerance:
            raise ValueError("RSF and .npy need one regular x and one t0; write SEG-Y or SU")
    if form == "npy":
        shape = first.data.shape if len(line) == 1 else (len(line), *first.data.shape)
        return npy_header(shape, NEW_ENCODINGS[form])
    axes = rsf_axes(samples, first.dt, first.t0, first.x, first.x_is_offset)
    return rsf_header(b"seisinterp", [*axes, f"n3={len(line)}"], NEW_ENCODINGS[form])


def _headers(gather: Gather, number: int, form: str) -> Array:
    order = NEW_ENCODINGS[form].order
    headers = new_trace_headers(number, gather.x, gather.x_is_offset, True, gather.t0, form, order)
    set_trace_sampling(headers, form, order, gather.data.shape[1], gather.dt)
    field(headers, "trid", order)[~gather.live] = 2
    return headers

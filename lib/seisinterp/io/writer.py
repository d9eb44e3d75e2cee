"""`write`: gathers in memory to a new file."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.gather import Array, Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import SUFFIXES, PathLike
from seisinterp.io.headers import DEAD_ID, field
from seisinterp.io.new_headers import (
    new_file_header,
    new_trace_headers,
    number_traces,
    set_trace_sampling,
)
from seisinterp.io.npy import npy_header
from seisinterp.io.rsf import rsf_axes, rsf_header
from seisinterp.io.samples import Encoding
from seisinterp.io.second_reader import View, confirm
from seisinterp.io.tracefile import BYTE_ORDERS

# The byte order of a new file in each format, unless the user asks for the other.
NEW_ORDERS = {"segy": ">", "rsf": "<", "su": "<", "npy": "<"}
# Of the spacing. Positions that lie this close to a regular axis are written as that axis.
_POSITION_ROUNDING = 1e-3


def write(
    path: PathLike,
    gathers: Gather | Iterable[Gather],
    *,
    force: bool = False,
    endian: str | None = None,
) -> None:
    """Write gathers of one sampling as SEG-Y, SU, RSF or .npy, as the suffix of `path` says.

    Samples are 32-bit IEEE floats, and dead traces are zero. SEG-Y and SU number the gathers in
    `fldr` and round offsets to whole metres; RSF and .npy need one regular `x` for all gathers.
    `endian` is "big" or "little": by default big for SEG-Y and little for the others, whereas
    Seismic Unix as shipped reads only big. The file appears whole or not at all, and replaces
    an existing one only with `force`. Nothing is returned.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import Gather, read
    >>> from seisinterp.io import write
    >>> gather = Gather(np.ones((4, 250)), dt=0.004, x=[100, 125, 150, 175])
    >>> write("shot.sgy", gather.without([2]))
    >>> next(read("shot.sgy"))
    Gather(4 traces, 3 live; 250 samples at 0.004 s from 0 s; x 100 to 175)
    """
    path = Path(path)
    check_choice("suffix", path.suffix.lower(), SUFFIXES)
    form = SUFFIXES[path.suffix.lower()]
    line = [gathers] if isinstance(gathers, Gather) else list(gathers)
    if len({(gather.dt, gather.data.shape[1]) for gather in line}) != 1:
        raise ValueError("give at least one gather, and all with the same dt and trace length")
    encoding = Encoding("float32", byte_order(endian, NEW_ORDERS[form]))
    has_headers = form in ("segy", "su")

    def read_back(partial: Path) -> None:
        first = line[0]
        traces = sum(len(gather.x) for gather in line)
        confirm(partial, form, encoding.order, View(traces, len(first.times), first.dt, first.t0))

    with atomic_write(path, force, read_back if has_headers else None) as stream:
        stream.write(_preamble(form, line, encoding))
        written = 0
        for number, gather in enumerate(line, 1):
            records = encoding.encode(np.where(gather.live[:, None], gather.data, 0))
            if has_headers:
                records = np.hstack([_headers(gather, number, form, encoding.order), records])
                number_traces(records, encoding.order, written + np.arange(len(records)))
            stream.write(records.data)
            written += len(records)


def byte_order(endian: str | None, default: str) -> str:
    """Return ">" for "big", "<" for "little", and the `default` for None."""
    if endian is None:
        return default
    check_choice("byte order", endian, BYTE_ORDERS)
    return BYTE_ORDERS[endian]


def _preamble(form: str, line: list[Gather], encoding: Encoding) -> bytes:
    """Return what precedes the first trace in a file of that format."""
    first = line[0]
    samples = first.data.shape[1]
    if form == "segy":
        return bytes(new_file_header(samples, first.dt, encoding.order))
    if form == "su":
        return b""
    _check_regular(line)
    if form == "npy":
        shape = first.data.shape if len(line) == 1 else (len(line), *first.data.shape)
        return npy_header(shape, encoding)
    axes = rsf_axes(samples, first.dt, first.t0, first.x, first.x_is_offset)
    return rsf_header(b"seisinterp", [*axes, f"n3={len(line)}"], encoding)


def _check_regular(line: list[Gather]) -> None:
    """Raise ValueError unless all gathers share one regular `x` and one `t0`."""
    first = line[0]
    regular = np.linspace(first.x[0], first.x[-1], len(first.x))
    tolerance = _POSITION_ROUNDING * np.ptp(regular) / len(regular)
    for gather in line:
        is_like_first = gather.x.shape == regular.shape and gather.t0 == first.t0
        if not is_like_first or np.abs(gather.x - regular).max() > tolerance:
            raise ValueError("RSF and .npy need one regular x and one t0; write SEG-Y or SU")


def _headers(gather: Gather, number: int, form: str, order: str) -> Array:
    """Return the trace headers (trace, 240) of gather `number`, less their sequence numbers."""
    headers = new_trace_headers(
        number, gather.x, gather.x_is_offset, in_metres=True, t0=gather.t0, form=form, order=order
    )
    set_trace_sampling(headers, form, order, gather.data.shape[1], gather.dt)
    field(headers, "trid", order)[~gather.live] = DEAD_ID
    return headers

"""`read`: a file's gathers, one at a time."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.headers import FIRST_SPARE_BYTE, field_name, first_byte, is_marked, words_of
from seisinterp.io.tracefile import Overrides, TraceFile
from seisinterp.survey.columns import HALF_WORDS, Columns
from seisinterp.survey.geometry import Geometry
from seisinterp.survey.infer import infer_geometry

_SHORT_VALUES = 2**16  # that a field of two bytes can take
_FAR_WIDER = 16  # times the lower half's range; a small number of either sign has just that range
_NO_ACCIDENT = 0.001  # a chance; a word of one number is then split in one file of a thousand


def read(
    path: PathLike,
    key: str | int | None = None,
    *,
    position: str | int = "auto",
    dt: float | None = None,
    dx: float | None = None,
    x0: float | None = None,
    t0: float | None = None,
    units: str | None = None,
    format: str | None = None,
    sample_format: str | None = None,
    endian: str | None = None,
) -> Iterator[Gather]:
    """The gathers of a SEG-Y, SU, RSF/SEP or .npy file, loaded one at a time.

    Each holds the seismic traces that are in the file, in order of position, in seconds and
    metres. Traces that are zero, not finite or flagged dead are zero and not live.

    Parameters
    ----------
    path
        The file. Its headers are checked at once: a fault raises ValueError, a doubt warns.
    key
        The header field that is constant within a gather ("cdp", "fldr", "inline", a byte
        number, or several as "iline,xline"), or "auto" to infer it. None gives the whole file
        as one gather; if it holds several, they stay in file order and `x` is the trace number.
        Files without trace headers are split along their slow axes by any key but None.
    position
        What becomes `x`: "offset", "coordinates", "order" or a header field. "auto" takes the
        first of offsets, coordinates, CDP number and channel number that tells traces apart.
    dt, t0
        Sample interval and time of the first sample, s, in place of the file's.
    dx, x0
        Trace spacing and first offset, m, of an RSF/SEP or .npy file.
    units
        The file's unit of length: "m", "ft" or "km".
    format, sample_format, endian
        "segy", "su", "rsf" or "npy"; "ibm", "ieee", "int16" and so on; "big" or "little".

    Returns
    -------
    Iterator[Gather]
        The gathers, in the order of the file or of their key.
    """
    file = open_file(path, Overrides(dt, dx, x0, t0, units, format, sample_format, endian))
    if dx is not None and not file.axes:
        raise ValueError(f"{path} has trace headers, and these give its positions: leave dx out")
    for message in file.warnings:
        warnings.warn(f"{path}: {message}", stacklevel=2)
    return _gathers(file, geometry_of(file, key, position))


def geometry_of(file: TraceFile, key: str | int | None, position: str | int) -> Geometry:
    """The gathers of `file`, for a `key` and a `position` as the user spells them."""
    if position not in ("auto", "coordinates", "order", "offset") and not file.axes:
        position = field_name(position)
    if key is None or str(key).lower() == "none":
        return infer_geometry(columns_of(file), None, str(position))
    fields: Any = "auto" if key == "auto" else tuple(map(field_name, str(key).split(",")))
    return infer_geometry(columns_of(file), fields, str(position))


def columns_of(file: TraceFile) -> Columns:
    """The headers of `file`, read in one pass."""

    def load(name: str) -> Array:
        if name in ("is_dead", "is_auxiliary"):
            return getattr(file, name)
        if name == "is_keyless" or file.axes:
            return np.zeros(file.count, dtype=bool if name.startswith("is_") else np.int32)
        if name == "is_new":
            return is_marked(file.column("mark"), file.encoding.order)
        return file.column(name)

    names = [] if file.axes else words_of(file.format)
    file.scan([*names, *HALF_WORDS, "mark"] if names else [])
    names = [part for name in names for part in _fields_in(file, name)]
    varying = tuple(name for name in names if file.column(name).strides != (0,))
    return Columns(
        count=file.count,
        load=load,
        varying=varying,
        samples=file.samples,
        format=file.format,
        sorting=file.sorting,
        metres=file.metres,
        axes=file.axes,
        name=str(file.path),
        revision=file.revision,
    )


def _fields_in(file: TraceFile, name: str) -> list[str]:
    """The word of that `name`; or its halves, if it is a spare word that holds two short fields.

    One number that ranges widely spreads its lower 16 bits over all their values.
    """
    byte = first_byte(name)
    if byte < FIRST_SPARE_BYTE or file.column(name).strides == (0,):
        return [name]
    values = np.unique(file.column(name)).astype(np.int64)
    lower_range = int(np.ptp(values.astype(np.int16).astype(int)))
    is_wide = np.ptp(values) > max(_SHORT_VALUES // 2, _FAR_WIDER * lower_range)
    chance = (lower_range / _SHORT_VALUES) ** (len(values) - 1)
    if is_wide and chance < _NO_ACCIDENT:
        return [f"{byte}:2", f"{byte + 2}:2"]
    return [name]


def _load_gather(file: TraceFile, traces: Array, x: Array, is_offset: bool) -> Gather:
    data, live = file.load(traces)
    telling = traces[live] if live.any() else traces[:1]
    starts = file.start_times(telling)
    other = int(np.argmax(starts != starts[0]))
    if other:
        raise ValueError(
            f"trace {telling[0] + 1} starts at {1000 * starts[0]:g} ms but trace "
            f"{telling[other] + 1} at {1000 * starts[other]:g} ms; `fill` aligns such traces, "
            "and t0= ignores their delays"
        )
    return Gather(data, file.dt, x, starts[0], live, is_offset)


def _gathers(file: TraceFile, geometry: Geometry) -> Iterator[Gather]:
    for index in range(len(geometry.parts)):
        traces, x = geometry.in_order(index)
        if len(traces):
            try:
                gather = _load_gather(file, traces, x, geometry.positions.is_offset)
            except ValueError as error:
                raise ValueError(f"{file.path}: {error}") from None
            yield gather

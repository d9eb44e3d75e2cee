"""What all formats come down to: records of one size, each a trace with or without a header."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.io import headers
from seisinterp.io.headers import AUXILIARY_IDS, DEAD_IDS
from seisinterp.io.samples import Encoding
from seisinterp.io.times import milliseconds

METRES = {"m": 1.0, "ft": 0.3048, "km": 1000.0}  # in each unit of length
BYTE_ORDERS = {"big": ">", "little": "<"}
MOST_SAMPLES_A_TRACE = 1_000_000  # more than this is taken as a damaged header, to spare memory
_BLOCK_BYTES = 4_000_000  # read at once; larger blocks take fewer calls and more memory
_PROBED_TRACES = 64  # traces by which a guess at the layout is tested; few, so that it is quick
_LARGEST_WEIGHTING = 64  # powers of two; beyond it the field holds junk
_DELAY_DECIMALS = 6  # of a millisecond, so that equal delays under different scalars are equal


@dataclass(frozen=True)
class Overrides:
    """What the user knows better than the file; see `read`. None leaves it to the file."""

    dt: float | None = None
    dx: float | None = None
    x0: float | None = None
    t0: float | None = None
    units: str | None = None
    format: str | None = None
    sample_format: str | None = None
    endian: str | None = None

    @property
    def orders(self) -> str:
        """The byte orders to consider, a character for each."""
        return BYTE_ORDERS[self.endian] if self.endian else "><"


@dataclass(frozen=True)
class Axes:
    """The regular geometry of a file without trace headers."""

    shape: tuple[int, ...]  # (..., trace, time)
    x0: float  # the position of each gather's first trace
    dx: float
    is_offset: bool = False
    in_metres: bool = True  # false where the file gives `x0` and `dx` no unit
    transposed: bool = False  # stored with time as the slowest axis


class Depth(NamedTuple):
    """A vertical axis that is not time: one of our seconds is `scale` of its `unit`."""

    scale: float
    unit: str


@dataclass
class TraceFile:
    """A file whose layout is known. Nothing is held open, and no samples are held in memory."""

    path: Path
    data_path: Path  # the same, unless an RSF header names another file
    format: str  # "segy", "su", "rsf" or "npy"
    preamble: bytes  # the file headers, or the RSF history
    start: int  # byte of the first trace in `data_path`
    count: int  # of traces; 0 until the opener has checked the layout
    samples: int  # in each trace
    encoding: Encoding
    dt: float = 0.0  # s
    t0: float | None = None  # s; None where the trace headers give it
    metres: float = 1.0  # a unit of length in the file
    axes: Axes | None = None  # None where the traces have headers
    sorting: int = 0  # the code in SEG-Y's binary header
    revision: int = 0  # of SEG-Y
    depth: Depth | None = None
    auxiliary_ids: tuple[int, ...] = AUXILIARY_IDS
    killed: Array | None = None  # the traces that the user declares dead, (trace,) bool
    warnings: list[str] = field(default_factory=list)
    _columns: dict[str, Array] = field(default_factory=dict)

    @property
    def header_size(self) -> int:
        """The number of bytes before the samples in each record."""
        return 0 if self.axes else headers.HEADER_SIZE

    @property
    def record_size(self) -> int:
        """The number of bytes in a trace, with its header."""
        return self.header_size + self.samples * self.encoding.width

    def records(self, traces: Array) -> Array:
        """Return the bytes (trace, record size) of the chosen `traces`, in the order given."""
        if self.axes and self.axes.transposed:
            return self._transposed_records(traces, self.axes.shape)
        records = np.empty((len(traces), self.record_size), dtype=np.uint8)
        # Each run of consecutive traces is read in one call.
        begins_run = np.ones(len(traces), dtype=bool)
        begins_run[1:] = np.diff(traces) != 1
        edges = [*np.flatnonzero(begins_run), len(traces)]
        with self.data_path.open("rb") as stream:
            for first, stop in pairwise(edges):
                run = records[first:stop]
                stream.seek(self.start + int(traces[first]) * self.record_size)
                if stream.readinto(run.data) != run.size:
                    raise ValueError(f"{self.data_path} became shorter while it was being read")
        return records

    def _transposed_records(self, traces: Array, shape: tuple[int, ...]) -> Array:
        """Return the records of a file in which each trace's samples lie far apart."""
        cube = np.memmap(
            self.data_path, self.encoding.dtype, mode="r", offset=self.start, shape=shape, order="F"
        )
        chosen = cube[np.unravel_index(traces, shape[:-1])]
        return np.ascontiguousarray(chosen).view(np.uint8)

    def values(self, records: Array) -> Array:
        """Return the exact samples (trace, time) in `records`."""
        values = self.encoding.decode(records[:, self.header_size :])
        if not self.is_weighted:
            return values
        weighting = headers.field(records, "weighting", self.encoding.order)
        return np.ldexp(values.astype(float), -weighting[:, None])

    @cached_property
    def is_weighted(self) -> bool:
        """Whether a unit of the integer samples is worth 2⁻ᴺ, with N in bytes 169-170."""
        if self.format != "segy" or not self.encoding.is_integer:
            return False
        return 0 < int(np.abs(self.column("weighting")).max()) <= _LARGEST_WEIGHTING

    def blocks(self, traces: Array | None = None) -> Iterator[Array]:
        """Yield the indices `traces`, by default all, in portions of a few megabytes."""
        if traces is None:
            traces = np.arange(self.count)
        step = max(_BLOCK_BYTES // self.record_size, 1)
        for first in range(0, len(traces), step):
            yield traces[first : first + step]

    def probe(self) -> Array:
        """Return the records of a few traces from all over the file."""
        count = max(min(_PROBED_TRACES, self.count, _BLOCK_BYTES // self.record_size), 1)
        return self.records(np.linspace(0, self.count - 1, count).astype(int))

    def column(self, name: str) -> Array:
        """Return one header field of every trace, or "is_blank" for its samples; shape (trace,)."""
        if name not in self._columns:
            self.scan([name])
        return self._columns[name]

    def scan(self, names: Iterable[str]) -> None:
        """Load header fields in one pass. Those that never change take no memory."""
        first_record = self.records(np.arange(1))
        first_values = {
            name: self._field(first_record, name)[0] for name in names if name not in self._columns
        }
        if not first_values:
            return
        varying: dict[str, Array] = {}
        for traces in self.blocks():
            records = self.records(traces)
            for name, first_value in first_values.items():
                values = self._field(records, name)
                if name not in varying and (values != first_value).any():
                    varying[name] = np.full(self.count, _as_stored(first_value))
                if name in varying:
                    varying[name][traces] = values
        for name, first_value in first_values.items():
            if name in varying:
                self._columns[name] = varying[name]
            else:
                self._columns[name] = np.broadcast_to(_as_stored(first_value), self.count)

    def _field(self, records: Array, name: str) -> Array:
        """Return what `column` would, for these `records` alone."""
        if name == "is_blank":
            return self.encoding.is_blank(records[:, self.header_size :])
        return headers.field(records, name, self.encoding.order)

    @cached_property
    def is_auxiliary(self) -> Array:
        """Which traces hold no seismic data, by their ids; shape (trace,)."""
        if self.axes:
            return np.zeros(self.count, dtype=bool)
        return np.isin(self.column("trid"), self.auxiliary_ids)

    @cached_property
    def is_dead(self) -> Array:
        """Which seismic traces are zero, not finite, flagged dead or killed; shape (trace,)."""
        dead = self.column("is_blank").copy()
        if self.killed is not None:
            dead |= self.killed
        if self.axes:
            return dead
        return (dead | np.isin(self.column("trid"), DEAD_IDS)) & ~self.is_auxiliary

    def load(self, traces: Array) -> tuple[Array, Array]:
        """Return the samples (trace, time) as float32, zero where dead, and which are live."""
        data = np.empty((len(traces), self.samples), dtype=np.float32)
        for rows in self.blocks(np.arange(len(traces))):
            with np.errstate(over="ignore", invalid="ignore"):
                data[rows] = self.values(self.records(traces[rows]))
        live = ~self.is_dead[traces]
        data[~live] = 0
        if not np.isfinite(data).all():
            trace = traces[np.argmin(np.isfinite(data).all(axis=1))]
            raise ValueError(
                f"trace {trace + 1} holds a value beyond 3e38: junk, or a wrong sample format"
            )
        return data, live

    def start_times(self, traces: Array) -> Array:
        """Return the time of the first sample of each of `traces`, s."""
        if self.t0 is None:
            return self._delays[traces]
        return np.full(len(traces), self.t0)

    @cached_property
    def _delays(self) -> Array:
        """The recording delay in each trace's header, s."""
        units = milliseconds(self.column("time_scalar"), has_scalar=self.revision > 0)
        return np.round(self.column("delrt") * units, _DELAY_DECIMALS) / 1000


def with_axes(file: TraceFile, axes: Axes) -> TraceFile:
    """Return `file` with its geometry, once that is seen to account for every byte of the data."""
    file.axes = axes
    file.count = math.prod(axes.shape[:-1])
    needed = file.count * file.record_size
    found = file.data_path.stat().st_size - file.start
    if needed != found:
        cause = "truncated, or the header is wrong" if found < needed else "the header is wrong"
        raise ValueError(
            f"{cause}: {file.count} traces of {file.samples} samples take {needed} bytes, "
            f"but the data are {found}"
        )
    return file


def _as_stored(value: np.integer | np.bool_) -> np.int32 | np.bool_:
    """Return a field's `value` in the type of its column, which every field fits."""
    if isinstance(value, np.bool_):
        return value
    return np.int32(value)

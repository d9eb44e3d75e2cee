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

METRES = {"m": 1.0, "ft": 0.3048, "km": 1000.0}
MOST_SAMPLES_A_TRACE = 1_000_000
_BLOCK_BYTES = 4_000_000
_LARGEST_WEIGHTING = 64  # beyond it the field holds junk
BYTE_ORDERS = {"big": ">", "little": "<"}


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
        """The byte orders to consider."""
        return BYTE_ORDERS[self.endian] if self.endian else "><"


@dataclass(frozen=True)
class Axes:
    """The regular geometry of a file without trace headers."""

    shape: tuple[int, ...]  # (..., trace, time)
    x0: float
    dx: float
    is_offset: bool = False
    in_metres: bool = True
    transposed: bool = False  # stored with time as the slowest axis


class Depth(NamedTuple):
    """A vertical axis that is not time: one of our seconds is `scale` of its `unit`."""

    scale: float
    unit: str


@dataclass
class TraceFile:
    """A file whose layout is known. Nothing is held open, and no samples are held in memory."""

    path: Path
    data_path: Path
    format: str  # "segy", "su", "rsf" or "npy"
    preamble: bytes  # the file headers, or the RSF history
    start: int  # byte of the first trace in `data_path`
    count: int
    samples: int
    encoding: Encoding
    dt: float = 0.0
    t0: float | None = None  # None: in the trace headers
    metres: float = 1.0  # a unit of length in the file
    axes: Axes | None = None
    sorting: int = 0  # the code in SEG-Y's binary header
    revision: int = 0  # of SEG-Y
    depth: Depth | None = None
    auxiliary_ids: tuple[int, ...] = AUXILIARY_IDS
    killed: Array | None = None  # the traces that the user declares dead, (trace,) bool
    warnings: list[str] = field(default_factory=list)
    _columns: dict[str, Array] = field(default_factory=dict)

    @property
    def header_size(self) -> int:
        """Bytes before the samples in each record."""
        return 0 if self.axes else headers.HEADER_SIZE

    @property
    def record_size(self) -> int:
        """Bytes a trace."""
        return self.header_size + self.samples * self.encoding.width

    def records(self, traces: Array) -> Array:
        """The bytes (trace, record size) of the chosen `traces`, in the order given."""
        if self.axes and self.axes.transposed:
            shape = self.axes.shape
            cube = np.memmap(self.data_path, self.encoding.dtype, "r", self.start, shape, "F")
            return np.ascontiguousarray(cube[np.unravel_index(traces, shape[:-1])]).view(np.uint8)
        records = np.empty((len(traces), self.record_size), dtype=np.uint8)
        edges = [*np.flatnonzero(np.diff(traces, prepend=-2) != 1), len(traces)]
        with self.data_path.open("rb") as stream:
            for first, stop in pairwise(edges):
                stream.seek(self.start + int(traces[first]) * self.record_size)
                if stream.readinto(records[first:stop].data) != records[first:stop].size:
                    raise ValueError(f"{self.data_path} became shorter while it was being read")
        return records

    def values(self, records: Array) -> Array:
        """The exact samples (trace, time) in `records`."""
        values = self.encoding.decode(records[:, self.header_size :])
        if not self.is_weighted:
            return values
        return np.ldexp(
            values.astype(float), -headers.field(records, "weighting", self.encoding.order)[:, None]
        )

    @cached_property
    def is_weighted(self) -> bool:
        """Whether a unit of the integer samples is worth 2⁻ᴺ, with N in bytes 169-170."""
        if self.format != "segy" or not self.encoding.is_integer:
            return False
        return 0 < int(np.abs(self.column("weighting")).max()) <= _LARGEST_WEIGHTING

    def blocks(self, traces: Array | None = None) -> Iterator[Array]:
        """`traces`, by default all, in portions of a few megabytes."""
        step = max(_BLOCK_BYTES // self.record_size, 1)
        chosen = np.arange(self.count) if traces is None else traces
        return (chosen[first : first + step] for first in range(0, len(chosen), step))

    def spread(self, most: int = 64) -> Array:
        """The records of a few traces from all over the file."""
        count = max(min(most, self.count, _BLOCK_BYTES // self.record_size), 1)
        return self.records(np.linspace(0, self.count - 1, count).astype(int))

    def column(self, name: str) -> Array:
        """One header field of every trace, or "is_blank" for its samples; shape (trace,)."""
        if name not in self._columns:
            self.scan([name])
        return self._columns[name]

    def scan(self, names: Iterable[str]) -> None:
        """Load header fields in one pass. Those that never change take no memory."""
        varying: dict[str, Array] = {}
        first = self.records(np.arange(1))
        firsts = {name: self._field(first, name)[0] for name in names if name not in self._columns}
        for traces in self.blocks() if firsts else []:
            records = self.records(traces)
            for name, value in firsts.items():
                values = self._field(records, name)
                if name not in varying and (values != value).any():
                    varying[name] = np.full(self.count, value, dtype=_storage(value))
                if name in varying:
                    varying[name][traces] = values
        for name, value in firsts.items():
            self._columns[name] = varying.get(
                name, np.broadcast_to(_storage(value)(value), self.count)
            )

    def _field(self, records: Array, name: str) -> Array:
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
        dead = self.column("is_blank") | (False if self.killed is None else self.killed)
        if self.axes:
            return dead
        return (dead | np.isin(self.column("trid"), DEAD_IDS)) & ~self.is_auxiliary

    def load(self, traces: Array) -> tuple[Array, Array]:
        """The samples (trace, time) of `traces` as float32, zero where dead, and which are live."""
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
        """The time of the first sample of each of `traces`, s."""
        return self._delays[traces] if self.t0 is None else np.full(len(traces), self.t0)

    @cached_property
    def _delays(self) -> Array:
        units = milliseconds(self.column("time_scalar"), self.revision > 0)
        return np.round(self.column("delrt") * units, 6) / 1000


def with_axes(file: TraceFile, axes: Axes) -> TraceFile:
    """`file` with its geometry, once that is seen to account for every byte of the data."""
    file.axes, file.count = axes, math.prod(axes.shape[:-1])
    needed, found = file.count * file.record_size, file.data_path.stat().st_size - file.start
    if needed != found:
        cause = "truncated, or the header is wrong" if found < needed else "the header is wrong"
        raise ValueError(
            f"{cause}: {file.count} traces of {file.samples} samples take {needed} bytes, "
            f"but the data are {found}"
        )
    return file


def _storage(value: np.generic) -> type[np.generic]:
    return np.bool_ if isinstance(value, np.bool_) else np.int32

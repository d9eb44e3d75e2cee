"""A file as a sequence of gathers."""

from dataclasses import dataclass

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.io.headers import AUXILIARY_IDS, DEAD_IDS, field_name, scaled
from seisinterp.io.keys import Key, group, infer_key
from seisinterp.io.positions import COORDINATES, Positions, choose_positions
from seisinterp.io.tracefile import TraceFile

_GATHERS_STUDIED = 64
_TIME_SCALARS = [sign * 10**power for sign in (1, -1) for power in range(5)]


@dataclass(frozen=True)
class Layout:
    """Which traces of `file` make each gather, and where they lie."""

    file: TraceFile
    key: Key
    groups: list[Array]  # of each gather its traces, auxiliary ones included, in file order
    positions: Positions

    def name(self, index: int) -> str:
        """What to call a gather in a message, such as "cdp 700"."""
        first = self.groups[index][0]
        words = [f"{name} {self.file.column(name)[first]}" for name in self.key]
        return ", ".join(words) or f"gather {index + 1}"

    def seismic(self, index: int) -> Array:
        """The traces of a gather, less auxiliary ones and dead ones that have no position."""
        return _seismic(self.file, self.groups[index])

    def place(self, index: int) -> tuple[Array, Array]:
        """The seismic traces of a gather in order of position, and those positions."""
        traces = self.seismic(index)
        x = self.positions.of(traces) if len(traces) else np.zeros(0)
        order = np.argsort(x, kind="stable")
        return traces[order], x[order]

    def load(self, traces: Array) -> tuple[Array, Array]:
        """The samples (trace, time) of `traces` as float32, zero where dead, and which are live."""
        file = self.file
        data = np.empty((len(traces), file.samples), dtype=np.float32)
        live = np.ones(len(traces), dtype=bool)
        if not file.axes:
            live = ~np.isin(file.column("trid")[traces], DEAD_IDS)
        for rows in file.blocks(np.arange(len(traces))):
            values = file.values(file.records(traces[rows]))
            with np.errstate(over="ignore", invalid="ignore"):
                live[rows] &= np.isfinite(values).all(axis=1) & values.any(axis=1)
                data[rows] = values
        data[~live] = 0
        if not np.isfinite(data).all():
            trace = traces[np.argmin(np.isfinite(data).all(axis=1))]
            raise ValueError(
                f"trace {trace + 1} holds a value beyond 3e38: junk, or a wrong sample format"
            )
        return data, live

    def gather(self, traces: Array, x: Array) -> Gather:
        """The gather of `traces` at the positions `x`."""
        data, live = self.load(traces)
        t0 = self.start_time(traces[live] if live.any() else traces[:1])
        return Gather(data, self.file.dt, x, t0, live, self.positions.is_offset)

    def start_time(self, traces: Array) -> float:
        """The time of the first sample, s, on which `traces` must agree."""
        file = self.file
        if file.t0 is not None:
            return file.t0
        scalar = file.column("time_scalar")[traces]
        # Before revision 1, and in SU, the scalar's bytes are free for other uses.
        usable = np.isin(scalar, _TIME_SCALARS) & (file.format == "segy")
        delays = scaled(file.column("delrt")[traces], np.where(usable, scalar, 1))
        other = int(np.argmax(delays != delays[0]))
        if other:
            raise ValueError(
                f"trace {traces[0] + 1} starts at {delays[0]:g} ms but trace {traces[other] + 1} "
                f"at {delays[other]:g} ms; shift them to one delay, or ignore both with --t0"
            )
        return float(delays[0]) / 1000


def find_layout(file: TraceFile, key: str | int | None, position: str | int) -> Layout:
    """Split `file` by `key` and place its traces by `position`; see `read` for both."""
    whole = key is None or str(key).lower() == "none"
    fields: Key = ()
    if not whole and key != "auto":
        fields = tuple(field_name(word) for word in str(key).split(","))
    if file.axes:
        panels = file.count // file.axes.shape[-2]
        fields, groups = (), np.split(np.arange(file.count), 1 if whole else panels)
        is_mixture = whole and panels > 1
    else:
        fields = infer_key(file) if key == "auto" else fields
        groups = group(file, fields)
        is_mixture = whole and position == "auto" and _holds_several_gathers(file)
    # Gathers laid end to end share no axis but the order of the file.
    sample = [_seismic(file, groups[index]) for index in spread(len(groups), _GATHERS_STUDIED)]
    positions = choose_positions(file, sample, "order" if is_mixture else position)
    return Layout(file, fields, groups, positions)


def spread(count: int, most: int) -> Array:
    """Up to `most` indices below `count`: the middles of equal parts."""
    parts = min(count, most)
    return ((np.arange(parts) + 0.5) * count / max(parts, 1)).astype(int)


def _holds_several_gathers(file: TraceFile) -> bool:
    return sum(len(_seismic(file, traces)) > 0 for traces in group(file, infer_key(file))) > 1


def _seismic(file: TraceFile, traces: Array) -> Array:
    if file.axes:
        return traces
    traces = traces[~np.isin(file.column("trid")[traces], AUXILIARY_IDS)]
    is_dead = np.isin(file.column("trid")[traces], DEAD_IDS)
    if not is_dead.any():
        return traces
    # Dead traces are often left without geometry. Their zero is a position only near others.
    geometry = np.abs(
        [file.column(name)[traces].astype(float) for name in ("offset", *COORDINATES)]
    )
    is_blank = is_dead & ~geometry.any(axis=0)
    others = [np.unique(values) for values in geometry[:, ~is_blank]]
    is_far = any(len(values) > 1 and values[0] > 1.5 * typical_spacing(values) for values in others)
    return traces[~is_blank] if is_far else traces

"""A reader for each file of the registry. Their layouts are known, so nothing is inferred."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.formats import open_file
from seisinterp.io.headers import scaled
from seisinterp.io.rsf import CLOSEST_OFFSETS, parse_history
from seisinterp.io.tracefile import METRES, Overrides, TraceFile

Gathers = tuple[Gather, ...]

_NOMINAL_DT = 0.004  # s, for the files that state no sample interval
_ALASKA_CDP_SPACING = 55  # ft; it is assumed, since the file has no coordinates
_REAL3D_SHAPE = (10, 100, 300)  # (gather, trace, time); the file has no header
_GULF_NEAREST_OFFSET = 20  # m; nominal
_GULF_SPACING = 26.7  # m
# The part of the gained Gulf shot that makes the data set "gulf_crop".
_CROP_TRACES = slice(0, 100)
_CROP_SAMPLES = slice(450, 1100)


def _gathers(file: TraceFile, labels: Array, x: Array, is_offset: bool = True) -> Gathers:
    """Return a gather, ascending in `x` (trace,), for each distinct one of `labels` (trace,)."""
    gathers = []
    for label in np.unique(labels):
        traces = np.flatnonzero(labels == label)
        traces = traces[np.argsort(x[traces], kind="stable")]
        data, live = file.load(traces)
        t0 = file.start_times(traces)[0]
        gathers.append(Gather(data, file.dt, x[traces], t0, live, is_offset))
    return tuple(gathers)


def _read_panels(path: Path, t0: float | None = None) -> Gathers:
    """Read the gathers in a SEP file, whose second axis is the offset."""
    axes = open_file(path, Overrides()).axes
    if axes is None:
        raise ValueError(f"{path} is no SEP or RSF file")
    units = "km" if abs(axes.dx) < CLOSEST_OFFSETS else None  # a copy's header may omit the unit
    file = open_file(path, Overrides(t0=t0, units=units))
    axes = file.axes or axes
    gather_numbers, trace_numbers = np.divmod(np.arange(file.count), axes.shape[-2])
    # With CDPtype=2, every second midpoint has its offsets half a spacing further out.
    cycle = int(parse_history(file.preamble).get("CDPtype", 1))
    stagger = gather_numbers % cycle / cycle
    return _gathers(file, gather_numbers, axes.x0 + axes.dx * (trace_numbers + stagger))


def _read_prestack(path: Path, key: str) -> Gathers:
    """Read the gathers of a SEG-Y or SU file, which the header field `key` tells apart."""
    file = open_file(path, Overrides())
    return _gathers(file, file.column(key), file.column("offset") * file.metres)


def _read_alaska(path: Path) -> Gathers:
    """Read the stack as one section."""
    file = open_file(path, Overrides())
    cdps = file.column("cdp")
    x = (cdps - cdps[0]) * _ALASKA_CDP_SPACING * METRES["ft"]
    return _gathers(file, np.zeros(file.count), x, is_offset=False)


def _read_f3(path: Path) -> Gathers:
    """Read each inline as a section, whose `x` is the distance from its first trace."""
    file = open_file(path, Overrides())
    places = scaled(file.column("cdpx") + 1j * file.column("cdpy"), file.column("scalco"))
    _, first_traces, lines = np.unique(file.column("iline"), return_index=True, return_inverse=True)
    line_starts = places[first_traces]
    return _gathers(file, lines, np.abs(places - line_starts[lines]), is_offset=False)


def _read_real3d(path: Path) -> Gathers:
    cube = np.fromfile(path, dtype="<f4").reshape(_REAL3D_SHAPE)
    return tuple(Gather(section, _NOMINAL_DT) for section in cube)


def _read_neighbouring_shot(path: Path) -> Gathers:
    """Read one Gulf shot, which is stored as (time, trace)."""
    traces = np.load(path).T
    offsets = _GULF_NEAREST_OFFSET + _GULF_SPACING * np.arange(len(traces))
    return (Gather(traces, _NOMINAL_DT, offsets),)


def _read_gulf_crop(path: Path) -> Gathers:
    (shot,) = _read_neighbouring_shot(path)
    data = shot.data[_CROP_TRACES, _CROP_SAMPLES]
    return (Gather(data, shot.dt, shot.x[_CROP_TRACES], t0=_CROP_SAMPLES.start * shot.dt),)


def _read_viking16(path: Path) -> Gathers:
    """Read the shots, which are stored as (time, trace, shot)."""
    return tuple(Gather(shot, _NOMINAL_DT) for shot in np.load(path).T)


READERS: dict[str, Callable[[Path], Gathers]] = {
    "gulf_cmp": _read_panels,
    "gulf_shot": partial(_read_panels, t0=1.0),  # the header's 1.000004 is a rounding error
    "gulf_line": _read_panels,
    "viking_shot": partial(_read_prestack, key="fldr"),
    "cdp700": partial(_read_prestack, key="cdp"),
    "alaska": _read_alaska,
    "f3": _read_f3,
    "real3d": _read_real3d,
    "gulf_shots": _read_neighbouring_shot,
    "gulf_crop": _read_gulf_crop,
    "viking16": _read_viking16,
}

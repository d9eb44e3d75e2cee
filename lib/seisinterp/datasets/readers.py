"""A reader for each file of the registry. Their layouts are known, so nothing is inferred."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.formats import open_file
from seisinterp.io.headers import scaled
from seisinterp.io.rsf import parse_history
from seisinterp.io.tracefile import METRES, Overrides, TraceFile

Gathers = tuple[Gather, ...]


def _gathers(file: TraceFile, labels: Array, x: Array, is_offset: bool = True) -> Gathers:
    """A gather for each of the `labels`, ascending in `x`."""
    gathers = []
    for label in np.unique(labels):
        traces = np.flatnonzero(labels == label)
        traces = traces[np.argsort(x[traces], kind="stable")]
        data, live = file.load(traces)
        t0 = file.start_times(traces)[0]
        gathers.append(Gather(data, file.dt, x[traces], t0, live, is_offset))
    return tuple(gathers)


def _read_panels(path: Path, t0: float | None = None) -> Gathers:
    """Gathers in a SEP file, whose second axis is the offset."""
    axes = open_file(path, Overrides()).axes
    if axes is None:
        raise ValueError(f"{path} is no SEP or RSF file")
    units = "km" if abs(axes.dx) < 1 else None  # a copy's header may omit the unit
    file = open_file(path, Overrides(t0=t0, units=units))
    axes = file.axes or axes
    panels, columns = np.divmod(np.arange(file.count), axes.shape[-2])
    # With CDPtype=2, every second midpoint has its offsets half a spacing further out.
    kinds = int(parse_history(file.preamble).get("CDPtype", 1))
    return _gathers(file, panels, axes.x0 + axes.dx * (columns + panels % kinds / kinds))


def _read_prestack(path: Path, key: str) -> Gathers:
    file = open_file(path, Overrides())
    return _gathers(file, file.column(key), file.column("offset") * file.metres)


def _read_alaska(path: Path) -> Gathers:
    file = open_file(path, Overrides())
    x = (file.column("cdp") - file.column("cdp")[0]) * 55 * METRES["ft"]  # it has no coordinates
    return _gathers(file, np.zeros(file.count), x, is_offset=False)


def _read_f3(path: Path) -> Gathers:
    file = open_file(path, Overrides())
    places = scaled(file.column("cdpx") + 1j * file.column("cdpy"), file.column("scalco"))
    _, firsts, lines = np.unique(file.column("iline"), return_index=True, return_inverse=True)
    return _gathers(file, lines, np.abs(places - places[firsts][lines]), is_offset=False)


def _read_real3d(path: Path) -> Gathers:
    cube = np.fromfile(path, dtype="<f4").reshape(10, 100, 300)
    return tuple(Gather(section, dt=0.004) for section in cube)  # nominal: none is stated


def _read_neighbouring_shot(path: Path) -> Gathers:
    traces = np.load(path).T
    return (Gather(traces, 0.004, 20 + 26.7 * np.arange(len(traces))),)  # the 20 m are nominal


def _read_gulf_crop(path: Path) -> Gathers:
    (shot,) = _read_neighbouring_shot(path)
    return (Gather(shot.data[:100, 450:1100], shot.dt, shot.x[:100], 450 * shot.dt),)


def _read_viking16(path: Path) -> Gathers:
    return tuple(Gather(shot, dt=0.004) for shot in np.load(path).T)  # nominal: none is stated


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

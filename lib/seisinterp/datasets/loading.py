"""Turn the file of a data set into gathers."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.datasets import downloads
from seisinterp.datasets.stand_ins import stand_in
from seisinterp.gather import Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.rsf import END_OF_HISTORY, parse_history
from seisinterp.io.tracefile import METRES, Overrides
from seisinterp.survey.reading import read
from seisinterp.volume import Volume

# The same file, named for all of its gathers.
_OTHER_NAMES = {"viking_line": ("viking_shot", "Four Viking Graben shots")}


class SimulatedDataWarning(UserWarning):
    """A stand-in was loaded in place of field data."""


@dataclass(frozen=True)
class Dataset:
    """Gathers with a `label` for captions; `simulated` if they only stand in for the real ones."""

    name: str
    label: str
    simulated: bool
    gathers: tuple[Gather, ...]
    is_users: bool = False  # the user's own file, on which no paper is judged

    @property
    def gather(self) -> Gather:
        """The first gather."""
        return self.gathers[0]

    @property
    def volume(self) -> Volume:
        """All gathers side by side, at the positions of the first."""
        first, data = self.gather, [gather.data for gather in self.gathers]
        return Volume(data, first.dt, x=first.x, t0=first.t0, x_is_offset=first.x_is_offset)


def load_dataset(name: str, path: PathLike | None = None) -> Dataset:
    """A data set of `data/registry.json`.

    Its file is looked for in the folder SEISINTERP_DATA, then in the cache, and is then
    downloaded. If that is forbidden (SEISINTERP_OFFLINE=1) or there is no network, a seeded
    stand-in of the same geometry comes back, marked `simulated`, with a warning. A file with the
    wrong hash is an error. `path` names a file to read in its place, whose hash is not checked.
    """
    registry = downloads.registry()
    check_choice("data set", name, [*(key for key in registry if "/" not in key), *_OTHER_NAMES])
    source, label = _OTHER_NAMES.get(name) or (name, registry[name].label)
    entries = [entry for key, entry in registry.items() if key.split("/")[0] == source]
    found = [downloads.obtain(entry) for entry in entries] if path is None else [Path(path)]
    files = [file for file in found if file]
    if len(files) < len(found):
        warnings.warn(
            f"the field data {name!r} are not at hand, so a SIMULATED stand-in takes their place; "
            "`python -m seisinterp.datasets` downloads them",
            SimulatedDataWarning,
            stacklevel=2,
        )
        return Dataset(name, label, True, stand_in(source))
    gathers = tuple(
        gather for file in files for gather in _READERS.get(source, _read_gathers)(file)
    )
    header = open_file(files[0], Overrides()).preamble if name == "gulf_line" else b""
    return Dataset(name, label, parse_history(header).get("simulated") == "y", gathers)


def write_simulated_line(path: PathLike, gathers: int = 16) -> Path:
    """Write the first `gathers` of a simulated line in the format of `midpts.hh`.

    `load_dataset("gulf_line", path=path)` reads it, and marks it as simulated.
    """
    line = stand_in("gulf_line", gathers)
    first = line[0]
    history = (
        f'simulated=y in="stdin" data_format="xdr_float" esize=4\n'
        f'n1={len(first.times)} o1={first.t0:g} d1={first.dt:g} label1="sec"\n'
        f"n2={len(first.x)} o2={first.x[0] / 1000:g} d2={(first.x[1] - first.x[0]) / 1000:g} "
        f'label2="offset(km)"\n'
        f'n3={len(line)} o3=7.705 d3=0.0335 label3="midpoint(km)"\n'
    )
    with atomic_write(Path(path)) as stream:
        stream.write(history.encode() + END_OF_HISTORY)
        for gather in line:
            stream.write(gather.data.astype(">f4").tobytes())
    return Path(path)


def _read_gathers(path: Path) -> tuple[Gather, ...]:
    return tuple(read(path, "auto"))


def _read_gulf_shot(path: Path) -> tuple[Gather, ...]:
    return tuple(read(path, t0=1.0))  # the header's 1.000004 is a rounding error


def _read_gulf_line(path: Path) -> tuple[Gather, ...]:
    axes = open_file(path, Overrides()).axes
    in_kilometres = axes is not None and abs(axes.dx) < 1  # a copy's header may omit the unit
    return tuple(read(path, "auto", position="offset", units="km" if in_kilometres else None))


def _read_alaska(path: Path) -> tuple[Gather, ...]:
    (stack,) = read(path)
    x = (stack.x - stack.x[0]) * 55 * METRES["ft"]  # the headers hold CDP numbers only
    return (Gather(stack.data, stack.dt, x, stack.t0, stack.live, x_is_offset=False),)


def _read_real3d(path: Path) -> tuple[Gather, ...]:
    cube = np.fromfile(path, dtype="<f4").reshape(10, 100, 300)
    return tuple(Gather(section, dt=0.004) for section in cube)  # nominal: none is stated


def _read_neighbouring_shot(path: Path) -> tuple[Gather, ...]:
    traces = np.load(path).T
    return (Gather(traces, 0.004, 20 + 26.7 * np.arange(len(traces))),)  # the 20 m are nominal


def _read_gulf_crop(path: Path) -> tuple[Gather, ...]:
    (shot,) = _read_neighbouring_shot(path)
    return (Gather(shot.data[:100, 450:1100], shot.dt, shot.x[:100], 450 * shot.dt),)


def _read_viking16(path: Path) -> tuple[Gather, ...]:
    return tuple(Gather(shot, dt=0.004) for shot in np.load(path).T)  # nominal: none is stated


_READERS: dict[str, Callable[[Path], tuple[Gather, ...]]] = {
    "gulf_shot": _read_gulf_shot,
    "gulf_line": _read_gulf_line,
    "alaska": _read_alaska,
    "real3d": _read_real3d,
    "gulf_shots": _read_neighbouring_shot,
    "gulf_crop": _read_gulf_crop,
    "viking16": _read_viking16,
}

"""Turn the file of a data set into gathers."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from seisinterp.checks import check_choice
from seisinterp.datasets import downloads
from seisinterp.datasets.readers import READERS
from seisinterp.datasets.stand_ins import stand_in
from seisinterp.gather import Gather
from seisinterp.io.atomic import atomic_write
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.rsf import END_OF_HISTORY, parse_history
from seisinterp.io.tracefile import Overrides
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
    gathers = tuple(gather for file in files for gather in READERS[source](file))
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
        f'n3={len(line)} o3=7.705 d3=0.0335 label3="midpoint(km)" CDPtype=2\n'
    )
    with atomic_write(Path(path)) as stream:
        stream.write(history.encode() + END_OF_HISTORY)
        for gather in line:
            stream.write(gather.data.astype(">f4").tobytes())
    return Path(path)

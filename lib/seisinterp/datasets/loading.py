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

# Further names of a file, for all of its gathers: each has its name in the registry, and a label.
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
    is_users: bool = False  # the user's file, on which no paper is judged

    @property
    def gather(self) -> Gather:
        """The first gather."""
        return self.gathers[0]

    @property
    def volume(self) -> Volume:
        """All gathers side by side, at the positions of the first."""
        first = self.gather
        data = [gather.data for gather in self.gathers]
        return Volume(data, first.dt, x=first.x, t0=first.t0, x_is_offset=first.x_is_offset)


def load_dataset(name: str, path: PathLike | None = None) -> Dataset:
    """Return the data set of that `name` in `data/registry.json`.

    The `Dataset` has its `gathers`, the first of them as `gather`, all of them as a `volume`, and
    a `label` for captions.

    Its file is looked for in the folder SEISINTERP_DATA, then in the cache, and is then
    downloaded. If that is forbidden (SEISINTERP_OFFLINE=1) or there is no network, a seeded
    stand-in of the same geometry comes back, marked `simulated`, with a warning. A file with the
    wrong hash is an error. `path` names a file to read in its place, whose hash is not checked.

    Examples
    --------
    >>> from seisinterp.datasets import load_dataset
    >>> dataset = load_dataset("viking_shot")
    >>> len(dataset.gathers), dataset.gather.data.shape, dataset.gather.dt
    (4, (120, 600), 0.004)
    """
    registry = downloads.registry()
    names = [key for key in registry if "/" not in key]
    check_choice("data set", name, [*names, *_OTHER_NAMES])
    if name in _OTHER_NAMES:
        source, label = _OTHER_NAMES[name]
    else:
        source = name
        label = registry[name].label

    files = _obtain_files(source, registry) if path is None else [Path(path)]
    if files is None:
        warnings.warn(
            f"the field data {name!r} are not at hand, so a SIMULATED stand-in takes their place; "
            "`python -m seisinterp.datasets` downloads them",
            SimulatedDataWarning,
            stacklevel=2,
        )
        return Dataset(name, label, simulated=True, gathers=stand_in(source))
    gathers: list[Gather] = []
    for file in files:
        gathers.extend(READERS[source](file))
    simulated = name == "gulf_line" and _is_simulated_line(files[0])
    return Dataset(name, label, simulated, tuple(gathers))


def _obtain_files(source: str, registry: dict[str, downloads.Entry]) -> list[Path] | None:
    """Return all files of the data set `source`, or None if any of them cannot be had."""
    entries = [entry for key, entry in registry.items() if key.split("/")[0] == source]
    obtained = [downloads.obtain(entry) for entry in entries]
    files = [file for file in obtained if file is not None]
    return files if len(files) == len(entries) else None


def _is_simulated_line(path: Path) -> bool:
    """Return whether the file has the mark that `write_simulated_line` leaves."""
    history = open_file(path, Overrides()).preamble
    return parse_history(history).get("simulated") == "y"


def write_simulated_line(path: PathLike, gathers: int = 16) -> Path:
    """Write the first `gathers` of a simulated line in the format of `midpts.hh`.

    `load_dataset("gulf_line", path=path)` reads it, and marks it as simulated. Returns the path.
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

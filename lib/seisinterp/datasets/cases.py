"""The benchmark's cases: a data set, and the fixed list of the traces to remove from it."""

import json
from typing import Any, Generic, NamedTuple

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file
from seisinterp.datasets.loading import Dataset, load_dataset
from seisinterp.gather import Array, Gather, Kind
from seisinterp.synthetic.masks import regular_traces
from seisinterp.volume import Volume

_GATHER_CASES = "cases.json"
_VOLUME_CASES = "volume_cases.json"
_EVERY_FIFTH = "gulf_crop-every5"  # the one case that no file lists: it keeps every fifth trace

# The cases that are also scored without their offsets.
BARE_CASES = (
    _EVERY_FIFTH,
    "gulf_shot-random50",
    "viking_shot-random50",
    "viking_shot-alternate",
)


class Case(NamedTuple, Generic[Kind]):
    """Complete data and the traces to remove. A method is given `truth.without(removed)`."""

    name: str
    dataset: Dataset
    truth: Kind
    removed: Array  # indices in a gather, and a mask (gather, trace) in a volume

    @property
    def label(self) -> str:
        """The name, with a warning if the data are a stand-in."""
        return f"{self.name} (SIMULATED)" if self.dataset.simulated else self.name


def case_names() -> list[str]:
    """Return the names in data/cases.json."""
    return list(_listed(_GATHER_CASES))


def load_case(name: str) -> Case[Gather]:
    """Return the case of that name, such as "gulf_shot-random50".

    Its `truth` is the complete gather, its `removed` the indices of the traces to remove, and its
    `dataset` says where they come from.
    """
    listed = _listed(_GATHER_CASES)
    check_choice("case", name, listed)
    dataset = load_dataset(listed[name]["dataset"])
    return Case(name, dataset, dataset.gather, np.array(listed[name]["removed"]))


def volume_case_names() -> list[str]:
    """Return the names in data/volume_cases.json."""
    return list(_listed(_VOLUME_CASES))


def load_volume_case(name: str) -> Case[Volume]:
    """Return the case of that name, such as "real3d-random50".

    Its `truth` is the complete volume, its `removed` a mask (gather, trace) of the traces to
    remove, and its `dataset` says where they come from.
    """
    listed = _listed(_VOLUME_CASES)
    check_choice("volume case", name, listed)
    dataset = load_dataset(listed[name]["dataset"])
    removed = np.zeros(listed[name]["shape"], dtype=bool)
    removed.flat[listed[name]["removed"]] = True
    return Case(name, dataset, dataset.volume, removed)


def load_bare_case(name: str) -> Case[Gather]:
    """Return one of `BARE_CASES`, with neither offsets nor a start time."""
    check_choice("bare case", name, BARE_CASES)
    case = _every_fifth() if name == _EVERY_FIFTH else load_case(name)
    return case._replace(truth=Gather(case.truth.data, case.truth.dt))


def _every_fifth() -> Case[Gather]:
    dataset = load_dataset("gulf_crop")
    removed = regular_traces(len(dataset.gather.x), factor=5)
    return Case(_EVERY_FIFTH, dataset, dataset.gather, removed)


def _listed(file: str) -> dict[str, dict[str, Any]]:
    """Return the entries of a list of cases, by name."""
    entries = json.loads(data_file(file).read_text("utf-8"))
    return {entry["name"]: entry for entry in entries}

"""The benchmark's cases: a data set, and the fixed list of the traces to remove from it."""

import json
from typing import Any, NamedTuple

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file
from seisinterp.datasets.loading import Dataset, load_dataset
from seisinterp.gather import Array, Gather


class Case(NamedTuple):
    """`truth.without(removed)` is what a method is given."""

    name: str
    dataset: Dataset
    truth: Gather
    removed: Array

    @property
    def label(self) -> str:
        """The name, with a warning if the data are a stand-in."""
        return self.name + " (SIMULATED)" * self.dataset.simulated


def case_names() -> list[str]:
    """The names in data/cases.json."""
    return list(_listed())


def load_case(name: str) -> Case:
    """The case of that name, such as "gulf_shot-random50"."""
    listed = _listed()
    check_choice("case", name, listed)
    dataset = load_dataset(listed[name]["dataset"])
    return Case(name, dataset, dataset.gather, np.array(listed[name]["removed"]))


def _listed() -> dict[str, dict[str, Any]]:
    return {case["name"]: case for case in json.loads(data_file("cases.json").read_text("utf-8"))}

"""The seven field cases: a data set, and the traces to remove from it."""

import json
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisinterp.datasets import load_dataset
from seisinterp.gather import Array, Gather
from seisinterp.synthetic.masks import gap_traces, random_traces, regular_traces

PATTERNS = {
    "random40": lambda count: random_traces(count, 0.4, seed=0),
    "random50": lambda count: random_traces(count, 0.5, seed=0),
    "alternate": regular_traces,
    "gap": lambda count: gap_traces(count, 8, seed=0),
}
NAMES = (
    "gulf_cmp-random40",
    "gulf_shot-random50",
    "gulf_shot-alternate",
    "gulf_shot-gap",
    "alaska-random40",
    "viking_shot-random50",
    "viking_shot-alternate",
)


class Case(NamedTuple):
    label: str
    truth: Gather
    removed: Array


def load_cases() -> dict[str, Case]:
    """With the masks of a `cases.json` beside the folder SEISINTERP_DATA, or else seeded ones.

    That file is a list of objects, each with a case's "name" and its "removed" trace numbers.
    """
    listing = Path(os.environ.get("SEISINTERP_DATA", "data/cache")).resolve().parent / "cases.json"
    listed = json.loads(listing.read_text("utf-8")) if listing.is_file() else []
    masks, cases = {case["name"]: np.array(case["removed"]) for case in listed}, {}
    for name in NAMES:
        source, pattern = name.split("-")
        dataset = load_dataset(source)
        label = name + " (seeded mask)" * (name not in masks) + " (SIMULATED)" * dataset.simulated
        removed = masks.get(name, PATTERNS[pattern](len(dataset.gather.x)))
        cases[name] = Case(label, dataset.gather, removed)
    return cases

"""Run each parameter of each paper's notebook at the ends of its range, and check what comes out.

A run passes if it finishes, names the change in every caption, gives no verdict, and says nothing
that is true only of the accepted values. It runs the cells that the parameter can affect.
"""

import argparse
import random
import re
import sys
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import numpy as np

from seisinterp import Gather
from seisinterp.compendium.limits import File
from seisinterp.datasets import write_simulated_line
from seisinterp.io import write
from seisinterp.synthetic.events import draw_events
from tools import BUILD, NOTEBOOKS, parameters
from tools.execution import execute, fresh, printed, read_notebook, side_by_side
from tools.papers import PAPERS
from tools.references import load_records
from tools.slicing import Dependencies

FOLDER = BUILD / "vary"
# Words that tie a result to the paper's values, a verdict, and a number that is none. In quotes,
# 'printed' is the value of a parameter.
_UNTRUE = re.compile(r"(?<!')\bprinted\b|\bscripts?\b|as published|verdict:|\bnan\b", re.IGNORECASE)


class Trial(NamedTuple):
    notebook: str
    parameter: str
    value: Any

    def __str__(self) -> str:
        return f"{self.notebook} {self.parameter}={self.value!r}"


def write_files() -> dict[str, Path]:
    """A file for each parameter that takes one: modelled land shots at 2 ms, and a Gulf line."""
    folder = fresh(FOLDER / "files")
    folder.mkdir(parents=True)
    x, times = 20.0 * np.arange(-12, 48), 0.002 * np.arange(900)
    reflections = np.hypot([[0.3], [0.7], [1.2]], x / np.array([[1900], [2400], [3000]]))
    data = draw_events(reflections, 1.0, times, 30)
    data += draw_events(np.abs(x)[None] / 600, 2.0, times, 10)  # ground roll
    noise = np.random.default_rng(0).normal(0, 0.02, (2, *data.shape))
    write(folder / "modelled_land.sgy", [Gather(data + own, 0.002, x) for own in noise])
    line = write_simulated_line(folder / "simulated_line.hh", gathers=3)
    return {"source": folder / "modelled_land.sgy", "line_file": line}


def trials(only: list[str]) -> list[Trial]:
    """Every trial of the papers' notebooks that lie `only` there; of all, if that is empty."""
    files, found = write_files(), []
    for paper in PAPERS:
        for path in sorted(NOTEBOOKS.glob(f"{paper}/*.ipynb")):
            name = f"{paper}/{path.stem}"
            if only and paper not in only and name not in only:
                continue
            for parameter, limits in parameters.limits(read_notebook(name)).items():
                values = limits.trials()
                if isinstance(limits, File):
                    values = [str(files.get(parameter, files["source"]))]
                others = [value for value in values if value != limits.accepted]
                found += [Trial(name, parameter, value) for value in others]
    return found


def fault(trial: Trial) -> str:
    """What is wrong with the outcome of a `trial`; empty if nothing is."""
    notebook = read_notebook(trial.notebook)
    dependencies = Dependencies(notebook)
    cells = dependencies.users(trial.parameter)
    if not cells:
        return "no cell uses the parameter"
    values = {trial.parameter: trial.value}
    if "seed_count" in parameters.declared(notebook):
        values = {"seed_count": 1} | values  # further masks would only repeat the same steps
    folder = fresh(FOLDER / re.sub(r"[^\w.=,+-]", "_", str(trial))[:100])
    try:
        executed = execute(dependencies.slice(cells), trial.notebook, folder, values)
    except ValueError as error:
        return str(error)
    is_file = isinstance(parameters.limits(notebook)[trial.parameter], File)
    for figure, record in load_records(folder).items():
        if record["claims"]:
            return f"{figure} got a verdict"
        if not is_file and f"{trial.parameter} = " not in record["caption"]:
            return f"the caption of {figure} does not name the change"
    for cell in nbformat.read(executed, as_version=4).cells:
        if untrue := _UNTRUE.search(" ".join(printed(cell).split())):
            return f"it prints {untrue[0]!r} in:\n{printed(cell)}"
    fresh(folder)
    return ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="papers or notebooks; by default all")
    parser.add_argument("--sample", type=int, help="run only so many trials, drawn at random")
    parser.add_argument("--seed", type=int, default=0, help="of that draw")
    arguments = parser.parse_args()
    chosen = trials(arguments.only)
    if not chosen:
        sys.exit(f"there is nothing to vary; the papers are {', '.join(PAPERS)}")
    if arguments.sample:
        chosen = random.Random(arguments.seed).sample(chosen, min(arguments.sample, len(chosen)))
    failed = 0
    for trial, words in zip(chosen, side_by_side(fault, chosen), strict=True):
        print(f"FAILED {trial}: {words}" if words else f"ok     {trial}", flush=True)
        failed += bool(words)
    print(f"{len(chosen) - failed} of {len(chosen)} trials passed")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()

"""What was released keeps working. Each folder here holds what one release promised and wrote."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seisinterp import fill, read
from seisinterp.benchmark import compare
from seisinterp.moved import MOVED
from seisinterp.survey.typed.velocity_table import read_velocity_table
from tests.release import surface
from tools import ROOT, parameters
from tools.marks import mark_notebook

HERE = Path(__file__).parent
RELEASES = ("e6914c9", "136735e", "0322c7c")  # formats 1, 2 and 3
PROMISED = {
    release: json.loads((HERE / release / "surface.json").read_text("utf-8"))
    for release in RELEASES
}
each_release = pytest.mark.parametrize("release", RELEASES)
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(old, new):
    """The arguments by which a call that suited the list `old` could fail on `new`."""
    now = {name: (place, kind, optional) for place, (name, kind, optional) in enumerate(new)}
    broken = [name for name, kind, optional in new if not optional and "VAR" not in kind]
    broken = [name for name in broken if [name, False] not in [each[::2] for each in old]]
    for place, (name, kind, _) in enumerate(old):
        if "VAR" in kind:
            broken += [name] * (kind not in [each[1] for each in new])
        elif name not in now or (kind in POSITIONAL and now[name][:2] != (place, kind)):
            broken.append(name)
    return broken


def test_the_comparison_of_arguments_notices_each_kind_of_break():
    old = surface.arguments(lambda a, b=1, *, c=2: None)
    assert not breaks(old, surface.arguments(lambda a, b=5, c=2, *, d=3: None))
    for changed in (
        lambda b=1, a=0, *, c=2: None,
        lambda a, b, *, c=2: None,
        lambda a, *, b=1, c=2: None,
        lambda a, b=1: None,
        lambda a, b=1, *, c=2, d: None,
    ):
        assert breaks(old, surface.arguments(changed))


@pytest.mark.parametrize(
    ("release", "path"), [(each, path) for each in RELEASES for path in PROMISED[each]["names"]]
)
def test_a_released_name_imports_and_takes_its_arguments(release, path):
    module, name = path.split(":")
    scope = {}
    exec(f"from {module} import {name}", scope)
    today = surface.describe(scope[name])
    for member, arguments in PROMISED[release]["names"][path].items():
        assert not breaks(arguments, today[member]), member


@each_release
def test_the_released_examples_run(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(PROMISED[release]["examples"]), {})


@pytest.mark.parametrize("copy", sorted(HERE.glob("*/*.txt")), ids=lambda path: path.stem)
def test_the_code_of_a_released_notebook_runs(copy):
    exec(copy.read_text("utf-8"), {})


@pytest.mark.parametrize(
    ("part", "today"), [("methods", surface.method_options), ("flags", surface.flags)]
)
@each_release
def test_options_and_flags_remain(release, part, today):
    found = today()
    for name, promised in PROMISED[release][part].items():
        assert set(promised) <= set(found[name]), name


@pytest.mark.parametrize(
    "target", sorted({name for each in PROMISED.values() for name in each["targets"]})
)
def test_a_make_target_remains(target):
    variables = ["FOLDER=returned", "NOTEBOOK=dct/alaska", "LINE=midpts.hh", "ONLY=dct"]
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    command = ["make", "--dry-run", target, *variables]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@each_release
def test_notebooks_take_their_released_parameters(release):
    notebooks = surface.notebooks()
    for name, defaults in PROMISED[release]["parameters"].items():
        words = [f"{key}={value}" for key, value in defaults.items()]
        assert parameters.overrides(notebooks[name], words) == defaults
        rest = [cell for cell in notebooks[name].cells if cell.cell_type == "code"][1:]
        code = "\n".join(cell.source for cell in rest)
        assert not [key for key in defaults if key not in code], f"{name} ignores them"


def test_a_moved_module_is_its_new_self_and_still_runs_as_a_program():
    import seisinterp.io.datasets

    import seisinterp.datasets

    assert seisinterp.io.datasets is seisinterp.datasets
    command = [sys.executable, "-m", "seisinterp.io.datasets", "--help"]
    assert "--missing" in subprocess.run(command, capture_output=True, text=True).stdout
    with pytest.raises(ImportError):
        import seisinterp.io.nothing


def test_the_project_itself_uses_no_moved_name():
    codes = [surface.code_of(notebook) for notebook in surface.notebooks().values()]
    for folder in "lib", "tools", "benchmarks":
        codes += [path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py")]
    used = {path.removeprefix("seisinterp.") for code in codes for path in surface.imports(code)}
    assert not [path for path in used if path in MOVED or path.split(":")[0] in MOVED]


@pytest.mark.parametrize("suffix", ["sgy", "su", "rsf", "npy"])
@pytest.mark.parametrize(("name", "factor"), [("written", 1), ("filled", 2)])
@each_release
def test_stored_files_open_whole_and_can_be_filled(release, name, factor, suffix, tmp_path):
    sampling = {"dt": 0.002, "t0": 0.1, "x0": 100, "dx": 25 / factor} if suffix == "npy" else {}
    path, target = HERE / release / f"{name}.{suffix}", tmp_path / f"again.{suffix}"
    report = fill(path, target, "linear", quiet=True, **sampling)
    assert report.filled == (2 if name == "written" else 0)
    heights = np.linspace(1, 6, 5 * factor + 1)
    for file in path, target:
        gathers = list(read(file, "auto", **sampling))
        assert len(gathers) == 2
        for gather in gathers:
            assert (gather.dt, gather.t0, gather.x_is_offset) == (0.002, 0.1, True)
            assert gather.live.sum() == len(heights) - (file == path and name == "written")
            np.testing.assert_allclose(gather.x, 75 + 25 * heights, atol=0.5)
            wanted = np.outer(heights * gather.live, np.arange(1, 9))
            np.testing.assert_allclose(gather.data, wanted, rtol=1e-5)


@pytest.mark.parametrize(
    ("release", "rows"),
    [
        ("e6914c9", [[0, 1500, 1], [1.2, 1950, 1.2]]),
        ("136735e", [[0, 1524], [1.2, 1981.2]]),
        ("0322c7c", [[0, 1500], [1.2, 1950]]),
    ],
)
def test_a_stored_velocity_table_reads_the_same(release, rows):
    np.testing.assert_allclose(read_velocity_table(HERE / release / "velocities.csv"), rows)


def test_a_stored_kill_list_names_the_same_traces(tmp_path):
    stored, target = HERE / "136735e", tmp_path / "filled.sgy"
    report = fill(stored / "filled.sgy", target, "linear", kill=stored / "kill.lst", quiet=True)
    assert report.filled == 6  # traces 2, 4 and 5; the last of each gather; the second one's first


@pytest.mark.filterwarnings("ignore:.*SIMULATED")
def test_a_stored_table_of_scores_has_only_columns_that_are_still_written():
    stored = pd.read_csv(HERE / "0322c7c/comparison.csv")
    today = compare(lambda gather: gather.data, cases=["gulf_cmp-random40"]).table
    assert list(today.columns[: len(stored.columns)]) == list(stored.columns)


# They are named .json so that no tool lints or runs them as notebooks of the project.
@pytest.mark.parametrize("path", sorted(HERE.glob("*/returned/*.json")), ids=lambda path: path.stem)
def test_a_returned_lesson_with_right_answers_gets_full_marks(path):
    row = mark_notebook(path, seconds=120)
    assert (row["lesson"], row["mark"]) == (path.stem, row["out of"]), row["remarks"]

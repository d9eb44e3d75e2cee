"""Imports point one way, and numerical code stays clear of plotting and file formats."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

import seisinterp
from tools import ROOT
from tools.papers import PAPERS

PACKAGE = Path(seisinterp.__file__).parent
# The single modules beside the folders, which any of them may use.
BASE = {path.stem for path in PACKAGE.glob("*.py")} - {"cli", "__main__", "__init__"}
NUMERICAL = {
    "moveout",
    "transforms",
    "solvers",
    "screening",
    "methods",
    "denoising",
    "interpolation",
    "regularization",
}
MAY_IMPORT = {
    **dict.fromkeys(BASE, frozenset()),
    "moveout": set(),
    "transforms": {"moveout"},
    "solvers": {"moveout", "transforms"},
    "screening": set(),
    "methods": {"moveout", "transforms", "solvers", "screening"},
    "denoising": {"moveout", "transforms", "screening"},
    "interpolation": {"moveout", "screening", "methods", "denoising"},
    "regularization": {"moveout", "transforms", "solvers", "screening", "interpolation"},
    "synthetic": {"moveout"},
    "io": {"segyio"},
    "plot": {"matplotlib"},
    "survey": {"io", "plot", "matplotlib", "segyio", *NUMERICAL},
    "datasets": {"io", "synthetic"},
    "compendium": {"matplotlib", "plot", "datasets", "synthetic", *NUMERICAL},
    "benchmark": {"plot", "matplotlib", "datasets", "synthetic", *NUMERICAL},
    "cli": {"survey", "methods"},
}


def files(layer):
    return [*(PACKAGE / layer).rglob("*.py"), *PACKAGE.glob(f"{layer}.py")]


def imported_by(path):
    """Full dotted names; that of `from a import b` is "a.b"."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_every_folder_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= set(MAY_IMPORT)


@pytest.mark.parametrize("layer", sorted(MAY_IMPORT))
def test_imports_point_one_way(layer):
    names = [name for path in files(layer) for name in imported_by(path)]
    ours = {name.split(".")[1] for name in names if name.startswith("seisinterp.")}
    others = {name.split(".")[0] for name in names} & {"matplotlib", "segyio"}
    assert names and (ours & set(MAY_IMPORT) | others) - BASE - {layer} <= MAY_IMPORT[layer]


def test_the_papers_and_their_data_load_nothing_of_the_file_tool():
    lines = ["from seisinterp.datasets import downloads, load_dataset"]
    for path in ROOT.glob("notebooks/*/*.ipynb"):
        cells = json.loads(path.read_text("utf-8"))["cells"] if path.parent.name in PAPERS else []
        for cell in (cell for cell in cells if cell["cell_type"] == "code"):
            nodes = ast.walk(ast.parse("".join(cell["source"])))
            lines += [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
    assert len(lines) > 100
    names = "downloads.registry().keys() - {'gulf_line'}"  # whose stand-in is slow to model
    lines.append(f"[load_dataset(name) for name in {names} if '/' not in name]")
    lines.append("import sys; print(*sys.modules)")
    done = subprocess.run([sys.executable, "-c", "\n".join(lines)], capture_output=True, text=True)
    assert "seisinterp.io.segy" in done.stdout and "seisinterp.survey" not in done.stdout


def test_a_change_to_the_file_tool_reruns_only_the_notebook_that_uses_it():
    rules = subprocess.run(["make", "-np", "all"], cwd=ROOT, capture_output=True, text=True).stdout
    needs = dict(
        line.split(": ", 1)
        for line in rules.splitlines()
        if line.startswith("build/stamps/") and ".ipynb" in line
    )
    users = [name for name, files in needs.items() if "survey/run/job.py" in files]
    assert users == ["build/stamps/own_data/your_own_data"]
    assert "interpolation/dispatch.py" in needs["build/stamps/dct/alaska"]


STAGES = ["columns", "measures", "geometry", "infer", "plan", "headers"]


@pytest.mark.parametrize("stage", STAGES)
def test_an_early_stage_of_the_file_tool_opens_no_file_and_knows_no_later_stage(stage):
    names = [name.split(".") for path in files(f"survey/{stage}") for name in imported_by(path)]
    packages = {name[0] for name in names}
    assert "numpy" in packages and not packages & {"os", "pathlib", "io"}
    used = {name[2] for name in names if name[:2] == ["seisinterp", "survey"]}
    assert used <= {*STAGES[: STAGES.index(stage) + 1]}


def test_the_command_regularize_uses_none_of_the_inference_of_fill():
    names = [name.split(".") for path in files("survey/regular") for name in imported_by(path)]
    used = {name[2] for name in names if name[:2] == ["seisinterp", "survey"]}
    assert "run" in used and not used & {"geometry", "infer", "plan", "headers"}


def test_kernels_are_compiled_by_the_one_decorator():
    users = [path.name for path in PACKAGE.rglob("*.py") if "njit" in path.read_text("utf-8")]
    assert users == ["kernels.py"]

"""The checks of figures can fail. Each test runs real notebooks in a copy of the project."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest

from seisinterp.datasets import write_simulated_line
from tools import ROOT
from tools.references import load_records

NOTEBOOK = "dct/linear_events"


@pytest.fixture
def project(tmp_path):
    for folder in ("tools", "notebooks", "figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def python(project, *arguments, **variables):
    environment = os.environ | {"SEISINTERP_OFFLINE": "1"} | variables
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)


def run(project, *arguments, **variables):
    return python(project, "tools.run_notebook", *arguments, **variables)


def edit(project, old, new):
    path = project / f"notebooks/{NOTEBOOK}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    (cell,) = (cell for cell in notebook.cells if old in cell.source)
    cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, path)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_build_restores_lost_pictures_and_leaves_accepted_ones(project):
    (project / "figures/dct/fig01.png").unlink()
    (project / "figures/dct/fig02.png").write_bytes(b"from another processor")
    assert run(project, "build", NOTEBOOK).returncode == 0
    assert (project / "figures/dct/fig01.png").read_bytes().startswith(b"\x89PNG")
    assert (project / "figures/dct/fig02.png").read_bytes() == b"from another processor"


FLIP = ('sheet.section(ideal, "Ideal")', 'sheet.section(ideal.with_data(-ideal.data), "Ideal")')


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (FLIP, "fig01: panel (a) changed"),
        (("threshold = 0.04", "threshold = 0.045"), "rebuilt, dB is"),
    ],
)
def test_a_changed_figure_fails_and_replaces_nothing(project, change, message):
    before = contents(project / "figures")
    edit(project, *change)
    outcome = run(project, "build", NOTEBOOK)
    assert outcome.returncode and message in outcome.stderr
    assert contents(project / "figures") == before


def test_nbval_fails_on_a_flipped_polarity_too(project):
    edit(project, *FLIP)
    flags = ("--nbval", "--nbval-current-env", "--nbval-sanitize-with", "notebooks/sanitize.cfg")
    outcome = python(project, "pytest", *flags, f"notebooks/{NOTEBOOK}.ipynb")
    assert outcome.returncode == 1 and "fig01: panel (a) changed" in outcome.stdout


def test_a_missing_reference_fails(project):
    (project / "figures/dct/fig02.json").unlink()
    outcome = run(project, "build", NOTEBOOK)
    assert outcome.returncode and "fig02: no accepted reference" in outcome.stderr


@pytest.mark.parametrize(
    ("assignment", "message"),
    [("treshold=0.1", "did you mean 'threshold'"), ("threshold=low", "a value like 0.04")],
)
def test_a_bad_parameter_fails(project, assignment, message):
    outcome = run(project, "rerun", NOTEBOOK, assignment)
    assert outcome.returncode and message in outcome.stderr


def test_a_rerun_uses_its_parameters_and_leaves_the_accepted_files_alone(project):
    before = contents(project / "figures") | contents(project / "notebooks")
    assert run(project, "rerun", NOTEBOOK, "threshold=1e-2").returncode == 0
    assert "τ = 0.01 " in load_records(project / "build/rerun" / NOTEBOOK)["dct/fig01"]["caption"]
    assert contents(project / "figures") | contents(project / "notebooks") == before


def test_the_whole_line_path_runs_and_a_stand_in_replaces_no_figure(project):
    line = write_simulated_line(project / "midpts.hh", gathers=3)
    path = project / "notebooks/seislet/gulf.ipynb"
    path.write_text(
        path.read_text("utf-8").replace('line_file = \\"\\"', f'line_file = \\"{line}\\"'), "utf-8"
    )
    before = contents(project / "figures")
    outcome = run(project, "build", "seislet/gulf")
    assert outcome.returncode == 0, outcome.stderr
    records = load_records(project / "build/notebooks/seislet/gulf")
    assert [record["simulated"] for record in records.values()] == [True] * 4
    assert records["seislet/fig09"]["numbers"]["seislet, dB"] > 3
    assert len(list(project.glob("build/stand-ins/seislet/*.png"))) == 4
    assert contents(project / "figures") == before

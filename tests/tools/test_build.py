"""The checks of figures can fail. Each test runs a real notebook in a small copy of the project."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest

from seisinterp.datasets import write_simulated_line
from tools import ROOT
from tools.execution import kernel_settings
from tools.references import check_notebook, load_records

NOTEBOOK = "dct/small"
CODE = """
import numpy as np
from seisinterp import Gather
from seisinterp.compendium import Sheet, judge

data = np.sin(np.add.outer(np.arange(8), np.arange(20)))
for name in "dct/fig01", "dct/fig02":
    sheet = Sheet(name, 1, 1, panel_size=(2, 2))
    sheet.section(Gather(+data, 0.004), "Ideal")
    sheet.save(f"τ = {threshold:g}.", {"rebuilt, dB": 100 * threshold})
judge("dct/fig01", "It holds.", "So it does.", threshold < 1)
"""


def python(project, *arguments):
    environment = os.environ | {"SEISINTERP_OFFLINE": "1"}
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)


def run(project, *arguments):
    return python(project, "tools.run_notebook", *arguments)


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("accepted")
    shutil.copytree(ROOT / "tools", folder / "tools")
    (folder / "notebooks/dct").mkdir(parents=True)
    for name in "conftest.py", "sanitize.cfg", "papers.toml":
        shutil.copy(ROOT / "notebooks" / name, folder / "notebooks")
    first = nbformat.v4.new_code_cell("threshold = 0.04", metadata={"tags": ["parameters"]})
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
    notebook = nbformat.v4.new_notebook(
        cells=[first, nbformat.v4.new_code_cell(CODE)], metadata=kernel
    )
    nbformat.write(notebook, folder / f"notebooks/{NOTEBOOK}.ipynb")
    outcome = run(folder, "accept", NOTEBOOK)
    assert outcome.returncode == 0, outcome.stderr
    return folder


@pytest.fixture
def project(accepted, tmp_path):
    return shutil.copytree(accepted, tmp_path / "project")


def edit(project, old, new, name=NOTEBOOK):
    path = project / f"notebooks/{name}.ipynb"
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


def test_printing_writes_a_pdf_of_each_figure(project):
    assert run(project, "print", NOTEBOOK).returncode == 0
    printed = sorted(project.glob("build/print/dct/*.pdf"))
    assert [path.read_bytes()[:4] for path in printed] == [b"%PDF"] * 2


def test_a_changed_figure_number_or_verdict_fails_and_replaces_nothing(project):
    before = contents(project / "figures")
    for change in ("+data", "-data"), ("= 0.04", "= 0.045"), ("threshold < 1", "threshold > 1"):
        edit(project, *change)
    outcome = run(project, "build", NOTEBOOK)
    for message in "fig01: panel (a) changed", "rebuilt, dB is 4.5", "['not reproduced']":
        assert outcome.returncode and message in outcome.stderr
    assert contents(project / "figures") == before


def test_nbval_fails_on_a_flipped_polarity_too(project):
    edit(project, "+data", "-data")
    flags = ("--nbval", "--nbval-current-env", "--nbval-sanitize-with", "notebooks/sanitize.cfg")
    outcome = python(project, "pytest", *flags, f"notebooks/{NOTEBOOK}.ipynb")
    assert outcome.returncode == 1 and "fig01: panel (a) changed" in outcome.stdout


def test_a_missing_reference_fails(accepted):
    built, references = (
        load_records(accepted / "build/notebooks" / NOTEBOOK),
        load_records(accepted / "figures"),
    )
    check_notebook(NOTEBOOK, built, references)
    del references["dct/fig02"]
    with pytest.raises(ValueError, match="fig02: no accepted reference"):
        check_notebook(NOTEBOOK, built, references)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [("treshold=0.1", "did you mean 'threshold'"), ("threshold=low", "a value like 0.04")],
)
def test_a_bad_parameter_fails(project, assignment, message):
    outcome = run(project, "rerun", NOTEBOOK, assignment)
    assert outcome.returncode and message in outcome.stderr


def test_a_rerun_uses_its_parameters_and_leaves_the_accepted_files_alone(project):
    before = contents(project / "figures") | contents(project / "notebooks/dct")
    assert run(project, "rerun", NOTEBOOK, "threshold=1e-2").returncode == 0
    assert load_records(project / "build/rerun" / NOTEBOOK)["dct/fig01"]["caption"] == "τ = 0.01."
    assert contents(project / "figures") | contents(project / "notebooks/dct") == before
    assert run(project, "rerun", NOTEBOOK, "threshold=2e-2").returncode == 0
    kept = [load_records(folder) for folder in sorted(project.glob("build/rerun/00*"))]
    assert [own["dct/fig01"]["caption"] for own in kept] == ["τ = 0.01.", "τ = 0.02."]


def test_the_whole_line_path_runs_and_a_stand_in_replaces_no_figure(project):
    for folder in "notebooks/seislet", "figures/seislet":
        shutil.copytree(ROOT / folder, project / folder)
    line = write_simulated_line(project / "midpts.hh", gathers=3)
    edit(project, 'line_file = ""', f'line_file = "{line}"', "seislet/gulf")
    before = contents(project / "figures")
    outcome = run(project, "build", "seislet/gulf")
    assert outcome.returncode == 0, outcome.stderr
    records = load_records(project / "build/notebooks/seislet/gulf")
    assert [record["simulated"] for record in records.values()] == [True] * 6
    numbers = records["seislet/fig09"]["numbers"]
    assert numbers["seislet, chaotic, dB"] > 3
    assert numbers["our POCS, dB"] > numbers["POCS, dB"] - 1
    assert "cannot be tested" not in [
        claim["verdict"] for claim in records["seislet/fig09"]["claims"]
    ]
    assert len(list(project.glob("build/stand-ins/seislet/*.png"))) == 6
    assert contents(project / "figures") == before
    printed = run(project, "rerun", "seislet/gulf").stdout
    assert printed.count("On seislet/fig09\n") == 2 and printed.count("Verdict: ") == 3


@pytest.mark.parametrize(
    ("flags", "cores", "threads"),
    [
        (" -j2 --jobserver-auth=3,4", 2, "1"),
        ("k -j4 --jobserver-auth=3,4", 16, "4"),
        ("-j8", 2, "1"),
        ("", 8, None),
        (" --jobserver-fds=3,4 -j", 8, None),  # GNU Make 3.81 does not pass on the number
    ],
)
def test_notebooks_that_run_side_by_side_share_the_cores(flags, cores, threads):
    assert kernel_settings(flags, cores).get("NUMBA_NUM_THREADS") == threads

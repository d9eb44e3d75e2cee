"""Add the toy paper of docs/contributing.md to a copy of the project, and use it as a reader."""

import json
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from seisinterp import __version__
from tools import ROOT
from tools.references import load_records

GUIDE = (ROOT / "docs/contributing.md").read_text("utf-8")


def call(project, *command):
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    environment["SEISINTERP_OFFLINE"] = "1"
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)


def make(project, *words, fails=False):
    done = call(project, "make", f"PYTHON={sys.executable}", "ENVIRONMENT=", *words)
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr


def latest(project):
    return max(project.glob("build/rerun/0*"))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in "tools", "notebooks", "figures", "docs", "data", "tests/tools":
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("cache"))
    for name in "Makefile", "README.md", "pyproject.toml":
        shutil.copy(ROOT / name, folder)
    (folder / "lib").symlink_to(ROOT / "lib")

    with (folder / "notebooks/papers.toml").open("a", encoding="utf-8") as entries:
        entries.write(re.search(r"```toml\n(.*?)```", GUIDE, re.S)[1])
    cells = list(map(new_code_cell, re.findall(r"```python\n(.*?)\n```", GUIDE, re.S)))
    cells[0].metadata.tags, cells[1].metadata.tags = ["parameters"], ["limits"]
    cells = [new_markdown_cell("# A toy"), *cells[:-1], new_markdown_cell("## Verdicts"), cells[-1]]
    kernel = {"name": "python3", "language": "python", "display_name": "Python"}
    (folder / "notebooks/toy").mkdir()
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "notebooks/toy/wave.ipynb")
    make(folder, "accept", "ONLY=toy")
    return folder


def test_the_paper_passes_the_tests_and_joins_the_claims_the_build_and_the_book(project):
    done = call(project, sys.executable, "-m", "pytest", "-v", "tests/tools/test_accepted.py")
    assert done.returncode == 0 and "toy/wave" in done.stdout, done.stdout
    claims = (project / "figures/claims.md").read_text("utf-8").partition("## The toy paper")[2]
    assert "Reproduced as published.** The wave is recovered." in claims
    assert "[cell 5 of toy/wave](../notebooks/toy/wave.ipynb#cell-id=" in claims
    assert "build toy/wave" in make(project, "--dry-run", "papers")
    code = "from tools import FIGURES, references; from tools.book import galleries; "
    code += "records = references.load_records(FIGURES); "
    code += "print(galleries.overview(records), galleries.gallery('toy', records))"
    pages = call(project, sys.executable, "-c", code).stdout
    assert "A straight line between" in pages and "The wave is recovered." in pages


def test_every_parameter_is_varied_and_an_untrue_caption_is_found(project, tmp_path):
    assert "2 of 2 trials passed" in make(project, "vary", "ONLY=toy")
    copy = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    path = copy / "notebooks/toy/wave.ipynb"
    path.write_text(path.read_text("utf-8").replace("(b).", "(b), as printed."), "utf-8")
    assert "it prints 'printed'" in make(copy, "vary", "ONLY=toy", "SAMPLE=1", fails=True)


def test_a_changed_figure_stands_beside_the_accepted_one(project):
    printed = make(project, "figure", "FIGURE=toy/1", "PARAMS=share_removed=0.8")
    folder = latest(project)
    old, new = (load_records(where)["toy/fig01"] for where in (project / "figures", folder))
    scores = [record["numbers"]["filled, dB"] for record in (old, new)]
    assert scores[0] > scores[1] + 3
    assert re.search(rf"filled, dB +{scores[0]:.2f} +{scores[1]:.2f}", printed)
    assert new["caption"].startswith("Run with share_removed = 0.8 in place of 0.3.")
    assert not new["claims"] and "judge(" not in (folder / "toy/wave.ipynb").read_text("utf-8")
    widths = [Image.open(folder / f"toy/fig01{end}.png").width for end in ("", "-beside")]
    assert widths[1] > 2 * widths[0]
    facts = json.loads((folder / "run.json").read_text("utf-8"))
    assert (facts["parameters"], facts["version"]) == (["share_removed=0.8"], __version__)


def test_a_sweep_of_two_papers_keeps_every_run(project):
    before = set(project.glob("build/rerun/*"))
    printed = make(project, "figure", "FIGURE=toy/1 pyramid/2", "SWEEP=share_removed=0.5 0.2")
    (folder,) = set(project.glob("build/rerun/*")) - before
    runs = [load_records(folder / f"share_removed={share}") for share in (0.2, 0.5)]
    assert [sorted(run) for run in runs] == [["pyramid/fig02", "toy/fig01"]] * 2
    assert runs[0]["toy/fig01"]["numbers"] != runs[1]["toy/fig01"]["numbers"]
    assert (folder / "toy-fig01-sweep.png").is_file()
    assert "pyramid/fig02\n  This figure does not depend on share_removed" in printed


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["FIGURE=toy/2"], "unknown figure 'toy/2'.*seislet/6.*toy/1"),
        ([], "choose from all, seislet"),
        (["FIGURE=toy/1", "PARAMS=share=0.5"], "unknown parameter 'share'.*from share_removed"),
        (["FIGURE=toy/1", "PARAMS=share_removed=1"], "share_removed must be a number from 0.05"),
        (["FIGURE=toy/1", "SWEEP=share_removed=0.5 2"], "share_removed must be a number"),
        (["FIGURE=toy/1", "SWEEP=0.5 0.6"], "SWEEP takes one parameter"),
    ],
)
def test_a_mistake_gets_a_sentence_and_no_folder(project, words, message):
    before = set(project.glob("build/rerun/*"))
    printed = make(project, "figure", *words, fails=True)
    assert re.search(message, printed) and "Traceback" not in printed
    assert set(project.glob("build/rerun/*")) == before

"""The two notebooks for one's own work, after just the edit that each asks for."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from seisinterp import Gather, read
from seisinterp.io import write
from seisinterp.synthetic.events import draw_events
from tools.execution import printed, read_notebook

MINE = """
label = "Mean of O'Neil's / 2"


def my_method(gather):
    return np.where(gather.live[:, None], gather.data, gather.data[gather.live].mean(axis=0) / 2)
"""


@pytest.fixture
def run_all(tmp_path, monkeypatch):
    """Run a notebook as JupyterLab does, in its own folder; return all that it printed."""
    monkeypatch.delenv("SEISINTERP_FIGURES", raising=False)
    monkeypatch.setenv("SEISINTERP_OFFLINE", "1")

    def run(notebook):
        NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
        return " ".join("".join(map(printed, notebook.cells)).split())

    return run


def test_one_cell_replaced_gives_a_table_a_true_caption_and_files(run_all):
    notebook = read_notebook("own_data/score_your_method")
    (cell,) = (cell for cell in notebook.cells if "method" in cell.metadata.get("tags", ()))
    cell.source = MINE
    words = run_all(notebook)
    assert "results of “Mean of O'Neil's / 2”" in words and "ank reduction" not in words
    table, figure = map(Path, re.findall(r"Wrote (\S+)", words))
    assert "Mean of O'Neil's / 2" in set(pd.read_csv(table).method)
    assert figure.read_bytes().startswith(b"%PDF") and "<table" in nbformat.writes(notebook)


def with_source(name):
    notebook = read_notebook("own_data/your_own_data")
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    first.source = first.source.replace('source = ""', f'source = "{name}"')
    return notebook


def test_one_path_set_gives_a_file_that_the_next_run_keeps(run_all, tmp_path):
    x, times = 10.0 * np.arange(-12, 24), 0.002 * np.arange(400)
    shot = Gather(draw_events(np.hypot([[0.2], [0.5]], x / 1800), 1, times, 30), 0.002, x)
    write(tmp_path / "land.sgy", shot.without([3, 17, 18]))
    runs = [run_all(with_source("land.sgy")) for _ in range(2)]
    assert "land.sgy, fldr 1: 33 recorded traces and 3 new ones" in runs[0]
    files = [Path(re.search(r"Wrote: (\S+),", words)[1]) for words in runs]
    assert [file.name for file in files] == ["land_filled.sgy", "land_filled-2.sgy"]
    assert all(file.is_absolute() and next(read(file, "auto")).live.all() for file in files)
    assert "36 recorded traces and 0 new ones" in run_all(with_source(files[0]))


def test_a_source_that_is_not_found_says_where_it_was_sought(run_all, tmp_path):
    with pytest.raises(CellExecutionError, match=re.escape(str(tmp_path.resolve() / "gone.sgy"))):
        run_all(with_source("gone.sgy"))

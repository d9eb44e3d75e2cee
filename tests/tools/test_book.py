"""The book's parts. CI builds the whole."""

import re

import nbformat
import numpy as np
import pytest
from ipywidgets import IntSlider

from seisinterp.compendium import Sheet
from seisinterp.compendium.lessons import Exploration
from tools import FIGURES, NOTEBOOKS
from tools.book import frames, galleries
from tools.book.__main__ import render
from tools.book.links import relinked
from tools.book.notebooks import as_page
from tools.execution import printed, read_notebook
from tools.references import load_records

RECORDS = load_records(FIGURES)


@pytest.mark.filterwarnings("ignore:.*MystReferenceResolver.app")
@pytest.mark.parametrize(
    ("text", "fails"),
    [("[here](#a-page) $x^2$", False), ("[gone](gone.md)", True), ("[no](index.md#nowhere)", True)],
)
def test_a_broken_link_fails_the_build(tmp_path, text, fails):
    (tmp_path / "source").mkdir()
    (tmp_path / "source/index.md").write_text(f"# A page\n\n{text}\n")
    assert bool(render(tmp_path / "source", tmp_path / "site")) == fails
    if not fails:
        assert 'src="http' not in (tmp_path / "site/index.html").read_text("utf-8")


def test_links_follow_moved_pages_and_code_is_left_alone():
    text = "[a](../README.md#limits) [`b`](../notebooks/dct) `c[0](d)` [e](files.md)"
    wanted = "[a](../index.md#limits) [`b`](dct.md) `c[0](d)` [e](../docs/files.md)"
    assert relinked(text, "docs/errata.md", "figures/dct.md") == wanted


def exploration(**controls):
    def draw(height, unused=0):
        sheet = Sheet("lessons/explore", 1, 1, panel_size=(2, 2))
        sheet.image(height * np.eye(2), [0, 1], [0, 1], f"{unused}", "xy", vmin=0, vmax=2)
        return sheet

    return Exploration(draw, height=IntSlider(1, max=2), **controls)


def test_a_page_has_full_figures_sliders_a_download_and_its_chores_folded(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "FRAMES", tmp_path)
    frames.draw_frames(exploration(), tmp_path / "2_sparsity")
    assert len({path.read_bytes() for path in tmp_path.glob("*/*.jpg")}) == 3
    notebook = nbformat.read(NOTEBOOKS / "lessons/2_sparsity.ipynb", as_version=4)
    page = as_page(notebook, "notebooks/lessons/2_sparsity.ipynb", RECORDS)
    text = nbformat.writes(page)
    assert "image/jpeg" not in text and "/figures/lessons-2_sparsity.png" in text
    assert text.count("POCS on three plane waves with 50%") == 1
    assert "frames/2_sparsity/1.jpg" in text and "Run this lesson" not in text
    assert "lessons-2_sparsity.ipynb" in text and text.count("{dropdown} Solution") == 4
    results = [
        printed(cell)
        for cell in read_notebook("lessons/2_sparsity").cells
        if "solved_" in cell.source
    ]
    assert all(any(result in cell.source for cell in page.cells) for result in results)
    code = (cell for cell in page.cells if cell.cell_type == "code")
    shown = "".join(cell.source for cell in code if not cell.metadata)
    assert "def pocs" in shown and not re.search("import |Sheet|def check|solved_", shown)


def test_a_slider_that_changes_only_a_title_fails_the_build(tmp_path):
    with pytest.raises(ValueError, match="does not follow the control 'unused'"):
        frames.draw_frames(exploration(unused=IntSlider(max=1)), tmp_path)


def test_a_gallery_has_every_figure_verdict_and_the_errata_and_stamps_stand_ins():
    page = galleries.gallery("dct", RECORDS)
    assert all(f"Figure {n}" in page for n in (1, 2, 3)) and "| In print |" in page
    assert RECORDS["dct/fig03"]["claims"][0]["measured"] in page and "SIMULATED" not in page
    stamped = RECORDS | {"dct/fig03": RECORDS["dct/fig03"] | {"simulated": True}}
    count = 1 + len(RECORDS["dct/fig03"]["claims"])
    assert galleries.gallery("dct", stamped).count("SIMULATED STAND-IN") == count
    assert galleries.overview(stamped).count("SIMULATED STAND-IN") == 1

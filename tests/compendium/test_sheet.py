import json

import numpy as np
import pytest
from PIL import Image

from seisinterp.compendium import Sheet
from seisinterp.datasets import Dataset
from seisinterp.synthetic.events import plane_waves

GATHER = plane_waves(10.0 * np.arange(64), [4e-4], [0.3])


def test_sections_share_one_clip_and_time_runs_down():
    sheet = Sheet("test/figure", 1, 2)
    panels = [sheet.section(GATHER.with_data(GATHER.data * gain), "Title") for gain in (1, 0.1)]
    assert panels[0].images[0].get_clim() == panels[1].images[0].get_clim()
    assert panels[1].yaxis_inverted() and panels[1].get_title("left") == "(b) Title"


@pytest.mark.parametrize("simulated", [False, True])
def test_only_a_stand_in_is_stamped(simulated, tmp_path, monkeypatch):
    monkeypatch.setenv("SEISINTERP_FIGURES", str(tmp_path))
    sheet = Sheet("test/figure", 1, 1, data=Dataset("name", "Label", simulated, (GATHER,)))
    sheet.section(GATHER, "Title")
    for conditions in ([True, True], [True, False], [False]):
        sheet.claim("Claim.", "Measured.", *conditions)
    sheet.save("Caption.")
    record = json.loads((tmp_path / "test/figure.json").read_text())
    pixels = np.asarray(Image.open(tmp_path / "test/figure.png").convert("RGB"), dtype=int)
    assert (pixels[..., 0] > pixels[..., 1]).any() == simulated
    assert record["simulated"] == simulated == ("SIMULATED STAND-IN" in record["caption"])
    assert [claim["verdict"] for claim in record["claims"]] == [
        "reproduced as published",
        "partly",
        "not reproduced",
    ]


def test_a_picture_has_all_greys_and_160_dpi_and_its_pdf_has_real_text(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISINTERP_FIGURES", str(tmp_path))
    monkeypatch.setenv("SEISINTERP_PRINT", "1")
    sheet = Sheet("test/figure", 1, 2, clip=1)
    sheet.section(GATHER.with_data(np.random.default_rng(0).normal(size=(64, 256))), "Noise")
    sheet.spectrum(GATHER, "In colour")
    sheet.save("Caption.")
    picture = Image.open(tmp_path / "test/figure.png")
    inside = np.asarray(picture.convert("L"))[100:400, 150:350]
    assert min(picture.info["dpi"]) >= 160 and picture.width == round(160 * 6.6)
    assert len(np.unique(inside)) == 256
    pdf = (tmp_path / "test/figure.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf

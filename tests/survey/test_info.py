"""What `info` points out, and the picture of a run."""

import numpy as np
import pytest

from seisinterp import fill
from seisinterp.survey import describe
from tests.io.files import is_new, records, rsf, shots, waves


def test_bad_live_traces_come_as_a_list_that_kill_accepts(tmp_path):
    data = waves(72) * np.tile(np.geomspace(30, 1, 24), 3)[:, None]
    data[4], data[30, 20], data[50:52], data[71] = 3, 9999, 40 * data[50:52], 40 * data[71]
    source = shots(tmp_path / "a.sgy", data=data)
    *_, certain, doubt = describe(source).splitlines()
    assert certain.startswith("Suspect:") and "(1 constant, 1 spiky)" in certain
    assert doubt.startswith("Doubt:") and "(3 loud). A loud trace is far stronger" in doubt
    lists = [line.split("--kill ")[-1] for line in (certain, doubt)]
    assert lists == ["5,31", "51-52,72"]
    report = fill(source, tmp_path / "b.sgy", "linear", kill=lists)
    assert np.flatnonzero(is_new(records(report.target))).tolist() == [4, 30, 50, 51, 71]
    assert "--kill" not in describe(report.target)


@pytest.mark.filterwarnings("ignore:the sample count")
@pytest.mark.parametrize("name", ["viking_small.segy", "cmp.mult.HH", "F3_very_small.sgy"])
def test_good_field_data_are_not_suspected(field_file, name):
    assert "--kill" not in describe(field_file(name))


def test_depth_is_called_depth(tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda self, *_, **__: figures.append(self)
    )
    source = shots(tmp_path / "a.sgy", np.arange(72) != 5, trid=25)
    assert "60 samples at 4 m of depth" in describe(source)
    fill(source, tmp_path / "b.sgy", "linear", qc=tmp_path / "qc.png")
    labels = {axes.get_ylabel() for axes in figures[0].axes}
    assert "Depth (m)" in labels and not {"Time (s)", "Frequency (Hz)"} & labels


@pytest.mark.parametrize(
    ("axis", "advice"),
    [("label1=Depth unit1=km", "taken as depth"), ("label1=Offset unit1=km", "transpose")],
)
def test_a_first_axis_that_is_not_time_is_pointed_out(tmp_path, axis, advice):
    with pytest.warns(UserWarning, match=f"not time.*{advice}"):
        describe(rsf(tmp_path / "a.rsf", waves(), f"d1=0.025 {axis}"))


def test_info_gives_a_reason_for_each_inference(tmp_path):
    lines = describe(shots(tmp_path / "a.sgy", np.arange(72) != 30), why=True).splitlines()
    reasons = {
        lines[n - 1].split(":")[0]: line for n, line in enumerate(lines) if "because" in line
    }
    assert "sorted by it" in reasons["Gathers"] and "bear them out" in reasons["Positions"]
    assert "tracf skips numbers" in reasons["Grid"]

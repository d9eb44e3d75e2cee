"""`fill` on files with noise and with bad traces."""

import numpy as np
import pytest
import segyio

from seisinterp import fill, read, snr
from seisinterp.cli import main
from seisinterp.survey import describe
from seisinterp.survey.qc import picture
from tests.io.files import pulses, shots

SHOTS = 14
SHOT, CHANNEL = np.divmod(np.arange(24 * SHOTS), 24)
SIGNAL = pulses(0.05 + 0.0002 * CHANNEL**2 + 0.001 * SHOT)
NOISE = np.random.default_rng(0).standard_normal(SIGNAL.shape)
IS_DEAD = (np.random.default_rng(1).random(len(SHOT)) < 0.2) & (CHANNEL % 23 > 0)


def line(folder, data, dead=IS_DEAD):
    data = np.where(dead[:, None], 0, data)
    return shots(folder / "in.sgy", np.ones(len(SHOT), dtype=bool), SHOTS, data)


def samples(path):
    return np.concatenate([gather.data for gather in read(path, "fldr")])


def headers(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return [bytes(header.buf) for header in file.header], bytes(file.text[0])


@pytest.fixture
def titles(monkeypatch):
    """Those of the panels of the QC picture."""
    found = []

    def draw(*arguments, draw=picture.draw_qc):
        figure = draw(*arguments)
        found.extend(axes.get_title("left") for axes in figure.axes)
        return figure

    monkeypatch.setattr(picture, "draw_qc", draw)
    return found


@pytest.mark.parametrize("dead", [IS_DEAD, np.zeros_like(IS_DEAD)], ids=["gaps", "complete"])
def test_denoise_changes_the_samples_and_says_so_but_keeps_the_headers(tmp_path, titles, dead):
    source, target = line(tmp_path, SIGNAL + SIGNAL.std() * NOISE, dead), tmp_path / "out.sgy"
    flags = ["--denoise", "--method", "wiener", "--qc", tmp_path / "qc.png"]
    assert main(map(str, ["fill", source, target, *flags])) == 0
    assert snr(SIGNAL, samples(target), ~dead) > 10
    (before, _), (after, text) = headers(source), headers(target)
    assert [old != new for old, new in zip(before, after, strict=True)] == dead.tolist()
    assert b"denoised" in text and any("Removed as noise" in title for title in titles)


def test_the_forecast_covers_every_gather_and_names_the_worst(tmp_path, titles):
    data = SIGNAL + NOISE * np.where(SHOT < 3, 0.2, 0.02)[:, None]
    report = fill(line(tmp_path, data), tmp_path / "out.sgy", qc=tmp_path / "qc.png", quiet=True)
    scores = [snr(data, samples(report.target), IS_DEAD & (n == SHOT)) for n in range(SHOTS)]
    assert np.ptp(scores) > 12 and np.median(np.abs(np.subtract(report.expected_snrs, scores))) < 2
    worst = min(report.forecasts, key=report.forecasts.get)
    assert [*report.forecasts].index(worst) < 3 and f"worst in {worst}" in str(report)
    assert report.worst_gap.endswith(tuple([*report.forecasts][:3]))
    assert any(report.worst_gap in title.replace("\n", " ") for title in titles)
    assert not any("Removed" in title for title in titles)


def test_info_and_fill_name_the_same_bad_traces_and_the_others_are_unharmed(tmp_path):
    data, live = SIGNAL + 0.02 * NOISE, np.flatnonzero(~IS_DEAD)
    data[live[30], 9], data[live[100]], data[live[250]] = 1e4, -999.25, -data[live[250]]
    data[SHOT == 7] = NOISE[SHOT == 7]
    bad = np.union1d(live[[30, 100, 250]], live[SHOT[live] == 7])
    source = line(tmp_path, data)
    with pytest.warns(UserWarning, match="1 constant, 1 spiky|1 reversed, .* misfired") as caught:
        report = fill(source, tmp_path / "out.sgy", "wiener", quiet=True)
    assert sorted(report.suspects) == (bad + 1).tolist()
    assert len(caught) == 2
    for warning in caught:
        assert str(warning.message) in describe(source) and str(warning.message) in str(report)
    output = samples(report.target)
    np.testing.assert_array_equal(output[live], samples(source)[live])
    assert snr(SIGNAL, output, IS_DEAD & (SHOT != 7)) > 20


def test_a_killed_shot_that_cannot_be_filled_is_dead_in_the_output(tmp_path):
    source = line(tmp_path, SIGNAL, np.zeros_like(IS_DEAD))
    report = fill(source, tmp_path / "out.sgy", "linear", kill="49-72", quiet=True)
    with segyio.open(report.target, ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.attributes(segyio.su.trid)[:] == 2, SHOT == 2)
        np.testing.assert_allclose(file.trace.raw[:], SIGNAL, atol=1e-6)
    assert report.left_dead == 24


def test_an_array_with_a_last_axis_of_one_is_not_passed_in_silence(tmp_path):
    np.save(tmp_path / "in.npy", SIGNAL[:5, :20, None])
    with pytest.warns(UserWarning, match="each trace has one sample"):
        describe(tmp_path / "in.npy", dt=0.004, dx=25)

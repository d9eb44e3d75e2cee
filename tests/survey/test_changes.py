"""What `fill` says of recorded samples is what the output shows."""

import re

import numpy as np
import pytest
import segyio

from seisinterp import Gather, fill, read
from seisinterp.cli import main
from seisinterp.io import write
from seisinterp.synthetic.land_shot import Site, land_shot

SHOT = land_shot(4.0 * np.arange(-16, 24), site=Site(noise=0.3, source_depth=0.5))


def written(folder, data=SHOT.data, suffix=".sgy"):
    write(folder / f"in{suffix}", Gather(data, SHOT.dt, SHOT.x, live=np.any(data != 0, axis=1)))
    return folder / f"in{suffix}"


def samples(path, **overrides):
    return next(read(path, **overrides)).data.astype(float)


def text_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        text = bytes(file.text[0]).decode()
    return " ".join(" ".join(text[start + 4 : start + 80] for start in range(0, 3200, 80)).split())


def test_the_share_and_the_counts_are_those_of_the_output(tmp_path):
    data = SHOT.data.copy()
    data[3, 100] = 3
    data[30] *= 50
    data[8] = 0
    source = written(tmp_path, data)
    report = fill(source, tmp_path / "out.sgy", "wiener", denoise=True, kill="12")
    output, is_recorded = samples(report.target), data.any(axis=1)
    removed = np.sum((data - output)[is_recorded] ** 2) / np.sum(data.astype(float) ** 2)
    assert report.removed_share == pytest.approx(removed, rel=1e-4)
    assert report.replaced == {4: "spiky", 12: "killed"} and report.suspects[31] == "loud"
    assert report.denoised == np.any(data != output, axis=1).sum() - 3 == 36
    np.testing.assert_array_equal(output[30], data[30])
    for text in str(report), text_of(report.target):
        assert f"{removed:.1%} of the recorded energy" in text
    assert "kill=12; 36 recorded traces are denoised; 2 recorded" in text_of(report.target)
    assert re.search(r"Replaced: .*1 spiky, 1 killed.* 4,12", str(report))
    assert re.search(r"Doubt: .*1 loud.*--kill 31", str(report)) and "Suspect" not in str(report)


@pytest.mark.parametrize("suffix", [".sgy", ".su", ".rsf", ".npy"])
def test_the_removed_file_and_the_output_add_up_to_the_input(tmp_path, suffix):
    data = SHOT.data.copy()
    data[8] = 0
    known = {"dt": SHOT.dt, "dx": 4} if suffix == ".npy" else {}
    target, removed = tmp_path / f"out{suffix}", tmp_path / f"noise{suffix}"
    flags = [f"--{name}={value}" for name, value in known.items()]
    flags += ["--denoise", "--strength", "1.5", "--removed", removed, "--method", "wiener"]
    assert main(map(str, ["fill", written(tmp_path, data, suffix), target, *flags])) == 0
    noise, output = samples(removed, **known), samples(target, **known)
    assert noise.std() > 0.1 * np.median(data.std(axis=1)) and not noise[8].any()
    np.testing.assert_allclose(np.delete(noise + output - data, 8, axis=0), 0, atol=1e-6)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"removed": "noise.sgy"}, "needs --denoise"),
        ({"strength": 2}, "needs denoise"),
        ({"denoise": True, "strength": -1}, "strength must be"),
        ({"denoise": True, "removed": "noise.su"}, "same suffix"),
        ({"denoise": True, "removed": "out.sgy"}, "cannot be both"),
        ({"denoise": True, "removed": "in.sgy", "force": True}, "is the input"),
    ],
)
def test_settings_that_cannot_be_met_write_nothing(tmp_path, monkeypatch, settings, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=cause):
        fill(written(tmp_path), "out.sgy", **settings)
    assert [path.name for path in tmp_path.iterdir()] == ["in.sgy"]


def test_a_method_that_cannot_denoise_counts_no_trace(tmp_path):
    with pytest.warns(UserWarning, match="cannot denoise"):
        report = fill(written(tmp_path), tmp_path / "out.sgy", "linear", denoise=True, quiet=True)
    assert (report.denoised, report.removed_share) == (0, 0)
    assert "are denoised" not in text_of(report.target)


def test_a_trace_with_one_nan_is_not_replaced_in_silence(tmp_path):
    data = SHOT.data.copy()
    data[5, -1] = np.nan
    np.save(tmp_path / "in.npy", data)
    with pytest.warns(UserWarning, match=r"replaced .*1 NaN or infinite in part.* traces 6 "):
        fill(tmp_path / "in.npy", tmp_path / "out.npy", "linear", dt=SHOT.dt, dx=4, quiet=True)
    with pytest.warns(UserWarning, match="1 traces hold NaN or infinity in part"):
        Gather(data, SHOT.dt)


@pytest.mark.parametrize("byte", [201, 209, 217, 221, 229])
@pytest.mark.parametrize("steady", [0, 2], ids=["first half", "second half"])
def test_a_short_field_does_not_spill_into_the_next(tmp_path, byte, steady):
    source = written(tmp_path)
    raw = np.fromfile(source, np.uint8)
    records = raw[3600:].reshape(40, -1)

    def short(rows, start):
        return rows[:, start - 1 : start + 1].view(">i2")[:, 0]

    short(records, byte + steady)[:] = 2
    short(records, byte + 2 - steady)[:] = 1 - np.arange(40) % 3
    source.write_bytes(raw[:3600].tobytes() + np.delete(records, [5, 7, 20, 21], axis=0).tobytes())
    target = fill(source, tmp_path / "out.sgy", "linear", quiet=True).target
    output = np.fromfile(target, np.uint8, offset=3600).reshape(40, -1)
    assert set(short(output, byte + steady)) == {2}
    assert set(short(output, byte + 2 - steady)) == {-1, 0, 1}

"""`fill` with the neighbouring gathers, and whole gathers that it adds."""

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import Volume, fill, interpolate, read, snr
from seisinterp.survey import describe
from tests.io.files import column, cube, is_new, pulses, records, rsf, segy, su, waves

LINE, BIN = np.divmod(np.arange(8 * 30), 30)
CUBE = pulses(0.06 + 0.002 * BIN + 0.003 * LINE)


def filled(source, method="wiener", **settings):
    target = source.with_name("out" + source.suffix)
    report = fill(source, target, method, force=True, quiet=True, **settings)
    return records(target) if source.suffix == ".sgy" else target, report


def values(rows):
    return rows[:, 240:].copy().view(">f4")


def marine(shot, channel):
    """The samples and headers of a 2-D line, whose CMPs take turns at their offsets."""
    offset, midpoint = 100 + 25 * channel, 2 * shot + channel
    data = pulses(np.hypot(0.07 + 0.0006 * midpoint, offset / 4000))
    fields = {"fldr": 11 + 2 * shot, "tracf": 1 + channel, "cdp": 1 + midpoint, "offset": offset}
    fields |= {"sx": 1000 + 25 * shot, "gx": 1000 + 25 * shot + offset}
    return data, {name: np.rint(own) for name, own in fields.items()}


def write(path, data, fields, keep=slice(None)):
    return segy(path, data[keep], **{name: own[keep] for name, own in fields.items()})


def assert_restored(rows, data, fields, new, least=20):
    assert_array_equal(is_new(rows), new)
    for name, expected in fields.items():
        assert_array_equal(column(rows, name), expected, name)
    assert_array_equal(values(rows)[~new], data[~new])
    assert snr(data, values(rows), new) > least and set(column(rows, "trid")) == {1}


@pytest.mark.parametrize("key", ["fldr", "cdp"])
def test_neighbours_fill_the_same_traces_better(tmp_path, key):
    data, fields = marine(*np.divmod(np.arange(14 * 24), 24))
    order = np.lexsort([fields["offset"], fields[key]])
    data, fields = (
        data[order] + np.random.default_rng(1).normal(0, 0.05, data.shape),
        {n: own[order] for n, own in fields.items()},
    )
    dead = np.random.default_rng(0).random(len(data)) < 0.5
    source = write(tmp_path / "a.sgy", data * ~dead[:, None], fields)
    (ours, _), (alone, _) = (filled(source, alone=flag) for flag in (False, True))
    assert_array_equal(ours[:, :240], alone[:, :240])
    clean, new = marine(*np.divmod(order, 24))[0], is_new(ours)
    assert snr(clean, values(ours), new) > snr(clean, values(alone), new) + 1.5


def test_alone_is_each_gather_by_itself(tmp_path):
    source = cube(tmp_path / "a.sgy", live=(LINE + BIN) % 3 != 1)
    expected = [interpolate(gather, "wiener").data for gather in read(source, "auto")]
    assert_array_equal(values(filled(source, alone=True)[0]), np.vstack(expected))


def test_slabs_leave_no_seam(tmp_path):
    line, bin_ = np.divmod(np.arange(44 * 20), 20)
    clean = pulses(0.1 + 0.002 * bin_ + 0.02 * np.sin(line / 6)).reshape(44, 20, 60)
    dead = (7 * line + 3 * bin_).reshape(44, 20) % 5 < 2
    data = (clean + 0.05 * waves(880).reshape(clean.shape)) * ~dead[..., None]
    np.save(tmp_path / "a.npy", data)
    ours = np.load(filled(tmp_path / "a.npy", dt=0.004, dx=25)[0])
    whole = interpolate(Volume(data, 0.004), "wiener").data
    losses = [snr(clean[n], whole[n], dead[n]) - snr(clean[n], ours[n], dead[n]) for n in range(44)]
    assert max(losses) < 0.7 and abs(np.mean(losses)) < 0.1


def test_gathers_with_their_own_delays_still_help_each_other(tmp_path):
    delays, dead = 10 * (LINE % 3), (LINE == 4) & (BIN > 3) & (BIN < 26)
    data = pulses(0.08 + 0.002 * BIN + 0.003 * LINE - delays / 1000)
    fields = {"iline": 1 + LINE, "xline": 1 + BIN, "delrt": delays}
    assert_restored(
        filled(write(tmp_path / "a.sgy", data * ~dead[:, None], fields))[0], data, fields, dead
    )


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("key", ["fldr", "cdp"])
def test_absent_gathers_are_added_only_on_request(tmp_path, key, direction):
    data, fields = marine(*np.divmod(np.arange(20 * 16), 16))
    order = np.lexsort([fields["offset"], fields[key]])[::direction]
    data, fields = data[order], {name: own[order] for name, own in fields.items()}
    lost = np.isin(fields[key], [21, 23] if key == "fldr" else [24, 27])
    source = write(tmp_path / "a.sgy", data, fields, ~lost)
    assert "--absent-gathers" in describe(source) and filled(source)[1].filled == 0
    rows, report = filled(source, absent_gathers=True)
    assert_restored(rows, data, fields, lost)
    assert not report.absent_gathers and column(rows, "tracl").tolist() == [*range(1, 321)]


@pytest.mark.parametrize("method", ["auto", "linear"])
def test_absent_and_dead_inlines(tmp_path, method):
    whole = records(cube(tmp_path / "whole.sgy"))
    source = cube(tmp_path / "a.sgy", LINE != 2, live=LINE != 5)
    assert "--absent-gathers" in filled(source, method)[1].passed["iline 105"]
    rows, report = filled(source, method, absent_gathers=True)
    assert_array_equal(rows[:, 8:236], whole[:, 8:236])
    assert_restored(rows, CUBE, {}, np.isin(LINE, [2, 5]), least=12)
    with segyio.open(report.target) as file:
        assert file.ilines.tolist() == [*range(100, 108)] and not report.passed


def test_a_cube_made_finer_both_ways_stays_a_cube(tmp_path):
    with pytest.warns(UserWarning, match="[ix]line n becomes"):
        rows, report = filled(cube(tmp_path / "a.sgy"), factor=2, factor_across=3)
    line, bin_ = np.divmod(np.arange(22 * 59), 59)
    fields = {"iline": 100 + line, "xline": 300 + bin_, "cdpy": np.rint(6e6 + 25 * line / 3)}
    new = (line % 3 > 0) | (bin_ % 2 > 0)
    data = pulses(0.06 + 0.002 * bin_ / 2 + 0.003 * line / 3)
    data[~new] = CUBE
    assert_restored(rows, data, fields, new)
    assert segyio.tools.cube(str(report.target)).shape == (22, 59, 60)


def test_new_shots_take_free_numbers_or_fresh_ones(tmp_path):
    shot, channel = np.divmod(np.arange(11 * 16), 16)
    data, fields = marine(shot, channel)
    source = write(tmp_path / "a.sgy", data, fields, shot % 2 == 0)
    assert_restored(filled(source, factor_across=2)[0], data, fields, shot % 2 == 1)
    fields["fldr"] = np.where(shot % 2, 7 + shot // 2, 1 + shot // 2)
    source = write(tmp_path / "a.sgy", data, fields, shot % 2 == 0)
    with pytest.warns(UserWarning, match="they get fldr 7 to 11"):
        assert_restored(filled(source, factor_across=2)[0], data, fields, shot % 2 == 1)


def test_a_shot_into_a_fixed_spread_with_interleaved_components(tmp_path):
    shot, station, component = np.indices((7, 14, 2)).reshape(3, -1)
    fields = {"fldr": 1 + shot, "tracf": 1 + 2 * station + component, "trid": 12 + component}
    fields |= {"sx": 100 + 10 * shot, "gx": 300 + 20 * station}
    fields["offset"] = fields["gx"] - fields["sx"]
    data = pulses(np.hypot(0.08, fields["offset"] / 3000)) * (1 - 2 * component[:, None])
    rows, _ = filled(write(tmp_path / "a.sgy", data, fields, shot != 3), absent_gathers=True)
    for name, expected in fields.items():
        assert_array_equal(column(rows, name), expected, name)
    assert snr(data, values(rows), shot == 3) > 20


def test_a_receiver_line_of_a_3d_shot(tmp_path):
    shot, line, station = np.indices((2, 6, 20)).reshape(3, -1)
    fields = {"fldr": 1 + shot, "tracf": 1 + 20 * line + station, "sx": 1190 + 40 * shot}
    fields |= {"sy": 2130 + 0 * shot, "gx": 1000 + 20 * station, "gy": 2000 + 50 * line}
    distance = np.hypot(fields["gx"] - fields["sx"], fields["gy"] - fields["sy"])
    fields["offset"], data = np.rint(distance), pulses(np.hypot(0.12, distance / 3000))
    lost = (shot == 0) & (line == 3)
    rows, _ = filled(write(tmp_path / "a.sgy", data, fields, ~lost), absent_gathers=True)
    assert_restored(rows, data, fields, lost, least=12)


def test_su_rsf_and_npy_cubes(tmp_path):
    whole = CUBE.reshape(8, 30, 60)[:7]
    np.save(tmp_path / "a.npy", whole[::2])
    finer = np.load(filled(tmp_path / "a.npy", dt=0.004, dx=25, factor_across=2)[0])
    assert_array_equal(finer[::2], whole[::2])
    assert snr(whole[1::2], finer[1::2]) > 20
    source = rsf(tmp_path / "a.rsf", whole[::2], "d1=0.004 d2=25 o3=10 d3=50")
    target, _ = filled(source, factor_across=2)
    assert b"n3=7 d3=25\n" in target.read_bytes()
    assert_allclose([gather.data for gather in read(target, "auto")], finer, atol=1e-5)
    data, fields = marine(*np.divmod(np.arange(6 * 16), 16))
    kept = fields["fldr"] != 15
    source = su(
        tmp_path / "a.su", data[kept], ntr=80, **{n: own[kept] for n, own in fields.items()}
    )
    rows = records(filled(source, absent_gathers=True)[0], start=0)
    assert set(column(rows, "ntr", "<")) == {96}
    assert_array_equal(column(rows, "fldr", "<"), fields["fldr"])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"alone": True, "absent_gathers": True}, "does not go with --alone"),
        ({"dead_only": True, "factor_across": 2}, "does not go with --factor-across"),
        ({"factor_across": 0}, "at least 1"),
        ({"factor_across": 10**6}, "limit of --factor-across"),
        ({"factor_across": 2, "key": None}, "no gathers side by side"),
    ],
)
def test_wishes_that_cannot_be_met(tmp_path, settings, cause):
    with pytest.raises(ValueError, match=cause):
        filled(cube(tmp_path / "a.sgy"), **settings)


@pytest.mark.parametrize("keep", [(LINE + BIN) % 4 != 1, LINE != 3])
def test_the_picture_shows_both_directions_and_a_slice(tmp_path, monkeypatch, keep):
    figures = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda self, *_, **__: figures.append(self)
    )
    filled(cube(tmp_path / "a.sgy", keep), absent_gathers=True, qc=tmp_path / "qc.png")
    before, after, level = (axes.images[0].get_array() for axes in figures[0].axes[-3:])
    assert np.any((before == 0).all(axis=0)) and not np.any((after == 0).all(axis=0))
    assert len(level) == 8 and not np.ma.is_masked(level)

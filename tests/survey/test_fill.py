"""What `fill` writes, and what it keeps."""

import numpy as np
import obspy
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

import seisinterp
from seisinterp import Result, read, snr
from seisinterp.interpolation import dispatch
from seisinterp.notices import notify
from seisinterp.survey import describe
from seisinterp.survey.run import task
from tests.io.files import OFFSETS, column, is_new, records, rsf, segy, shots, su, waves

DATA = waves(72)
LOST = np.isin(np.arange(72), [3, 4, 10, 30, 47, 48, 60])


def fill(source, name="out.sgy", method="linear", **settings):
    """Fill into the folder of `source`, and return the output's path."""
    return seisinterp.fill(source, source.with_name(name), method, **settings).target


def samples(path, **settings):
    return np.vstack([gather.data for gather in read(path, "auto", **settings)])


def text_of(path, codec="cp037"):
    return path.read_bytes()[:3200].decode(codec)


def assert_others_read(path, shape):
    with segyio.open(path, ignore_geometry=True) as file:
        data = file.trace.raw[:]
    assert data.shape == shape and data.any(axis=1).all()
    assert_allclose([trace.data for trace in obspy.read(path, "SEGY")], data, rtol=1e-6)


def test_all_kinds_of_missing_give_one_result(tmp_path):
    sources = [
        shots(tmp_path / "absent", ~LOST),
        shots(tmp_path / "zero", data=DATA * ~LOST[:, None]),
        shots(tmp_path / "nan", data=np.where(LOST[:, None], np.nan, DATA)),
        shots(tmp_path / "flagged", data=np.where(LOST[:, None], 1e30, DATA), trid=1 + LOST),
    ]
    assert "7 traces (0 dead, 7 absent)" in describe(sources[0])
    assert "7 traces (7 dead, 0 absent)" in describe(sources[3])
    first, *others = (records(fill(source, f"{source.name}.sgy")) for source in sources)
    for other in others:
        assert_array_equal(other[:, 8:], first[:, 8:])
    assert_array_equal(is_new(first), LOST)
    assert_allclose(samples(tmp_path / "absent.sgy")[10], (DATA[9] + DATA[11]) / 2, atol=1e-6)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("code", "width"), [(1, 4), (5, 4), (6, 8)])
def test_recorded_traces_keep_every_byte(tmp_path, order, code, width):
    data = np.random.default_rng(1).normal(size=(72, 60))
    settings = {"spare": 0x0102030405060708, "year": 1999, "delrt": 10000, "time_scalar": -10}
    source = shots(tmp_path / "a.sgy", ~LOST, data=data, order=order, code=code, **settings)
    before = source.read_bytes()
    target = fill(source)
    rows = records(target, width=width)
    assert_array_equal(rows[~LOST, 8:], records(source, width=width)[:, 8:])
    assert_array_equal(column(rows, "tracl", order), 1 + np.arange(72))
    assert source.read_bytes() == before and target.read_bytes()[3200:3600] == before[3200:3600]
    whole = records(shots(tmp_path / "whole.sgy", order=order, **settings))
    assert_array_equal(rows[:, 8:236], whole[:, 8:236])  # the lost headers are back
    assert next(read(target, "auto")).t0 == 1


def test_a_complete_file_is_copied(tmp_path, capsys):
    source = shots(tmp_path / "a.sgy", slice(None, None, -1), tracl=5)
    assert_array_equal(records(fill(source)), records(source))
    assert "--factor 2" in capsys.readouterr().out


def test_descending_gathers_stay_so_and_shuffled_ones_are_sorted(tmp_path):
    kept = np.flatnonzero(~LOST)
    backward = records(fill(shots(tmp_path / "a.sgy", kept[::-1])))
    shuffled = records(
        fill(shots(tmp_path / "b.sgy", np.random.default_rng(0).permutation(kept)), "c")
    )
    assert_array_equal(column(shuffled, "offset"), np.tile(OFFSETS, 3))
    assert_array_equal(backward[::-1, 8:], shuffled[:, 8:])


@pytest.mark.parametrize(("code", "scale", "width"), [(8, 12, 4), (3, 3000, 4), (2, 2e8, 8)])
def test_integers_become_floats_that_hold_them(tmp_path, code, scale, width):
    data = np.rint(DATA.astype(float) * scale) + 1
    with pytest.warns(UserWarning, match=f"written as float{8 * width}"):
        target = fill(shots(tmp_path / "a.sgy", ~LOST, data=data, code=code))
    with segyio.open(target, ignore_geometry=True) as file:
        assert_array_equal(file.trace.raw[:][~LOST], data[~LOST])
        assert_allclose(file.trace[10], (data[9] + data[11]) / 2, atol=scale * 1e-6)


def test_mislabelled_floats_get_the_right_label(tmp_path):
    target = fill(shots(tmp_path / "a.sgy", ~LOST, binary={3225: ("h", 1)}), sample_format="ieee")
    assert_array_equal(samples(target)[~LOST], DATA[~LOST])


@pytest.mark.parametrize(("interval", "count"), [(20, 60), (40000, 60), (4000, 40000)])
def test_extreme_sampling_survives(tmp_path, interval, count):
    fields = {"binary": {3217: ("H", interval)}, "dt": interval, "offset": [0, 10, 20, 40]}
    target = fill(segy(tmp_path / "a.sgy", waves(4, count), **fields))
    assert column(records(target, count), "dt").tolist() == [interval] * 5
    assert next(read(target)).dt == interval / 1e6


def test_auxiliary_traces_pass_through_and_are_not_used(tmp_path):
    data = [99 * DATA[0], DATA[1], DATA[2], DATA[3], 0 * DATA[4]]
    source = segy(tmp_path / "a.sgy", data, trid=[5, 1, 1, 1, 9], offset=[20, 0, 10, 30, 900])
    rows = records(fill(source))
    assert_array_equal(rows[[0, 1, 2, 4, 5], 8:], records(source)[:, 8:])
    assert_allclose(rows[3, 240:].view(">f4"), (DATA[2] + DATA[3]) / 2, atol=1e-6)


def test_a_dead_trace_without_geometry_is_filled_where_it_stands(tmp_path):
    blank = np.arange(24) == 5
    rows = records(
        fill(segy(tmp_path / "a.sgy", DATA[:24], offset=OFFSETS * ~blank, trid=1 + blank))
    )
    assert_array_equal(column(rows, "offset"), OFFSETS)
    assert_array_equal(is_new(rows), blank)
    at_source = segy(tmp_path / "b.sgy", DATA[:24], offset=OFFSETS - 100, trid=[2] + [1] * 23)
    assert is_new(records(fill(at_source, "c.sgy"))).tolist() == [True] + [False] * 23


def test_no_trace_is_dropped_or_moved_on_a_rough_grid(tmp_path):
    offsets = np.rint(26.67 * np.arange(40) + np.random.default_rng(2).uniform(-3, 3, 40))
    offsets = np.sort([*np.delete(offsets, [7, 8, 30]), offsets[15], offsets[20] + 6])
    source = segy(tmp_path / "a.sgy", DATA[:39], offset=offsets)
    rows = records(fill(source))
    assert_array_equal(rows[~is_new(rows), 8:], records(source)[:, 8:])
    assert_allclose(column(rows[is_new(rows)], "offset"), 26.67 * np.array([7, 8, 30]), atol=2)


def test_new_coordinates_respect_each_traces_scalar_and_feet(tmp_path):
    fields = {"cdpx": [10000, 12000, 14, 180], "scalco": [-100, -100, 10, 0], "cdp": [1, 2, 3, 5]}
    target = fill(segy(tmp_path / "a.sgy", DATA[:4], binary={3255: ("h", 2)}, **fields))
    assert_allclose(next(read(target)).x, 0.3048 * np.arange(100, 200, 20))
    assert column(records(target), "cdp").tolist() == [1, 2, 3, 4, 5]


def test_unsigned_offsets_stay_unsigned(tmp_path):
    distances = np.abs(OFFSETS - 410)
    source = segy(tmp_path / "a.sgy", DATA[:22], offset=np.delete(distances, [2, 20]))
    assert_array_equal(column(records(fill(source)), "offset"), distances)


def test_factor_densifies_what_was_filled(tmp_path):
    target = fill(shots(tmp_path / "a.sgy", ~LOST), factor=5)
    assert_array_equal(column(records(target), "offset"), np.tile(np.arange(100, 676, 5), 3))
    assert_others_read(target, (348, 60))


def test_a_densified_stack_reads_back_as_one_section(tmp_path):
    source = segy(tmp_path / "a.sgy", DATA, cdp=np.arange(72), fldr=np.arange(72) // 9)
    with pytest.warns(UserWarning, match="repeat a neighbour's cdp"):
        (section,) = read(fill(source, factor=2), "auto")
    assert_array_equal(section.data[::2], DATA)


def test_spacing_and_ends_can_be_overridden(tmp_path):
    source = shots(tmp_path / "a.sgy", ~LOST)
    assert len(records(fill(source, "b", extend=False))) == 70
    assert len(records(fill(source, "c", dx=12.5))) == 3 * 47
    rolling = shots(tmp_path / "d.sgy", offset=np.tile(OFFSETS, 3) - np.repeat([0, 25, 50], 24))
    assert len(records(fill(rolling, "e"))) == 72
    assert len(records(fill(rolling, "f", extend=True))) == 78


def test_gathers_that_cannot_be_filled_pass_through(tmp_path, capsys):
    data = waves(72)
    data[1:48], data[50] = 0, 0
    source = shots(tmp_path / "a.sgy", data=data)
    report = seisinterp.fill(source, tmp_path / "out.sgy", "linear")
    assert_array_equal(records(report.target)[:48], records(source)[:48])
    assert (report.filled, report.traces, len(report.passed), report.left_dead) == (1, 72, 2, 47)
    printed = capsys.readouterr().out
    assert "fldr 7: only one live" in printed and "fldr 8: no live" in printed


def test_a_failure_in_one_gather_does_not_end_the_run_but_in_all_it_does(tmp_path, monkeypatch):
    def fragile(gather, method, **options):
        return dispatch.interpolate(gather, method) if gather.live[3] else 1 / 0

    monkeypatch.setattr(task, "interpolate", fragile)
    report = seisinterp.fill(shots(tmp_path / "a.sgy", ~LOST), tmp_path / "b.sgy", "linear")
    assert report.passed == {"fldr 7": "ZeroDivisionError: division by zero"} and report.filled == 4
    rows = records(report.target)
    assert_array_equal(rows[~is_new(rows), 8:], records(tmp_path / "a.sgy")[:, 8:])
    assert column(rows, "tracl").tolist() == [*range(1, 70)] and report.traces == 69
    with pytest.raises(ValueError, match="filled no gather: ZeroDivisionError"):
        fill(shots(tmp_path / "c.sgy", ~LOST[:24], count=1))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.sgy", "b.sgy", "c.sgy"]


def test_options_are_settled_once_and_remarks_are_summarised(tmp_path, monkeypatch, capsys):
    samples_seen, options_seen = [], []

    def settle(method, sample, options):
        samples_seen.append([gather.live.sum() for gather in sample])
        return {"choice": 3}

    def talkative(gather, method, **options):
        options_seen.append(options)
        count = int(gather.live.sum())
        notify(f"{count} traces are few")
        data = np.resize([1.0, -1.0], gather.data.shape)
        error = np.full(len(data), (10 ** (count / 10) - 1) ** -0.5)  # which makes `count` dB
        faults = np.full(len(data), "")
        return Result(gather.with_data(data), method, 0, error, (f"Used {count}.",), faults)

    monkeypatch.setattr(dispatch, "settles", lambda _: True)
    monkeypatch.setattr(dispatch, "survey_options", settle)
    monkeypatch.setattr(task, "interpolate", talkative)
    with pytest.warns(UserWarning) as caught:
        target = fill(shots(tmp_path / "a.sgy", ~LOST))
    assert samples_seen == [[21, 22, 22]] and options_seen == [{"choice": 3}] * 3
    assert [str(warning.message) for warning in caught] == ["21 traces are few"]
    printed = capsys.readouterr().out
    assert printed.count("Used") == 1 and "22.0 dB" in printed and "21.0 to 22.0" in printed
    assert "choice=3" in text_of(target)
    with pytest.warns(UserWarning):
        fill(shots(tmp_path / "b.sgy", ~LOST[:24], count=1), "single.sgy")
    assert len(samples_seen) == 1


@pytest.mark.parametrize("codec", ["cp037", "ascii"])
@pytest.mark.parametrize("text", [["CLIENT", "LINE 7"], ["SHORT LINE"] * 40])
def test_the_text_header_gains_a_record_and_loses_nothing(tmp_path, codec, text):
    source = shots(tmp_path / "a.sgy", ~LOST, text=text, codec=codec)
    before, after = text_of(source, codec), text_of(fill(source), codec)
    assert all(old in (new, " ") for old, new in zip(before, after, strict=True))
    assert f"seisinterp {seisinterp.__version__} fill: method=linear factor=1" in after


@pytest.mark.parametrize("count", [1, -1])
def test_a_full_text_header_is_extended(tmp_path, count):
    settings = {"extended": ["((SEG: EndText))"], "binary": {3505: ("h", count)}}
    source = shots(tmp_path / "a.sgy", ~LOST, text=["X" * 76] * 40, **settings)
    with pytest.warns(UserWarning, match="extended text header"):
        target = fill(source)
    assert text_of(target) == text_of(source)
    assert "method=linear" in target.read_bytes()[3600:6800].decode("cp037")
    assert_array_equal(samples(target)[~LOST], DATA[~LOST])


@pytest.mark.filterwarnings("ignore:SU has no place", "ignore:Trace starttime")
@pytest.mark.parametrize("order", "<>")
def test_su_to_su_to_segy_and_back(tmp_path, order):
    source = su(tmp_path / "a.su", DATA[:22], order, offset=np.delete(OFFSETS, [2, 9]), year=1999)
    rows = records(fill(source, "b.su"), start=0)
    assert_array_equal(rows[~is_new(rows), 8:], records(source, start=0)[:, 8:])
    target = fill(source)
    assert_others_read(target, (24, 60))
    assert_array_equal(is_new(records(target)), is_new(rows))
    assert column(records(target), "year").tolist() == [1999] * 24
    assert_array_equal(samples(fill(target, "c.su")), samples(tmp_path / "b.su"))
    with pytest.raises(ValueError, match="no place for the trace headers"):
        fill(source, "d.rsf")


@pytest.mark.filterwarnings("ignore:the samples are written")
@pytest.mark.parametrize("name", ["b.rsf", "b.sgy", "b.su"])
@pytest.mark.parametrize("axis", ["o2=0.1 d2=0.05", "o2=1.25 d2=-0.05"])
def test_rsf_is_densified_into_any_format(tmp_path, name, axis):
    cube = DATA.reshape(3, 24, 60) * np.array([1, 0, 1])[:, None, None]
    history = f"who did what\no1=1000 d1=4 unit1=ms {axis} label2=offset unit2=km"
    source = rsf(tmp_path / "a.H", cube, history, ">", attached=False)
    target = fill(source, name, factor=2)
    for before, after in zip(read(source, "auto"), read(target, "auto"), strict=True):
        assert_array_equal(after.data[::2], before.data)
        assert_allclose(after.data[1], before.data[:2].mean(axis=0), atol=1e-6)
        assert_allclose(after.x, np.arange(100, 1251, 25))
        assert (after.dt, after.t0) == (0.004, 1)
    assert name != "b.rsf" or target.read_bytes().startswith(source.read_bytes())
    with pytest.raises(ValueError, match="is the input"):
        fill(source, "a.H@", force=True)


def test_npy_keeps_its_precision(tmp_path):
    data = np.random.default_rng(3).normal(size=(2, 24, 60))
    np.save(tmp_path / "a.npy", np.asfortranarray(data))
    dense = np.load(fill(tmp_path / "a.npy", "b.npy", dt=0.004, dx=10, factor=2))
    assert_array_equal(dense[:, ::2], data)
    assert_allclose(dense[:, 1], data[:, :2].mean(axis=1), atol=1e-6)
    target = fill(tmp_path / "a.npy", "b.rsf", dt=0.004, dx=10, factor=2)
    assert_array_equal(samples(target), dense.reshape(-1, 60).astype(np.float32))


@pytest.mark.parametrize("offset", [2_000_000_000, -2_000_000_000])
def test_an_absurd_offset_is_refused_and_its_trace_named(tmp_path, offset):
    offsets = np.where(np.arange(72) == 40, offset, np.tile(OFFSETS, 3))
    with pytest.raises(ValueError, match=f"trace 41 lies at {offset} .* fldr 8"):
        fill(shots(tmp_path / "a.sgy", offset=offsets))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"factor": 10**9}, "the limit is 100,000,000 samples"),
        ({"factor": 0}, "factor must be"),
        ({"dx": 1e-9}, "the limit is 20 a trace"),
        ({"method": "lineal"}, "did you mean 'linear'"),
        ({"options": {"speed": 1}}, "unknown linear option"),
        ({"options": {"screen": "no"}}, "screen must be True or False"),
        ({"method": "moveout", "position": "tracf"}, "needs offsets"),
        ({"dead_only": True, "factor": 2}, "does not go with --factor"),
        ({"dead_only": True, "dx": 5}, "does not go with --dx"),
        ({"range": "100"}, "two different positions"),
        ({"range": (0, 1e9)}, "too far apart for --range"),
        ({"output_endian": "middle"}, "unknown byte order"),
        ({"qc": "picture.txt"}, "kind of picture"),
        ({"jobs": 2, "scheduler": "anywhere"}, "leave --jobs out"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(tmp_path, settings, cause):
    with pytest.raises(ValueError, match=cause):
        fill(shots(tmp_path / "a.sgy", ~LOST), **settings)
    assert [path.name for path in tmp_path.iterdir()] == ["a.sgy"]


def test_nothing_is_overwritten(tmp_path):
    source = shots(tmp_path / "a.sgy", ~LOST)
    (tmp_path / "link.sgy").symlink_to(source)
    (tmp_path / "hard.sgy").hardlink_to(source)
    for name in "a.sgy", "link.sgy", "hard.sgy":
        with pytest.raises(ValueError, match="never overwritten"):
            fill(source, name, force=True)
    for name, settings in ("out.sgy", {}), ("qc.png", {"qc": tmp_path / "qc.png"}):
        (tmp_path / name).write_text("mine")
        with pytest.raises(FileExistsError, match="--force"):
            fill(source, name.replace("png", "sgy"), **settings)
        assert (tmp_path / name).read_text() == "mine"
    assert len(records(fill(source, force=True))) == 72


def test_a_velocity_table_reaches_the_method(tmp_path):
    offsets, times = 100 + 25 * np.arange(24), 0.004 * np.arange(200)
    lag = times - np.hypot(0.3, offsets[:, None] / 1600)
    data = (1 - 2 * (75 * lag) ** 2) * np.exp(-((75 * lag) ** 2))
    source = segy(tmp_path / "a.sgy", data[::2], offset=offsets[::2])
    scores = {}
    for speed in 1600, 4000:
        (tmp_path / "v.txt").write_text(f"0 {speed}\n1 {speed}\n")
        target = fill(source, f"{speed}.sgy", "moveout", velocity=tmp_path / "v.txt", factor=2)
        scores[speed] = snr(data[1:-1:2], samples(target)[1::2])
        assert f"velocity=[[0.0,{speed}.0]" in text_of(target)
    assert scores[1600] > 15 > scores[4000]


@pytest.mark.filterwarnings("ignore:the sample count")
@pytest.mark.parametrize(
    ("name", "count", "delete"),
    [
        ("viking_small.segy", 600, True),
        ("31_81_PR.sgy", 1501, False),
        ("F3_very_small.sgy", 463, True),
    ],
)
def test_field_files_with_holes(tmp_path, field_file, name, count, delete):
    whole = records(field_file(name), count)
    lost = np.random.default_rng(4).random(len(whole)) < 0.3
    rows = whole.copy()
    rows[lost, 240:] = 0
    head = field_file(name).read_bytes()[:3600]
    (tmp_path / name).write_bytes(head + (rows[~lost] if delete else rows).tobytes())
    target = fill(tmp_path / name)
    assert_others_read(target, (len(whole), count))
    rows = records(target, count)
    assert_array_equal(is_new(rows), lost)
    kept = np.r_[8:114, 116 : rows.shape[1]]  # viking's sample count is wrong, and is corrected
    assert_array_equal(rows[~lost][:, kept], whole[~lost][:, kept])
    for field in "offset", "cdp", "gx", "cdpx", "cdpy", "xline":
        tolerance = 1 if field.startswith("cdp") and field != "cdp" else 0
        assert_allclose(column(rows, field), column(whole, field), rtol=0, atol=tolerance)


@pytest.mark.filterwarnings("ignore:Trace starttime", "ignore:recorded traces cannot move")
def test_irregular_and_densified_field_gathers(tmp_path, field_file):
    report = seisinterp.fill(field_file("cdp700.su"), tmp_path / "a.sgy", "linear")
    rows = records(tmp_path / "a.sgy", 1100)
    assert_array_equal(rows, records(field_file("cdp700.su"), 1100, start=0))
    assert "--dx" in report.doubts[0]
    seisinterp.fill(field_file("cdp700.su"), tmp_path / "a.sgy", "linear", dx=170, force=True)
    rows = records(tmp_path / "a.sgy", 1100)
    assert np.diff(column(rows, "offset")).max() < 1.7 * 170
    assert_others_read(tmp_path / "a.sgy", (len(rows), 1100))
    seisinterp.fill(field_file("cmp.mult.HH"), tmp_path / "b.sgy", "linear", factor=2)
    assert_others_read(tmp_path / "b.sgy", (349, 1250))
    assert_array_equal(samples(tmp_path / "b.sgy")[::2], samples(field_file("cmp.mult.HH")))

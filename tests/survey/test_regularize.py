"""The command `regularize`. segyio writes its inputs and reads its outputs."""

import csv

import numpy as np
import pytest
import segyio
from segyio import su

from seisinterp import snr
from seisinterp.cli import main
from seisinterp.regularization import planning
from seisinterp.survey import describe
from seisinterp.synthetic.land_survey import DT, VELOCITY, Earth, orthogonal_layout

EARTH = Earth.random(3)
SAMPLES = 180
ORIGIN = 500_000 + 6_000_000j  # east + i·north


def write(path, data, **fields):
    segyio.tools.from_array2D(str(path), data, dt=round(1e6 * DT))  # as IBM floats
    columns = {getattr(su, name): np.broadcast_to(fields[name], len(data)) for name in fields}
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        for trace in range(len(data)):
            values = {byte: round(column[trace]) for byte, column in columns.items()}
            file.header[trace] = {su.offset: 0, su.iline: 0, su.xline: 0} | values
    return path


def survey(path, positions, heading=1, **fields):
    """The traces at `positions`, on a map where x points to `heading`, as east + i·north."""
    middles = positions.get("x", 0) + 1j * positions.get("y", 0)
    along = positions.get("offset_x", positions.get("offset", 0))
    vectors = along + 1j * positions.get("offset_y", 0)
    sources, receivers = (10 * (ORIGIN + heading * (middles + s * vectors)) for s in (-0.5, 0.5))
    ends = {"sx": sources.real, "sy": sources.imag, "gx": receivers.real, "gy": receivers.imag}
    offsets = positions.get("offset", np.abs(vectors))
    usual = {"offset": offsets, "scalco": -10, **ends}
    return write(path, EARTH.record(positions, SAMPLES), **usual | fields)


def shots(path, **fields):
    """Three shots, whose offsets are not on a grid."""
    offsets = np.tile(np.arange(60, 700, 40), 3) + np.random.default_rng(0).integers(-9, 9, 48)
    shot = np.arange(48) // 16
    positions = {"x": 50 * shot + offsets / 2, "offset": offsets}
    return survey(path, positions, **{"fldr": 11 + shot, "cdp": np.arange(48)} | fields)


class Written:
    def __init__(self, path, endian="big"):
        opener = su.open if path.suffix == ".su" else segyio.open
        with opener(path, ignore_geometry=True, endian=endian) as file:
            self.data = file.trace.raw[:]
            self.times = file.samples
            self.headers = [dict(header) for header in file.header]

    def __getitem__(self, name):
        return np.array([header[getattr(su, name)] for header in self.headers])

    def point(self, prefix):
        scalar = self["scalco"]
        unit = np.maximum(np.abs(scalar), 1.0) ** np.sign(scalar)
        return unit * (self[prefix + "x"] + 1j * self[prefix + "y"])


def run(source, target, *flags):
    return main(["regularize", str(source), str(target), *map(str, flags)])


def test_a_land_survey_becomes_offset_vector_tiles(tmp_path, capsys):
    heading = np.exp(1j * np.radians(90 - 25))
    source = survey(tmp_path / "in.sgy", orthogonal_layout((200, 200), 600, 0), heading, year=1999)
    axes = "x=-87.5:87.5:25", "y=-50:50:50", "offset_x=-400:400:400", "offset_y=-200:200:400"
    flags = ["--origin", ORIGIN.real, ORIGIN.imag, "--azimuth", 25, "--velocity", VELOCITY]
    flags += ["--errors", tmp_path / "errors.csv", "--qc", tmp_path / "qc.png", "--qc-gather", 12]
    assert run(source, tmp_path / "out.sgy", *flags, *(f"--axis={axis}" for axis in axes)) == 0
    assert "144 traces: 144 new" in capsys.readouterr().out

    out = Written(tmp_path / "out.sgy")
    line, place, row, column = np.indices((3, 8, 2, 3)).reshape(4, -1)
    nodes = {"x": 25 * place - 87.5, "y": 50.0 * line - 50}
    nodes |= {"offset_x": 400.0 * column - 400, "offset_y": 400.0 * row - 200}
    middles = ORIGIN + heading * (nodes["x"] + 1j * nodes["y"])
    vectors = heading * (nodes["offset_x"] + 1j * nodes["offset_y"])
    for prefix, share in ("s", -0.5), ("g", 0.5), ("cdp", 0):
        assert np.abs(out.point(prefix) - middles - share * vectors).max() < 0.01
    numbers = {"iline": line, "xline": place, "cdp": 8 * line + place, "cdpt": 3 * row + column}
    assert all(np.array_equal(out[name], numbers[name] + 1) for name in numbers)
    assert np.array_equal(out["offset"], np.rint(np.abs(vectors))) and {*out["year"]} == {1999}
    assert snr(EARTH.record(nodes, SAMPLES), out.data) > 20

    with (tmp_path / "errors.csv").open() as stream:
        table = list(csv.DictReader(stream))
    assert [float(each["offset_y"]) for each in table] == nodes["offset_y"].tolist()
    assert (tmp_path / "qc.png").stat().st_size > 50_000
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as file:
        assert b"regularize: x=-87.5:87.5:25" in bytes(file.text[0])
        file.interpret(ilines=range(1, 4), xlines=range(1, 9), offsets=range(1, 7))
        assert np.array_equal(
            file.gather[2, 3], out.data[(out["iline"] == 2) & (out["xline"] == 3)]
        )


def test_cdp_700_gets_just_the_offsets_that_are_asked_for(field_file, tmp_path):
    assert run(field_file("cdp700.su"), tmp_path / "out.su", "--axis", "offset=-2000:2000:100") == 0
    out, given = Written(tmp_path / "out.su"), Written(field_file("cdp700.su"))
    assert out["offset"].tolist() == list(range(-2000, 2001, 100)) and out.data.any(axis=1).all()
    assert {*out["cdp"]} == {700} and {*out["sdepth"]} == {24} and {*out["fldr"]} == {0}
    heading = (given.point("g") - given.point("s"))[-1] / given["offset"][-1]
    assert np.abs(out.point("g") - out.point("s") - heading * out["offset"]).max() < 15
    middles = [(each.point("g") + each.point("s")) / 2 for each in (out, given)]
    assert np.abs(middles[0] - middles[1].mean()).max() < 2


def test_each_shot_is_done_alone_and_keeps_its_source_and_its_delay(tmp_path):
    delays = 100 * (np.arange(48) // 16)
    source = shots(tmp_path / "in.sgy", delrt=delays)
    flags = "--axis=offset=100:600:50", "--output-endian=little", "--kill=fldr=13"
    assert run(source, tmp_path / "out.su", *flags) == 0
    out = Written(tmp_path / "out.su", "little")
    shot, channel = np.indices((2, 11)).reshape(2, -1)
    offsets = 100 + 50 * channel
    assert np.array_equal([out["fldr"], out["delrt"]], [11 + shot, 100 * shot])
    assert np.abs(out.point("s") - ORIGIN - 50 * shot).max() < 0.1
    assert np.abs(out.point("g") - out.point("s") - offsets).max() < 0.1
    assert (
        snr(EARTH.record({"x": 50 * shot + offsets / 2, "offset": offsets}, SAMPLES), out.data) > 20
    )


def test_a_stack_in_feet_becomes_a_cube_and_far_nodes_stay_dead(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(planning._MOST_TRACES, 2, 100)
    x, y = np.random.default_rng(0).uniform(0, 300, (2, 160))
    data = EARTH.record({"x": x, "y": y}, SAMPLES)
    source = write(tmp_path / "in.sgy", data, cdpx=x / 0.03048, cdpy=y / 0.03048, scalco=-10)
    flags = "--axis=x=25:625:50", "--axis=y=25:275:50", "--units=ft"
    assert run(source, tmp_path / "out.sgy", *flags) == 0
    assert segyio.tools.cube(str(tmp_path / "out.sgy")).shape == (6, 13, SAMPLES)
    out = Written(tmp_path / "out.sgy")
    places = 0.3048 * out.point("cdp")
    is_inside, is_dead = places.real < 300, out["trid"] == 2
    truth = EARTH.record({"x": places.real, "y": places.imag}, SAMPLES)
    assert snr(truth, out.data, is_inside) > 20
    assert is_dead[places.real > 420].all() and np.array_equal(is_dead, ~out.data.any(axis=1))
    assert f"{is_dead.sum()} lie too far" in capsys.readouterr().out

    assert run(source, tmp_path / "strict.sgy", *flags, "--min-snr", 10, "--quiet") == 0
    is_rejected = (Written(tmp_path / "strict.sgy")["trid"] == 2) & ~is_dead
    assert is_rejected[~is_inside].sum() > 2 * is_rejected[is_inside].sum()
    assert f"{is_rejected.sum()} have too low a forecast" in capsys.readouterr().err


def test_processes_and_a_cluster_give_the_same_bytes(tmp_path):
    distributed = pytest.importorskip("distributed")
    positions = dict(zip("xy", np.random.default_rng(0).uniform(0, 300, (2, 120)), strict=True))
    source = survey(tmp_path / "in.sgy", positions, fldr=np.arange(120) % 2)
    flags = ["--axis=x=0:300:50", "--axis=y=0:300:50", "--key=fldr"]
    flags += ["--origin", ORIGIN.real, ORIGIN.imag]
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(1, threads_per_worker=1, **local) as cluster:
        ways = ["--jobs=1", "--jobs=2", f"--scheduler={cluster.scheduler_address}"]
        for number, way in enumerate(ways):
            assert run(source, tmp_path / f"{number}.sgy", *flags, way) == 0
    assert len({(tmp_path / f"{number}.sgy").read_bytes() for number in range(3)}) == 1


OFFSET = "--axis=offset=100:600:50"
NO_MAP = dict.fromkeys(["sx", "sy", "gx", "gy"], 0)


@pytest.mark.parametrize(
    "fields, flags, message",
    [
        ({}, ["--axis=offset=0:100"], "NAME=FIRST:LAST:STEP"),
        ({}, ["--axis=depth=0:100:10"], "unknown axis 'depth'"),
        ({}, ["--axis=offset=0:100:-10"], "do not lead from 0 to 100"),
        ({}, ["--axis=offset=0:100:0"], "do not lead from 0 to 100"),
        ({}, [OFFSET, OFFSET], "offset twice"),
        ({}, [OFFSET, "--axis=offset_x=0:1:1"], "not both kinds"),
        ({}, ["--axis=offset=0:1e9:1e-9"], "more than 100 for each of the 48"),
        ({}, ["--axis=offset=9000:9500:50"], "misses the data"),
        ({}, [OFFSET, "--axis=x=0:500:25"], "have x 5000"),
        ({}, [OFFSET, "--axis=y=0:500:25"], "all traces have y = 6000000"),
        ({}, [OFFSET, "--velocity=2.4"], "km/s"),
        ({}, [OFFSET, "--reach=0"], "reach must be"),
        ({}, [OFFSET, "--kill=1-48"], "no live traces"),
        ({"offset": 0}, [OFFSET], "all traces have offset = 0"),
        (NO_MAP, [OFFSET, "--axis=x=0:500:25"], "x needs sx, sy, gx and gy"),
        ({"counit": 2}, ["--axis=offset_x=0:500:25"], "or angles"),
        ({"fldr": np.arange(48) % 3}, [OFFSET], "--key"),
        ({"delrt": np.arange(48)}, [OFFSET], "start at times from 0 to 0.015 s"),
        ({"trid": 11 + np.arange(48) % 2}, [OFFSET], "add trid to --key"),
    ],
)
def test_a_refusal_names_the_cause_and_leaves_nothing(tmp_path, capsys, fields, flags, message):
    source = shots(tmp_path / "in.sgy", **fields)
    assert run(source, tmp_path / "out.sgy", *flags) == 1
    assert message in capsys.readouterr().err and list(tmp_path.iterdir()) == [source]


def test_the_files_must_suit(tmp_path, capsys):
    source = shots(tmp_path / "in.sgy")
    np.save(tmp_path / "in.npy", np.ones((4, 50)))
    for files, message in {
        (source, source): "never overwritten",
        (source, tmp_path / "out.npy"): "no place for trace headers",
        (tmp_path / "in.npy", tmp_path / "out.sgy"): "no trace headers",
    }.items():
        assert run(*files, OFFSET) == 1 and message in capsys.readouterr().err


def test_an_axis_that_is_left_out_gets_a_warning(tmp_path, capsys):
    source = survey(tmp_path / "in.sgy", {"x": 20.0 * np.arange(12)}, np.exp(1j))
    flags = "--axis=x=0:100:20", "--origin", ORIGIN.real, ORIGIN.imag
    assert run(source, tmp_path / "out.sgy", *flags) == 0
    assert "y is no axis" in capsys.readouterr().err
    places = Written(tmp_path / "out.sgy").point("cdp") - ORIGIN
    assert np.abs(places.imag - np.tan(1) * places.real).max() < 0.2  # they stay on the line


def test_regularized_shots_are_still_read_as_shots(tmp_path):
    assert run(shots(tmp_path / "in.sgy"), tmp_path / "out.sgy", "--axis", "offset=75:625:50") == 0
    assert "3 by fldr, of 12 traces" in describe(tmp_path / "out.sgy")


def test_segyio_infers_the_cube_of_midpoints_and_offsets(tmp_path):
    assert (
        run(
            shots(tmp_path / "in.sgy"),
            tmp_path / "out.sgy",
            "--axis=x=500150:500250:50",
            "--axis=offset=200:500:100",
        )
        == 0
    )
    with segyio.open(tmp_path / "out.sgy") as file:
        assert (list(file.xlines), list(file.offsets)) == ([1, 2, 3], [200, 300, 400, 500])

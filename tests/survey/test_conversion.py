"""The output's headers agree with its data, and another reader says so."""

import os
import struct
import sys

import numpy as np
import obspy
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import Gather, fill, read
from seisinterp.io import new_headers, write
from seisinterp.io.rsf import parse_history
from seisinterp.survey.run.conversion import Conversion
from tests.io.files import OFFSETS, column, cube, records, rsf, segy, shots, su, waves

pytestmark = pytest.mark.filterwarnings("ignore:SU has no place", "ignore:Trace starttime")
KEPT = np.arange(72) % 5 != 2


def filled(source, name="out.sgy", **settings):
    return fill(source, source.with_name(name), "linear", quiet=True, **settings).target


@pytest.mark.parametrize("name", ["out.sgy", "out.su"])
def test_overridden_sampling_reaches_every_header(tmp_path, name):
    target = filled(shots(tmp_path / "a.sgy", KEPT, delrt=8, mute=40), name, dt=0.002, t0=0.25)
    rows = records(target, start=3600 * (name == "out.sgy"))
    assert [set(column(rows, field)) for field in ("dt", "delrt", "mute")] == [{2000}, {250}, {40}]


def test_a_start_between_milliseconds_needs_the_scalar(tmp_path):
    source = shots(tmp_path / "a.sgy", KEPT, gstat=4)
    rows = records(filled(source, t0=0.0125))
    assert [set(column(rows, name)) for name in ("delrt", "time_scalar", "gstat")] == [
        {125},
        {-10},
        {40},
    ]
    with pytest.raises(ValueError, match="only whole milliseconds"):
        filled(source, "out.su", t0=0.0125)


def test_su_has_no_time_scalar(tmp_path):
    target = filled(shots(tmp_path / "a.sgy", KEPT, delrt=1000, time_scalar=-10), "out.su")
    assert next(read(target)).t0 == 0.1
    source = su(tmp_path / "a.su", waves(), offset=OFFSETS, delrt=200, time_scalar=10)
    assert next(read(source)).t0 == next(read(filled(source))).t0 == 0.2


def test_revision_0_has_no_time_scalar(tmp_path):
    source = shots(tmp_path / "a.sgy", KEPT, delrt=200, time_scalar=100, binary={3501: ("B", 0)})
    assert next(read(source)).t0 == next(read(filled(source))).t0 == 0.2


def su_with_its_own_fields(path):
    """d1, f1, d2, f2, ungpow, unscale, ntr, mark, shortpad, and 14 unassigned short integers."""
    own = (0.004, 0.0, 25.0, 100.0, 0.5, 2.0, 24, *range(1, 17))
    rows = records(su(path, waves(), offset=OFFSETS), start=0).copy()
    rows[:, 180:240] = np.frombuffer(struct.pack("<6fi16h", *own), np.uint8)
    path.write_bytes(rows.tobytes())
    return path, own


def test_sus_own_fields_survive_a_change_of_byte_order(tmp_path):
    source, own = su_with_its_own_fields(tmp_path / "a.su")
    rows = records(filled(source, "out.su", output_endian="big"), start=0)
    assert struct.unpack(">6fi16h", rows[3, 180:240].tobytes()) == pytest.approx(own)
    assert_array_equal(rows[:, 240:].copy().view(">f4"), waves())


def test_sus_count_and_axis_follow_the_new_traces(tmp_path):
    source, _ = su_with_its_own_fields(tmp_path / "a.su")
    for row in records(filled(source, "out.su", factor=2, range=(50, 675)), start=0):
        assert struct.unpack("<4fi", row[188:208].tobytes()) == (12.5, 50, 0.5, 2, 51)


@pytest.mark.parametrize(("order", "endian"), [("<", "big"), (">", "little")])
def test_the_byte_order_of_segy_can_be_chosen(tmp_path, order, endian):
    settings = {"year": 1999, "iline": 70000, "binary": {3255: ("h", 1), 3201: ("i", 77)}}
    target = filled(shots(tmp_path / "a.sgy", KEPT, order=order, **settings), output_endian=endian)
    with segyio.open(target, ignore_geometry=True, endian=endian) as file:
        assert_array_equal(file.trace.raw[:][KEPT], waves(72)[KEPT])
        assert (file.bin[3201], file.header[2][157], file.header[2][189]) == (77, 1999, 70000)


@pytest.mark.parametrize(("endian", "order"), [(None, "<"), ("big", ">")])
def test_the_byte_order_of_written_su_can_be_chosen(tmp_path, endian, order):
    write(tmp_path / "a.su", Gather(waves(), 0.004, OFFSETS), endian=endian)
    assert_array_equal(column(records(tmp_path / "a.su", start=0), "offset", order), OFFSETS)


def test_trace_weighting_is_applied_once(tmp_path):
    weights = np.where(np.arange(24) % 2, 8, 2)
    stored = np.outer(2**weights, np.arange(1, 61))
    source = segy(tmp_path / "a.sgy", stored, code=3, offset=OFFSETS, weighting=weights)
    with pytest.warns(UserWarning, match="weighting factor applied"):
        target = filled(source, factor=2)
    assert not column(records(target), "weighting").any()
    for path in source, target:
        assert_allclose(next(read(path)).data - np.arange(1, 61), 0, atol=1e-4)


def test_a_sample_count_of_zero_is_corrected(tmp_path):
    with pytest.warns(UserWarning, match="corrected to 60"):
        assert len(obspy.read(filled(shots(tmp_path / "a.sgy", KEPT, ns=0)), "SEGY")) == 72


@pytest.mark.parametrize(("card", "is_recorded"), [("C", True), ("X" * 79, False)])
def test_no_first_extended_text_header_is_added(tmp_path, recwarn, card, is_recorded):
    source = shots(tmp_path / "a.sgy", KEPT)
    source.write_bytes((card.ljust(79).encode("cp037") + b" ") * 40 + source.read_bytes()[3200:])
    target = filled(source)
    assert len(obspy.read(target, "SEGY")) == 72
    assert ("seisinterp" in target.read_bytes()[:3200].decode("cp037")) == is_recorded
    assert any("not recorded" in str(warning.message) for warning in recwarn) != is_recorded


def test_a_table_of_headers_that_no_longer_fits_is_not_named(tmp_path):
    source = rsf(tmp_path / "a.rsf", waves(), 'd1=0.004 head="tfile.rsf"')
    with pytest.warns(UserWarning, match="head=tfile.rsf"):
        target = filled(source, "out.rsf", factor=2)
    assert parse_history(target.read_bytes().partition(b"\x0c")[0])["head"] == ""


@pytest.mark.parametrize(
    ("field", "cause"), [("dt", "interval"), ("delrt", "start"), ("xline", "as a cube")]
)
def test_an_output_that_segyio_reads_otherwise_is_not_kept(tmp_path, monkeypatch, field, cause):
    def spoil(self, rows):
        new_headers.put(rows, field, ">", 8)

    monkeypatch.setattr(Conversion, "finish_headers", spoil)
    with pytest.raises(ValueError, match=f"segyio.*{cause}"):
        filled(cube(tmp_path / "a.sgy"))
    assert [path.name for path in tmp_path.iterdir()] == ["a.sgy"]


@pytest.mark.skipif(sys.platform == "darwin", reason="its file system refuses such names")
def test_names_that_are_not_utf8(tmp_path):
    source = shots(tmp_path / os.fsdecode(b"caf\xe9.sgy"), KEPT)
    assert len(records(filled(source, os.fsdecode(b"th\xe9.sgy"), qc=tmp_path / "qc.png"))) == 72
    assert (tmp_path / "qc.png").stat().st_size > 10_000

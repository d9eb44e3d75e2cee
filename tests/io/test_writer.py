import numpy as np
import obspy
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import Gather, read
from seisinterp.io import write
from tests.io.files import OFFSETS, waves

GATHER = Gather(waves(), 0.002, OFFSETS, t0=1.0).without([3])


@pytest.mark.parametrize("name", ["a.sgy", "a.su", "a.rsf"])
@pytest.mark.parametrize("is_offset", [True, False])
def test_round_trip(tmp_path, name, is_offset):
    x = OFFSETS if is_offset else OFFSETS / 8
    line = [Gather(GATHER.data * k, 0.002, x, 1.0, x_is_offset=is_offset) for k in (1, 2, 3)]
    write(tmp_path / name, line)
    for written, back in zip(line, read(tmp_path / name, "auto"), strict=True):
        assert_array_equal(back.data, written.data)
        assert_array_equal(back.live, GATHER.live)
        assert_allclose(back.x, x)
        assert (back.dt, back.t0, back.x_is_offset) == (0.002, 1.0, is_offset)


def test_other_programs_read_what_is_written(tmp_path):
    for name in "a.sgy", "a.su", "a.npy":
        write(tmp_path / name, GATHER)
    assert_array_equal(np.load(tmp_path / "a.npy"), GATHER.data)
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert_array_equal(file.trace.raw[:], GATHER.data)
        assert_array_equal(file.attributes(segyio.TraceField.offset)[:], OFFSETS)
        assert_allclose(file.samples, 1000 * GATHER.times)
    for name, form in ("a.sgy", "SEGY"), ("a.su", "SU"):
        assert_array_equal([trace.data for trace in obspy.read(tmp_path / name, form)], GATHER.data)


@pytest.mark.parametrize(
    ("dt", "samples"), [(20e-6, 9), (0.04, 9), (0.004, 40_000), (0.004, 70_000), (62.5e-6, 9)]
)
def test_extreme_sampling(tmp_path, dt, samples):
    gather = Gather(waves(3, samples), dt, t0=0.0125)
    write(tmp_path / "a.sgy", gather)
    (back,) = read(tmp_path / "a.sgy")
    assert (back.dt, back.t0) == (dt, 0.0125)
    assert_array_equal(back.data, gather.data)


@pytest.mark.parametrize(
    ("name", "gathers", "cause"),
    [
        ("a.txt", GATHER, "unknown suffix"),
        ("a.sgy", [], "at least one"),
        ("a.sgy", [GATHER, Gather(GATHER.data, 0.004)], "same dt"),
        ("a.sgy", Gather(GATHER.data, 0.004, OFFSETS * 1e8), "offset cannot hold"),
        ("a.su", Gather(GATHER.data, 0.1), "write SEG-Y"),
        ("a.rsf", GATHER.select(np.array([0, 1, 4])), "regular x"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, gathers, cause):
    with pytest.raises(ValueError, match=cause):
        write(tmp_path / name, gathers)
    assert not list(tmp_path.iterdir())

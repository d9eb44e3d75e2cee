import numpy as np
import pytest

from seisinterp.io.formats import open_file
from seisinterp.io.kill_list import as_text, killed_traces
from seisinterp.io.tracefile import Overrides
from tests.io.files import shots


@pytest.fixture
def killed(tmp_path):
    file = open_file(shots(tmp_path / "a.sgy"), Overrides())
    return lambda kill: as_text(np.flatnonzero(killed_traces(kill, file)))


@pytest.mark.parametrize(
    ("kill", "expected"),
    [
        ("17,40-44", "17,40-44"),
        ("40 – 44; 17", "17,40-44"),
        ([17, np.int64(3), "5-6"], "3,5-6,17"),
        ("tracf=12,13", "12-13,36-37,60-61"),
        ("Channel = 12-13 fldr=8", "36-37"),
        ("13=24", "24,48,72"),
    ],
)
def test_lists(killed, kill, expected):
    assert killed(kill) == expected


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_holds_lines_of_either_kind(killed, tmp_path, codec):
    (tmp_path / "bad.txt").write_bytes("# señal\r\n3, 4\r\n\r\ntracf=24  # tail\r\n".encode(codec))
    assert killed(str(tmp_path / "bad.txt")) == killed(tmp_path / "bad.txt") == "3-4,24,48,72"


@pytest.mark.parametrize(
    ("kill", "cause"),
    [
        ("0", "no trace 0"),
        ("70-73", "no trace 73"),
        ("9-3", "backwards"),
        ("3.5", "no whole number"),
        ("tracf=25", "no trace has tracf=25"),
        ("tracf=", "no number follows"),
        ("tracf=1 offset=125", "matches all"),
        ("trcaf=1", "did you mean 'tracf'"),
        ("bad.txt", "no such file"),
        ([1.5], "trace numbers"),
        (np.ones(72, bool), "trace numbers"),
    ],
)
def test_errors_name_the_cause(killed, kill, cause):
    with pytest.raises((ValueError, FileNotFoundError), match=cause):
        killed(kill)

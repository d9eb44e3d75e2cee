import numpy as np
import pytest

from seisinterp.io.formats import open_file
from seisinterp.io.tracefile import Overrides
from seisinterp.survey.typed.kill_list import as_text, killed_traces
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
        ("5.0", "5"),
    ],
)
def test_lists(killed, kill, expected):
    assert killed(kill) == expected


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_holds_lines_of_either_kind(killed, tmp_path, codec):
    (tmp_path / "bad.txt").write_bytes("# señal\r\n3, 4\r\n\r\ntracf=24  # tail\r\n".encode(codec))
    assert killed(str(tmp_path / "bad.txt")) == killed(tmp_path / "bad.txt") == "3-4,24,48,72"


@pytest.mark.parametrize(
    "text",
    [
        "# ffid\tchannel\n7\t12\n9\t3\n",
        "Record number,Channel no.\n7,12\n9.0,3.0  # noisy\n",
        "# from the log\nchan shot\n12 7\n\n3 9\n",
        '"record";"trace"\n7;12\n9;3\n',
        "Traces\n12\n51\n",
        "# bad shots\n12\n# a noisy channel\n51\n",
    ],
)
def test_tables(killed, tmp_path, text):
    (tmp_path / "bad.txt").write_text(text)
    assert killed(tmp_path / "bad.txt") == "12,51"


def test_tables_that_are_not_understood(killed, tmp_path):
    for text, cause in (
        ("ffid station\n7 1", "'station' is not"),
        ("ffid chan\n7", "line 2: '7' fits no"),
    ):
        (tmp_path / "bad.txt").write_text(text)
        with pytest.raises(ValueError, match=cause):
            killed(tmp_path / "bad.txt")
    for text in "ffid,chan\nabout,12\n9,3", "ffid,chan\n9,3\nseven,twelve", "3\nfour":
        (tmp_path / "bad.txt").write_text(text)
        with pytest.raises(ValueError, match=r"about|seven|four"):
            killed(tmp_path / "bad.txt")
    (tmp_path / "bad.txt").write_text("7 12\n9 3\n")
    with pytest.warns(UserWarning, match="both columns are taken for trace numbers"):
        assert killed(tmp_path / "bad.txt") == "3,7,9,12"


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


@pytest.mark.parametrize("heading", ["channel", "# channel", "#Channels:", "# chan no."])
@pytest.mark.parametrize("rows", ["3\n7\n", "3,7\n"])
def test_one_field_is_a_heading_too(killed, tmp_path, heading, rows):
    (tmp_path / "bad.txt").write_text(f"{heading}\n{rows}")
    assert killed(tmp_path / "bad.txt") == "3,7,27,31,51,55"

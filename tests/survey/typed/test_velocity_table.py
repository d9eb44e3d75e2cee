import pytest
from numpy.testing import assert_allclose

from seisinterp.survey.typed.velocity_table import read_velocity_table


def parse(folder, text, codec="utf-8"):
    (folder / "v.txt").write_bytes(text.encode(codec))
    return read_velocity_table(folder / "v.txt")


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "0 1500\n1.25 2400.5",
        "# picks\r\n\r\n  1.25\t2400.5  # top of chalk\r\n0\t1.5e3\r\n",
        'Línea 31 velocity picks\n"time","velocity"\n"0","1500"\n,\n1.25, 2400.5,\n',
        "Velocity (m/s),Time (ms)\n1500,0\n2400.5,1250\n",
        "t0;v\n0;1500\n1,25;2400,5\n",
        "0,0 1500\n1,25\u00a02400,5\n",
        "sunmo tnmo=0,1.25 \\\n  vnmo=1500,2400.5 < in.su  # from suvelan\n",
        "cdp=700\ntnmo=0.0, 1.25\nvnmo=1500, 2400.5\n",
        "# Line 7 has its times in ms\n0 1500\n1250 2400.5\n",
        "Two-way time (ms)\tRMS velocity (m/s)\n0\t1500\n1250\t2400.5\n",
        "# t (ms)  v (km/s)\n0 1.5\n1250 2.4005\n",
        f"time_s,vrms_ft_s\n0,{1500 / 0.3048}\n1.25,{2400.5 / 0.3048}\n",
    ],
)
def test_tables_as_people_write_them(tmp_path, text, codec):
    assert_allclose(parse(tmp_path, text, codec), [[0, 1500], [1.25, 2400.5]])


@pytest.mark.filterwarnings("ignore:.*only a heading")
@pytest.mark.parametrize(
    "comment",
    [
        "picked on the 4 ms data",
        "converted from ft/s",
        "velocity against time",
        "not for depth work",
    ],
)
def test_a_comment_does_not_change_the_meaning(tmp_path, comment):
    for text in f"# {comment}\n0.1 1500\n1 2000", f"t v  # {comment}\n0.1 1500\n1 2000 # {comment}":
        assert parse(tmp_path, text).tolist() == [[0.1, 1500], [1, 2000]]


def test_a_unit_in_a_comment_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="only a heading"):
        parse(tmp_path, "# the speeds of this line are in ft/s\n0 5000")


def test_a_third_column_is_the_heterogeneity(tmp_path):
    assert parse(tmp_path, "t v S\n0 1500 1\n2 2500 1.4").tolist() == [[0, 1500, 1], [2, 2500, 1.4]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        ("0 1500\n800 1800", "line 2: '800' is no plausible time"),
        ("1500 0.5", "no plausible time"),
        ("0 1.5", "unless a heading says km/s"),
        ("0;1,500", "thousands"),
        ("t/ms;v\n1.250;1500", "ambiguous"),
        ("0 15OO\n1 2000", "line 1: '15OO'"),
        ("t,v\n#N/A,1500\n1,2000", "line 2: '#N/A'"),
        ("about 0 1500\n1 2000", "line 1: 'about'"),
        ("t,v\nabout 0.3,1600\n1,2000", "line 2: 'about'"),
        ("0.3s 1600m/s\n1 2000", "line 1: '0.3s'"),
        ("sea floor at about 0.3 is 1600\n1 2000", "line 1"),
        ("0 1500\n1 nan", "line 2: 'nan'"),
        ("0 1500\n1", "line 2: 1 values"),
        ("0,,1.2\n", "line 1"),
        ("0 1500 1\n1 2000", "line 2: 2 values"),
        ("1 1500\n1 1600", "comes twice"),
        ("7 0.5 1500", "line 1"),
        ("t v eta\n0 1500 0.2", "'eta' is not understood"),
        ("# t v eta\n0 1500 0.2", "'eta' is not understood"),
        ("depth(km) v\n0.5 1500", "'depth' is not understood"),
        ("t(us),v\n0.5,1500", "'us' is not understood"),
        ("zeit tempo\n0.5 1500", "'zeit' is not understood"),
        ("tnmo=0,1 vnmo=1500", "of the same length"),
        ("tnmo=0 vnmo=1500\ntnmo=0 vnmo=1600", "for the whole file"),
        ("tnmo=0 vnmo=1500 anis1=0.1", "anis1= is not understood"),
        ("tnmo=0,800 vnmo=1500,1800", "pick 2: '800'"),
    ],
)
def test_doubtful_tables_are_refused_with_the_line(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(tmp_path, text)


@pytest.mark.parametrize("name", ["semblance", "weight"])
def test_a_third_column_of_another_name_is_not_read_as_heterogeneity(tmp_path, name):
    (tmp_path / "v.txt").write_text(f"# time velocity {name}\n0.5 1500 0.8\n1.0 1800 0.6\n")
    with pytest.raises(ValueError, match=f"{name}' is not understood"):
        read_velocity_table(tmp_path / "v.txt")


def test_radar_velocities(tmp_path):
    (tmp_path / "v.txt").write_text("0 1.2e8\n5e-8 9e7\n")
    assert read_velocity_table(tmp_path / "v.txt").tolist() == [[0, 1.2e8], [5e-8, 9e7]]

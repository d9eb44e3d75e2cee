import pytest
from numpy.testing import assert_allclose

from seisinterp.io.velocity_table import read_velocity_table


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
        "# t (ms)  v (km/s)\n0 1.5\n1250 2.4005\n",
        f"time_s,vrms_ft_s\n0,{1500 / 0.3048}\n1.25,{2400.5 / 0.3048}\n",
    ],
)
def test_tables_as_people_write_them(tmp_path, text, codec):
    assert_allclose(parse(tmp_path, text, codec), [[0, 1500], [1.25, 2400.5]])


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
    ],
)
def test_doubtful_tables_are_refused_with_the_line(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(tmp_path, text)

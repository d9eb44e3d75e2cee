"""A user's own file in a paper's notebook."""

import json

import numpy as np
import pytest

from seisinterp import Gather
from seisinterp.compendium import Sheet, close_up, field_data, judge
from seisinterp.io import write

X = 25.0 * np.arange(-30, 8)
DATA = np.random.default_rng(0).standard_normal((len(X), 50))


def test_it_gives_the_longest_even_run_of_live_traces_on_one_side(tmp_path):
    write(tmp_path / "mine.sgy", [Gather(DATA, 0.004, X).without([3])])
    assert len(field_data("alaska", str(tmp_path / "mine.sgy")).gather.x) == len(X) - 1
    gather = field_data("gulf_cmp", str(tmp_path / "mine.sgy"), offsets=True).gather
    np.testing.assert_array_equal(gather.x, 25 * np.arange(1, 27))
    np.testing.assert_allclose(gather.data, DATA[29:3:-1], rtol=1e-6)


@pytest.mark.parametrize(
    ("gather", "message"),
    [(Gather(DATA, 0.004), "needs offsets"), (Gather(DATA[:5], 0.004, X[:5]), "needs 12")],
)
def test_a_file_that_cannot_serve_is_refused(tmp_path, gather, message):
    write(tmp_path / "mine.sgy", [gather])
    with pytest.raises(ValueError, match=message):
        field_data("gulf_cmp", str(tmp_path / "mine.sgy"), offsets=True)


def test_its_figure_carries_its_name_and_gets_no_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SEISINTERP_FIGURES", str(tmp_path))
    write(tmp_path / "mine.sgy", [Gather(DATA, 0.004, X)])
    dataset = field_data("alaska", str(tmp_path / "mine.sgy"))
    sheet = Sheet("own/figure", 1, 1, data=dataset)
    sheet.section(dataset.gather, "Mine")
    sheet.save("Caption.", path=tmp_path / "named.pdf")
    judge("own/figure", "Claim.", "Measured.", True)
    record = json.loads((tmp_path / "own/figure.json").read_text())
    assert "mine.sgy" in record["caption"] and sheet.figure.get_suptitle() == "mine.sgy"
    assert not record["claims"] and "reproduced" not in capsys.readouterr().out
    pdf = (tmp_path / "named.pdf").read_bytes()
    assert b"FontFile2" in pdf and b"Type3" not in pdf


def test_a_close_up_outside_the_record_is_the_whole_record():
    gather = Gather(DATA, 0.004, X, t0=1)
    assert close_up(gather, (1.1, 1.16)).times[[0, -1]] == pytest.approx([1.1, 1.156])
    assert close_up(gather, (1.16, 1.1)).t0 == pytest.approx(1.1)
    assert close_up(gather, (3, 5)) is gather
    assert close_up(gather, (1.1, 1.1)) is gather

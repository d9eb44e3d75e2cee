import json

import numpy as np
import pytest

from seisinterp.compendium import Sheet, cannot_test, judge, span
from seisinterp.compendium.claims import verdict


@pytest.mark.parametrize(
    ("published", "ours", "wanted"),
    [
        ([True, [True, True]], [False], "reproduced as published"),
        ([[True, False]], [[True, True]], "reproduced with our changes"),
        ([], [True], "reproduced with our changes"),
        ([[True, False]], [], "partly"),
        ([True, False], [False], "partly"),
        ([False], [[True, False]], "partly"),
        ([False, [False, False]], [False], "not reproduced"),
    ],
)
def test_verdicts(published, ours, wanted):
    assert verdict(published, ours) == wanted


@pytest.mark.parametrize("published", [[], [np.zeros(0, dtype=bool)]])
def test_a_claim_that_cannot_fail_is_refused(published):
    with pytest.raises(ValueError, match="can fail"):
        verdict(published)


def test_a_span_shows_the_range_of_several_seeds():
    assert (span(3.04), span([1, 2, 6])) == ("3.0 dB", "3.0 dB (1.0 to 6.0)")
    assert span([0.8, 0.9], "%") == "85% (80% to 90%)"
    assert (span([9.99, 10.01]), span(3, chaotic=True)) == ("10.0 dB", "about 3.0 dB")


def test_verdicts_join_the_record_of_their_figure(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISINTERP_FIGURES", str(tmp_path))
    with pytest.raises(ValueError, match="save the figure"):
        judge("test/figure", "Claim.", "Measured.", True)
    Sheet("test/figure", 1, 1).save("Caption.")
    judge("test/figure", "Claim.", "Measured.", False, authors="3 dB")
    cannot_test("test/figure", "Another.", "No data.")
    claims = json.loads((tmp_path / "test/figure.json").read_text())["claims"]
    assert [claim["verdict"] for claim in claims] == ["not reproduced", "cannot be tested"]
    assert claims[0]["authors"] == "3 dB" and "stated" not in claims[0]

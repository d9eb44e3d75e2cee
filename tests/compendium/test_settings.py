import json

import pytest

from seisinterp.compendium import Sheet, check_default, declare, judge
from seisinterp.compendium.limits import Choice, File, Number, Numbers, Pair, Whole

LIMITS = {
    "share": Number(0.3, 0.05, 0.9),
    "seed": Whole(None, 0),
    "rule": Choice("soft", "hard"),
    "shares": Numbers([0.25, 0.5], 0, 1),
    "window": Pair([1, 2], 0, 9, whole=True, rising=True),
    "source": File(),
}


@pytest.fixture
def variables(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISINTERP_FIGURES", str(tmp_path))
    yield {name: limits.accepted for name, limits in LIMITS.items()}
    declare({})


def record(folder):
    Sheet("test/figure", 1, 1).save("Caption.")
    judge("test/figure", "It holds.", "3.0 dB", True, authors="4 dB")
    return json.loads((folder / "test/figure.json").read_text())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("share", value) for value in (0, 1, "0.3", None, float("nan"), True)),
        *(("seed", value) for value in (-1, 1.5, "one")),
        ("rule", "firm"),
        *(("shares", value) for value in (0.5, [], [0.5, 2], "0.5")),
        *(("window", value) for value in ([1], [1, 2, 3], [2, 1], [1, 2.5])),
        ("source", "no such file.sgy"),
    ],
)
def test_a_value_that_cannot_work_is_named(variables, name, value):
    with pytest.raises(ValueError, match=rf"\b{name} must"):
        declare(variables | {name: value}, **LIMITS)


def test_every_trial_lies_within_its_limits():
    tried = [(name, value) for name, limits in LIMITS.items() for value in limits.trials()]
    assert len(tried) == 9
    for name, value in tried:
        LIMITS[name].check(name, value)


def test_the_accepted_values_get_a_verdict_and_are_checked(variables, tmp_path):
    declare(variables | {"window": (1, 2)}, **LIMITS)
    assert record(tmp_path)["caption"] == "Caption." and len(record(tmp_path)["claims"]) == 1
    with pytest.raises(AssertionError, match="both agree"):
        check_default(False, "both agree")


@pytest.mark.parametrize("when", ["before", "after", "and back"])
def test_a_changed_value_is_named_and_gets_no_verdict(variables, tmp_path, capsys, when):
    """In JupyterLab the first cell can run again without the second."""
    variables["share"] = 0.3 if when == "after" else 0.8
    declare(variables, **LIMITS)
    variables["share"] = 0.3 if when == "and back" else 0.8
    check_default(False, "both agree")
    found, printed = record(tmp_path), capsys.readouterr().out
    assert found["caption"] == "Run with share = 0.8 in place of 0.3. Caption."
    assert not found["claims"] and "Verdict:" not in printed and "4 dB" not in printed
    assert "With your values: 3.0 dB" in printed and "no longer holds that both agree" in printed

"""`compare`, and the stored table behind it."""

from zlib import crc32

import numpy as np
import pytest

from seisinterp import Gather, Volume, snr
from seisinterp.benchmark import compare, gained_snr
from seisinterp.benchmark.baselines import CEILING, baselines, ceiling, stored_rows
from seisinterp.benchmark.cases import field_case, groups
from seisinterp.benchmark.scoring import score
from seisinterp.datasets import downloads
from seisinterp.datasets.cases import load_case
from seisinterp.methods import METHODS
from seisinterp.synthetic.events import plane_waves

WAVES = plane_waves(10.0 * np.arange(16), [1e-4], [0.1], samples=60)


def zeros(gather):
    return np.zeros_like(gather.data)


@pytest.fixture
def field(field_dataset):
    """`field(name)` is that case, on the real data."""

    def load(name):
        field_dataset(name.split("-")[0])
        return field_case(name)

    return load


def test_a_function_is_scored_beside_the_stored_rows(field):
    field("gulf_cmp-random40")
    result = compare({"mine": zeros}, "gulf_cmp-random40", masks=3)
    mine, auto = (result.table[result.table.method == name] for name in ("mine", "auto"))
    assert mine.snr.tolist() == mine.gained_snr.tolist() == [0, 0, 0] and not mine.stored.any()
    assert auto["mask"].tolist() == [0, 1, 2] and auto.stored.all()
    assert "PyLops" in set(result.table.method) and CEILING not in set(result.table.method)
    for text in result.to_markdown(), result.to_latex(), result._repr_html_(), repr(result):
        assert f"{auto.snr.mean():.1f} ({auto.snr.min():.1f} to" in text
    assert f"in six removed, auto scores {result.ceilings['gulf_cmp-random40']:.1f}" in repr(result)
    assert "gulf\\_cmp" in result.to_latex() and result.to_csv().startswith("case,method,mask,snr")


def test_each_failure_costs_only_its_own_row():
    def scribble(gather):
        gather.data[0] = 1
        return gather

    methods = {
        "ZeroDivisionError": lambda gather: 1 / 0,
        "SystemExit": lambda gather: exit(3),
        "NaN": lambda gather: np.full(gather.data.shape, np.nan),
        "shape": lambda gather: gather.data.T,
        "changed its input": scribble,
        "needs offsets": "seislet",
    }
    result = compare({**methods, "fine": zeros}, WAVES, baselines=[], progress=False)
    *failed, fine = result.table.itertuples()
    assert [row.method in row.problem and np.isnan(row.snr) for row in failed] == [True] * 6
    assert (fine.snr, fine.problem) == (0, "") and result.summary.SNR.tolist().count("failed") == 6


def test_nothing_that_a_function_gets_leads_to_the_truth():
    seen = []
    compare(lambda gather: seen.append(gather) or gather, WAVES, masks=2, baselines=[])
    for gather in seen:
        assert gather.live.sum() == 8 and not gather.data[~gather.live].any()
        assert gather.data.base is None and set(vars(gather)) == set(vars(WAVES))
    assert (seen[0].live != seen[1].live).any()


@pytest.mark.parametrize("truth", [WAVES, Volume([WAVES.data] * 4, 0.004)])
def test_own_data_get_the_baselines_run(truth, tmp_path):
    result = compare({"pocs": zeros}, {"mine": truth}, baselines=["pocs", CEILING])
    assert result.table.method.tolist() == ["pocs (yours)", "pocs"]
    assert result.table.snr[1] > 3 and result.ceilings["mine"] > 10
    plate = result.figure(tmp_path / "figure.pdf", methods=["pocs (yours)", "pocs"])
    assert len(plate.panels) == 11 and b"Type3" not in (tmp_path / "figure.pdf").read_bytes()
    assert len({panel.faces[0].images[0].get_clim() for panel in plate.panels[:7]}) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cases": "alaska-random4"}, "did you mean 'alaska-random40'"),
        ({"cases": WAVES.without([3])}, "must be complete"),
        ({"cases": WAVES, "masks": 0}, "at least 1"),
        ({"cases": WAVES, "baselines": ["pylops"]}, "did you mean 'PyLops'"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        compare(zeros, **options)


def test_a_stand_in_warns_and_never_meets_a_stored_score(monkeypatch):
    monkeypatch.setattr(downloads, "obtain", lambda entry: None)
    with pytest.warns(UserWarning, match="SIMULATED"):
        result = compare(zeros, "gulf_cmp-random40")
    assert result.table[["case", "method"]].values.tolist() == [
        ["gulf_cmp-random40 (SIMULATED)", "zeros"]
    ]
    assert "SIMULATED" in result.figure(methods=["zeros"]).figure.texts[0].get_text()


def test_the_gained_score_sees_a_weak_event():
    data = np.random.default_rng(0).standard_normal((20, 400)) * np.repeat([100, 1], [40, 360])
    loud = np.where(np.arange(400) < 40, data, 0)
    assert snr(data, loud) > 25 and gained_snr(Gather(data, 0.004), loud) < 15


def test_the_masks_are_fixed_and_the_first_is_the_listed_one(field):
    case = field("gulf_shot-random50")
    masks = np.array([~case.given(number).live for number in range(5)])
    assert np.flatnonzero(masks[0]).tolist() == load_case(case.name).removed.tolist()
    assert masks.sum(axis=1).tolist() == [88] * 5 and crc32(masks.tobytes()) == 1200576724


def test_the_forecasts_are_calibrated_over_the_stored_masks():
    own = stored_rows().query("method == 'auto'").dropna(subset="expected_snr")
    miss = (own.expected_snr - own.snr).groupby(own.case)
    assert miss.mean()[miss.count() > 1].abs().max() < 1 and miss.ngroups >= 18
    assert own.error_ratio.between(1 / 1.4, 1.4).mean() > 0.95


@pytest.mark.parametrize("name", ["gulf_shot-random50", "viking_shot-random50"])
def test_the_forecast_holds_on_masks_that_are_not_stored(field, name):
    rows = [score(field(name), mask, "auto", "auto")[0] for mask in range(5, 9)]
    assert abs(np.mean([row.expected_snr - row.snr for row in rows])) < 1.5
    assert 1 / 1.25 < np.median([row.error_ratio for row in rows]) < 1.25


def test_the_stored_table_is_whole(field):
    stored = stored_rows()
    assert stored.snr.notna().all() and set(stored.case) == {
        n for own in groups().values() for n in own
    }
    for name, rows in stored.groupby("case"):
        case, counts = field(name), rows.method.value_counts()
        assert counts.pop(CEILING) == 1 if not case.is_noisy else CEILING not in counts
        assert counts.to_dict() == dict.fromkeys(baselines(case), case.mask_count(5))


@pytest.mark.parametrize(
    ("name", "method", "mask"),
    [
        *(
            ("gulf_cmp-random40", method, 3)
            for method in (*METHODS, "PyLops", "PyLops with our NMO")
        ),
        ("viking_shot-random50-bare", "auto", 1),
        ("viking_line-random50", "wiener", 4),
        ("real3d-lines", "linear, across", 0),
        ("gulf_shot-noisy", "auto", 2),
        ("gulf_cmp-random40", CEILING, 0),
    ],
)
def test_a_sample_of_the_stored_table_is_current(field, name, method, mask):
    case = field(name)
    (row,) = (
        stored_rows().query("case == @name and method == @method and mask == @mask").itertuples()
    )
    found = (
        ceiling(case)
        if method == CEILING
        else score(case, mask, method, baselines(case)[method][row.setting])[0]
    )
    assert (found.snr, found.gained_snr) == pytest.approx((row.snr, row.gained_snr), abs=0.05)

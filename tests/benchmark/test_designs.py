"""Experiments of the user's design, their tables and figures, and patches for training."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest

from seisinterp import Gather, Volume, __version__, interpolate, snr
from seisinterp.benchmark import Comparison, compare, training, training_patches
from seisinterp.benchmark.cases import groups, with_noise
from seisinterp.datasets import downloads
from seisinterp.synthetic.events import plane_waves

WAVES = plane_waves(10.0 * np.arange(40), [1e-4, -2e-4], [0.1, 0.25], samples=90)
CUBE = Volume([WAVES.data] * 6, 0.004)


def inputs(cases=WAVES, **design):
    """What a function is given, and the table."""
    seen = []
    result = compare(lambda g: seen.append(g) or g, cases, baselines=[], progress=False, **design)
    return seen, result.table


@pytest.fixture(scope="module")
def sweep():
    design = {"share": [0.2, 0.5], "noise": [20, 5], "baselines": ["linear", "pocs"]}
    return compare({"a|$b$_": lambda g: g.data}, {"waves": WAVES}, 2, progress=False, **design)


@pytest.mark.parametrize("pattern", ["random", "regular", "gap"])
@pytest.mark.parametrize("share", [0.1, 0.25, 0.5, 0.67, 0.8])
def test_each_pattern_removes_its_share(pattern, share):
    seen, table = inputs(pattern=pattern, share=share, masks=7)
    assert len(seen) == (1 if pattern == "regular" else 7)
    assert len({gather.live.tobytes() for gather in seen}) > len(seen) / 2
    assert set(table.share) == {share} and set(table.pattern) == {pattern}
    for gather in seen:
        assert abs(np.sum(~gather.live) - 40 * share) <= 1
        steps = np.diff(np.flatnonzero(gather.live))
        assert pattern != "regular" or np.ptp(steps) <= 1
        assert pattern != "gap" or np.sum(steps > 1) == 1


def test_a_volume_can_lose_whole_gathers():
    (volume,), _ = inputs(CUBE, pattern="whole gathers")
    assert volume.live.all(axis=1).tolist() == [True, False] * 3 and volume.live.mean() == 0.5


def test_our_cases_obey_the_share_and_use_stored_rows_only_where_those_apply(field_dataset):
    field_dataset("gulf_cmp")
    seen = []
    settings = {"baselines": "linear", "share": [0.4, 0.25], "masks": 6, "progress": False}
    table = compare(lambda g: seen.append(g) or g, "gulf_cmp-random40", **settings).table
    assert [np.sum(~gather.live) for gather in seen] == [10] * 6 + [6] * 6
    assert table[table.method == "linear"].stored.tolist() == [True] * 5 + [False] * 7


def test_noise_has_its_level_and_the_truth_stays_clean():
    seen, table = inputs(noise=[None, 12, -3], share=0.25)
    levels = [snr(WAVES, gather, gather.live) for gather in seen]
    assert levels[0] == np.inf and levels[1:] == pytest.approx([12, -3], abs=0.3)
    oracle = compare(lambda gather: WAVES, WAVES, noise=5, baselines=[], progress=False).table
    assert oracle.snr[0] == np.inf and table.removed_snr.tolist() == [0, 0, 0]
    assert table.noise.fillna(99).tolist() == [99, 12, -3]


def test_ones_own_mask_and_ones_own_input():
    mask = np.isin(np.arange(40), [0, 5, 6])
    for design in {"pattern": mask}, {"pattern": [0, 5, 6]}:
        (gather,), table = inputs(masks=3, **design)
        assert np.array_equal(gather.live, ~mask) and table.share[0] == 3 / 40
    noisy = with_noise(WAVES, 0, 10).without(mask)
    for cases in (noisy, WAVES), [(noisy, WAVES)], {"mine": (noisy, WAVES)}:
        (gather,), table = inputs(cases)
        assert np.array_equal(gather.data, noisy.data)
        assert table.noise[0] == pytest.approx(10, abs=0.3)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"pattern": "regulr"}, "did you mean 'regular'"),
        ({"pattern": "whole gathers"}, "needs a volume"),
        ({"pattern": np.zeros(7, bool)}, "does not fit"),
        ({"pattern": np.ones(40, bool)}, "every trace"),
        ({"pattern": [3], "share": 0.2}, "leave out share"),
        ({"share": 50}, "from 0 to 1"),
        ({"share": []}, "is empty"),
        ({"share": 0}, "neither gaps nor noise"),
        ({"noise": "loud"}, "noise must be a number"),
        ({"cases": (WAVES.without([3]), WAVES), "noise": 3}, "ready-made"),
        ({"cases": [(WAVES, WAVES.without([3]))]}, "truth second"),
        ({"cases": [(WAVES.select(slice(9)).without([3]), WAVES)]}, "one shape"),
    ],
)
def test_an_argument_that_cannot_be_obeyed_is_refused(design, cause):
    with pytest.raises(ValueError, match=cause):
        inputs(**design)


def test_baselines_may_be_a_name_or_a_generator_and_none_is_dropped_in_silence():
    for names in "pocs", (name for name in ["pocs"]):
        assert compare([], WAVES, baselines=names).table.method.tolist() == ["pocs"]
    with pytest.warns(UserWarning, match="'seislet' cannot run on own data 1"):
        compare("linear", WAVES, baselines=["seislet"])


def test_a_returned_gather_is_taken_by_its_own_positions():
    methods = {
        "plain": lambda g: interpolate(g, "linear").gather,
        "turned": lambda g: interpolate(g.select(np.argsort(-g.x)), "linear").gather,
    }
    plain, turned = compare(methods, WAVES, baselines=[], progress=False).table.snr
    assert plain == turned > 5


def test_outside_scores_are_marked(field_dataset):
    field_dataset("gulf_cmp")
    result = compare([], "gulf_cmp-random40", baselines="auto", outside=True)
    assert "pydrr (outside)" in result.to_markdown(wide=True) and "Outside scores" in repr(result)
    assert result.table.outside.tolist() == [False] + [True] * (len(result.table) - 1)
    assert "(stored)" in result.to_latex(wide=True, score="seconds")
    with pytest.warns(UserWarning, match="none is included"):
        compare("linear", WAVES, baselines=[], outside=True)


def test_a_table_of_methods_by_experiments(sweep):
    lines = sweep.to_markdown(["pocs", "a|$b$_"], wide=True, score="removed_snr").splitlines()
    cells = [[cell.strip() for cell in line.split(" | ")] for line in lines]
    runs = sweep.table.query("method == 'pocs' and share == 0.2 and noise == 20")
    assert len(lines) == 4 and cells[0][1] == "20% random, noise at 20 dB"
    assert cells[2][1] == f"{runs.removed_snr.mean():.1f}" and cells[3][0] == r"| a\|\$b\$\_"
    latex = sweep.to_latex(wide=True)
    assert r"a\textbar{}\$b\$\_ &" in latex and rf"% seisinterp {__version__}: waves, 20\%" in latex


def test_a_long_summary_prints_short_and_a_written_table_reads_back(field_dataset, sweep):
    field_dataset("gulf_cmp")
    result = compare({"mine": lambda gather: gather.data}, "gulf_cmp-random40", progress=False)
    assert len(repr(result).splitlines()) < 7 < 14 < len(result.summary)
    again = Comparison(pd.read_csv(StringIO(sweep.to_csv())), {}, {})
    assert again.to_latex(wide=True) == sweep.to_latex(wide=True)


@pytest.mark.parametrize(("against", "panels"), [("share", 2), ("noise", 2), ("time", 4)])
def test_curves_show_the_means(sweep, tmp_path, against, panels):
    plate = sweep.plot(against, tmp_path / "curves.pdf")
    assert len(plate.panels) == panels and plate.figure.get_figwidth() == pytest.approx(3.33)
    runs = sweep.table.query("method == 'pocs' and share == 0.2 and noise == 20")
    drawn = [y for line in plate.panels[0].faces[0].lines for y in line.get_ydata()]
    assert np.isclose(drawn, runs.snr.mean()).any()


@pytest.mark.parametrize("width", ["column", "page"])
def test_a_closeup_overlays_the_removed_traces(sweep, tmp_path, width):
    design = {"share": 0.5, "noise": 5, "width": width, "zoom": (100, 300, 0.05, 0.3)}
    plate = sweep.closeup(tmp_path / "close.png", methods="pocs", **design)
    assert len(plate.panels) == 9 and len(plate.panels[-1].faces[0].lines) == 8
    with pytest.raises(ValueError, match="misses the data"):
        sweep.closeup(methods="pocs", zoom=(0, 100, 50, 300))
    with pytest.raises(ValueError, match=r"no experiment has share=0\.3"):
        sweep.figure(share=0.3)


def test_every_data_set_belongs_to_one_survey():
    names = [name for members in training.SURVEYS.values() for name in members]
    assert sorted(names) == sorted(
        {"viking_line", *(n.split("/")[0] for n in downloads.registry())}
    )


@pytest.mark.parametrize("case", ["gulf_crop-every5", "viking16-shots", "real3d-noisy"])
@pytest.mark.filterwarnings("ignore:.*SIMULATED")
def test_training_never_loads_the_survey_of_the_case(monkeypatch, case):
    loaded = []
    load = training.load_dataset
    monkeypatch.setattr(training, "load_dataset", lambda name: loaded.append(name) or load(name))
    patches = training_patches(case, (16, 48), 40, seed=3)
    assert len(loaded) > 3 and not [name for name in loaded if name[:4] == case[:4]]
    assert patches.shape == (40, 16, 48) and patches.dtype == np.float32
    np.testing.assert_allclose(np.mean(patches**2, axis=(1, 2)), 1, rtol=1e-4)
    assert np.array_equal(patches, training_patches(case, (16, 48), 40, seed=3))


def test_training_patches_of_any_size_and_for_many_cases():
    assert np.isfinite(training_patches(list(groups()), (2, 2), 30)).all()
    assert np.isfinite(training_patches(list(groups()), (130, 20), 30)).all()
    with pytest.raises(TypeError, match="pass None"):
        training_patches(Gather(WAVES.data, 0.004), (8, 8), 1)

"""The picture, the table of errors and the least forecast: on plain arrays, and through `fill`."""

import csv
import gc
import sys
import types
import weakref
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from seisinterp import Gather, Result, fill, interpolate, read
from seisinterp.cli import main
from seisinterp.io import write
from seisinterp.survey.qc import Request, Review, Section, picture, stack
from tests.io.files import column, cube, is_new, pulses, records, shots, waves

X = 100 + 25.0 * np.arange(40)
EVENT = Gather(pulses(np.hypot(0.6, X / 2000), 250), 0.004, X)


def section(errors, name="cdp 1", truth=EVENT, min_snr=None):
    """The traces that `errors` names are new, with those shares of their rms as their error."""
    error = np.zeros(len(truth.x))
    error[[*errors]] = [*errors.values()]
    before = truth.without(error > 0)
    return Section(name, before, truth, error > 0, error * truth.data.std(axis=1), min_snr)


def review_of(sections, window=None, **settings):
    review = Review(Request(picture="unused.png", window=window), **settings)
    for each in sections:
        review.add(each)
    return review


def panel(figure, words):
    (axes,) = [axes for axes in figure.axes if words in axes.get_title("left").replace("\n", " ")]
    return axes


def dots(axes, label):
    (line,) = [line for line in axes.lines if line.get_label() == label]
    return line.get_data()


def table(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def doubtful_far_out(gather, level=1.0):
    """Sines whose forecast is 20 dB before the thirteenth trace, and 3 dB from there on."""
    data = level * np.sqrt(2) * np.sin(np.arange(60) * np.pi / 5) * np.ones_like(gather.data)
    error = level * np.where(np.arange(len(gather.x)) < 12, 0.1, 1.0)
    return Result(gather.with_data(data), "mine", error=error)


@pytest.fixture
def figures(monkeypatch):
    """The pictures that `fill` draws, which are then not rendered."""
    found = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda self, *_, **__: found.append(self)
    )
    return found


def test_the_worst_gap_is_neither_one_noisy_trace_nor_a_wide_good_one():
    errors = {2: 2.0} | dict.fromkeys(range(5, 10), 1.0) | dict.fromkeys(range(12, 39), 0.4)
    found = section(errors)
    assert (
        found.describe(found.worst_gap) == "3.0 dB expected on 5 traces from 225 to 325 m in cdp 1"
    )


def test_the_picture_shows_fading_and_errors_where_they_are():
    scale = np.ones(40)
    scale[:3] = 0.2, 0.5, 0.8
    faded = EVENT.with_data(EVENT.data * scale[:, None])
    figure = picture.draw_qc(review_of([section({0: 1, 1: 1, 2: 1, 20: 0.1}, truth=faded)]), "")
    amplitudes = panel(figure, "The faintest new one has 20%")
    x, new = dots(amplitudes, "new")
    np.testing.assert_allclose(x, X[[0, 1, 2, 20]])
    np.testing.assert_allclose(new / dots(amplitudes, "recorded")[1][0], [0.2, 0.5, 0.8, 1], 0.01)
    np.testing.assert_allclose(dots(amplitudes, "expected error")[1] / new, [1, 1, 1, 0.1], 0.02)
    np.testing.assert_allclose(dots(panel(figure, "each new"), "new")[1], [3, 3, 3, 20], atol=0.1)
    assert "3.0 to 20.0 dB" in figure.get_suptitle()


def test_recorded_traces_need_not_lie_on_the_grid_of_the_output():
    recorded = Gather(EVENT.data[[3, 3, 9, 30]], 0.004, [850, 181, 181, 333])
    everywhere = Section("line 1", recorded, EVENT, np.ones(40, dtype=bool), np.full(40, 0.01))
    image = panel(picture.draw_qc(review_of([everywhere]), ""), "Input").images[0]
    left, right, *_ = image.get_extent()
    drawn = np.linspace(left, right, 1000)[np.asarray(image.get_array()).any(axis=0)]
    distances = np.abs(drawn[:, None] - [181, 333, 850])
    assert distances.min(axis=0).max() < 1 and distances.min(axis=1).max() < 16
    assert EVENT.x[everywhere.worst_gap.traces[[0, -1]]].tolist() == [350, 850]


def test_the_stack_is_flat_and_loses_what_the_new_traces_lack():
    is_faded = np.arange(40) % 2 == 0
    after = EVENT.with_data(EVENT.data * np.where(is_faded, 0.2, 1)[:, None])
    for velocity in 2000, None:
        stacks = stack.Stacks(velocity)
        stacks.add(Section("cdp 1", EVENT.without(is_faded), after, is_faded))
        peaks = [side.data[0, 150] for side in stacks.on_axis_of(EVENT)]
        np.testing.assert_allclose(peaks, [1, 0.6], atol=0.06)


def test_a_long_run_keeps_few_gathers_and_shows_the_worst(monkeypatch):
    monkeypatch.setattr(stack, "_MOST_GATHERS", 20)
    review = review_of([], velocity=2000)
    alive = weakref.WeakSet()
    for number in range(100):
        each = section({5: 1.0} if number == 41 else {5: 0.1, 7: 0.1}, f"cdp {number}")
        alive.add(each)
        review.add(each)
    gc.collect()
    assert len(alive) <= 25 and review.shown.name == "cdp 41"
    assert [each.name for each in review.around] == [f"cdp {n}" for n in range(33, 50)]
    assert review.stacks.names == [f"cdp {n}" for n in range(0, 100, 8)]
    cells = panel(picture.draw_qc(review, ""), "all 100 gathers").images[0].get_array()
    assert np.argwhere(cells.filled(99) < 6).tolist() == [[41, 0]]


@pytest.mark.parametrize("count", [1, 12])
def test_no_title_is_cut_off_or_runs_into_another(count):
    names = [f"the new gather after fldr {1234567 + n}, line 12, component 2" for n in range(count)]
    sections = [section({4: 1, 5: 0.1, 6: 0.1}, name, min_snr=5) for name in names]
    figure = picture.draw_qc(review_of(sections, velocity=2000), "A_LONG_NAME_$1_$2" * 14)
    FigureCanvasAgg(figure).draw()
    texts = [figure._suptitle, *(axes._left_title for axes in figure.axes)]
    boxes = [text.get_window_extent() for text in texts]
    assert len(boxes) > 8
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_the_user_chooses_the_gather_and_the_window(tmp_path, figures):
    source = shots(tmp_path / "a.sgy", ~np.isin(np.arange(72), [5, 6, 7, 60]))
    flags = ["--method", "linear", "--qc", tmp_path / "qc.png", "--force"]
    for more in [], ["--qc-gather", "9", "--qc-window", "0.05:0.15"], ["--qc-gather", "fldr=8"]:
        assert main(map(str, ["fill", source, tmp_path / "b.sgy", *flags, *more])) == 0
    assert [each.get_suptitle().splitlines()[0][-6:] for each in figures] == [
        f"fldr {number}" for number in (7, 9, 8)
    ]
    for words in "Output at", "Widest gap", "Stack":
        np.testing.assert_allclose(panel(figures[1], words).get_ylim(), [0.15, 0.05], atol=0.005)
    assert len(figures[2].axes) == 3  # with no new trace: input, output and amplitudes


def test_a_cube_gets_a_section_through_its_gap_and_no_stack(tmp_path, figures):
    source = cube(tmp_path / "a.sgy", live=np.arange(240) != 3 * 30 + 22)
    fill(source, tmp_path / "b.sgy", "linear", qc=tmp_path / "qc.png")
    before = panel(figures[0], "Input across 8 gathers").images[0].get_array()
    assert np.asarray(before).any(axis=0)[62::125].tolist() == [n != 3 for n in range(8)]
    assert not any("Stack" in axes.get_title("left") for axes in figures[0].axes)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"method": "linear", "min_snr": 3}, "--min-snr needs a forecast.*'linear' makes none"),
        ({"method": "wiener", "errors": "e.csv"}, "--errors needs a forecast"),
        ({"min_snr": float("nan")}, "min_snr"),
        ({"min_snr": -3}, "min_snr"),
        ({"errors": "e.sgy"}, "suffix .csv"),
        ({"errors": "v.csv"}, "exists"),
        ({"errors": "v.csv", "velocity": "v.csv", "force": True}, "never overwritten"),
        ({"errors": "no/e.csv"}, "does not exist"),
        ({"qc_gather": 7}, "need --qc"),
        ({"qc": "q.png", "qc_gather": 3}, "names no gather.*'fldr 7' to 'fldr 9'"),
        ({"qc": "q.png", "qc_window": "2:1"}, "a later one"),
        ({"qc": "q.png", "qc_window": (50, 200)}, "runs from 0 to 0.236"),
        ({"method": doubtful_far_out, "factor_across": 2}, "one gather at a time"),
        ({"method": lambda gather: gather.data, "jobs": 2}, "cannot be sent.*top level"),
    ],
)
def test_bad_requests_are_refused_before_any_work(tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("seisinterp.survey.run.job.open_workers", None)
    source = shots(tmp_path / "a.sgy", np.arange(72) != 5)
    (tmp_path / "v.csv").write_text("0,1500\n1,2000\n")
    with pytest.raises((ValueError, OSError), match=complaint):
        fill(source, "b.sgy", **arguments)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.sgy", "v.csv"]


def test_traces_below_the_limit_stay_dead_and_are_counted_and_listed(tmp_path):
    data = waves(72)
    data[[3, 20]] = 0
    source = shots(tmp_path / "a.sgy", ~np.isin(np.arange(72), [30, 40]), data=data)
    errors = tmp_path / "e.csv"
    report = fill(source, tmp_path / "b.sgy", doubtful_far_out, min_snr=10, errors=errors)
    output = records(report.target)
    assert np.flatnonzero(is_new(output)).tolist() == [3, 30]
    assert np.flatnonzero(~output[:, 240:].any(axis=1)).tolist() == [20, 40]
    assert column(output, "trid")[40] == 2
    assert (report.filled, report.rejected, report.left_dead) == (2, 2, 2)
    assert "2 of 4 estimates" in str(report) and report.expected_snr == pytest.approx(20, abs=0.1)
    rows = table(errors)
    assert [(row["trace"], row["gather"], row["kept"]) for row in rows] == [
        ("4", "fldr 7", "1"),
        ("21", "fldr 7", "0"),
        ("31", "fldr 8", "1"),
        ("41", "fldr 8", "0"),
    ]
    assert [int(row["offset"]) for row in rows] == column(output, "offset")[
        [3, 20, 30, 40]
    ].tolist()
    assert [float(row["expected_error"]) for row in rows] == [0.1, 1, 0.1, 1]
    assert fill(report.target, tmp_path / "c.sgy", "linear").filled == 2


def test_the_table_counts_traces_as_the_output_does_when_a_gather_fails(tmp_path):
    def failing_on_two_gaps(gather):
        if np.sum(~gather.live) == 2:
            raise RuntimeError("too hard")
        return doubtful_far_out(gather)

    source = shots(tmp_path / "a.sgy", ~np.isin(np.arange(72), [5, 6, 30]))
    report = fill(source, tmp_path / "b.sgy", failing_on_two_gaps, errors=tmp_path / "e.csv")
    assert report.passed == {"fldr 7": "RuntimeError: too hard"}
    assert [row["trace"] for row in table(tmp_path / "e.csv")] == ["29"]
    assert np.flatnonzero(is_new(records(report.target))).tolist() == [28]


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda gather: gather.data, "made none"),
        (lambda gather: Result(gather, "mine", error=np.full(24, np.nan)), "NaN error"),
    ],
)
def test_a_function_with_no_sound_forecast_leaves_no_output(tmp_path, function, complaint):
    source = shots(tmp_path / "a.sgy", np.arange(72) != 5)
    with pytest.raises(ValueError, match=complaint):
        fill(source, tmp_path / "b.sgy", function, errors=tmp_path / "e.csv")
    assert [*tmp_path.iterdir()] == [source]


def test_traces_that_auto_cannot_judge_are_left_dead_with_a_warning(tmp_path):
    write(tmp_path / "a.sgy", EVENT.select(slice(3)).without([1]))
    with pytest.warns(UserWarning, match="1 traces have no forecast"):
        report = fill(tmp_path / "a.sgy", tmp_path / "b.sgy", min_snr=1, errors=tmp_path / "e.csv")
    (row,) = table(tmp_path / "e.csv")
    assert (report.rejected, row["expected_snr_db"], row["kept"]) == (1, "", "0")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_function_fills_a_file_as_it_fills_a_gather(tmp_path, jobs):
    source = shots(tmp_path / "a.sgy", data=waves(72) * (np.arange(72) % 7 != 3)[:, None])
    report = fill(source, tmp_path / "b.sgy", doubtful_far_out, options={"level": 3}, jobs=jobs)
    assert report.method == "doubtful_far_out"
    for given, written in zip(read(source, "fldr"), read(report.target, "fldr"), strict=True):
        expected = interpolate(given, doubtful_far_out, level=3).data
        np.testing.assert_allclose(written.data, expected, atol=1e-5)


def test_a_function_that_workers_cannot_import_is_named(tmp_path, monkeypatch):
    module = types.ModuleType("only_in_this_process")
    exec("def mine(gather): return gather.data", vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    source = shots(tmp_path / "a.sgy", np.arange(72) % 24 != 5)
    with pytest.raises(ValueError, match="a worker cannot find mine"):
        fill(source, tmp_path / "b.sgy", module.mine, jobs=2)


def test_on_field_data_the_expected_error_follows_the_true_one(field_file, tmp_path):
    truth = next(read(field_file("cmp.mult.HH")))
    removed = np.random.default_rng(0).random(175) < 0.2
    removed[50:64] = removed[:10] = True  # a wide gap, and the near offsets
    write(tmp_path / "a.sgy", truth.without(removed))
    report = fill(tmp_path / "a.sgy", tmp_path / "b.sgy", errors=tmp_path / "e.csv")
    true = (next(read(report.target)).data - truth.data)[removed].std(axis=1)
    expected = np.array([float(row["expected_error"]) for row in table(tmp_path / "e.csv")])
    assert np.corrcoef(np.log(true), np.log(expected))[0, 1] > 0.9
    assert np.median(np.abs(20 * np.log10(expected / true))) < 2
    assert "10 traces from 234 to" in report.worst_gap

"""`regularize` against traces that are known exactly."""

import numpy as np
import pytest

from seisinterp import Gather, interpolate, regularize, snr
from seisinterp.regularization import planning
from seisinterp.regularization.axes import clusters_of, spacings
from seisinterp.synthetic.events import draw_events
from seisinterp.synthetic.land_survey import DT, VELOCITY, Earth, orthogonal_layout

EARTH = Earth.random(3)
SAMPLES = 200
SIZES = {"x": 200, "y": 200, "offset": 700}


def record(positions):
    return EARTH.record(positions, SAMPLES)


def scattered(names, count, seed, scale=1.0):
    random = np.random.default_rng(seed)
    return {name: scale * SIZES[name] * random.uniform(-1, 1, count) for name in names}


def mesh(**axes):
    return dict(zip(axes, (grid.ravel() for grid in np.meshgrid(*axes.values())), strict=True))


def rms(data):
    return np.sqrt(np.mean(data**2, axis=1))


@pytest.fixture(scope="module")
def plane():
    """Scattered midpoints: the data, both sets of positions, and the result."""
    positions, targets = scattered("xy", 200, 0), scattered("xy", 60, 1, 0.9)
    data = record(positions)
    return data, positions, targets, regularize(data, DT, positions, targets)


def test_true_positions_beat_binning_in_four_axes():
    positions = orthogonal_layout((200, 200), 600, seed=0)
    bins, tiles = 25 * (np.arange(8) - 3.5), [-400, 0, 400]
    nodes = mesh(x=bins, y=bins, offset_x=tiles, offset_y=tiles)
    binned = {
        name: nodes[name][np.abs(values[:, None] - nodes[name]).argmin(axis=1)]
        for name, values in positions.items()
    }
    exact, rough = (
        regularize(record(positions), DT, given, nodes, VELOCITY) for given in (positions, binned)
    )
    score = snr(record(nodes), exact.data)
    assert exact.method == "mwni" and score > 17 and score > snr(record(nodes), rough.data) + 10
    assert score - 8 < exact.expected_snr < score + 2


@pytest.mark.parametrize("noise, least", [(0, 24), (0.7, 13)])
def test_binned_plane_waves_with_most_traces_missing(noise, least):
    nodes = mesh(**dict.fromkeys(["x", "y", "offset_x", "offset_y"], np.arange(7.0)))
    random = np.random.default_rng(0)
    slopes = random.uniform(-0.005, 0.005, (3, 4))
    arrivals = np.array([[0.12], [0.2], [0.28]]) + slopes @ (np.array([*nodes.values()]) - 3)
    truth = draw_events(arrivals, [1, -1, 0.7], DT * np.arange(100), 28)
    live = random.random(len(truth)) < 0.15
    data = truth + noise * truth.std() * random.standard_normal(truth.shape)
    result = regularize(data * live[:, None], DT, nodes, nodes)
    assert snr(truth, result.data, ~live) > least
    assert np.array_equal(result.data[live], data[live].astype(np.float32))
    assert np.array_equal(result.error > 0, ~live)


def test_moveout_is_found_if_no_velocity_is_given():
    positions = scattered(["x", "offset"], 70, 0, scale=1.5)
    targets = scattered(["x", "offset"], 40, 1)
    found, useless = (
        regularize(record(positions), DT, positions, targets, velocity) for velocity in (None, 1e6)
    )
    assert snr(record(targets), found.data) > snr(record(targets), useless.data) + 3


def test_one_axis_is_auto():
    offsets = 30 * np.arange(40) + np.random.default_rng(0).uniform(0, 20, 40)
    live = np.arange(40) % 3 != 1
    gather = Gather(record({"offset": offsets}), DT, offsets, live=live)
    expected = interpolate(gather)
    positions, targets = (
        {"offset": offsets[mask], "y": np.ones(mask.sum())} for mask in (live, ~live)
    )
    result = regularize(gather.data[live], DT, positions, targets)
    assert result.method == "auto" and np.array_equal(result.data, expected.data[~live])
    assert result.expected_snr == pytest.approx(expected.expected_snr, abs=0.01)


def test_a_grid_of_two_axes_is_auto_too():
    positions = mesh(x=25.0 * np.arange(6), offset=50.0 * np.arange(14) + 20)
    targets = mesh(x=25.0 * np.arange(6), offset=100.0 * np.arange(1, 7))
    result = regularize(record(positions), DT, positions, targets, VELOCITY)
    assert result.method == "auto" and snr(record(targets), result.data) > 30


def test_shots_that_are_given_by_midpoint_and_offset_are_found():
    shots = mesh(x=25.0 * np.arange(4), offset=100 + 25.0 * np.arange(60))
    nodes = shots | {"x": shots["x"] + shots["offset"] / 2}
    live = np.random.default_rng(0).random(240) < 0.5
    result = regularize(record(nodes) * live[:, None], DT, nodes, nodes, VELOCITY)
    assert result.method == "auto" and snr(record(nodes), result.data, ~live) > 25


def test_close_offsets_on_a_long_thin_strip_are_no_clusters():
    shot, offsets = mesh(x=25.0 * np.arange(4), offset=25.0 * np.arange(120)).values()
    places = np.column_stack([shot + offsets / 2, offsets])
    places += np.random.default_rng(0).normal(0, 1, places.shape)
    assert len(np.unique(clusters_of(places))) == len(places)


def test_order_units_dead_traces_and_duplicates_change_nothing(plane):
    data, positions, targets, plain = plane
    order = np.r_[np.random.default_rng(0).permutation(200), 5, 6, 7]
    shuffled = 1e-20 * data[order]
    shuffled[-2:] = [[0], [np.nan]]
    in_kilometres = {name: 5000 + values[order] / 1000 for name, values in positions.items()}
    wanted = {name: 5000 + targets[name] / 1000 for name in "yx"}
    result = regularize(shuffled, DT / 10, in_kilometres, wanted)
    assert snr(record(targets), plain.data) > 24
    assert snr(plain.data, 1e20 * result.data) > 40


def test_clusters_and_a_loud_trace_do_no_harm(plane):
    data, positions, targets, plain = plane
    least = snr(record(targets), plain.data) - 3
    random = np.random.default_rng(0)
    repeated = {name: np.tile(positions[name], 6) + random.normal(0, 0.3, 1200) for name in "xy"}
    assert snr(record(targets), regularize(record(repeated), DT, repeated, targets).data) > least
    spoilt = data * np.where(np.arange(200) == 9, 100, 1)[:, None]
    with pytest.warns(UserWarning, match="1 recorded traces are far louder"):
        assert snr(record(targets), regularize(spoilt, DT, positions, targets).data) > least


def test_errors_grow_beyond_the_traces_as_they_are_expected_to(plane):
    data, positions, _, _ = plane
    targets = {"x": np.array([0, 230, 300, 600, 1e7]), "y": np.zeros(5)}
    result = regularize(data, DT, positions, targets)
    assert np.all(np.diff(result.error[:4]) > 0) and not result.data[3:].any()
    near = {name: values[1:4] for name, values in targets.items()}
    ratios = result.error[1:4] / rms(result.data[1:4] - record(near))
    assert np.all((ratios > 0.4) & (ratios < 4))


def test_noise_is_not_passed_off_as_signal(plane):
    data, positions, targets, _ = plane
    noise = np.random.default_rng(0).standard_normal(data.shape)
    with pytest.warns(UserWarning, match="no better than empty"):
        result = regularize(noise, DT, positions, targets)
    assert result.data.std() < 0.25 and result.error == pytest.approx(1, abs=0.1)


def test_patches_leave_no_seams(plane, monkeypatch):
    data, positions, targets, _ = plane
    monkeypatch.setitem(planning._MOST_TRACES, 2, 90)
    monkeypatch.setattr(planning, "_MOST_TARGETS", 15)
    assert snr(record(targets), regularize(data, DT, positions, targets).data) > 20


def test_the_weights_of_all_patches_sum_to_one():
    random = np.random.default_rng(0)
    recorded, wanted = random.uniform(0, 1000, (5000, 3)), random.uniform(-200, 1200, (3000, 3))
    patches = planning.plan(("x", "y", "offset"), recorded, wanted)
    totals = sum(np.bincount(each.targets, each.weights, len(wanted)) for each in patches)
    assert len(patches) > 6 and totals == pytest.approx(1, abs=1e-6)
    assert max(len(each.sources) for each in patches) <= planning._MOST_TRACES[3]


def test_the_steps_of_a_grid_are_in_proportion_to_its_own():
    nodes = np.array([*mesh(x=3.0 * np.arange(30), y=70.0 * np.arange(30)).values()]).T
    assert spacings(("x", "y"), nodes) == pytest.approx([3, 70], rel=0.25)


X = {"x": [0, 1, 2]}
GOOD = {"data": np.ones((3, 8)), "dt": DT, "positions": X, "targets": X}


@pytest.mark.parametrize(
    "change, message",
    [
        ({"data": np.ones((8, 3))}, "transpose"),
        ({"data": np.zeros((3, 8))}, "no live traces"),
        ({"dt": 0}, "dt must be"),
        ({"positions": [0, 1, 2]}, "must map the names"),
        ({"positions": {"ofset": [0, 1, 2]}}, "did you mean 'offset'"),
        ({"positions": {"x": [0, np.nan, 2]}}, "not finite at trace 1"),
        ({"targets": {"y": [0]}}, "same axes"),
        ({"targets": {"x": []}}, "1-D array"),
        ({"targets": {"x": [0, 1], "y": [0]}}, "meshgrid"),
        ({"targets": {"offset": [0], "offset_x": [0]}}, "not both kinds"),
        ({"velocity": 2.5}, "km/s"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        regularize(**GOOD | change)

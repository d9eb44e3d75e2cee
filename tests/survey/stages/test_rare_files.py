"""Files that the generated surveys do not cover."""

import numpy as np
import pytest

from seisinterp.survey.headers.output import checked_output
from seisinterp.survey.plan.unfilled import why_left_dead
from tests.survey.stages.test_plan import INDEX, plan_of

SHOT, CHANNEL = np.divmod(np.arange(96), 24)
SHOTS = {"fldr": 1 + SHOT, "tracf": 1 + CHANNEL, "offset": 100 + 25 * CHANNEL}


def changed(values, trace, value):
    return np.where(np.arange(len(values)) == trace, value, values)


def without(fields, traces):
    return {name: np.delete(values, traces) for name, values in fields.items()}


def wanted(plan):
    return sum(int(slots.wanted.sum()) for slots in plan.gathers)


@pytest.mark.parametrize(
    ("trace", "offset", "has_channels"),
    [(30, 2000, True), (30, 800, True), (47, 2000, True), (30, 2000, False), (30, -900, False)],
)
def test_one_wrong_offset_adds_nothing(trace, offset, has_channels):
    fields = {
        "offset": changed(SHOTS["offset"], trace, offset),
        "tracf": has_channels * (1 + CHANNEL),
    }
    plan = plan_of(SHOTS | fields)
    assert plan.absent == 0 and "--dx" in plan.doubts[0]


def test_long_gaps_at_the_ends_of_sparse_gathers_are_no_strays():
    shot, channel = np.indices((40, 60)).reshape(2, -1)
    lost = (np.random.default_rng(0).random(shot.size) < 0.8) & (channel % 59 > 0)
    plan = plan_of(without({"fldr": 1 + shot, "offset": 100 + 25 * channel}, lost))
    assert plan.absent == lost.sum()


def test_midpoint_numbers_that_skip_at_the_source_add_nothing():
    station = np.where(CHANNEL < 12, CHANNEL - 14, CHANNEL - 9)
    plan = plan_of({"fldr": 1 + SHOT, "cdp": 100 + 6 * SHOT + station, "offset": 25 * station})
    assert plan.absent == 0 and "gap at the source" in plan.doubts[0]


def test_the_grid_of_rounding_is_no_evidence_unless_each_trace_has_its_own_node():
    offsets = np.sort(np.random.default_rng(0).integers(100, 1000, 400))
    assert plan_of({"offset": offsets}).absent == 0
    assert plan_of({"offset": np.delete(5 + INDEX, [7, 20])}).absent == 2


def test_outer_cables_are_not_extended_to_the_offsets_of_inner_ones():
    east, north = 150 + 25 * CHANNEL, 50 * SHOT - 75
    fields = {"fldr": 1, "gx": 5000 - east, "gy": 9000 + north, "sx": 5000, "sy": 9000}
    plan = plan_of(fields | {"offset": np.rint(np.hypot(east, north)).astype(int)})
    assert (len(plan.gathers), plan.absent) == (4, 0)


def test_a_stack_with_one_trace_twice_stays_whole():
    bins = np.insert(np.arange(140), 60, 60)
    junk = np.random.default_rng(0).integers(1000, size=140)[bins]
    plan = plan_of({"cdp": 100 + bins, "fldr": 1 + bins // 7, "offset": junk}, sorting=4)
    assert (len(plan.gathers), plan.absent) == (1, 0)


def test_junk_in_the_line_numbers_does_not_fail_the_check():
    for seed in range(10):
        random = np.random.default_rng(seed)
        fields = SHOTS | {"iline": random.choice(1000, 96, replace=False)}
        assert plan_of(without(fields, (CHANNEL % 4 == 2) & (CHANNEL < 20))).absent == 20


def test_midpoint_numbers_that_skip_where_the_channels_do_not():
    plan = plan_of({"fldr": 1 + SHOT, "tracf": 1 + CHANNEL, "cdp": 1 + CHANNEL + (CHANNEL > 9)})
    assert plan.absent == 0 and "tracf never skips" in plan.doubts[0]


def test_steps_that_take_turns_are_the_layout():
    plan = plan_of({"tracf": 1 + INDEX, "offset": 100 + 25 * (INDEX + INDEX // 2)})
    assert plan.absent == 0 and "never skips" in plan.doubts[0]


def test_a_dead_trace_at_zero_offset_in_a_gather_without_order():
    offsets = np.random.default_rng(0).permutation(25 * INDEX)
    plan = plan_of({"offset": offsets, "is_dead": offsets == 0})
    assert plan.gathers[0].x[plan.gathers[0].wanted].tolist() == [0]


def test_blank_traces_that_pad_a_midpoint_gather_stay_dead():
    dead = (CHANNEL > 18) & (SHOT == 1)
    fields = {"cdp": 1 + SHOT, "offset": np.where(dead, 0, SHOTS["offset"]), "is_dead": dead}
    assert wanted(plan_of(fields)) == 0


def test_prestack_bins():
    fields = {"iline": 1 + SHOT // 2, "xline": 1 + SHOT % 2, "offset": SHOTS["offset"]}
    plan = plan_of(without(fields, 30))
    assert (plan.geometry.key, plan.absent) == (("iline", "xline"), 1)


def test_a_cube_whose_offsets_are_left_over_from_the_stack():
    junk = np.random.default_rng(0).integers(3000, size=96)
    plan = plan_of(without({"iline": 1 + SHOT, "xline": 1 + CHANNEL, "offset": junk}, 30))
    assert (plan.geometry.key, plan.absent) == (("iline",), 1)


def test_a_midpoint_gather_of_uneven_shots_is_complete():
    shots = np.cumsum(np.where(INDEX % 5 == 3, 2, 1))
    plan = plan_of({"cdp": 7, "fldr": 1 + INDEX, "tracf": 2 * shots, "offset": 100 + 50 * shots})
    assert plan.absent == 0


def test_a_spread_that_rolls_on_is_not_extended():
    assert plan_of({"fldr": 1 + SHOT[:48], "offset": 100 + 25 * (CHANNEL + SHOT)[:48]}).absent == 0


def test_a_bay_in_the_outline_of_a_cube_is_padding():
    line, column = np.indices((12, 30)).reshape(2, -1)
    bay = (line < 4) & (column > 10) & (column < 18)
    plan = plan_of({"iline": 1 + line, "xline": 1 + column, "is_dead": bay})
    assert (plan.padding, wanted(plan)) == (bay.sum(), 0)


def test_a_new_line_keeps_to_the_outline():
    line, column = np.indices((12, 30)).reshape(2, -1)
    fields = {"iline": 1 + line, "xline": 1 + column, "is_dead": column < 20 - line}
    plan = plan_of(without(fields, line == 5), absent_gathers=True)
    assert (plan.absent, wanted(plan)) == (30, 16)


def test_a_record_that_is_stored_in_two_halves_is_one_gather():
    order = np.argsort(CHANNEL >= 12, kind="stable")
    assert len(plan_of({name: values[order] for name, values in SHOTS.items()}).gathers) == 4


def test_traces_that_cannot_be_placed_are_not_doubled_in_silence():
    station, component = np.divmod(np.delete(np.arange(72), [20, 40]), 3)
    dead = np.isin(np.arange(70), [10, 50])
    fields = {"offset": np.where(dead, 0, 100 + 25 * station), "is_dead": dead}
    plan = plan_of(fields | {"trid": np.where(dead, 2, 12 + component)})
    assert plan.absent == 4 and "2 traces cannot be placed" in plan.doubts[0]


def test_blank_traces_are_no_evidence_of_stations_at_the_source():
    station = np.where(CHANNEL < 12, CHANNEL - 14, CHANNEL - 9)
    dead = (SHOT == 1) & (CHANNEL >= 12)
    plan = plan_of(SHOTS | {"offset": np.where(dead, 0, 25 * station), "is_dead": dead})
    assert (plan.absent, wanted(plan)) == (0, 12) and "gap at the source" in plan.doubts[0]


def test_a_bay_with_no_traces_is_not_filled_but_an_enclosed_hole_is():
    line, column = np.indices((12, 30)).reshape(2, -1)
    fields = {"iline": 1 + line, "xline": 1 + column}
    block = (column > 10) & (column < 18)
    bay = plan_of(without(fields, block & (line < 4)))
    assert bay.absent == 0 and "28 places lie in a bay" in bay.doubts[0]
    assert plan_of(without(fields, block & (line < 4)), extend=True).absent == 28
    assert plan_of(without(fields, block & (line > 3) & (line < 8))).absent == 28


ROLLING = SHOTS | {"sx": 5000 + 50 * SHOT, "gx": 5000 + 50 * SHOT + SHOTS["offset"]}


def test_no_trace_is_added_at_a_station_that_no_shot_has():
    rolled_off = plan_of(without(ROLLING, [94, 95]))
    assert rolled_off.absent == 0 and "--extend" in rolled_off.doubts[0]
    assert plan_of(without(ROLLING, [94, 95]), extend=True).absent == 2
    assert plan_of(without(ROLLING, [46, 47])).absent == 2  # the next shot has those stations
    scattered = [*range(2, 90, 4), 95]
    assert plan_of(without(ROLLING, scattered)).absent == len(scattered)


def test_a_shot_that_lacks_many_channels_at_an_end_is_a_doubt():
    short = without(ROLLING, range(42, 48))
    assert plan_of(short).absent == 0 and "--extend" in plan_of(short).doubts[0]
    assert plan_of(short, extend=True).absent == 6
    assert not plan_of(ROLLING).doubts


def test_a_skipped_number_among_three_evenly_spaced_shots_is_no_absent_shot():
    renumbered = ROLLING | {"fldr": ROLLING["fldr"] + (SHOT == 2)}
    assert plan_of(without(renumbered, range(72, 96))).absent_gathers == []


@pytest.mark.parametrize("again", [0, 2, 3])
def test_a_shot_that_was_fired_again_is_another_record(again):
    traces = np.concatenate([np.flatnonzero(shot == SHOT) for shot in sorted([0, 1, 2, 3, again])])
    plan = plan_of({name: values[traces] for name, values in ROLLING.items()})
    assert (len(plan.gathers), plan.absent, plan.absent_gathers) == (5, 0, [])


def test_a_channel_beside_the_source_gap_gets_its_own_number():
    station = np.where(CHANNEL < 12, CHANNEL - 14, CHANNEL - 9)
    output = checked_output(plan_of(without(SHOTS | {"offset": 25 * station}, 36)))
    np.testing.assert_array_equal(output.columns()["tracf"], SHOTS["tracf"])


def test_a_split_spread_sorted_to_midpoints_keeps_its_source_gap():
    shot, channel = np.indices((24, 48)).reshape(2, -1)
    station = np.where(channel < 24, channel - 26, channel - 21)
    fields = {"fldr": 1 + shot, "tracf": 1 + channel, "cdp": 100 + 4 * shot + station}
    order = np.lexsort([station, fields["cdp"]])
    order = order[~((shot == 12) & (channel == 32))[order]]
    plan = plan_of({name: v[order] for name, v in (fields | {"offset": 25 * station}).items()})
    assert plan.absent == 1


@pytest.mark.parametrize("nodes", [4, 20])
def test_receiver_gathers_are_found_by_the_order_of_the_file(nodes):
    node, shot = np.indices((nodes, 60)).reshape(2, -1)
    places = {"sx": 10_000 + 25 * shot, "gx": 10_310 + 100 * node}
    fields = places | {"fldr": 1 + shot, "tracf": 1 + node, "offset": places["sx"] - places["gx"]}
    plan = plan_of(fields | {"is_dead": np.isin(shot, [7, 15, 16])})
    assert (plan.geometry.key, wanted(plan)) == (("tracf",), 3 * nodes)
    assert "the file is in that order" in plan.geometry.reasons["Gathers"][0]


def test_an_oblique_line_is_one_gather_but_a_narrow_cube_is_not():
    numbers = {"iline": (600 + 6 * INDEX) // 10, "xline": (800 + 8 * INDEX) // 10}
    assert len(plan_of(numbers | {"cdpx": 20 * INDEX, "cdpy": 15 * INDEX}).gathers) == 1
    narrow = {"iline": 1 + INDEX // 4, "xline": 1 + INDEX % 4, "cdp": 1 + INDEX}
    assert len(plan_of(narrow).gathers) == 12


@pytest.mark.parametrize("every", [3, 4.3, 5])
def test_a_position_that_is_held_for_some_traces_makes_no_components(every):
    east = 5000 + 50 * np.ceil(INDEX // every * every).astype(int)
    assert len(plan_of({"fldr": 1 + INDEX, "tracf": 1, "sx": east, "gx": east}).gathers) == 1


@pytest.mark.parametrize(
    ("dead_shot", "advice"),
    [(0, "--key tracf --dead-only would fill 24"), (2, "--absent-gathers would fill 24")],
)
def test_dead_traces_that_stay_dead_come_with_a_flag_that_helps(dead_shot, advice):
    sentence = why_left_dead(plan_of(ROLLING | {"is_dead": dead_shot == SHOT}))
    assert sentence == f"24 dead traces stay dead (24 in gathers with no live traces); {advice}"
    assert why_left_dead(plan_of(ROLLING | {"is_dead": CHANNEL == 5})) is None


def test_no_flag_is_named_where_none_helps():
    fields = {"iline": 1 + SHOT, "xline": 1 + CHANNEL, "is_dead": SHOT == 0}
    assert why_left_dead(plan_of(fields)).endswith("no other key would fill them")

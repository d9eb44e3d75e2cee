"""Over generated surveys: nothing is invented, and what was deleted comes back in its place."""

import os

import numpy as np
import pytest

from seisinterp.survey.headers import words
from seisinterp.survey.headers.output import checked_output
from seisinterp.survey.infer import infer_geometry
from seisinterp.survey.plan import Wishes, holes, make_plan
from seisinterp.survey.plan.slabs import cut_slabs
from tests.survey.stages import surveys
from tests.survey.stages.surveys import KINDS, columns_of

SEEDS = range(int(os.environ.get("SURVEY_SEEDS", 5)))  # raise it after a change to the geometry


def drawn(kind, seed):
    """A survey, its whole-number fields, perhaps with junk, and the generator that drew them."""
    random = np.random.default_rng([KINDS.index(kind), seed])
    survey = kind(random)
    count = len(survey.line)
    fields = {
        name: np.floor(np.broadcast_to(values, count) + 0.5).astype(int)
        for name, values in survey.fields.items()
    }
    for name in survey.unused:
        if random.random() < 0.3:
            fields[name] = random.integers(random.choice([3, 1000, 2**31 - 1]), size=count)
    return survey, fields, random


def drafted(survey, fields, traces, **wishes):
    """The plan for a file of these `traces`, before its check."""
    columns = columns_of({n: own[traces] for n, own in fields.items()}, **survey.facts)
    return make_plan(infer_geometry(columns, "auto", "auto"), Wishes(**wishes))


def planned(survey, fields, traces, **wishes):
    """Its output. The check is the oracle: a plan of which it has to cut anything is wrong."""
    plan = drafted(survey, fields, traces, **wishes)
    result = checked_output(plan)
    assert result.plan is plan, result.plan.doubts
    return result


def inner(survey, random, share=0.15):
    """Some traces at random, none of them among the two at either end of its line."""
    chosen = random.random(len(survey.line)) < share
    for line in np.unique(survey.line):
        own = np.flatnonzero(survey.line == line)
        chosen[own[np.argsort(survey.along[own])][[0, 1, -2, -1]]] = False
    return chosen


def is_restored(result, survey, fields, traces, lost):
    """Whether the output is the file of `traces`, of which the input lacked the `lost` ones."""
    if result.count != len(traces) or not np.array_equal(
        result.rows, np.flatnonzero(~lost[traces])
    ):
        return False
    # Positions, and what follows from them, come back only as well as the stations were regular.
    exact = {*fields} - {*survey.unused, "trid", "offset", "gelev", "cdp", "gstat"}
    if survey.facts.get("sorting") == 4 and "cdp" in fields:  # a stack's records are mere labels
        exact.discard("fldr")
    after, exact = result.columns(), [name for name in exact if name[-1] not in "xy"]
    return all(np.array_equal(after[name], fields[name][traces]) for name in exact)


def keeps_a_complete_file(kind, seed):
    survey, fields, random = drawn(kind, seed)
    count = len(survey.line)
    orders = [np.arange(count), np.arange(count)[::-1], random.permutation(count)]
    results = [planned(survey, fields, traces) for traces in orders]
    return all(own.count == count and np.array_equal(own.rows, orders[0]) for own in results)


def restores_deleted_traces(kind, seed):
    survey, fields, random = drawn(kind, seed)
    lost = inner(survey, random)
    result = planned(survey, fields, np.flatnonzero(~lost))
    return is_restored(result, survey, fields, np.arange(len(lost)), lost)


def restores_them_in_a_shuffled_file(kind, seed):
    survey, fields, random = drawn(kind, seed)
    lost = inner(survey, random)
    plan = planned(survey, fields, random.permutation(np.flatnonzero(~lost))).plan
    # Numbers in other words, and numbers used twice, are found by their runs, which it lacks.
    needs_runs = kind is surveys.two_lines or (
        kind is surveys.cube and {"221", "tracr"} & {*fields}
    )
    return plan.absent == lost.sum() or (needs_runs and plan.absent < lost.sum())


def fills_blank_dead_traces_where_they_stand(kind, seed):
    survey, fields, random = drawn(kind, seed)
    dead = inner(survey, random, 0.08)
    keeps = ["fldr", "tracf", "tracr", "cdp", "iline", "xline", "221", "225"] * (
        random.random() < 0.6
    )
    fields = {name: values * (~dead | (name in keeps)) for name, values in fields.items()}
    fields |= {"is_dead": dead, "trid": np.where(dead, 2, fields.get("trid", 1))}
    plan = planned(survey, fields, np.arange(len(dead))).plan
    wanted = np.concatenate([slots.traces[slots.wanted] for slots in plan.gathers])
    in_order = [np.diff(survey.along[slots.traces]) for slots in plan.gathers]
    is_placed = all(np.all(steps > 0) or np.all(steps < 0) for steps in in_order)
    return is_placed and np.array_equal(np.sort(wanted), np.flatnonzero(dead))


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize(
    "holds",
    [
        keeps_a_complete_file,
        restores_deleted_traces,
        restores_them_in_a_shuffled_file,
        fills_blank_dead_traces_where_they_stand,
    ],
    ids=lambda holds: holds.__name__,
)
def test_the_plan(holds, kind):
    assert not [seed for seed in SEEDS if not holds(kind, seed)]


def test_a_lone_blank_trace_is_not_taken_for_channel_zero():
    assert fills_blank_dead_traces_where_they_stand(surveys.fixed_spread, 51)
    assert fills_blank_dead_traces_where_they_stand(surveys.shots_in_3d, 121)


def test_two_shuffled_shots_are_not_taken_for_sorted_midpoints():
    assert restores_them_in_a_shuffled_file(surveys.marine_line, 83)


SORTINGS = [
    (surveys.marine_line, ("tracf", "fldr")),
    (surveys.marine_line, ("-fldr", "tracf")),
    (surveys.marine_line, ("fldr", "-tracf")),
    (surveys.midpoint_gathers, ("offset", "cdp")),
    (surveys.midpoint_gathers, ("-cdp", "-offset")),
    (surveys.shots_in_3d, ("tracf", "fldr")),
    (surveys.fixed_spread, ("tracf", "fldr")),
    (surveys.fixed_spread, ("fldr", "trid", "tracf")),
    (surveys.fixed_spread, ("trid", "fldr", "tracf")),
    (surveys.fixed_spread, ("fldr", "-trid", "-tracf")),
]


def keeps_a_sorted_file_sorted(kind, seed, names=("tracf", "fldr")):
    survey, fields, random = drawn(kind, seed)
    keys = [-fields[name[1:]] if name[0] == "-" else fields[name] for name in names]
    traces, lost = np.lexsort(keys[::-1]), inner(survey, random)
    result = planned(survey, fields, traces[~lost[traces]])
    return is_restored(result, survey, fields, traces, lost)


@pytest.mark.parametrize(("kind", "names"), SORTINGS)
def test_every_sort_order(kind, names):
    assert not [seed for seed in SEEDS[:5] if not keeps_a_sorted_file_sorted(kind, seed, names)]


def restores_a_shot_at_its_stations(kind, seed):
    survey, fields, _ = drawn(kind, seed)
    lost, traces = (fields["fldr"] == fields["fldr"][0] + 2), np.arange(len(survey.line))
    lost &= traces < len(traces) / (2 if kind is surveys.two_lines else 1)
    result = planned(survey, fields, traces[~lost], absent_gathers=True)
    after, unit = result.columns(), max(-fields["scalco"][0], 1)
    return is_restored(result, survey, fields, traces, lost) and all(
        np.abs(after[name] - fields[name]).max() <= (0 if name == "gstat" else 2 * unit)
        for name in {*fields} & {"sx", "sy", "gx", "gy", "gstat"}
    )


@pytest.mark.parametrize("kind", [surveys.fixed_spread, surveys.two_lines])
def test_an_absent_shot(kind):
    assert not [seed for seed in SEEDS if not restores_a_shot_at_its_stations(kind, seed)]


def test_a_fixed_spread_gets_its_end_channels():
    for seed in *SEEDS, 10:  # in the last, three components lack the same station
        survey, fields, random = drawn(surveys.fixed_spread, seed)
        lost, traces = inner(survey, random), np.arange(len(survey.line))
        lost |= (survey.along == 0) & (fields["fldr"] == 31)
        lost |= (survey.along == survey.along.max()) & (fields["fldr"] == 34)
        assert is_restored(planned(survey, fields, traces[~lost]), survey, fields, traces, lost), (
            seed
        )


@pytest.mark.parametrize("share", [0.3, 0.6, 0.8])
@pytest.mark.parametrize("shape", [(100, 10), (12, 60)])
def test_a_sparse_cube_has_no_padding_but_an_outline_has(shape, share):
    line, column = np.indices(shape).reshape(2, -1)
    cube = surveys.Survey({}, line, column, (), {})
    outside = column < 0.6 * shape[1] * (1 - line / shape[0])
    for seed in range(4):
        dead = np.random.default_rng(seed).random(line.size) < share
        fields = {"iline": 1 + line, "xline": 1 + column, "is_dead": dead}
        assert drafted(cube, fields, slice(None)).padding == 0
    assert drafted(cube, fields | {"is_dead": outside}, slice(None)).padding == outside.sum()


@pytest.mark.parametrize("kind", KINDS[:4] + KINDS[5:6] + KINDS[8:], ids=lambda kind: kind.__name__)
def test_a_finer_grid_passes_the_check_and_slabs_share_each_gather_out(kind):
    added = 0
    for seed in range(5):
        survey, fields, _ = drawn(kind, seed)
        traces = np.arange(len(survey.line))
        sheets = planned(survey, fields, traces, factor=2).plan.swaths
        if max(len(sheet.gathers) for sheet in sheets) < 2:
            continue
        result = planned(survey, fields, traces, absent_gathers=True, factor_across=2)
        plan = result.plan
        assert len(plan.origins) == sum(len(sheet.gathers) - 1 for sheet in sheets)
        new = [result.slot_rows[index] for index in plan.origins]
        assert sorted(np.concatenate([result.rows, *new])) == list(range(result.count))
        totals = np.zeros(len(plan.gathers))
        for slab in cut_slabs(plan, totals.copy()):
            totals[slab.gathers] += slab.weights
        np.testing.assert_allclose(np.delete(totals, list(plan.obstacles)), 1)
        added += len(plan.origins)
    assert added > 4


def one_more_trace(find=holes.find_holes):
    def faulty(layout, gathers):
        found = find(layout, gathers)
        return found._replace(
            places=[np.append(found.places[0], gathers[0].ruler[3]), *found.places[1:]]
        )

    return "seisinterp.survey.plan.drafting.find_holes", faulty


def misplaced_receivers(estimate=words.Words._estimate):
    return (
        "seisinterp.survey.headers.words.Words._estimate",
        lambda self, name, _: estimate(self, name, True) + 100 * (name == "gx"),
    )


PLANTED = {
    "a trace twice": (one_more_trace(), restores_deleted_traces, surveys.marine_line, "repeat"),
    "line numbers taken for counters": (
        ("seisinterp.survey.headers.output.trace_counters", lambda *_: ["tracr"]),
        restores_deleted_traces,
        surveys.cube,
        "recorded values of tracr",
    ),
    "no sort order known": (
        ("seisinterp.survey.headers.order._sorted_by", lambda *_: []),
        keeps_a_sorted_file_sorted,
        surveys.marine_line,
        "break the order",
    ),
    "receivers misplaced": (
        misplaced_receivers(),
        restores_deleted_traces,
        surveys.near_surface,
        "break the",
    ),
    "stations forgotten": (
        ("seisinterp.survey.headers.words.Words._as_at_known_stations", lambda *_: None),
        lambda kind, seed: restores_statics(seed),
        surveys.fixed_spread,
        "statics",
    ),
    "lines joined": (
        ("seisinterp.survey.plan.swaths._centres", lambda *_: None),
        lambda kind, seed: planned(
            *drawn(kind, seed)[:2], slice(None), absent_gathers=True, factor_across=2
        ),
        surveys.two_lines,
        "far from every shot",
    ),
}


def restores_statics(seed):
    survey, fields, random = drawn(surveys.fixed_spread, seed)
    after = planned(survey, fields, np.flatnonzero(~inner(survey, random))).columns()
    assert np.array_equal(after["gstat"], fields["gstat"]), "statics"


def test_new_traces_have_the_statics_of_their_stations():
    for seed in SEEDS[:4]:
        restores_statics(seed)


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_noticed(monkeypatch, name):
    patch, holds, kind, sign = PLANTED[name]
    monkeypatch.setattr(*patch)
    with pytest.raises(AssertionError, match=sign):
        for seed in range(25):
            holds(kind, seed)


def test_a_plan_that_fails_is_cut_back_to_what_passes(monkeypatch):
    survey, fields, random = drawn(surveys.two_lines, 0)
    lost = inner(survey, random)
    monkeypatch.setattr(*one_more_trace())
    plan = checked_output(drafted(survey, fields, ~lost)).plan
    assert plan.absent == np.sum(lost & (survey.line > 0))
    assert "1 gathers get none" in plan.doubts[0] and "--key" in plan.doubts[0]

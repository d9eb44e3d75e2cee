"""Over generated surveys: nothing is invented, and what was deleted comes back in its place."""

import numpy as np
import pytest

from seisinterp.columns import Columns
from seisinterp.geometry.layout import find_layout
from seisinterp.geometry.order import arrange
from seisinterp.geometry.plan import Wishes, make_plan
from seisinterp.geometry.slabs import cut_slabs
from tests.geometry.surveys import KINDS

SEEDS = range(25)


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


def planned(survey, fields, traces, **wishes):
    """The plan for a file of these `traces`, and the row in the output of each."""
    own = {name: values[traces] for name, values in fields.items()}
    live = ~own.get("is_dead", np.zeros(len(traces), bool))
    words = {name: values[live] for name, values in own.items() if np.ptp(values[live] * 1.0)}
    columns = Columns.from_values(own, words=lambda: words, **survey.facts)
    plan = make_plan(find_layout(columns, "auto", "auto"), Wishes(**wishes))
    return plan, arrange(plan)[0]


def inner(survey, random, share=0.15):
    """Some traces at random, none of them among the two at either end of its line."""
    chosen = random.random(len(survey.line)) < share
    for line in np.unique(survey.line):
        own = np.flatnonzero(survey.line == line)
        chosen[own[np.argsort(survey.along[own])][[0, 1, -2, -1]]] = False
    return chosen


def keeps_a_complete_file(kind, seed):
    survey, fields, random = drawn(kind, seed)
    count = len(survey.line)
    orders = [np.arange(count), np.arange(count)[::-1], random.permutation(count)]
    outcomes = [planned(survey, fields, order) for order in orders]
    return all(not plan.absent and np.array_equal(rows, orders[0]) for plan, rows in outcomes)


def restores_deleted_traces(kind, seed):
    survey, fields, random = drawn(kind, seed)
    lost = inner(survey, random)
    plan, rows = planned(survey, fields, np.flatnonzero(~lost))
    return plan.absent == lost.sum() and np.array_equal(rows, np.flatnonzero(~lost))


def restores_them_in_a_shuffled_file(kind, seed):
    survey, fields, random = drawn(kind, seed)
    lost = inner(survey, random)
    plan, _ = planned(survey, fields, random.permutation(np.flatnonzero(~lost)))
    # Numbers in spare bytes are found by their runs, which a shuffled file does not have.
    return plan.absent == lost.sum() or ("221" in fields and not plan.absent)


def fills_blank_dead_traces_where_they_stand(kind, seed):
    survey, fields, random = drawn(kind, seed)
    dead = inner(survey, random, 0.08)
    keeps = ["fldr", "tracf", "cdp", "iline", "xline", "221", "225"] * (random.random() < 0.6)
    fields = {name: values * (~dead | (name in keeps)) for name, values in fields.items()}
    fields |= {"is_dead": dead, "trid": np.where(dead, 2, fields.get("trid", 1))}
    plan, _ = planned(survey, fields, np.arange(len(dead)))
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


@pytest.mark.parametrize("kind", KINDS[:4] + KINDS[5:6], ids=lambda kind: kind.__name__)
def test_new_gathers_get_rows_of_their_own_and_slabs_share_each_gather_out(kind):
    added = 0
    for seed in range(8):
        survey, fields, _ = drawn(kind, seed)
        traces = np.arange(len(survey.line))
        sheets = planned(survey, fields, traces)[0].sheets
        if max(len(sheet.gathers) for sheet in sheets) < 2:
            continue
        plan, rows = planned(survey, fields, traces, absent_gathers=True, factor_across=2)
        assert len(plan.origins) == sum(len(sheet.gathers) - 1 for sheet in sheets)
        new = [arrange(plan)[1][index] for index in plan.origins]
        assert sorted(np.concatenate([rows, *new])) == list(range(len(traces) + plan.absent))
        totals = np.zeros(len(plan.gathers))
        for slab in cut_slabs(plan, totals.copy()):
            totals[slab.gathers] += slab.weights
        np.testing.assert_allclose(np.delete(totals, list(plan.obstacles)), 1)
        added += len(plan.origins)
    assert added > 8

"""The rules of geometry, on header columns with no file behind them."""

import numpy as np
import pytest

from seisinterp.survey.headers.output import checked_output
from seisinterp.survey.infer import infer_geometry
from seisinterp.survey.plan import Wishes, make_plan
from tests.survey.stages.surveys import columns_of

INDEX = np.arange(48)


def plan_of(fields, revision=1, sorting=0, **wishes):
    columns = columns_of(fields, revision=revision, sorting=sorting)
    return checked_output(make_plan(infer_geometry(columns, "auto", "auto"), Wishes(**wishes))).plan


def test_shots_are_told_apart_and_their_holes_found():
    shot, channel = np.divmod(np.delete(INDEX, [5, 30]), 24)
    plan = plan_of({"fldr": shot + 1, "offset": 100 + 25 * channel})
    assert (plan.geometry.key, plan.spacing, plan.absent) == (("fldr",), 25, 2)
    slots = plan.gathers[1]
    assert slots.x[~slots.present].tolist() == [250]


@pytest.mark.parametrize(
    "fields",
    [
        {"tracf": 1 + INDEX, "offset": np.cumsum(np.where(INDEX < 30, 12, 24))},
        {"tracf": 1 + INDEX, "offset": 25 * np.where(INDEX < 24, INDEX - 26, INDEX - 21)},
        {"tracf": 1 + INDEX + 9 * (INDEX > 20), "offset": 100 + 25 * INDEX},
        {"offset": np.sort(np.random.default_rng(0).choice(3000, 48, replace=False))},
    ],
    ids=["two spacings", "gap at the source", "numbers skip alone", "irregular"],
)
def test_conflicting_evidence_adds_nothing_and_names_the_flag(fields):
    plan = plan_of(fields)
    assert plan.absent == 0 and "--dx" in plan.doubts[0]


def test_a_clean_grid_with_holes_outweighs_channels_that_were_renumbered():
    kept = np.delete(INDEX, [4, 9, 10, 31])
    assert plan_of({"tracf": 1 + np.arange(44), "offset": 100 + 25 * kept}).absent == 4


def test_station_numbers_in_bytes_181_of_revision_0_are_not_coordinates():
    known = INDEX % 10 != 7
    fields = {"cdp": INDEX + 1, "cdpx": known * ((INDEX + 1) // 2), "cdpy": known * (INDEX // 2)}
    plan = plan_of(fields, revision=0)
    assert plan.absent == 0 and plan.geometry.positions.source == "cdp"


def test_components_that_cannot_be_told_apart_get_no_new_traces():
    station = np.delete(np.repeat(np.arange(16), 3), [7, 20])
    plan = plan_of({"offset": 100 + 25 * station})
    assert len(plan.gathers) == 3 and plan.absent == 0 and "--key" in plan.doubts[-1]


@pytest.mark.parametrize(
    ("wishes", "absent"), [({}, 1), ({"dead_only": True}, 0), ({"range": (0, 1300)}, 6)]
)
def test_wishes(wishes, absent):
    assert plan_of({"offset": np.delete(100 + 25 * INDEX, 7)}, **wishes).absent == absent

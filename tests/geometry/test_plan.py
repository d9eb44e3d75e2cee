"""The rules of geometry, on header columns with no file behind them."""

import numpy as np

from seisinterp.columns import Columns
from seisinterp.geometry.layout import find_layout
from seisinterp.geometry.plan import make_plan


def test_shots_are_told_apart_and_their_holes_found():
    shot, channel = np.divmod(np.delete(np.arange(48), [5, 30]), 24)
    columns = Columns.from_values({"fldr": shot + 1, "offset": 100 + 25 * channel})
    plan = make_plan(find_layout(columns, "auto", "auto"), None, 1, None)
    assert (plan.layout.key, plan.spacing, plan.absent) == (("fldr",), 25, 2)
    slots = plan.slots(1)
    assert slots.x[~slots.present].tolist() == [250]

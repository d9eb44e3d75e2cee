"""Load each patch, have a worker estimate it, and add it to the output."""

from collections.abc import Callable, Iterator

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.tracefile import TraceFile
from seisinterp.moveout.picks import Picks
from seisinterp.notices import collecting
from seisinterp.regularization.patch import estimate_patch
from seisinterp.regularization.planning import Patch
from seisinterp.regularization.traces import Estimate, Recorded
from seisinterp.survey.regular.gathers import Group
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.regular.output import Output
from seisinterp.survey.regular.summary import Summary
from seisinterp.survey.run.workers import Workers

Work = tuple[Recorded, Array]  # the traces of a patch, and its targets (target, axis)


def load(file: TraceFile, group: Group, grid: Grid, chosen: Array) -> Recorded:
    """The `chosen` traces (indices) of a `group`."""
    data, _ = file.load(group.traces[chosen])
    places = group.layout.select(chosen).places(grid.names)
    return Recorded(data, file.dt, group.t0, grid.names, places)


def estimate_groups(
    file: TraceFile,
    groups: list[Group],
    grid: Grid,
    picks: Picks | None,
    workers: Workers,
    output: Output,
    summary: Summary,
    advance: Callable[[], object],
) -> Array:
    """Add every patch to the `output`, and `advance` after each.

    Returns the expected rms error of each row of the output.
    """

    def tasks() -> Iterator[tuple[tuple[Group, Patch], Work]]:
        for group in groups:
            for patch in group.patches:
                traces = load(file, group, grid, patch.sources)
                yield (group, patch), (traces, grid.places(patch.targets))

    errors = np.zeros(output.rows, dtype=np.float32)
    for (group, patch), answer in workers.map(_estimate, tasks(), picks):
        assert answer is not None  # every task has work
        estimate, warnings = answer
        rows = group.first_row + patch.targets
        output.add(rows, patch.weights[:, None] * estimate.data)
        errors[rows] += patch.weights * estimate.error
        summary.add_patch(estimate, warnings)
        advance()
    return errors


def _estimate(work: Work, picks: Picks | None) -> tuple[Estimate, list[str]]:
    """What a worker does: the estimate of a patch, and the warnings on the way."""
    with collecting() as messages:
        return estimate_patch(*work, picks), messages

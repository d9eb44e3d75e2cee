"""Quality control of `fill`: what `survey/qc/` must be told of the file and the method."""

import os
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np

from seisinterp.gather import Array, Result
from seisinterp.interpolation.dispatch import Method
from seisinterp.interpolation.foreign import name_of
from seisinterp.scatter import Scatter
from seisinterp.survey.qc import ErrorTable, Estimates, Request, Review, Section
from seisinterp.survey.report.summary import warn
from seisinterp.survey.run.arguments import check_window
from seisinterp.survey.run.rewriter import Rewriter
from seisinterp.survey.run.source import Source


class Reviewer:
    """Takes in each gather of a run, and then writes the table and draws the picture.

    Making one raises ValueError if the `request` names a gather or times that the file lacks.
    """

    def __init__(
        self, source: Source, request: Request, method: Method, options: Mapping[str, Any]
    ) -> None:
        self._source = source
        self._request = request
        self._method = method
        self._rows: dict[int, Estimates] = {}  # of the table, by the gather's index
        self._without_forecast = 0  # new traces
        if request.window is not None:
            check_window(
                request, source.file, source.file.start_times(np.arange(source.file.count))
            )
        self._review = Review(
            request,
            chosen=_chosen_gather(source, request),
            # What `velocity` means to a user's function is its own affair.
            velocity=None if callable(method) else options.get("velocity"),
            position_label=_position_label(source),
            depth=source.file.depth,
        )

    def trusted_error(self, result: Result[Scatter], given: Scatter) -> Array | None:
        """Return the expected error (trace,) in the `result` for the `given` traces, if it counts.

        That of our methods counts only if trials have scaled it, and so there is an expected SNR.
        """
        if not callable(self._method):
            return None if result.expected_snr is None else result.error
        flag = self._request.flag_needing_forecast
        if flag and result.error is None and not given.live.all():
            raise ValueError(
                f"{flag} needs a forecast of each trace's error, and {name_of(self._method)} made "
                "none; let it return a Result with an `error`"
            )
        if result.error is not None and not np.all(np.isfinite(result.error) & (result.error >= 0)):
            raise ValueError(f"{name_of(self._method)} returned a negative, infinite or NaN error")
        return result.error

    def add(self, index: int, section: Section) -> None:
        """Take in the gather of that `index` in the plan."""
        self._review.add(section)
        if section.error is None:
            self._without_forecast += int(section.is_new.sum())
        if self._request.table and section.is_new.any():
            self._rows[index] = section.estimates

    @property
    def worst_gap(self) -> str | None:
        """The worst gap in words, if it has a forecast."""
        worst = self._review.worst
        return None if worst is None or worst.error is None else self._review.worst_gap

    def write_table(self, stream: BinaryIO, rewriter: Rewriter) -> None:
        """Write the table. Only the finished `rewriter` knows where each trace came to stand."""
        plan = self._source.plan
        table = ErrorTable(stream, ["offset" if plan.geometry.positions.is_offset else "position"])
        for index, estimates in sorted(self._rows.items()):
            numbers = rewriter.numbers_of_wanted(index)
            table.add(plan.name(index), numbers, [estimates.x], estimates)

    def conclude(self, force: bool) -> None:
        """Warn of what could not be done as asked, and draw the picture if one is wanted."""
        review = self._review
        if self._without_forecast and self._request.flag_needing_forecast:
            fate = "have empty cells" if self._request.min_snr is None else "are left dead"
            count = self._without_forecast
            warn([f"{count} traces have no forecast, since no trial was possible, and {fate}"])
        if review.shown and review.chosen not in (None, review.shown.name):
            warn([f"{review.chosen} could not be loaded, so the picture shows {review.shown.name}"])
        file_name = os.fsencode(self._source.file.path.name).decode(errors="replace")
        review.save(f"{file_name}, filled by {name_of(self._method)}", force)


def _chosen_gather(source: Source, request: Request) -> str | None:
    """The name of the gather that the user wants drawn, if any."""
    if request.gather is None:
        return None
    plan = source.plan
    names = [plan.name(index) for index in range(len(plan.gathers))]
    chosen = request.find_gather(names)
    obstacle = plan.obstacles.get(names.index(chosen)) if chosen else None
    if obstacle:
        raise ValueError(f"--qc-gather names {chosen}, which cannot be filled: {obstacle}")
    return chosen


def _position_label(source: Source) -> str:
    positions = source.plan.geometry.positions
    if positions.is_offset:
        return "Offset (m)"
    return "Position (m)" if positions.unit else f"Position, by {positions}"

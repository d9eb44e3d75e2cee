"""The file to be filled, with the plan that its headers lead to."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.tracefile import METRES, Overrides, TraceFile
from seisinterp.survey.headers.output import Output, checked_output
from seisinterp.survey.plan import Plan, Wishes, make_plan
from seisinterp.survey.plan.limits import MOST_SAMPLES_A_GATHER
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.plan.unfilled import why_left_dead
from seisinterp.survey.reading import geometry_of
from seisinterp.survey.report.summary import warn
from seisinterp.survey.run.aligning import cut_back, on_one_axis
from seisinterp.survey.typed.kill_list import KillList, killed_traces


@dataclass(frozen=True)
class Source:
    """An open `file`, what the user knows better of it, and what it should hold."""

    file: TraceFile
    overrides: Overrides
    output: Output

    @property
    def plan(self) -> Plan:
        """The plan, as far as it has passed its check."""
        return self.output.plan

    @cached_property
    def left_dead(self) -> str | None:
        """Why the plan leaves dead traces unfilled, and what would help; None if it leaves none."""
        return why_left_dead(self.plan)

    def live(self, slots: Slots) -> Array:
        """Which `slots` hold a recorded trace."""
        return slots.present & ~self.file.is_dead[slots.traces]

    def models(self, index: int) -> Array:
        """The nearest live trace to each slot of a gather; if it has none, the nearest present."""
        origin = self.plan.origins.get(index)
        if origin:
            model, places = origin.lender
            return self.models(model)[self.plan.gathers[model].nearest(places)]
        slots = self.plan.gathers[index]
        is_live = self.live(slots)
        rows = np.flatnonzero(is_live if is_live.any() else slots.present)
        nearest = slots.nearest(slots.x, among=rows)
        nearest[rows] = rows
        return slots.traces[nearest]

    def timed_as(self, index: int) -> Array:
        """The trace whose delay each slot has. A dead one keeps its own, if that is in keeping."""
        slots = self.plan.gathers[index]
        models = self.models(index)
        live_rows = np.flatnonzero(self.live(slots))
        if not len(live_rows):
            return models
        starts = self.file.start_times(slots.traces)
        after = np.searchsorted(live_rows, range(len(models)))
        around = starts[live_rows[np.clip([after - 1, after], 0, len(live_rows) - 1)]]
        is_in_keeping = (starts >= around.min(axis=0)) & (starts <= around.max(axis=0))
        return np.where(slots.present & is_in_keeping, slots.traces, models)

    def used(self, index: int) -> Array:
        """Which of a gather's slots a method sees: the live ones, and those to be filled."""
        slots = self.plan.gathers[index]
        return self.live(slots) | slots.wanted

    def gather(self, index: int) -> Gather:
        """A gather's `used` traces on one time axis, with the wanted ones as dead traces."""
        file = self.file
        slots = self.plan.gathers[index]
        live = self.live(slots)
        t0, shifts = self._shifts(index)
        data = np.zeros((len(live), file.samples), dtype=np.float32)
        data[live] = file.load(slots.traces[live])[0]
        if shifts.any():
            if len(data) * (shifts.max() + file.samples) > MOST_SAMPLES_A_GATHER:
                raise ValueError(
                    f"its delays differ by {shifts.max() * file.dt:g} s, too much to align; "
                    "--t0 ignores them"
                )
            data = on_one_axis(data, live, shifts)
        used = self.used(index)
        is_offset = self.plan.geometry.positions.is_offset
        return Gather(data[used], file.dt, slots.x[used], t0, live[used], is_offset)

    def as_recorded(self, index: int, data: Array) -> Array:
        """The `data` of `gather(index)`, each trace from its own delay."""
        _, shifts = self._shifts(index)
        return cut_back(data, shifts[self.used(index)], self.file.samples)

    def _shifts(self, index: int) -> tuple[float, Array]:
        """The earliest start in a gather, s, and each slot's start after it, in samples."""
        starts = self.file.start_times(self.timed_as(index))
        return starts.min(), (starts - starts.min()) / self.file.dt


def open_source(
    source: PathLike,
    key: str | int | None,
    position: str | int,
    kill: KillList | None,
    wishes: Wishes,
    overrides: dict[str, Any],
) -> Source:
    """Open the file and make its plan; `fill` explains the arguments."""
    file = open_with_kills(source, kill, overrides)
    if wishes.dead_only and wishes.dx and not file.axes:
        raise ValueError("--dead-only adds no trace, so it does not go with --dx")
    if wishes.range and file.metres == METRES["ft"]:
        first, last = np.divide(wishes.range, METRES["ft"])
        file.warnings.append(
            f"it is in feet, and --range in metres: that is {first:.0f} to {last:.0f} ft"
        )
    warn(f"{source}: {message}" for message in file.warnings)

    # Without trace headers a file is a cube, whose panels are its gathers whatever the key.
    geometry = geometry_of(file, "auto" if file.axes else key, position)
    if not geometry.parts:
        identities = ", ".join(map(str, np.unique(file.column("trid"))))
        raise ValueError(
            f"{source}: nothing could be used; all traces are auxiliary, with trace id {identities}"
        )
    return Source(file, Overrides(**overrides), checked_output(make_plan(geometry, wishes)))


def open_with_kills(
    source: PathLike, kill: KillList | None, overrides: dict[str, Any]
) -> TraceFile:
    """The open file, in which the traces on the `kill` list are dead."""
    known = [field.name for field in fields(Overrides)]
    for name in overrides:
        if name not in known:
            raise TypeError(
                f"unknown argument {name!r}; a method's own go in options={{...}}, "
                f"and those of the file are {', '.join(known)}"
            )
    file = open_file(source, Overrides(**overrides))
    if kill is not None:
        file.killed = killed_traces(kill, file)
        count = np.sum(file.killed & file.is_auxiliary)
        if count:
            file.warnings.append(f"--kill names {count} auxiliary traces, which are only copied")
    return file

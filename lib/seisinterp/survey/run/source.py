"""The file to be filled, with the plan that its headers lead to."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.tracefile import METRES, Overrides, TraceFile
from seisinterp.survey.headers.output import Output, checked_output
from seisinterp.survey.plan import Plan, Wishes, make_plan
from seisinterp.survey.plan.limits import MOST_SAMPLES_A_GATHER
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.reading import geometry_of
from seisinterp.survey.report.summary import warn
from seisinterp.survey.run.aligning import cut_back, spread_out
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

    def live(self, slots: Slots) -> Array:
        """Which `slots` hold a recorded trace."""
        return slots.present & ~self.file.is_dead[slots.traces]

    def models(self, index: int) -> Array:
        """The nearest live trace to each slot of a gather; if it has none, the nearest present."""
        if origin := self.plan.origins.get(index):
            model, places = origin.lender
            return self.models(model)[self.plan.gathers[model].nearest(places)]
        slots = self.plan.gathers[index]
        rows = np.flatnonzero(self.live(slots) if self.live(slots).any() else slots.present)
        nearest = slots.nearest(slots.x, among=rows)
        nearest[rows] = rows
        return slots.traces[nearest]

    def timed_as(self, index: int) -> Array:
        """The trace whose delay each slot has. A dead one keeps its own, if that is in keeping."""
        slots, models = self.plan.gathers[index], self.models(index)
        if not len(rows := np.flatnonzero(self.live(slots))):
            return models
        starts = self.file.start_times(slots.traces)
        after = np.searchsorted(rows, range(len(models)))
        around = starts[rows[np.clip([after - 1, after], 0, len(rows) - 1)]]
        keeps = slots.present & (starts >= around.min(axis=0)) & (starts <= around.max(axis=0))
        return np.where(keeps, slots.traces, models)

    def gather(self, index: int) -> Gather:
        """A gather's live traces, with the wanted ones as dead traces, on one time axis."""
        slots, file = self.plan.gathers[index], self.file
        live, (t0, shifts) = self.live(slots), self._shifts(index)
        data = np.zeros((len(live), file.samples), dtype=np.float32)
        data[live] = file.load(slots.traces[live])[0]
        if shifts.any():
            if len(data) * (shifts.max() + file.samples) > MOST_SAMPLES_A_GATHER:
                raise ValueError(
                    f"its delays differ by {shifts.max() * file.dt:g} s, too much to align; "
                    "--t0 ignores them"
                )
            data = spread_out(data, live, shifts)
        used, is_offset = live | slots.wanted, self.plan.geometry.positions.is_offset
        return Gather(data[used], file.dt, slots.x[used], t0, live[used], is_offset)

    def as_recorded(self, index: int, data: Array) -> Array:
        """The `data` of `gather(index)`, each trace from its own delay."""
        slots = self.plan.gathers[index]
        shifts = self._shifts(index)[1][self.live(slots) | slots.wanted]
        return cut_back(data, shifts, self.file.samples)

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
    for name in overrides:
        if name not in (known := [field.name for field in fields(Overrides)]):
            raise TypeError(
                f"unknown argument {name!r}; a method's own go in options={{...}}, "
                f"and those of the file are {', '.join(known)}"
            )
    file = open_file(source, Overrides(**overrides))
    if wishes.dead_only and wishes.dx and not file.axes:
        raise ValueError("--dead-only adds no trace, so it does not go with --dx")
    if kill is not None:
        file.killed = killed_traces(kill, file)
        if count := np.sum(file.killed & file.is_auxiliary):
            file.warnings.append(f"--kill names {count} auxiliary traces, which are only copied")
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

"""The file to be filled, with the plan that its headers lead to."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seisinterp.gather import Gather
from seisinterp.geometry.plan import Plan, Slots, make_plan
from seisinterp.io.formats import PathLike, open_file
from seisinterp.io.tracefile import Overrides, TraceFile
from seisinterp.survey.reading import lay_out, load_gather
from seisinterp.survey.report import warn


@dataclass(frozen=True)
class Source:
    """An open `file`, and what it should hold."""

    file: TraceFile
    plan: Plan

    def gather(self, slots: Slots) -> Gather:
        """The gather to interpolate, in which the traces to be added are dead ones."""
        present, is_offset = slots.present, self.plan.layout.positions.is_offset
        recorded = load_gather(self.file, slots.traces[present], slots.x[present], is_offset)
        if present.all():
            return recorded
        data = np.zeros((len(present), self.file.samples), dtype=np.float32)
        live = np.zeros(len(present), dtype=bool)
        data[present], live[present] = recorded.data, recorded.live
        return Gather(data, recorded.dt, slots.x, recorded.t0, live, recorded.x_is_offset)


def open_source(
    source: PathLike,
    key: str | int | None,
    position: str | int,
    extend: bool | None,
    factor: int,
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
    warn(f"{source}: {message}" for message in file.warnings)
    # Without trace headers a file is a cube, whose panels are its gathers whatever the key.
    layout = lay_out(file, "auto" if file.axes else key, position)
    return Source(file, make_plan(layout, overrides.get("dx"), factor, extend))

"""The plan for a file, and the wishes that it follows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisinterp.survey.geometry import Geometry
from seisinterp.survey.measures.sample import studied
from seisinterp.survey.measures.spacing import SAME_BIN
from seisinterp.survey.plan.new_gathers import Origin
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.plan.swaths import Swath


@dataclass(frozen=True)
class Wishes:
    """What the user asks for beyond the evidence; `fill` explains each."""

    dx: float | None = None
    factor: int = 1
    extend: bool | None = None
    range: tuple[float, float] | None = None
    dead_only: bool = False
    absent_gathers: bool = False
    factor_across: int = 1

    @property
    def is_finer(self) -> bool:
        """Whether the user chose the grid, on which whole numbers may have no room."""
        return bool(self.dx) or self.factor > 1 or self.factor_across > 1


@dataclass(frozen=True)
class Plan:
    """A file's gathers and their grid."""

    geometry: Geometry
    wishes: Wishes
    gathers: list[Slots]  # those of the file, then the new ones
    origins: dict[int, Origin]  # of the new ones
    swaths: list[Swath]
    obstacles: dict[int, str]  # why a gather cannot be filled
    spacing: float | None  # None: no gather has two positions
    is_grid: bool
    extent: tuple[float, float] | None  # which every gather reaches, if they were made to
    padding: int  # dead traces outside a cube's outline
    doubts: list[str]  # where the evidence did not decide, and what would
    reasons: list[str]  # for the grid, and for what is taken to be absent

    @cached_property
    def absent(self) -> int:
        """How many traces are added, those of new gathers included."""
        return sum(int(np.sum(~slots.present)) for slots in self.gathers)

    @cached_property
    def final_spacing(self) -> float | None:
        """The usual step of the output. Recorded traces stay, so it need not be `dx`."""
        if not self.spacing:
            return None
        if not self.wishes.dx or self.geometry.columns.axes:
            return self.spacing / self.wishes.factor
        sample = studied(self.gathers[: len(self.geometry.parts)])
        steps = np.concatenate([np.diff(np.unique(slots.x)) for slots in sample])
        if not steps.size:
            return None
        usual = np.quantile(steps, 0.5, method="lower")
        return float(np.mean(steps[np.abs(steps - usual) < SAME_BIN * usual]))

    @property
    def absent_gathers(self) -> list[str]:
        """The names of the shots or lines that are absent between others."""
        if self.wishes.absent_gathers:
            return []
        return [name for swath in self.swaths for name in swath.absent(self.geometry)]

    def name(self, index: int) -> str:
        """What to call a gather in a message."""
        if index not in self.origins:
            return self.geometry.name(index)
        return f"the new gather after {self.geometry.name(self.origins[index].neighbours[0])}"

    def with_doubt(self, doubt: str) -> "Plan":
        """The same plan, with one more `doubt`."""
        return replace(self, doubts=[*self.doubts, doubt])

    def without(self, is_barred: list[bool]) -> "Plan":
        """The plan with nothing added to the gathers that are barred; new ones go altogether."""
        gathers: list[Slots] = []
        new_index = {}
        for index, slots in enumerate(self.gathers):
            if is_barred[index] and index in self.origins:
                continue
            new_index[index] = len(gathers)
            gathers.append(slots.kept(slots.present) if is_barred[index] else slots)

        origins = {new_index[n]: origin for n, origin in self.origins.items() if n in new_index}
        swaths = []
        for swath in self.swaths:
            members = [new_index[index] for index in swath.gathers if index in new_index]
            is_kept = [index in new_index for index in swath.gathers]
            swaths.append(swath._replace(gathers=members, y=swath.y[is_kept]))
        return replace(self, gathers=gathers, origins=origins, swaths=swaths)

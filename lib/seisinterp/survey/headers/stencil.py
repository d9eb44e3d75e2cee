"""From which recorded traces each new trace takes its header."""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.plan import Plan
from seisinterp.survey.plan.slots import Slots


class Stencil(NamedTuple):
    """Each new trace lies between two traces, in each of two model gathers.

    Within a recorded gather, both models are that gather itself.
    """

    sources: Array  # (new, model, side): indices in the file
    along: Array  # (new, model): the share of the way between the sides; past an end, not 0 to 1
    rank: Array  # (new,): how many slots after the first side it lies, in its own gather
    slots_between: Array  # (new,): from one side to the other; zero in a new gather
    across: Array  # (new,): the share of the way from one model to the other
    x: Array
    in_file: Array  # the trace itself, if it is in the file with a blank header; else ABSENT

    @property
    def nearest(self) -> Array:
        """The nearest source of each new trace."""
        new = np.arange(len(self.x))
        model = (self.across > 1 / 2).astype(int)
        side = (self.along[new, model] > 1 / 2).astype(int)
        return self.sources[new, model, side]


def stencil_of(plan: Plan, is_made: list[Array], is_known: list[Array]) -> Stencil:
    """The stencil of the slots of each gather that are made, from those that are known."""

    def known_slots(index: int) -> Slots:
        slots = plan.gathers[index]
        return slots.kept(is_known[index] if is_known[index].any() else slots.present)

    stencils = []
    for index, slots in enumerate(plan.gathers):
        new = slots.kept(is_made[index])
        origin = plan.origins.get(index)
        if origin:
            models = [known_slots(model) for model in origin.models]
            first = _around(models[0].traces, models[0].x, origin.places[0])
            second = _around(models[1].traces, models[1].x, origin.places[1])
            rank = slots_between = np.zeros(len(new.x), dtype=np.int32)
        else:
            known = known_slots(index)
            first = second = _around(known.traces, known.ruler, new.ruler)
            rows = np.flatnonzero(is_known[index] if is_known[index].any() else slots.present)
            left, right = _around(rows, known.ruler, new.ruler)[0].T.astype(np.int32)
            rank = np.flatnonzero(is_made[index]).astype(np.int32) - left
            slots_between = right - left
        sources, along = (np.stack(pair, axis=1) for pair in zip(first, second, strict=True))
        across = np.full(len(new.x), origin.share if origin else 0)
        stencils.append(Stencil(sources, along, rank, slots_between, across, new.x, new.traces))
    return Stencil(*map(np.concatenate, zip(*stencils, strict=True)))


def _around(traces: Array, x: Array, places: Array) -> tuple[Array, Array]:
    """The `traces` at `x` on either side of `places`, or the two ends; and the share between."""
    after = np.searchsorted(x, places)
    pairs = np.column_stack([after - 1, after])
    pairs[(after == 0) | (after == len(x))] = 0, len(x) - 1
    left, right = x[pairs].T
    return traces[pairs], (places - left) / np.where(right > left, right - left, np.inf)

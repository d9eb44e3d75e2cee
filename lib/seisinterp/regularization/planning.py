"""Cut a survey into overlapping patches, from its positions alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisinterp.gather import Array
from seisinterp.regularization.axes import spacings
from seisinterp.regularization.lines import as_lines

# Recorded traces in a patch, by the number of axes that vary: so few that events are nearly plane
# in it, and enough to tell their dips apart.
_MOST_TRACES = {2: 300, 3: 800, 4: 2500}
_MOST_FOR_AUTO = 2000  # it cuts smaller patches itself, and its trials gain from more traces
_MOST_TARGETS = 20_000  # at a time, to bound the memory; for more, the patch is fitted again
_MOST_CELLS_A_TRACE = 30  # of one step each way; an emptier patch spans a void, and is halved
_MARGIN = 0.1  # of a patch's side: how far its recorded traces reach beyond a cut
_BLEND = 0.5  # of the margin: how far its targets do


@dataclass(frozen=True, eq=False)
class Patch:
    """A part of the work. Over all patches, each target's weights sum to one."""

    sources: Array  # ascending indices of recorded traces; none, in a void
    targets: Array  # ascending indices of targets
    weights: Array  # (target,), above zero


def plan(names: tuple[str, ...], recorded: Array, wanted: Array) -> list[Patch]:
    """Patches that cover all `wanted` positions; both tables are (trace, axis), m.

    Apart from sorting, time and memory grow in proportion to the number of traces.
    """
    steps = spacings(names, recorded)
    most = _MOST_FOR_AUTO
    if as_lines(names, recorded, wanted) is None:
        most = _MOST_TRACES.get(int(np.count_nonzero(np.ptp(recorded, axis=0))), most)
    whole = Patch(np.arange(len(recorded)), np.arange(len(wanted)), np.ones(len(wanted)))
    return list(_divided(whole, recorded / steps, wanted / steps, most))


def _divided(patch: Patch, recorded: Array, wanted: Array, most: int) -> Iterator[Patch]:
    """The `patch`, cut along its longest axis again and again until each part is small enough."""
    extents = np.zeros(1)
    if len(patch.sources):
        extents = np.ptp(recorded[patch.sources], axis=0)
    is_crowded = len(patch.sources) > most and extents.any()
    spans_void = np.prod(1 + extents) > _MOST_CELLS_A_TRACE * most
    if not (is_crowded or spans_void):
        by_index = np.argsort(patch.targets)
        for part in np.array_split(by_index, 1 + len(by_index) // _MOST_TARGETS):
            weights = patch.weights[part].astype(np.float32)
            yield Patch(np.sort(patch.sources), patch.targets[part], weights)
        return

    axis = int(np.argmax(extents))
    side = _side(extents, most / len(patch.sources) if is_crowded else 1)
    margin = _MARGIN * side
    count = max(2, int(np.ceil((extents[axis] - 2 * margin) / (side - 2 * margin))))
    for slab in _slabs(patch, recorded[:, axis], wanted[:, axis], count, margin):
        if len(slab.targets):
            yield from _divided(slab, recorded, wanted, most)


def _side(extents: Array, share: float) -> float:
    """The side of a cube that holds this `share` of a box; it may stick out on the short axes."""
    lengths = np.sort(extents[extents > 0])
    while True:
        side = float(share * np.prod(lengths)) ** (1 / len(lengths))
        if side <= lengths[0] or len(lengths) == 1:
            return side
        lengths = lengths[1:]


def _slabs(
    patch: Patch, recorded: Array, wanted: Array, count: int, margin: float
) -> Iterator[Patch]:
    """`count` slabs of equal width, given all traces' positions along the axis to be cut."""
    sources = patch.sources[np.argsort(recorded[patch.sources], kind="stable")]
    order = np.argsort(wanted[patch.targets], kind="stable")
    targets = patch.targets[order]
    weights = patch.weights[order]
    source_places = recorded[sources]
    target_places = wanted[targets]
    cuts = np.linspace(source_places[0] + margin, source_places[-1] - margin, count + 1)
    cuts[[0, -1]] = -np.inf, np.inf
    blend = _BLEND * margin
    for low, high in pairwise(cuts):
        near = slice(*np.searchsorted(source_places, [low - margin, high + margin]))
        inside = slice(*np.searchsorted(target_places, [low - blend, high + blend]))
        depth = np.minimum(target_places[inside] - low, high - target_places[inside])
        ramp = np.clip(0.5 + depth / (2 * blend), 0, 1)
        counts = ramp > 0
        yield Patch(sources[near], targets[inside][counts], (weights[inside] * ramp)[counts])

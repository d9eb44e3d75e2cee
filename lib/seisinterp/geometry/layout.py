"""A file as a sequence of gathers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.columns import AUXILIARY_IDS, DEAD_IDS, Columns
from seisinterp.gather import Array
from seisinterp.geometry.keys import Key, group, infer_key
from seisinterp.geometry.positions import COORDINATES, Positions, choose_positions

_GATHERS_STUDIED = 64


@dataclass(frozen=True)
class Layout:
    """Which traces make each gather, and where they lie."""

    columns: Columns
    key: Key
    groups: list[Array]  # of each gather its traces, auxiliary ones included, in file order
    positions: Positions

    def name(self, index: int) -> str:
        """What to call a gather in a message, such as "cdp 700"."""
        first = self.groups[index][0]
        words = [f"{name} {self.columns[name][first]}" for name in self.key]
        return ", ".join(words) or f"gather {index + 1}"

    def seismic(self, index: int) -> Array:
        """The traces of a gather, less auxiliary ones and dead ones that have no position."""
        return _seismic(self.columns, self.groups[index])

    def place(self, index: int) -> tuple[Array, Array]:
        """The seismic traces of a gather in order of position, and those positions."""
        traces = self.seismic(index)
        x = self.positions.of(traces) if len(traces) else np.zeros(0)
        order = np.argsort(x, kind="stable")
        return traces[order], x[order]


def find_layout(columns: Columns, key: Key | Literal["auto"] | None, position: str) -> Layout:
    """Split the traces by the fields of `key`, or not at all, and place them by `position`."""
    whole = key is None
    if columns.axes:
        panels = columns.count // columns.axes.shape[-2]
        fields: Key = ()
        groups = np.split(np.arange(columns.count), 1 if whole else panels)
        is_mixture = whole and panels > 1
    else:
        fields = infer_key(columns) if key == "auto" else key or ()
        groups = group(columns, fields)
        is_mixture = whole and position == "auto" and _holds_several_gathers(columns)
    # Gathers laid end to end share no axis but the order of the file.
    sample = [_seismic(columns, groups[index]) for index in spread(len(groups), _GATHERS_STUDIED)]
    positions = choose_positions(columns, sample, "order" if is_mixture else position)
    return Layout(columns, fields, groups, positions)


def spread(count: int, most: int) -> Array:
    """Up to `most` indices below `count`: the middles of equal parts."""
    parts = min(count, most)
    return ((np.arange(parts) + 0.5) * count / max(parts, 1)).astype(int)


def _holds_several_gathers(columns: Columns) -> bool:
    return (
        sum(len(_seismic(columns, traces)) > 0 for traces in group(columns, infer_key(columns))) > 1
    )


def _seismic(columns: Columns, traces: Array) -> Array:
    if columns.axes:
        return traces
    traces = traces[~np.isin(columns["trid"][traces], AUXILIARY_IDS)]
    is_dead = np.isin(columns["trid"][traces], DEAD_IDS)
    if not is_dead.any():
        return traces
    # Dead traces are often left without geometry. Their zero is a position only near others.
    geometry = np.abs([columns[name][traces].astype(float) for name in ("offset", *COORDINATES)])
    is_blank = is_dead & ~geometry.any(axis=0)
    others = [np.unique(values) for values in geometry[:, ~is_blank]]
    is_far = any(len(values) > 1 and values[0] > 1.5 * typical_spacing(values) for values in others)
    return traces[~is_blank] if is_far else traces

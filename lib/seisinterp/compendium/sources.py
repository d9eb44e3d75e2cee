"""The data of a field notebook: one of our data sets, or the user's own file."""

from itertools import islice
from pathlib import Path

import numpy as np

import seisinterp
from seisinterp.binning import typical_spacing
from seisinterp.datasets import Dataset, load_dataset
from seisinterp.gather import Array, Gather

_FEWEST_TRACES = 12  # with fewer, the papers' filters and masks have nothing to work on
_EVEN = 0.04  # of the spacing; offsets are often rounded to whole metres


def field_data(name: str, source: str = "", *, offsets: bool = False, gathers: int = 1) -> Dataset:
    """The data set of that `name`, or else the first `gathers` of the file `source`.

    Of a user's file it keeps the traces that are live in all of them, since each may be scored
    as a truth. With `offsets` it keeps their longest evenly spaced run on one side of the source.
    """
    if not source:
        return load_dataset(name)
    found = (gather for gather in seisinterp.read(source, "auto") if gather.live.any())
    first, others = next(found, None), list(islice(found, gathers - 1))
    if first is None:
        raise ValueError(f"{source} has no live traces")
    if offsets and not first.x_is_offset:
        raise ValueError(f"this notebook needs offsets, and {source} has none; try dct/alaska")
    like = [first, *(each for each in others if np.array_equal(each.x, first.x))]
    kept = np.flatnonzero(np.all([each.live for each in like], axis=0))
    x = np.abs(first.x) if offsets else first.x
    if offsets:
        sides = kept[first.x[kept] >= 0], kept[first.x[kept] < 0][::-1]
        kept = max((_even_run(side, x) for side in sides), key=len)
    if len(kept) < _FEWEST_TRACES:
        kind = "evenly spaced live traces on one side" if offsets else "live traces"
        raise ValueError(
            f"this notebook needs {_FEWEST_TRACES} {kind}, and the first gather of {source} has "
            f"{len(kept)}"
        )
    print(f"Using {len(kept)} of {len(x)} traces in each of the first {len(like)} gather(s).")
    chosen = (Gather(g.data[kept], g.dt, x[kept], g.t0, None, g.x_is_offset) for g in like)
    return Dataset(name, Path(source).name, False, tuple(chosen), is_users=True)


def close_up(gather: Gather, seconds: tuple[float, float]) -> Gather:
    """The part of `gather` between those times; all of it, if it holds less than half of them."""
    first, last = (round((time - gather.t0) / gather.dt) for time in seconds)
    inside = np.arange(len(gather.times))[max(first, 0) : max(last, 0)]
    if 2 * len(inside) < min(last - first, len(gather.times)):
        return gather
    data, start = gather.data[:, inside], gather.times[inside[0]]
    return Gather(data, gather.dt, gather.x, start, gather.live, gather.x_is_offset)


def _even_run(traces: Array, x: Array) -> Array:
    uneven = np.abs(np.diff(x[traces]) / typical_spacing(x[traces]) - 1) > _EVEN
    return max(np.split(traces, 1 + np.flatnonzero(uneven)), key=len)

"""The data of a field notebook: one of our data sets, or a file of the user's."""

from itertools import islice
from pathlib import Path

import numpy as np

import seisinterp
from seisinterp.binning import typical_spacing
from seisinterp.datasets import Dataset, load_dataset
from seisinterp.gather import Array, Gather

_FEWEST_TRACES = 12  # traces; with fewer, the papers' filters and masks have nothing to work on
# Of the spacing. Steps this close to it count as even, since offsets are often rounded to metres.
_STEP_TOLERANCE = 0.04


def field_data(name: str, source: str = "", *, offsets: bool = False, gathers: int = 1) -> Dataset:
    """Return the data set of that `name`, or else the first `gathers` of the file `source`.

    Of a user's file it keeps the traces that are live in all of them, since each may be scored
    as a truth. With `offsets` it keeps their longest evenly spaced run on one side of the source.
    """
    if not source:
        return load_dataset(name)
    line = _first_gathers(source, gathers)
    first = line[0]
    if offsets and not first.x_is_offset:
        raise ValueError(f"this notebook needs offsets, and {source} has none; try dct/alaska")
    kept = np.flatnonzero(np.all([gather.live for gather in line], axis=0))
    x = first.x
    if offsets:
        kept = _better_side(kept, first.x)
        x = np.abs(first.x)
    if len(kept) < _FEWEST_TRACES:
        kind = "evenly spaced live traces on one side" if offsets else "live traces"
        raise ValueError(
            f"this notebook needs {_FEWEST_TRACES} {kind}, and the first gather of {source} has "
            f"{len(kept)}"
        )
    print(f"Using {len(kept)} of {len(x)} traces in each of the first {len(line)} gather(s).")
    trimmed = tuple(
        Gather(gather.data[kept], gather.dt, x[kept], gather.t0, x_is_offset=gather.x_is_offset)
        for gather in line
    )
    return Dataset(name, Path(source).name, simulated=False, gathers=trimmed, is_users=True)


def _first_gathers(source: str, count: int) -> list[Gather]:
    """Return those of a file's first `count` live gathers that share the first one's positions."""
    live_gathers = (gather for gather in seisinterp.read(source, "auto") if gather.live.any())
    first = next(live_gathers, None)
    if first is None:
        raise ValueError(f"{source} has no live traces")
    line = [first]
    for gather in islice(live_gathers, count - 1):
        if np.array_equal(gather.x, first.x):
            line.append(gather)
    return line


def _better_side(traces: Array, offsets: Array) -> Array:
    """Return the longest evenly spaced run of `traces` on one side of the source, nearest first."""
    distances = np.abs(offsets)
    ahead = _even_run(traces[offsets[traces] >= 0], distances)
    behind = _even_run(traces[offsets[traces] < 0][::-1], distances)
    return max(ahead, behind, key=len)


def _even_run(traces: Array, x: Array) -> Array:
    """Return the longest run of `traces` whose positions in `x` are evenly spaced."""
    steps = np.diff(x[traces]) / typical_spacing(x[traces])
    is_uneven = np.abs(steps - 1) > _STEP_TOLERANCE
    runs = np.split(traces, 1 + np.flatnonzero(is_uneven))
    return max(runs, key=len)


def close_up(gather: Gather, seconds: tuple[float, float]) -> Gather:
    """Return the part of `gather` between the two times `seconds`.

    If less than half of that span lies within the gather, and the span covers less than half of
    the gather, all of it is returned.
    """
    start_time, stop_time = sorted(seconds)
    start = round((start_time - gather.t0) / gather.dt)
    stop = round((stop_time - gather.t0) / gather.dt)
    samples = len(gather.times)
    inside = np.arange(max(start, 0), min(stop, samples))
    if not len(inside) or 2 * len(inside) < min(stop - start, samples):
        return gather
    t0 = gather.times[inside[0]]
    return Gather(gather.data[:, inside], gather.dt, gather.x, t0, gather.live, gather.x_is_offset)

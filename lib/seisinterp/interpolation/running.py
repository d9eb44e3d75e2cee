"""Hand prepared traces to a method in the form that it takes: whole, on a grid, or in gathers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from seisinterp.binning import bin_to_volume, gather_by_gather, is_volume
from seisinterp.gather import Result
from seisinterp.methods import METHODS
from seisinterp.methods.linear import between_gathers
from seisinterp.notices import notify
from seisinterp.scatter import Scatter

BRIDGED = "Gathers with no live trace were interpolated linearly between their neighbours."

Fill = Callable[[Any], Any]  # a method's `fill`, with its options


def run(fill: Fill, method: str, traces: Scatter, denoise: bool, alone: bool) -> Result[Scatter]:
    """The estimate of all `traces` by the `method` of that name, perhaps each gather `alone`."""
    needs = METHODS[method]
    if needs.uses_neighbours and not needs.needs_grid:
        return fill(traces)
    if is_volume(traces) and not alone:
        volume, lines, nodes = bin_to_volume(traces)
        return Result(traces.with_data(fill(volume)[lines, nodes]), method)
    data, reached = gather_by_gather(fill, traces, needs.needs_grid, denoise)
    if reached.all():
        return Result(traces.with_data(data), method)
    if method != "linear":
        notify(f"method {method!r} cannot restore a whole gather; 'auto' and 'wiener' can")
    data[~reached] = between_gathers(replace(traces, data=data, live=reached))[0][~reached]
    return Result(traces.with_data(data), method, notes=(BRIDGED,))

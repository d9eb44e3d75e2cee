"""The name table of the interpolation methods.

Method `a-b` is the function `fill` of the module `a_b`. It takes a gather that is ascending in
`x`, scaled to unit peak and zero on its dead traces, and its options as keywords. It returns the
estimate of all traces, as an array like the data or, if it has more to say, as a `Result`.

A method that uses neighbours gets a `Scatter` instead; or, if it needs a grid, a `Volume` where
there are several gathers. The others are run gather by gather.

A module may also have `settle(gathers, **options)`, which looks at a sample of a survey's
gathers and returns further options for all of them.
"""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple


class Method(NamedTuple):
    """What `interpolate` must know of a method before it loads it."""

    summary: str
    needs_offsets: bool = False
    needs_grid: bool = False
    uses_neighbours: bool = False
    algorithms_in_2d: tuple[str, ...] = ()  # values of `algorithm` that take one gather at a time
    # What `denoise` does: "filter" the filled traces, take the method's "own" estimate of the
    # recorded ones, or "nothing".
    denoising: Literal["filter", "own", "nothing"] = "own"
    counts_samples: bool = True  # its options depend on the sample interval
    forecasts: bool = False  # its errors are scaled to trials on withheld traces


DEFAULT_METHOD = "auto"
# Each method by its name, with its summary and what it needs of the traces.
METHODS = {
    "auto": Method(
        "tries candidates on withheld traces and blends the best",
        uses_neighbours=True,
        denoising="filter",
        counts_samples=False,
        forecasts=True,
    ),
    "linear": Method(
        "straight lines between live neighbours, at constant time", denoising="nothing"
    ),
    "moveout": Method(
        "between live neighbours along picked moveout", needs_offsets=True, denoising="nothing"
    ),
    "wiener": Method(
        "best linear estimate from each patch's slowness spectrum",
        uses_neighbours=True,
        denoising="filter",
        counts_samples=False,
    ),
    "pocs": Method("Fourier thresholding with reinsertion", needs_grid=True, uses_neighbours=True),
    "mwni": Method(
        "minimum weighted norm of the wavenumbers, frequency by frequency",
        needs_grid=True,
        uses_neighbours=True,
        counts_samples=False,
    ),
    "alft": Method(
        "anti-leakage Fourier transform, at the traces' true positions",
        uses_neighbours=True,
        counts_samples=False,
    ),
    "radon": Method(
        "sparse linear or parabolic Radon, with one weight for all frequencies",
        uses_neighbours=True,
        counts_samples=False,
    ),
    "mssa": Method(
        "rank reduction of Hankel matrices, frequency by frequency",
        needs_grid=True,
        uses_neighbours=True,
        counts_samples=False,
    ),
    "dct": Method("sparse 2-D cosine transform", needs_grid=True, uses_neighbours=True),
    "seislet": Method("velocity-dependent seislet, by Bregman iteration", needs_offsets=True),
    "seislet-pocs": Method("seislet thresholding with reinsertion", needs_offsets=True),
    "curvelet": Method("sparse curvelets, by cooled thresholding", needs_grid=True),
    "curvelet-nmo": Method("the same after a weak NMO", needs_offsets=True, needs_grid=True),
    "pyramid": Method(
        "one prediction-error filter in the pyramid domain",
        needs_grid=True,
        uses_neighbours=True,
        algorithms_in_2d=("printed",),
    ),
    "spitz": Method(
        "f-x prediction filters from lower frequencies", needs_grid=True, denoising="nothing"
    ),
}


def uses_neighbours(method: str, options: Mapping[str, Any]) -> bool:
    """Whether the `method` fills a gather from its neighbours too, with these `options`."""
    traits = METHODS[method]
    return traits.uses_neighbours and options.get("algorithm") not in traits.algorithms_in_2d

"""Method `seislet`: the velocity-dependent seislet transform with Bregman iteration.

Liu, Zhang and Liu (2017), Seismic data interpolation using generalised velocity-dependent seislet
transform, Geophysical Prospecting 65(S1), 82–93.

The transform is in `transforms/seislet.py`, and the solver in `solvers/bregman.py`. The curves that
the transform follows come from `moveout/equations.py` and `moveout/curves.py`.
"""

import numpy as np

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.bregman import bregman
from seisinterp.transforms.seislet import Seislet

# Keeping more coefficients fits more detail, but lets aliases and noise through as well.
_BUSY_ENERGY = 0.9  # the samples that hold this share of the energy count as events
_SAMPLES_A_COEFFICIENT = 8  # of those samples
_LARGEST_SHARE = 0.01  # of all coefficients; noise fills every sample, and would raise it far more


def fill(
    gather: Gather,
    *,
    velocity: Velocity = None,
    iterations: int = 30,
    percentile: float | None = None,
    shrinkage: str = "exponential",
    lifting: str = "9/7",
    level_scale: float | None = None,
    average: int | None = None,
) -> Array:
    """Return all traces (trace, time), by the method of Liu, Zhang and Liu (2017).

    It loses what does not follow the picks, such as diffractions.

    `percentile` of the coefficients lie below the threshold; by default the sparser the live
    traces are, the more. The result is the mean of the last `average` estimates: by default two
    thirds of them, in the paper 1. `Seislet` explains `lifting` and `level_scale`.
    """
    check_count("iterations", iterations)
    if percentile is None:
        percentile = 100 * (1 - coefficient_share(gather))
    if average is None:
        average = max(1, 2 * iterations // 3)
    curves = Curves.from_picks(gather, as_picks(gather, velocity))
    return bregman(
        Seislet(curves, gather.x, lifting, level_scale),
        gather.data,
        gather.live,
        iterations=iterations,
        percentile=percentile,
        shrinkage=shrinkage,
        average=average,
    )


def coefficient_share(gather: Gather) -> float:
    """Return the share of the coefficients that the events need: the sparser they are, the less."""
    squares = np.sort(gather.data[gather.live].ravel() ** 2)
    energy = np.cumsum(squares[::-1], dtype=float)
    busy_share = (1 + np.searchsorted(energy, _BUSY_ENERGY * energy[-1])) / energy.size
    return float(min(busy_share / _SAMPLES_A_COEFFICIENT, _LARGEST_SHARE))

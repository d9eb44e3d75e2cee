"""Method `seislet`: the velocity-dependent seislet transform with Bregman iteration."""

import numpy as np

from seisinterp.checks import check_count
from seisinterp.gather import Array, Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.bregman import bregman
from seisinterp.transforms.seislet import Seislet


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
    """Liu, Zhang and Liu (2017). It loses what does not follow the picks, such as diffractions.

    `percentile` of the coefficients lie below the threshold; by default the sparser the live
    traces are, the more. The result is the mean of the last `average` estimates: by default two
    thirds of them, in the paper 1. `Seislet` explains `lifting` and `level_scale`.
    """
    check_count("iterations", iterations)
    curves = Curves.from_picks(gather, as_picks(gather, velocity))
    return bregman(
        Seislet(curves, gather.x, lifting, level_scale),
        gather.data,
        gather.live,
        iterations=iterations,
        percentile=100 * (1 - coefficient_share(gather)) if percentile is None else percentile,
        shrinkage=shrinkage,
        average=max(1, 2 * iterations // 3) if average is None else average,
    )


def coefficient_share(gather: Gather) -> float:
    """How many coefficients the events need: an eighth of the samples that hold 90% of the energy.

    The cap keeps noise, which fills every sample, from raising it without end.
    """
    energy = np.cumsum(np.sort(gather.data[gather.live].ravel() ** 2)[::-1], dtype=float)
    busy = (1 + np.searchsorted(energy, 0.9 * energy[-1])) / energy.size
    return float(min(busy / 8, 0.01))

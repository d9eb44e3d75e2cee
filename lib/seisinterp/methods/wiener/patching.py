"""The settings of method `wiener`, and the slownesses that they lead to.

Dips are in dominant periods from one live trace, or one live gather, to the next. In that unit one
set of values suits any survey. All were tuned on the field cases.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.wiener.steering import Axis

# What `likely`, `resolution` and `growth` of a `Patching` are along, these are across the gathers.
_LIKELY_ACROSS = 0.1
_RESOLUTION_ACROSS = 5
_GROWTH_ACROSS = 0.2
# The power that neighbours do not share, at first, as a share of that which they do; on each axis.
_FIRST_INCOHERENT_SHARE = 0.1
# The range of dips that each listed one stands for, in steps between them. A wider range bridges
# the steps better, but makes the covariance fade at shorter lags.
_DIP_WIDTH = 0.3


@dataclass(frozen=True)
class Patching:
    """The options of method `wiener`, which explains them, and how finely it resolves dips."""

    traces: int
    window: float
    steepest: float
    likely: float
    iterations: int
    balance: bool = False
    gathers: int = 1
    steepest_across: float = 0.8
    resolution: float = 5.0  # dips to a period over the patch's width, near zero dip
    growth: float = 0.1  # steeper dips lie further apart, by this share of the dip
    blur: float = 0.6  # the steps between dips over which each update is smoothed
    overlap: float = 0.5  # the share of a patch that the next one along has too


ALONG_MOVEOUT = Patching(traces=12, window=5, steepest=0.75, likely=0.08, iterations=6, blur=0.8)
AS_RECORDED = Patching(
    traces=10,
    window=10,
    steepest=1.5,
    likely=0.5,
    iterations=8,
    resolution=3,
    growth=0.01,
    blur=0.8,
)
GENTLE_VOLUME = Patching(
    traces=32,
    window=6,
    steepest=0.6,
    likely=0.1,
    iterations=4,
    gathers=8,
    growth=0.2,
    overlap=0.4,
)
STEEP_VOLUME = Patching(
    traces=24,
    window=8,
    steepest=1.0,
    likely=0.4,
    iterations=5,
    gathers=4,
    resolution=3,
    growth=0.04,
    overlap=0.4,
)


@lru_cache(maxsize=256)
def slownesses(patching: Patching, across: int, along: int) -> tuple[tuple[Axis, Axis], Array]:
    """The dips of a patch that is so many steps wide; a single gather has 0 `across`.

    Returns the axes across and along, and the prior of P (slowness across, slowness along).
    """
    is_volume = across > 0
    p, p_steps = _dips(patching.steepest, patching.resolution * along, patching.growth)
    if is_volume:
        q, q_steps = _dips(patching.steepest_across, _RESOLUTION_ACROSS * across, _GROWTH_ACROSS)
    else:
        q = np.zeros(1)
        q_steps = np.ones(1)
    axes = (
        Axis(q, _DIP_WIDTH * q_steps, has_incoherent=is_volume),
        Axis(p, _DIP_WIDTH * p_steps, has_incoherent=is_volume),
    )

    # Cauchy's distribution, in one dimension or two: it favours gentle dips, and rules none out.
    dimensions = 2 if is_volume else 1
    squared_dips = (p / patching.likely) ** 2 + (q[:, None] / _LIKELY_ACROSS) ** 2
    prior = np.outer(q_steps, p_steps) / (1 + squared_dips) ** ((dimensions + 1) / 2)
    if is_volume:
        prior = _with_incoherent(prior)
    return axes, (prior / prior.sum()).astype(np.float32)


def _with_incoherent(prior: Array) -> Array:
    """Add a column and a row, since a channel, or a shot, may have a character of its own."""
    prior = np.column_stack([prior, _FIRST_INCOHERENT_SHARE * prior.sum(axis=1)])
    prior = np.vstack([prior, _FIRST_INCOHERENT_SHARE * prior.sum(axis=0)])
    prior[-1, -1] = 0  # what no neighbour shares is noise
    return prior


def _dips(steepest: float, density: float, growth: float) -> tuple[Array, Array]:
    """Dips within ±`steepest`, and their steps: 1/`density` near zero, and growing outwards.

    Most power lies near zero dip, where a fine grid pays best.
    """
    count_a_side = 1 + int(np.arcsinh(steepest * density * growth) / growth)
    dips = np.sinh(growth * np.arange(-count_a_side, count_a_side + 1))
    dips *= steepest / dips[-1]
    return dips, np.gradient(dips)

"""The settings of method `wiener`, and the slownesses that they lead to."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.wiener.steering import Axis

_INCOHERENT = 0.1  # its first share of the power, on each axis of a volume
_LIKELY_ACROSS, _GROWTH_ACROSS = 0.1, 0.2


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
    blur: float = 0.6  # see `SlownessModel.fit`
    overlap: float = 0.5  # of the patches, along


ALONG_MOVEOUT = Patching(12, window=5, steepest=0.75, likely=0.08, iterations=6, blur=0.8)
AS_RECORDED = Patching(
    10, window=10, steepest=1.5, likely=0.5, iterations=8, resolution=3, growth=0.01, blur=0.8
)
GENTLE_VOLUME = Patching(
    32, window=6, steepest=0.6, likely=0.1, iterations=4, gathers=8, growth=0.2, overlap=0.4
)
STEEP_VOLUME = Patching(
    24,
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
    """Both axes, and the prior of P, for a patch so many steps wide; one gather has 0 `across`."""
    is_volume, resolution = across > 0, patching.resolution
    p, p_step = _dips(patching.steepest, resolution * along, patching.growth)
    q, q_step = np.zeros(1), np.ones(1)
    if is_volume:
        q, q_step = _dips(patching.steepest_across, 5 * across, _GROWTH_ACROSS)
    distance = (p / patching.likely) ** 2 + (q[:, None] / _LIKELY_ACROSS) ** 2
    prior = np.outer(q_step, p_step) / (1 + distance) ** (1.5 if is_volume else 1)
    if is_volume:  # a channel, or a shot, may have a character of its own
        prior = np.column_stack([prior, _INCOHERENT * prior.sum(axis=1)])
        prior = np.vstack([prior, _INCOHERENT * prior.sum(axis=0)])
        prior[-1, -1] = 0  # what no neighbour shares is noise
    axes = Axis(q, 0.3 * q_step, is_volume), Axis(p, 0.3 * p_step, is_volume)
    return axes, (prior / prior.sum()).astype(np.float32)


def _dips(steepest: float, density: float, growth: float) -> tuple[Array, Array]:
    """Dips within ±`steepest`, and their steps: 1/`density` near zero, and growing outwards.

    Most power lies near zero dip, where a fine grid pays best.
    """
    count = 1 + int(np.arcsinh(steepest * density * growth) / growth)
    dips = np.sinh(growth * np.arange(-count, count + 1))
    dips *= steepest / dips[-1]
    return dips, np.gradient(dips)

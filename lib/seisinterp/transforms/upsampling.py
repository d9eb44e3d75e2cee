"""More traces from the seislet transform, by adding finer scales to its coefficients."""

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_count, check_range
from seisinterp.gather import Gather
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picks import Picks
from seisinterp.transforms.seislet import Seislet, sides


def seislet_upsample(
    gather: Gather, picks: Picks, levels: int = 2, noise: float = 0.0, seed: int = 0
) -> Gather:
    """Return the gather with 2^`levels` times the traces, ascending in offset.

    It is the upsampling of figure 10 in Liu, Zhang and Liu (2017).

    Each trace is followed, away from the source, by new ones. The added details are Gaussian,
    with `noise` times the rms of the data. All traces are synthesised anew, recorded ones too.
    """
    check_count("levels", levels)
    check_range("noise", noise)
    if not gather.live.all():
        raise ValueError("upsampling needs every trace; fill the gaps with interpolate() first")
    factor = 2**levels
    steps = np.empty(len(gather.x))
    for side in sides(gather.x):
        outward = np.sign(gather.x[side[-1]]) or 1
        beyond = gather.x[side[-1]] + outward * typical_spacing(gather.x)
        steps[side] = np.diff(gather.x[side], append=beyond)
    x = (gather.x[:, None] + steps[:, None] * np.arange(factor) / factor).ravel()

    details = np.random.default_rng(seed).standard_normal((len(x), gather.data.shape[1]))
    fine = Gather(noise * gather.data.std() * details, gather.dt, x, gather.t0, np.ones(len(x)))
    coarse_transform = Seislet(Curves.from_picks(gather, picks), gather.x)
    fine_transform = Seislet(Curves.from_picks(fine, picks), fine.x)
    coefficients = fine.data.copy()
    gain = fine_transform.level_gain**levels  # which the added levels will take away
    coefficients[::factor] = gain * coarse_transform.forward(gather.data)
    return fine.with_data(fine_transform.inverse(coefficients)).select(np.argsort(x))

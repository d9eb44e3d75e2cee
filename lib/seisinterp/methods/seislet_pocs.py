"""Method `seislet-pocs`: seislet thresholding with slopes from the NMO velocity.

Liu, Cao, Gan, Chen, Zu and Jin (2016), One-step slope estimation for dealiased seismic data
reconstruction via iterative seislet thresholding, IEEE Geoscience and Remote Sensing Letters 13,
1462–1466.

The loop is here, with the thresholds of `solvers/shrinkage.py`. The transform is in
`transforms/seislet.py`. It predicts by `moveout/construction.py` as the letter's scripts do, or by
`moveout/curves.py`.
"""

from typing import Literal

import numpy as np

from seisinterp.checks import check_choice, check_count, check_positive, check_range
from seisinterp.gather import Array, Gather
from seisinterp.methods.seislet import coefficient_share
from seisinterp.moveout import Construction, Curves, Picks, tapered_mute, velocity_slopes
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.shrinkage import percentile_threshold, shrinkage_rule
from seisinterp.transforms.seislet import SMOOTH_GAIN, Seislet

_SCRIPTS_SMOOTHING = 0.1  # ε of the plane-wave construction in all three of the letter's scripts
_MORE_KEPT = 3  # times the share of method `seislet`, whose Bregman loop lets it keep fewer


def fill(
    gather: Gather,
    *,
    velocity: Velocity = None,
    iterations: int = 40,
    keep: float | None = None,
    shrinkage: str = "soft",
    level_scale: float | None = None,
    second_threshold: bool = False,
    mute_velocity: float | None = None,
    algorithm: Literal["warp", "printed"] = "warp",
) -> Array:
    """Return all traces (trace, time), by the method of Liu, Cao, Gan, Chen, Zu and Jin (2016).

    It repeats m ← d + (I − S)·A⁻¹·T·A·m, their equation 2.

    T keeps the share `keep` of the coefficients; by default the sparser the live traces are, the
    fewer. With noise the letter's scripts end each iteration with a `second_threshold`, which
    cleans the recorded traces too (see them with `denoise`). All before t = `|x|`/`mute_velocity`
    is then muted.

    The "printed" `algorithm` is that of the scripts, and needs evenly spaced traces. It predicts by
    `Construction`, pads the traces to a power of two, tapers the mute, and by default has a
    `level_scale` of 1.23, which suits regular gaps only. Ours, "warp", predicts along `Curves`.
    """
    check_count("iterations", iterations)
    check_choice("algorithm", algorithm, ("warp", "printed"))
    if keep is None:
        keep = _MORE_KEPT * coefficient_share(gather)
    check_range("the kept share", keep, 0, 1)
    mute = _mute_weights(gather, mute_velocity, tapered=algorithm == "printed")
    picks = as_picks(gather, velocity)
    shrink = shrinkage_rule(shrinkage)
    if algorithm == "printed":
        transform = _scripted_transform(gather, picks, level_scale)
    else:
        transform = Seislet(Curves.from_picks(gather, picks), gather.x, level_scale=level_scale)

    def thresholded(traces: Array) -> Array:
        coefficients = transform.forward(_padded(traces, transform.shape[0]))
        threshold = percentile_threshold(coefficients, 100 * (1 - keep))
        return transform.inverse(shrink(coefficients, threshold))[: len(traces)]

    model = gather.data
    for _ in range(iterations):
        estimate = thresholded(model)
        model = np.where(gather.live[:, None], gather.data, estimate)
        if second_threshold:
            estimate = thresholded(model)
            model = estimate
        model = model * mute
    return estimate * mute


def _mute_weights(gather: Gather, velocity: float | None, tapered: bool) -> Array | int:
    """The factor (trace, time) that mutes all before t = |x|/`velocity`; just 1 with None."""
    if velocity is None:
        return 1
    check_positive("mute_velocity", velocity)
    if tapered:
        return tapered_mute(gather, velocity, hyperbolic=True)
    return gather.times >= np.abs(gather.x)[:, None] / velocity


def _scripted_transform(gather: Gather, picks: Picks, level_scale: float | None) -> Seislet:
    """The transform of the letter's scripts, for the gather padded to a power of two traces."""
    count = 1 << (len(gather.x) - 1).bit_length()
    x = np.pad(gather.x, (0, count - len(gather.x)), "reflect", reflect_type="odd")
    slopes = _padded(velocity_slopes(gather, picks), count)
    grid = Gather(_padded(gather.data, count), gather.dt, x, gather.t0)
    scale = SMOOTH_GAIN["9/7"] if level_scale is None else level_scale
    return Seislet(Construction(grid, slopes, smoothing=_SCRIPTS_SMOOTHING), x, level_scale=scale)


def _padded(traces: Array, count: int) -> Array:
    """The `traces`, followed by as many zero ones as make `count`."""
    return np.pad(traces, ((0, count - len(traces)), (0, 0)))

"""Method `seislet-pocs`: seislet thresholding with slopes from the NMO velocity."""

import numpy as np

from seisinterp.checks import check_count, check_positive, check_range
from seisinterp.gather import Array, Gather
from seisinterp.methods.seislet import coefficient_share
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.shrinkage import percentile_threshold, shrinkage_rule
from seisinterp.transforms.seislet import Seislet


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
) -> Array:
    """Liu, Cao, Gan, Chen, Zu and Jin (2016): m ← d + (I − S)·A⁻¹·T·A·m with the 9/7 seislet.

    T keeps the share `keep` of the coefficients; by default the sparser the live traces are, the
    fewer. The letter's transform has a `level_scale` of 1.23, which suits regular gaps only.

    On noisy data the authors end each iteration with a `second_threshold`, which cleans the
    recorded traces too (see them with `denoise`), and mute all before t = abs(x)/`mute_velocity`.
    """
    check_count("iterations", iterations)
    keep = 3 * coefficient_share(gather) if keep is None else keep
    check_range("the kept share", keep, 0, 1)
    unmuted: Array | bool = True
    if mute_velocity is not None:
        check_positive("mute_velocity", mute_velocity)
        unmuted = gather.times >= np.abs(gather.x)[:, None] / mute_velocity
    curves = Curves.from_picks(gather, as_picks(gather, velocity))
    transform, shrink = (
        Seislet(curves, gather.x, level_scale=level_scale),
        shrinkage_rule(shrinkage),
    )

    def thresholded(traces: Array) -> Array:
        coefficients = transform.forward(traces)
        threshold = percentile_threshold(coefficients, 100 * (1 - keep))
        return transform.inverse(shrink(coefficients, threshold))

    model = gather.data
    for _ in range(iterations):
        estimate = thresholded(model)
        model = np.where(gather.live[:, None], gather.data, estimate)
        if second_threshold:
            model = estimate = thresholded(model)
        model = model * unmuted
    return estimate * unmuted

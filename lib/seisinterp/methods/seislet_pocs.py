"""Method `seislet-pocs`: seislet thresholding with slopes from the NMO velocity."""

from seisinterp.gather import Array, Gather
from seisinterp.methods.seislet import coefficient_share
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.pocs import kept_share, pocs
from seisinterp.transforms.seislet import Seislet


def fill(
    gather: Gather,
    *,
    velocity: Velocity = None,
    iterations: int = 40,
    keep: float | None = None,
    shrinkage: str = "soft",
    level_scale: float | None = None,
) -> Array:
    """Liu, Cao, Gan, Chen, Zu and Jin (2016): m ← d + (I − S)·A⁻¹·T·A·m with the 9/7 seislet.

    T keeps the share `keep` of the coefficients; by default the sparser the live traces are, the
    fewer. The letter's transform has a `level_scale` of 1.23, which suits regular gaps only.
    """
    curves = Curves.from_picks(gather, as_picks(gather, velocity))
    transform = Seislet(curves, gather.x, level_scale=level_scale)
    schedule = kept_share(iterations, 3 * coefficient_share(gather) if keep is None else keep)
    return pocs(transform, gather.data, gather.live, schedule, shrinkage=shrinkage)

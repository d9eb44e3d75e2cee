"""Method `curvelet-nmo`: curvelet interpolation between a weak NMO and its inverse.

Wang, Bao, Xu and Zhu (2014), Seismic data interpolation with Curvelet domain sparse constrained
inversion, Journal of Seismic Exploration 23, 89–102.

The correction is in `moveout/nmo.py`. Between it and its inverse runs method `curvelet`, with
`transforms/curvelet.py` and `solvers/cooling.py`.
"""

from seisinterp.checks import check_positive
from seisinterp.gather import Array, Gather
from seisinterp.methods import curvelet
from seisinterp.moveout.nmo import inverse_nmo, nmo
from seisinterp.moveout.picking import Velocity, as_picks


def fill(
    gather: Gather,
    *,
    velocity: Velocity = None,
    velocity_factor: float = 1.1,
    iterations: int = 40,
    misfit: float = 0.05,
    scales: int = 5,
    form: str = "analysis",
) -> Array:
    """Return all traces (trace, time), by the method of Wang, Bao, Xu and Zhu (2014).

    Flatter events need fewer curvelets. They also alias less.

    NMO uses `velocity_factor` times the velocity, deliberately too high, to limit the stretch.
    The other options are those of `curvelet`; with the aliases gone, another `form` does better.
    """
    check_positive("velocity_factor", velocity_factor)
    picks = as_picks(gather, velocity).faster(velocity_factor)
    flat = nmo(gather, picks, whole=True)
    filled = curvelet.fill(flat, iterations=iterations, misfit=misfit, scales=scales, form=form)
    return inverse_nmo(flat.with_data(filled), picks, like=gather).data
